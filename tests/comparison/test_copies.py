import numpy as np
import pytest

from tests.model.corpora import HAN, written_by
from tests.prose import library, passage
from whowrote import AuthorClassifier, Verifier
from whowrote.comparison.copies import CopyIndex
from whowrote.text.fingerprints import fingerprints_of

ROWS = library("ABCDEFG", texts=3, words=400)
TEXTS = [row["text"] for row in ROWS]


def copying(answer):
    return [warning.detail for warning in answer.warnings if warning.code == "near_duplicate"]


@pytest.mark.parametrize(
    "text",
    [passage("Ash", 0), written_by([0], 1, letters=HAN, gap="", words=300)[0][1]],
    ids=["latin", "han"],
)
def test_a_copy_is_found_whatever_its_layout_and_wherever_it_stands(text):
    others = [
        f"{passage('Elm', 0)} {text}",
        text.upper().replace(" ", "\n"),
        text[: len(text) // 4],
        passage("Ash", 1),
    ]
    found = CopyIndex.of(others).overlaps([text])
    assert found.held.tolist() == [0, 1, 2]
    assert found.shared / found.asked_sizes == pytest.approx([1, 1, 0.25], abs=0.13)


def test_near_copies_are_paired_and_strangers_are_not():
    texts = [passage("Ash", number) for number in range(50)]
    texts += ["", "ok", texts[7].replace(" ", " also ", 2), texts[30][:400]]
    found = CopyIndex.of(texts).within().near()
    assert (found.asked.tolist(), found.held.tolist()) == ([52, 53], [7, 30])


def test_an_index_follows_additions_and_deletions():
    index = CopyIndex()
    for number, text in enumerate(TEXTS):
        index = index.including([100 + number], [[text]])
    assert len(index.parts) < 5
    found = index.only(range(101, 200)).copied(TEXTS)
    assert found == {number: [100 + number] for number in range(1, len(TEXTS))}


def test_a_footer_on_every_text_costs_no_more_than_a_few_copies():
    texts = [f"{passage(number, 0, 20)} {TEXTS[0]}" for number in range(300)]
    assert len(CopyIndex.of(texts).overlaps(texts).held) < 10 * len(texts)


@pytest.mark.parametrize("tokens", [{"kind": "char", "n": 2}, {"kind": "word", "n": 1}])
def test_an_attribution_notices_every_kind_of_copy_whatever_the_tokens(tokens):
    model = AuthorClassifier(tune=None, settings={"tokens": tokens})
    model.fit(TEXTS, [row["author"] for row in ROWS])
    joined = " ".join(TEXTS[at][500:1000] for at in (0, 3, 6))
    assert copying(model.attribute(TEXTS[4][300:900]))
    assert all(f"by “{name}”" in copying(model.attribute(joined))[0] for name in "ABC")
    assert copying(model.attribute(TEXTS[-1], candidates=["A", "B"]))
    assert not any(copying(model.attribute(passage(name, 9, 400))) for name in "ABCZ")


def test_a_verification_notices_another_authors_stored_text():
    verifier = Verifier().fit(TEXTS, [row["author"] for row in ROWS])
    assert copying(verifier.verify(TEXTS[3], author="A"))
    assert not copying(verifier.verify(passage("B", 9, 400), author="A"))


def test_the_service_names_the_source_and_forgets_it_when_deleted(corpus):
    def warned():
        found = corpus.call("POST", "/attribute", json={"text": TEXTS[-1][100:]})["warnings"]
        return [warning["detail"] for warning in found if warning["code"] == "near_duplicate"]

    corpus.add(ROWS[:-1])
    assert not warned()
    (added,) = corpus.add([ROWS[-1] | {"name": "The last one"}])["texts"]
    assert "The last one" in warned()[0]
    corpus.call("DELETE", f"/texts/{added['id']}")
    assert not warned()


def test_a_footer_on_every_text_costs_nobody_their_place_in_the_reference():
    footer = passage("Lawyer", 0, 900)
    verifier = Verifier().fit(
        [f"{text} {footer}" for text in TEXTS], [row["author"] for row in ROWS]
    )
    text, known = (f"{passage('Z', number)} {footer}" for number in range(2))
    assert verifier.verify(text, known=[known]).reference.left_out == []


def test_a_text_is_a_copy_just_when_half_of_its_fingerprints_are_held_in_any_parts():
    index = CopyIndex().including(range(20), [TEXTS[:20]]).including([20], [TEXTS[20:]])
    new = passage("Elm", 0, 400)
    pieces = [(TEXTS[0][:n], TEXTS[20][:n], new[:1000]) for n in range(0, 1000, 10)]
    asked = [" ".join(order) for three in pieces for order in (three, three[::-1])]
    known = fingerprints_of(TEXTS).hashes
    shares = [np.isin(fingerprints_of([text]).hashes, known).mean() for text in asked]
    assert len(index.parts) == 2 and 0 < len(index.copied(asked)) < len(asked)
    assert list(index.copied(asked)) == [at for at, share in enumerate(shares) if share >= 0.5]
