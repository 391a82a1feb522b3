import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import reference
from tests.prose import any_script
from whowrote.settings import TokenSpec
from whowrote.text.normalisation import may_change, normalise, origins_of
from whowrote.text.tokenisers import tokenise

KINDS = ["osf", "char", "word", "symbol", "written", "shape"]
kinds = st.builds(TokenSpec, st.sampled_from(KINDS), st.integers(1, 6))
windows = st.builds(TokenSpec, st.just("lz77"), window=st.integers(3, 80))


def spelt(tokens, texts):
    pieces = tokenise(tokens, texts)
    return [
        list(map(pieces.spelling, range(*pieces.bounds[at : at + 2]))) for at in range(len(texts))
    ]


def test_the_worked_examples():
    assert spelt(TokenSpec("osf", 5), ["It’s a  fine\nday…"]) == [
        [" It's", "It's ", " fine", "fine ", " day.", "day..", "ay...", "y... "]
    ]
    assert spelt(TokenSpec("lz77", window=20), ["the cat sat; a cat sang; the cat sang"]) == [
        [" the cat sa", " cat sa", " cat sang"]
    ]


def test_a_final_sigma_does_not_depend_on_the_next_text():
    assert spelt(TokenSpec("word", 1), ["ΟΔΟΣ", "a", "Σ"]) == [["οδος"], ["a"], ["σ"]]


def test_written_tokens_keep_case_marks_and_line_breaks():
    assert spelt(TokenSpec("written", 1), ["Hi Bob,\r\n It's 3rd… 李白", " "]) == [
        ["␂", "Hi", "Bob", ",", "\n", "It", "'", "s", "3rd", "…", "李", "白", "␃"],
        [],
    ]


def test_shape_tokens_keep_only_the_outline():
    assert spelt(TokenSpec("shape", 10), ["McDONALD,  42!!"]) == [["␂AaA,  0!!", "AaA,  0!!␃"]]


@settings(max_examples=1000)
@given(kinds | windows, st.lists(any_script, max_size=3))
def test_every_kind_equals_the_reference_in_any_script(tokens, texts):
    assert spelt(tokens, texts) == [reference.tokens(text, **tokens.to_json()) for text in texts]


@pytest.mark.parametrize("kind", KINDS)
def test_each_character_at_the_edge_of_a_class(kind):
    """Random text seldom holds the one character on which a range is wrong."""
    blocks = [(0, 0x180), (0x1C4, 0x1C7), (0x2000, 0x2070), (0x2210, 0x2214), (0x3000, 0x3042)]
    singles = [0x2B0, 0x660, 0x1680, 0x2167, 0x9FFF, 0xA000, 0xFEFF, 0x1FBF9, 0x20000, 0xE0100]
    codes = [code for block in blocks for code in range(*block)] + singles
    text = "".join(f"x{chr(code)}Y " for code in codes)
    n = 3 if kind in ("osf", "char", "shape") else 1
    assert spelt(TokenSpec(kind, n), [text]) == [reference.tokens(text, kind, n)]
    alone = [f"wx{chr(code)}Y" for code in codes]
    assert spelt(TokenSpec(kind, n), alone) == [reference.tokens(one, kind, n) for one in alone]


@settings(max_examples=300)
@given(st.integers(55, 70), any_script)
def test_an_odd_passage_is_flattened_wherever_it_falls_in_plain_text(start, odd):
    plain = "café au\nlait " * 12
    text = f"{plain[:start]}{odd} {plain}"
    assert spelt(TokenSpec("osf", 2), [text]) == [reference.tokens(text, "osf", 2)]


@pytest.mark.parametrize(("items", "passages"), [(7, 1), (8, 2), (12, 2), (13, 3)])
def test_the_number_of_passages_is_rounded(items, passages):
    assert spelt(TokenSpec("symbol", 1, passage=10), ["a " * items]) == [["a"] * passages]


@pytest.mark.parametrize("alphabet", ["a", "ab", "aab ", "abcdefg "])
def test_lz77_equals_the_reference_on_repetitive_text(alphabet):
    chance = random.Random(alphabet)
    for _ in range(150):
        motifs = ["".join(chance.choices(alphabet, k=chance.randint(1, 9))) for _ in range(4)]
        text = "".join(chance.choice(motifs) * chance.randint(1, 5) for _ in range(40))
        window = chance.choice([3, 4, 7, 16, 50, 200, 10_000])
        assert spelt(TokenSpec("lz77", window=window), [text]) == [
            reference.tokens(text, "lz77", window=window)
        ]


def test_lz77_takes_a_million_equal_characters_a_window_at_a_time():
    pieces = tokenise(TokenSpec("lz77", window=100_000), ["a" * 1_000_000])
    assert (pieces.ends - pieces.starts).max() == 100_000
    assert len(pieces.hashes) <= 12


def test_a_tokens_identity_never_changes():
    assert tokenise(TokenSpec("symbol", 1), ["a 李白"]).hashes.tolist() == [
        10573267752430216602,
        15525455670580387680,
    ]


@given(kinds | windows, any_script)
def test_tokens_are_located_in_order_within_the_text_as_sent(tokens, text):
    places = tokenise(tokens, [text], locate=True).places().tolist()
    assert places == sorted(places)
    assert all(0 <= place <= len(text) for place in places)


@settings(max_examples=500)
@given(any_script)
def test_every_normalised_character_has_an_origin(text):
    assert len(origins_of(text)) == len(normalise(text)) + 1


def test_places_survive_cleaning():
    text = "\ufeff  cafe\u0301\u00ad…\r\n\r\nᄒ\u1161\u11ab zebra"
    places = tokenise(TokenSpec("symbol", 1), [text], locate=True).places()
    assert [text[place] for place in places] == ["f", "ᄒ", "b"]


def test_a_type_counts_once_in_each_passage():
    assert spelt(TokenSpec("symbol", 1, passage=10), ["a b a b a a c a c a", "a a"]) == [
        ["a", "b", "a", "c"],
        ["a"],
    ]


def test_a_text_that_is_not_looked_up_in_the_tables_is_normal_already():
    plain = [chr(code) for code in range(0x3000) if not may_change(code)]
    assert {"é", "я", "—"} < set(plain)
    for first in plain:
        text = "".join(first + second for second in plain)
        assert normalise(text) == text
