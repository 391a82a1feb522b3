"""Bare words, and the names that style masks."""

import pytest
from hypothesis import given

from tests.prose import any_script, passage
from whowrote.text.bare import bare, bare_stream
from whowrote.text.function_words import function_words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("“Vnto Iove’s ſacred ﬁre,\n— Cæſar!”", "unto ioue s sacred fire caesar"),
        ("Él vió: Straße 7", "el uio strasse 7"),
        ("ΟΔΌΣ, ὁδός", "οδοσ οδοσ"),
        ("שָׁלוֹם", "שלום"),
        ("हिंदी।", "हिंदी"),
        ("李白、がい。", "李 白 が い"),
        ("soft\u00adly ...", "softly"),
    ],
)
def test_what_an_editor_decides_is_gone(text, words):
    assert bare([text]) == [words]


@given(any_script)
def test_every_character_has_its_place(text):
    codes, _, origins = bare_stream([text], locate=True)
    assert (codes == bare_stream([text]).codes).all()
    assert sorted(origins) == list(origins)
    assert all(0 <= place < len(text) for place in origins)


@pytest.mark.parametrize("lower_case", [range(0), range(0, 24, 2), range(24)], ids=str)
def test_a_name_that_every_author_uses_is_no_function_word(lower_case):
    texts = []
    for at in range(24):
        text = passage(at % 4, at, 600).replace("a ", "a whereas ", 2)
        text = text.replace("o ", "o Caesar ", 30 * (at % 12 < 4))
        texts.append(text.lower() if at in lower_case else text)
    kept = function_words(texts, [at % 4 for at in range(24)])
    assert "whereas" in kept
    assert "caesar" not in kept
