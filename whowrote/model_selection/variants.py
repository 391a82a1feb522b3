"""Other forms of held-out texts, so that what is fitted holds for more than the corpus's own."""

import math
import re
from collections import defaultdict

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.dataset import Dataset
from whowrote.model_selection.held_out import Variant, Variants
from whowrote.text.passages import middle
from whowrote.text.streams import FLAT, stream_of, to_text

# These bound the time. A passage is from a line up to a long chapter.
_SHORTEST_PASSAGE, _LONGEST_PASSAGE = 30, 60_000
_PASSAGES_PER_E = 150  # for each factor of e in length that whole texts leave uncovered
_MOST_PASSAGES = 12  # of one text
# On the development emails this weight gains 3 points on other layouts and loses none as sent.
_RELAID_WEIGHT = 0.5
_MOST_RELAID, _LONGEST_RELAID = 500, 5_000  # texts, and characters of each
_LINE_WIDTHS = range(60, 80)


def passages_of(dataset: Dataset, held: Ints) -> dict[int, list[slice]]:
    """Return passages of these texts, of all the lengths below that of the usual whole text."""
    longest = min(_LONGEST_PASSAGE, np.quantile(dataset.characters[held], 0.1) / 1.5)
    span = math.log(max(longest / _SHORTEST_PASSAGE, 1))
    random = np.random.default_rng(0)
    wanted = min(int(_PASSAGES_PER_E * span), _MOST_PASSAGES * len(held))
    passages = defaultdict(list)
    for position in np.resize(random.permutation(held), wanted).tolist():
        length = int(_SHORTEST_PASSAGE * math.exp(span * random.random()))
        room = int(dataset.characters[position]) - length
        if 2 * room >= length:
            start = int(random.integers(room))
            passages[position].append(slice(start, start + length))
    return dict(passages)


def variants_of(dataset: Dataset, held: Ints, *, relaid: bool) -> Variants:
    """Return the function that gives each of these texts' passages, and perhaps other layouts.

    A blend that has seen texts rewrapped and retyped keeps layout as evidence, and does not lean
    on it so hard that a text from another source goes to whoever writes one long line.
    """
    passages = passages_of(dataset, held)
    chosen = set(np.random.default_rng(0).permutation(held)[: _MOST_RELAID * relaid].tolist())

    def variants(position: int, text: str) -> list[Variant]:
        own = passages.get(position, ())
        # Passages of one text tell much the same story, so each counts for less than a text.
        forms = [Variant(text[passage], 1 / math.sqrt(len(own)), passage.start) for passage in own]
        if position in chosen:
            part = middle(text, _LONGEST_RELAID)
            others = {
                retyped(part),
                rewrapped(part, _LINE_WIDTHS[position % len(_LINE_WIDTHS)]),
            } - {part}
            forms += [Variant(other, _RELAID_WEIGHT) for other in sorted(others)]
        return forms

    return variants


def retyped(text: str) -> str:
    """Return a text on one line, with plain quotation marks and dashes."""
    return to_text(stream_of([text], FLAT).codes).strip()


def rewrapped(text: str, width: int) -> str:
    """Return a text with each paragraph filled to a width."""
    line = re.compile(rf"(.{{1,{width}}}|\S+)(?: |$)")
    paragraphs = (line.findall(" ".join(part.split())) for part in re.split(r"\n\s*\n", text))
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
