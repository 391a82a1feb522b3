"""Finding the texts of an upload that are largely another's."""

from collections.abc import Sequence

import numpy as np

from app.corpora.known_texts import texts_of
from app.corpora.snapshot import Snapshot
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote._native.threads import meanwhile
from whowrote.attribution.answer import runs_of_texts
from whowrote.attribution.model import Model
from whowrote.comparison.copies import KnownTexts, may_be_copies
from whowrote.settings import Settings
from whowrote.text.fingerprints import Fingerprints, near_copies

# Each text that is compared with the stored ones costs an attribution, so a bulk upload stops
# after so many characters × authors. Its texts are all compared with each other.
_MOST_WORK = 200_000_000
_MOST_CHARACTERS = 2_000_000
_MANY_FINGERPRINTS = 100_000


class NearCopies:
    """Takes in the texts of an upload as they are written."""

    def __init__(self, before: Snapshot) -> None:
        self._before = before
        self._room = min(_MOST_CHARACTERS, _MOST_WORK // max(1, len(before.authors))) * bool(
            before.row.texts
        )
        self._first_texts: list[str] = []
        self._fingerprints: list[Fingerprints] = []

    def add(self, texts: Sequence[str], fingerprints: Fingerprints) -> None:
        """Take in the next texts."""
        self._fingerprints.append(fingerprints)
        for text in texts if self._room > 0 else ():
            if self._room > 0:
                self._first_texts.append(text)
                self._room -= len(text) + 500

    def compare(self) -> None:
        """Begin to compare the texts with each other, once all are in."""
        joined, self._fingerprints = Fingerprints.joined(self._fingerprints), []
        is_bulk = len(joined.hashes) > _MANY_FINGERPRINTS
        self._among_written = meanwhile(lambda: near_copies(joined), is_bulk=is_bulk)

    def pairs(self, tx: Transaction, written: Sequence[TextRow]) -> list[tuple[TextRow, TextRow]]:
        """Return each written text that is largely another, with that other. Exact copies aside."""
        pairs = [
            (written[one], written[other])
            for one, other in np.stack(self._among_written(), 1).tolist()
        ]
        before, rows, new = self._before, dict[str, TextRow](), {row.id for row in written}

        def read(column: int) -> tuple[list[str], list[str]]:
            stored, bodies = texts_of(tx, before.row.id, int(before.authors.ids[column]), new)
            rows.update((str(row.id), row) for row in stored)
            return [str(row.id) for row in stored], bodies

        model, known = (
            Model(Settings(before.settings.tokens), before.authors, before.indexes),
            KnownTexts(read),
        )
        for places in runs_of_texts(model, self._first_texts) if len(model.index.ranked) else ():
            suspects = may_be_copies(model.index, [self._first_texts[at] for at in places])
            places = [places[at] for at in suspects]
            run = [self._first_texts[at] for at in places]
            found = known.copied(model, run, model.predict(run)) if run else {}
            pairs += [(written[places[at]], rows[name]) for at, name in found.items()]
        return [(one, other) for one, other in pairs if one.digest != other.digest]
