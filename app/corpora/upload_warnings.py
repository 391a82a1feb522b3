"""What is worth telling about texts that were stored all the same."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from app.corpora.snapshot import Snapshot
from app.store import texts
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote.authors import Authors
from whowrote.errors import Notice
from whowrote.names import quoted

_MOST_NAMED = 5
# Comparing every new name with every other is quadratic, so a bulk upload stops after so many.
_MOST_COMPARISONS = 2_000_000
_SHORTEST_FOR_A_SLIP = 5
_NUMBER = re.compile(r"\d+")
_WORD = re.compile(r"[^\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")
_DETAILS = {
    "no_tokens": "Too short to have a token under today's settings, so stored but not counted: {}.",
    "duplicate_text": "The same text is stored more than once, which spoils an evaluation: {}.",
    "near_duplicate": "Some texts are largely the same, as drafts and quoted mail are, which "
    "inflates an evaluation: {}. Keep one of each pair, or give one author's the same `work`.",
    "similar_author": "Nearly the same names are stored as different authors: {}. "
    "If they are one person, merge them by renaming one.",
}


def about(
    tx: Transaction | None,
    before: Snapshot,
    after: Snapshot,
    written: Sequence[TextRow],
    near_copies: Sequence[tuple[TextRow, TextRow]],
) -> list[Notice]:
    """`tx` is given if the corpus has other texts than those just written."""
    authors, same = after.authors, written
    if tx is not None:
        same = texts.with_digests(tx, after.row.id, [*{row.digest for row in written}])
    copies: defaultdict[bytes, list[TextRow]] = defaultdict(list)
    for row in same:
        copies[row.digest].append(row)
    repeated = [rows for rows in copies.values() if len(rows) > 1 and rows[0].characters]
    new = np.flatnonzero(authors.ids > before.row.last_author_id).tolist()
    label = partial(_label, authors)
    return [
        *_notice("no_tokens", [[row] for row in written if row.tokens == 0], label),
        *_notice("duplicate_text", repeated, label),
        *_notice("near_duplicate", near_copies, label),
        *_notice("similar_author", _alike(authors, new), lambda at: quoted(authors.names[at])),
    ]


def _notice[Item](
    code: str, cases: Sequence[Sequence[Item]], label: Callable[[Item], str]
) -> list[Notice]:
    """The warning that names the first few cases, if there are any."""
    named = "; ".join(" and ".join(map(label, case[:_MOST_NAMED])) for case in cases[:_MOST_NAMED])
    more = f"; and {len(cases) - _MOST_NAMED:,} more" if len(cases) > _MOST_NAMED else ""
    return [Notice(code, _DETAILS[code].format(named + more))] if cases else []


def _label(authors: Authors, row: TextRow) -> str:
    text = f"text {row.id}" if row.name is None else quoted(row.name)
    return f"{text} by {quoted(authors.names_of([row.author_id])[0])}"


def _alike(authors: Authors, new: list[int]) -> list[tuple[int, int]]:
    """Pairs that differ in accents, punctuation or the order of words, or by a slip of the hand."""
    # Names that are numbers differ on purpose.
    new = [column for column in new if not authors.keys[column].isdigit()]
    if not new:
        return []
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    pairs: set[tuple[int, int]] = set()
    for column in new[: max(1, _MOST_COMPARISONS // len(authors))]:
        key = authors.keys[column]
        spellings = {key, _bare(key), " ".join(reversed(_bare(key).split())), _turned(key)}
        for spelling in spellings:
            near = process.extract(
                spelling, authors.keys, scorer=OSA.distance, score_cutoff=3, limit=20
            )
            pairs.update(
                (min(column, other), max(column, other))
                for theirs, _, other in near
                if other != column
                and _one_person(key, theirs, OSA.distance(_bare(key), _bare(theirs)))
            )
    return sorted(pairs)


def _bare(key: str) -> str:
    return " ".join(_WORD.findall(_ACCENT.sub("", unicodedata.normalize("NFKD", key))))


def _turned(key: str) -> str:
    """`jane austen` as a catalogue has it: `austen, jane`."""
    given, _, family = key.rpartition(" ")
    return f"{family}, {given}" if given else key


def _one_person(one: str, other: str, slips: int) -> bool:
    ones, others = _bare(one).split(), _bare(other).split()
    if not ones or _NUMBER.findall(one) != _NUMBER.findall(other):
        return False
    if sorted(ones) == sorted(others) or "".join(ones) == "".join(others):
        return True
    # `Author A` and `Author B` differ on purpose too.
    differing = set(ones) ^ set(others)
    long_enough = max(len(one), len(other)) >= _SHORTEST_FOR_A_SLIP
    return slips == 1 and long_enough and max(map(len, differing), default=0) > 2
