"""Finding the texts of an upload that are largely another's."""

from collections.abc import Sequence

from app.corpora.copies import copies_of
from app.corpora.snapshot import Snapshot
from app.store import texts as stored_texts
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote._native.threads import meanwhile
from whowrote.comparison.copies import CopyIndex
from whowrote.text.fingerprints import Fingerprints

# Only so many characters of an upload are kept to compare with the stored texts. Its texts are all
# compared with each other.
_MOST_CHARACTERS = 2_000_000
_MANY_FINGERPRINTS = 100_000


class NearCopies:
    """Takes in the texts of an upload as they are written. It is made before the first is."""

    def __init__(self, tx: Transaction, before: Snapshot) -> None:
        self._corpus_id, self._stored = before.row.id, copies_of(tx, before)
        self._room = _MOST_CHARACTERS if before.row.texts else 0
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
        places, is_bulk = range(len(joined.bounds) - 1), len(joined.hashes) > _MANY_FINGERPRINTS
        self._among_written = meanwhile(
            lambda: CopyIndex().with_fingerprints(places, joined).within().near(), is_bulk=is_bulk
        )

    def pairs(self, tx: Transaction, written: Sequence[TextRow]) -> list[tuple[TextRow, TextRow]]:
        """Return each written text that is largely another, with that other. Exact copies aside."""
        among = self._among_written()
        pairs = [(written[a], written[b]) for a, b in zip(among.asked, among.held, strict=True)]
        for at, sources in self._stored.copied(self._first_texts).items():
            # A source is gone if this upload has replaced it.
            if source := stored_texts.find(tx, self._corpus_id, sources[0]):
                pairs.append((written[at], source))
        return [(one, other) for one, other in pairs if one.digest != other.digest]
