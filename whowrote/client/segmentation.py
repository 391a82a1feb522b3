"""The client's method that asks who wrote which part of a text."""

from collections.abc import Iterable

from whowrote.client.asking import Asking
from whowrote.client.bodies import FilePath, backgrounds
from whowrote.inputs import as_names, given
from whowrote.schemas.segmentation import Segmentation
from whowrote.settings import Cues


class SegmentationMethods(Asking):
    """The route `/segment`."""

    def segment(
        self,
        text: str | FilePath,
        *,
        candidates: Iterable[str] | None = None,
        cues: Cues | None = None,
        background: Iterable[object] | None = None,
        background_corpus: str | None = None,
    ) -> Segmentation:
        """Find the changes of hand in one text: a string, or the `Path` of a file."""
        options = given(candidates=as_names(candidates, "candidates"), cues=cues)
        options |= backgrounds(background, background_corpus)
        return self._ask(Segmentation, "POST", "/segment", text, options)
