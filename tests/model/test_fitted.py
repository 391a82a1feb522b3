import pytest

from tests.model.corpora import BLENDED, PLAIN, figures_of, predicted, texts_of
from whowrote.attribution.fitted import Fitted


def test_bytes_give_back_the_same_judgements(settings, fits, known, fresh):
    fitted, texts = fits[settings], texts_of(fresh[::30])
    loaded = Fitted.from_bytes(fitted.to_bytes())
    assert (
        loaded.settings,
        loaded.texts,
    ) == (settings, 300)
    assert loaded.to_bytes() == fitted.to_bytes()
    before, after = (predicted(settings, each, known, texts) for each in (fitted, loaded))
    for mine, theirs in zip(figures_of(before), figures_of(after), strict=True):
        assert (mine == theirs).all()


def test_having_learnt_nothing_can_be_stored():
    assert not Fitted.from_bytes(Fitted(PLAIN).to_bytes()).calibration


def test_a_later_layout_is_refused():
    with pytest.raises(ValueError, match="layout"):
        Fitted.from_bytes(b"WWL9" + Fitted(PLAIN).to_bytes()[4:])


@pytest.mark.parametrize("layout", [b"WWL1", b"WWL2"])
def test_of_an_earlier_layout_only_the_settings_are_read(fits, layout):
    found = Fitted.from_bytes(layout + fits[BLENDED].to_bytes()[4:])
    assert (found.is_outdated, found.settings, found.blend) == (True, BLENDED, None)
