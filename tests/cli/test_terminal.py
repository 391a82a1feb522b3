import json
import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from app.cli import terminal


@given(st.text(st.characters()))
def test_inert_text_has_no_controls(text):
    shown = terminal.inert(text)
    assert not {unicodedata.category(character) for character in shown} & {"Cc", "Cs", "Zl", "Zp"}


@given(st.text())
def test_inert_json_keeps_its_value(text):
    assert json.loads(terminal.inert_json(json.dumps(text, ensure_ascii=False))) == text


def test_other_scripts_stay_as_they_are():
    names = "李白, Łucja, نجيب محفوظ, می\u200cخواهم"
    assert terminal.inert(names) == names


def test_a_table_aligns_wide_characters_and_obeys_nothing(capsys):
    rows = [["李白", "7"], ["[red]a", "12"], ["\x1b[2J\u202e", "3"]]
    terminal.print_table(["author", "texts"], rows)
    assert capsys.readouterr().out.splitlines() == [
        "author         texts",
        "-------------  -----",
        "李白               7",
        "[red]a            12",
        r"\x1b[2J\u202e      3",
    ]
