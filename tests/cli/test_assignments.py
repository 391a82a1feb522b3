import pytest

from app.cli.assignments import parse_settings, print_settings
from app.cli.failures import UsageError


def test_what_is_printed_can_be_typed_back(capsys):
    settings = {
        "tokens": {"kind": "lz77", "window": 100000},
        "p0": "corpus",
        "delta": 0.31622776601683794,
        "fragment_size": 10,
        "blend": None,
    }
    print_settings(settings)
    rows = capsys.readouterr().out.splitlines()[2:]
    assert parse_settings("=".join(row.split()) for row in rows) == settings


@pytest.mark.parametrize("assignment", ["delta", "=1", "delta=", "tokens=osf", "tokens=osf:x"])
def test_a_malformed_assignment_is_a_usage_error(assignment):
    with pytest.raises(UsageError, match="such as"):
        parse_settings([assignment])


@pytest.mark.parametrize(
    ("value", "words", "shown"),
    [("he, she", ["he", "she"], "he,she"), ('["none"]', ["none"], "none"), ("none", [], "none")],
)
def test_masked_words_are_a_list_with_commas(capsys, value, words, shown):
    assert parse_settings([f"masked-words={value}"]) == {"masked_words": words}
    print_settings({"masked_words": words})
    assert capsys.readouterr().out.split()[-2:] == ["masked_words", shown]
