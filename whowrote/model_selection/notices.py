"""What a reader must know before trusting an evaluation's or a tuning's figure."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from whowrote.dataset import Entry
from whowrote.errors import Notice
from whowrote.model_selection.relatives import Relatives
from whowrote.model_selection.splitter import Splitter
from whowrote.notices import AMPLE_AUTHORS, listed

BLEND_IN_FOLDS = Notice(
    "blend_in_folds",
    "A blend can't be learnt anew for each text, so the texts were held out in folds, not singly.",
)
KEPT_PREVIOUS = Notice(
    "kept_settings",
    "On held-out texts the new settings were clearly worse than the corpus's own, which stay.",
)


def _texts(labels: Sequence[Entry]) -> str:
    return listed([f"{label.name or f'text {label.id}'} ({label.author})" for label in labels])


def about_corpus(labels: Sequence[Entry]) -> Iterator[Notice]:
    """Warn of exact copies, and of a lone author."""
    copies = Counter(label.digest for label in labels)
    if repeated := [label for label in labels if copies[label.digest] > 1]:
        yield Notice(
            "duplicate_texts",
            f"{len(repeated):,} texts have an exact copy in the corpus: "
            f"{_texts(sorted(repeated, key=lambda label: label.digest))}. A copy under the same "
            "author inflates the accuracy, and one under another lowers it. Keep one of each.",
        )
    if len({label.author for label in labels}) == 1:
        yield Notice(
            "one_author",
            "The corpus has one author, who wins every text, so the accuracy says nothing. "
            "Add the other candidates.",
        )


def about_small_authors(splitter: Splitter, folds: int) -> Iterator[Notice]:
    """Warn of authors who have too few texts or works to be tested in every fold."""
    texts = dict(
        zip(splitter.dataset.authors.names, splitter.groups_by_author.tolist(), strict=True)
    )
    if alone := [author for author, count in texts.items() if count == 1]:
        yield Notice(
            "single_text_authors",
            f"An author's only text or work can't be held out, and is skipped: "
            f"{listed(alone)}. They are still candidates. Add a second to test them.",
        )
    if few := [author for author, count in texts.items() if 1 < count < folds]:
        yield Notice(
            "fewer_texts_than_folds",
            f"Some authors have fewer texts or works than the {folds} folds: {listed(few)}. "
            "Each text is still tested once, but no one fold's accuracy covers every author.",
        )


def about_test_corpus(known: Sequence[Entry], tested: Sequence[Entry]) -> Iterator[Notice]:
    """Warn of test texts that are known already, or repeated."""
    digests = {label.digest for label in known}
    if shared := [label for label in tested if label.digest in digests]:
        yield Notice(
            "duplicate_texts",
            f"The corpus itself holds {len(shared):,} of the test texts: {_texts(shared)}. "
            "That inflates the accuracy. Delete them from one of the two.",
        )
    copies = Counter(label.digest for label in tested)
    if repeated := [label for label in tested if copies[label.digest] > 1]:
        yield Notice(
            "duplicate_texts",
            f"{len(repeated):,} texts have an exact copy in the test corpus: {_texts(repeated)}. "
            "Each copy is counted, so the interval is too narrow. Keep one of each.",
        )


def about_strangers(strangers: Sequence[str], correct: int, texts: int) -> Iterator[Notice]:
    """Warn of test texts by authors whom the corpus doesn't know, given each one's author."""
    if strangers:
        rest = texts - len(strangers)
        without = f" Without them the accuracy is {correct / rest:.3f}." if rest else ""
        yield Notice(
            "unknown_authors",
            f"The corpus doesn't know the author of {len(strangers):,} of the {texts:,} test "
            f"texts, which count as wrong: {listed(list(dict.fromkeys(strangers)))}.{without}",
        )


def about_outsiders(authors: int) -> Iterator[Notice]:
    """Warn that a few left-out authors can't stand for strangers."""
    if authors < AMPLE_AUTHORS:
        yield Notice(
            "few_outsiders",
            f"The outsiders are the corpus's own {authors} authors, each left out in turn. So "
            "few can't stand for strangers: one who shares a known author's subject or manner is "
            f"accused far more often. Add authors of the same kind: {AMPLE_AUTHORS} or more.",
        )


def about_unjudged(labels: Sequence[Entry]) -> Iterator[Notice]:
    """Warn of the texts that got no author."""
    if labels:
        yield Notice(
            "no_tokens",
            "Texts that have no tokens under these settings, or no author with any to go to, "
            f"count as wrong: {_texts(labels)}.",
        )


def about_untuned(folds: int) -> Iterator[Notice]:
    """Warn of the folds that could not be tuned."""
    if folds:
        yield Notice(
            "not_tuned",
            f"In {folds:,} of the folds no training text could be held out, so the settings were "
            "used untuned. Use more folds, or add texts.",
        )


def about_related_texts(labels: Sequence[Entry], relatives: Relatives) -> Iterator[Notice]:
    """Warn that an evaluation parts texts that seem to be of one work."""
    if len(relatives.related):
        yield Notice(
            "related_texts",
            f"{len(relatives.related):,} texts share passages or rare names with another by their "
            f"author, as parts of one work do: {_texts([labels[at] for at in relatives.related])}. "
            "They were held out apart, so the accuracy may be far too high. Give them a `work`.",
        )


def about_relatives(relatives: Relatives) -> Iterator[Notice]:
    """Warn of what a tuning made of works and of texts that seem to be related."""
    dataset = relatives.splitter.dataset
    names = dataset.authors.names
    if len(relatives.related):
        authors = [names[column] for column in np.unique(dataset.columns[relatives.related])]
        yield Notice(
            "related_texts",
            f"{len(relatives.related):,} texts share passages or rare names with another by their "
            f"author, as parts of one work do: those of {listed(authors)}. They were held out "
            "together where possible, but a guess may miss some. Give them a `work`.",
        )
    if len(relatives.undivided):
        yield Notice(
            "single_work_authors",
            f"All the texts of these authors are, or seem to be, one work: "
            f"{listed([names[column] for column in relatives.undivided])}. They were held out "
            "singly, so the estimate and the probabilities are too high for another work. "
            "Add another work by each.",
        )


def sampled_texts(first: int, second: int, testable: int) -> Notice:
    """Return the warning that a tuning compared its settings on samples of these sizes."""
    return Notice(
        "sampled_texts",
        f"To save time, kinds of token were compared on a seeded sample of {first:,} of the "
        f"{testable:,} texts that could be held out, and the best of them on {second:,}. Nothing "
        "needs doing: `estimate` says how well the choice holds.",
    )


def sampled_stretches(also_the_chosen: bool) -> Notice:
    """Return the warning that a tuning tried fragments on passages of long texts."""
    return Notice(
        "sampled_stretches",
        "To save time, fragments were tried on seeded passages of the longer texts. The chosen "
        f"fragment size was judged on {'such passages too' if also_the_chosen else 'whole texts'}. "
        "Nothing needs doing: `estimate` is from whole texts.",
    )
