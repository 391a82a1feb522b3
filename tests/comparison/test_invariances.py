"""What must not matter, on invented words and on the sample prose, which is model-written."""

import json
import random
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.prose import library, passage
from tests.servers import ROOT
from whowrote import AuthorClassifier, Verifier, group_texts

SAMPLE = ROOT / "app/web/static/sample"
KINDS = pytest.mark.parametrize("kind", ["invented", "prose"])
FEW = settings(max_examples=3, deadline=None, derandomize=True, database=None)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@cache
def corpus(kind, name="known"):
    """Pairs of author and text. The last of them is kept for questions."""
    if kind == "invented":
        rows = library("ABCDEFGH" if name == "reference" else "XYZ", texts=5, words=250)
        return [(row["author"], row["text"].replace("a ", "a's ")) for row in rows]
    rows = map(json.loads, (SAMPLE / f"{name}.jsonl").read_text("utf-8").splitlines())
    return [(row["author"], row["text"]) for row in rows]


def fitted(estimator, rows):
    return estimator.fit([text for _, text in rows], [author for author, _ in rows])


@cache
def classifier(kind):
    return fitted(AuthorClassifier(), corpus(kind)[:-1])


@cache
def verifier(kind):
    return fitted(Verifier(), corpus(kind, "reference"))


def claims(model, text, names=str, **options):
    answer = model.attribute(text, **options)
    known = 1 - answer.unknown_probability
    return {names(entry.author): entry.probability * known for entry in answer.ranking}


def ratio(model, text, known, **options):
    return model.verify(text, known=known, **options).log10_likelihood_ratio


def case_of(kind):
    *rows, (author, text) = corpus(kind)
    return text, [known for name, known in rows if name == author]


def disguised(rows, seed):
    """The rows in another order and with blank space at their ends, and the authors' new names."""
    draws, authors = random.Random(seed), sorted({author for author, _ in rows})
    names = dict(zip(authors, map(str, draws.sample(range(1000), len(authors))), strict=True))
    changed = [
        (names[author], text + " \n"[seed % 2] * draws.randrange(3000)) for author, text in rows
    ]
    return draws.sample(changed, len(rows)), {new: old for old, new in names.items()}


def groups_of(texts):
    return [item.group for item in group_texts(texts).items]


def agreement(one, other):
    return np.mean(np.equal.outer(one, one) == np.equal.outer(other, other))


@KINDS
@FEW
@given(seed=st.integers(0, 1000))
def test_names_order_and_blank_ends_move_no_claim(kind, seed):
    *rows, (_, text) = corpus(kind)
    changed, names = disguised(rows, seed)
    model = fitted(AuthorClassifier(), changed)
    for asked in (text, text[:200]):
        found = claims(model, asked + " " * 3000, names.get)
        assert found == pytest.approx(claims(classifier(kind), asked), abs=1e-4)
    assert model.tuning_["estimate"] == classifier(kind).tuning_["estimate"]


@KINDS
@FEW
@given(seed=st.integers(0, 1000))
def test_names_order_and_blank_ends_move_no_ratio(kind, seed):
    text, known = case_of(kind)
    model = fitted(Verifier(), disguised(corpus(kind, "reference"), seed)[0])
    padded = [f"\n{each}{' ' * 3000}" for each in (text, *known[::-1])]
    assert ratio(model, padded[0], padded[1:]) == pytest.approx(ratio(verifier(kind), text, known))


@KINDS
def test_ten_more_characters_on_a_page_change_no_odds_twofold(kind):
    text, known = case_of(kind)
    page, lengths = " ".join([text, *known[2:]]), range(900, 3400, 10)
    assert len(page) > lengths[-1]
    ratios = [ratio(verifier(kind), page[:length], known[:2]) for length in lengths]
    ratios += [ratio(verifier(kind), known[0], [page[:length]]) for length in lengths]
    assert np.abs(np.diff(np.reshape(ratios, (2, -1)))).max() < np.log10(2)
    chances = classifier(kind).predict_proba([page[:length] for length in lengths])[:, 0]
    assert np.abs(np.diff(np.log(chances / (1 - chances)))).max() < np.log(2)


@KINDS
@pytest.mark.parametrize("forms", [{"'": "ʼ", "’": "ʼ"}, {"s": "ſ"}], ids=["apostrophe", "long s"])
def test_style_is_blind_to_variant_forms(kind, forms):
    def printed(text):
        return text.translate(str.maketrans(forms))

    (text, known), rows = case_of(kind), corpus(kind)[:-1]
    plain = ratio(verifier(kind), text, known, cues="style")
    assert ratio(verifier(kind), printed(text), known, cues="style") == pytest.approx(plain)
    one_edition = [(name, printed(t) if name == rows[0][0] else t) for name, t in rows]
    found = claims(fitted(AuthorClassifier(), one_edition), printed(text), cues="style")
    assert found == pytest.approx(claims(classifier(kind), text, cues="style"), abs=1e-4)


def test_ligatures_are_their_letters_on_style_and_the_evidence_still_fits():
    text = case_of("prose")[0]
    tied = text.replace("fi", "ﬁ").replace("st", "ﬆ")
    plain, found = (
        classifier("prose").attribute(t, cues="style", explain=True) for t in (text, tied)
    )
    assert [entry.score for entry in found.ranking] == [entry.score for entry in plain.ranking]
    assert found.evidence.spans[-1].end == len(tied) < len(text)


def test_ten_more_characters_leave_a_piles_groups():
    texts = [passage(author, number, 500) for author in "AB" for number in range(8)]
    shorter, longer = (groups_of([text[:length] for text in texts]) for length in (1995, 2005))
    assert shorter == longer == [0] * 8 + [1] * 8


@KINDS
def test_long_texts_do_not_go_together_for_their_length(kind):
    if kind == "invented":
        rows = [(name, passage(name, n, 1500)) for name in "ABCD" for n in range(4)]
    else:
        by_author = {name: [t for n, t in corpus(kind) if n == name] for name, _ in corpus(kind)}
        rows = [(n, " ".join(own[at::2])) for n, own in by_author.items() for at in range(2)]
    authors, tenth = [name for name, _ in rows], max(500, len(rows[0][1]) // 10)
    short = [text[:tenth] for _, text in rows]
    mixed = [short[at] if at % 2 else text for at, (_, text) in enumerate(rows)]
    assert agreement(groups_of(mixed), authors) >= agreement(groups_of(short), authors)


@pytest.mark.parametrize(("authors", "each"), [(3, 3), (6, 2), (3, 6), (6, 3)])
def test_long_texts_by_several_authors_are_never_one_group(authors, each):
    texts = [passage(author, number, 3000) for author in range(authors) for number in range(each)]
    assert group_texts(texts).groups == authors
