import numpy as np
import pytest

from tests.model_selection.books import chapters
from tests.model_selection.voices import attributed, codes, labelled, voices
from tests.prose import passage
from whowrote._native.progress import no_progress
from whowrote.errors import ConflictError
from whowrote.model_selection.estimate import estimate
from whowrote.model_selection.evaluation import evaluate
from whowrote.model_selection.relatives import find_relatives
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.text_counts import TextCounts
from whowrote.model_selection.tuning import tune
from whowrote.settings import Settings, TokenSpec

CHAPTERS = chapters()


def known(rows=CHAPTERS, *, works, change=str):
    pairs = [(row["author"], change(row["text"])) for row in rows]
    return labelled(pairs, [row["work"] for row in rows] if works else None)


@pytest.mark.parametrize("change", [str, str.lower])
def test_chapters_are_known_by_their_names(change):
    relatives = find_relatives(known(works=False, change=change).dataset)
    assert relatives.splitter.groups.tolist() == np.repeat(np.arange(8), 4).tolist()
    assert (len(relatives.related), len(relatives.undivided)) == (32, 0)


def test_unrelated_texts_and_given_works_get_no_warning():
    rows = [(name, passage("anyone", f"{name}{n}", 420)) for name in "ABC" for n in range(5)]
    assert not len(find_relatives(labelled(rows).dataset).related)
    assert not len(find_relatives(known(works=True).dataset).related)


def test_drafts_go_together_but_not_across_authors():
    rows = [(author, passage(author, number)) for author in "AB" for number in range(4)]
    rows += [("A", rows[0][1] + " ba be"), ("B", rows[1][1] + " ba be")]
    relatives = find_relatives(labelled(rows).dataset)
    assert [group.tolist() for group in relatives.splitter.members.values()] == [[0, 8]]


@pytest.mark.parametrize("scheme", ["leave-one-out", "k-fold"])
def test_an_evaluation_goes_by_work_and_warns_without_it(scheme):
    apart, whole = (
        evaluate(known(works=w), Settings(), scheme=scheme, folds=2) for w in (False, True)
    )
    assert (codes(apart), codes(whole)) == (["related_texts"], [])
    assert apart["accuracy"] > 0.9 > 0.65 > whole["accuracy"]


def test_leaving_a_work_out_is_deleting_it():
    rows, works = voices([6, 6, 5]), [None, *"aabbaabbcc", *[None] * 6]
    result = evaluate(labelled(rows, works), Settings())
    for text in result["texts"]:
        at = text["id"]
        gone = [
            i
            for i, row in enumerate(rows)
            if i == at or (works[at] and (row[0], works[i]) == (rows[at][0], works[at]))
        ]
        others = [row for i, row in enumerate(rows) if i not in gone]
        assert text["predicted"] == attributed(others, rows[at][1], Settings())


def test_the_grid_takes_a_whole_work_out_of_its_author():
    dataset, tokens = known(works=True).dataset, TokenSpec("word", 1)
    counts = TextCounts(Splitter(dataset), tokens, no_progress)
    query = counts.held_out_query(counts.index(np.arange(32), no_progress), np.array([1, 2]))
    rest = dataset.subset(np.arange(4, 32)).index(tokens)
    assert query.owners.fits.theta.tolist() == [rest.fits.theta[0]] * 2
    theirs = rest.gather(rest.vocabulary.ids_of(query.bags.hashes), np.array([0]))[:, 0]
    assert np.array_equal(query.owners.counts, theirs)


@pytest.mark.parametrize("works", [True, False])
def test_a_tuning_is_not_flattered_by_chapters(works):
    result = tune(known(works=works).dataset, "paper").to_json(apply=False)
    assert result["estimate"]["correct"] < 0.75 * result["estimate"]["texts"]
    assert codes(result) == ["related_texts"] * (not works)


def test_an_only_work_is_parted_by_a_tuning_and_refused_by_an_evaluation():
    corpus = known(chapters(books=1), works=True)
    assert codes(tune(corpus.dataset, "paper").to_json(apply=False)) == ["single_work_authors"]
    with pytest.raises(ConflictError, match="one work"):
        evaluate(corpus, Settings())


def test_an_estimate_is_a_count_but_for_what_was_held_out_of_each_author():
    right, singly = np.arange(40) < 24, np.arange(40)
    plain = estimate(right, singly, 1, 4)
    assert (plain["accuracy"], plain["interval"]) == (0.6, pytest.approx([0.433, 0.751], abs=0.001))
    grouped, halved = estimate(right, singly // 8, 1, 4), estimate(right, singly, 2, 4)
    assert grouped["interval"] == pytest.approx([0.147, 0.947], abs=0.001)
    assert 0.7 < halved["accuracy"] < halved["interval"][1] < 1
    assert halved["interval"][0] == plain["interval"][0]
    assert estimate(singly < 10, singly, 2, 4)["accuracy"] == 0.25
    assert estimate(right[:3], singly[:3], 1, 4)["accuracy"] is None
