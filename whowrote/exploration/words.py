"""Whole words, as Delta counts them: runs of letters, in lower case."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from whowrote._native.supervision import supervisor
from whowrote.attribution.model import no_style
from whowrote.dataset import Entry
from whowrote.exploration.catalogue import Catalogue
from whowrote.settings import Cues, Settings
from whowrote.text.bare import bare
from whowrote.text.streams import WORDS, stream_of, to_text


class WordCounts(Counter[str]):
    """A count for each word."""

    @property
    def nbytes(self) -> int:
        """About the memory that it takes."""
        return 120 * len(self)


@dataclass(frozen=True, slots=True)
class Words:
    """How words are read. `masked` ones are passed over as if the text lacked them.

    If there is a `keep`, all the others are counted in a text's length but never listed.
    Under the `cues` of words, an editor's choices are levelled first.
    """

    masked: frozenset[str] = frozenset()
    cues: Cues = "all"
    keep: frozenset[str] | None = None

    @classmethod
    def under(cls, settings: Settings, cues: Cues) -> Words:
        """Return how a corpus reads words. Style keeps those that its model does not mask."""
        if cues == "style" and settings.style is None:
            raise no_style()
        keep = settings.style.views[0].keep if settings.style and cues == "style" else None
        # A masked word is read as the texts are, so that it is met in whatever form they take.
        (masked,) = cls(cues=cues).of_texts([" ".join(settings.masked_words)])
        return cls(frozenset(masked), cues, keep)

    def of_texts(self, texts: Sequence[str]) -> Iterator[list[str]]:
        """Yield each text's words."""
        stream = stream_of(bare(texts) if self.cues == "words" else texts, WORDS)
        joined = to_text(stream.codes)
        for start, end in pairwise(stream.bounds.tolist()):
            words = joined[start:end].split()
            yield [word for word in words if word not in self.masked] if self.masked else words

    def of_entries(self, catalogue: Catalogue, entries: Sequence[Entry]) -> Iterator[list[str]]:
        """Yield the words of each of some known texts."""
        return (words for run in catalogue.runs(entries) for words in self.of_texts(run))

    def counts(self, catalogue: Catalogue, author: str | None = None) -> WordCounts:
        """Count an author's words, or everyone's. Those are kept, so don't change them."""

        def count() -> WordCounts:
            found = WordCounts()
            for run in catalogue.runs(catalogue.entries(author)):
                for words in self.of_texts(run):
                    found.update(words)
                supervisor().need("words", found.nbytes)
            return found

        counts: WordCounts = catalogue.derived(self, count) if author is None else count()
        return counts

    def listed(self, counts: Counter[str]) -> list[str]:
        """Return those of the counted words that may be shown, in alphabetical order."""
        return sorted(counts if self.keep is None else counts.keys() & self.keep)
