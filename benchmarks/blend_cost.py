"""A tuned attribution, in this process, against plain CP2D under each of its blend's views."""

from statistics import median

from benchmarks.harness import Row, timed
from whowrote.attribution.model import Model
from whowrote.dataset import Dataset
from whowrote.model_selection.spaces import blended
from whowrote.model_selection.trainer import fit
from whowrote.settings import Settings


def blended_and_views(train: list[Row], texts: list[str]) -> tuple[float, float]:
    """Return the median seconds for a text: tuned, with its second opinion, and view by view."""
    known = Dataset.of([row["text"] for row in train], [row["author"] for row in train])
    chosen = blended(Settings(), known)
    every = [chosen, *map(Settings, chosen.blend.views)]
    tuned, *views = (known.model(settings, fit(settings, known)) for settings in every)

    def seconds(models: list[Model], text: str) -> float:
        return timed(lambda: [model.predict([text], top=20) for model in models])[0]

    # Never the same text twice running, or the second would find its rows in the cache.
    pairs = [
        (seconds([tuned], text), seconds(views, texts[at - len(texts) // 2]))
        for at, text in enumerate(texts)
    ]
    return median(ours for ours, _ in pairs), median(theirs for _, theirs in pairs)
