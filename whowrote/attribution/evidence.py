"""Why one author is ahead of another: by span, by token, by habit and along the text."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from whowrote._native.arrays import Floats, Ids, Ints
from whowrote._native.kernel import lean_kernel
from whowrote._native.threads import batches
from whowrote.attribution.blend import TokenWeights
from whowrote.attribution.habits import Habits
from whowrote.attribution.known_texts import KnownTexts
from whowrote.attribution.model import NOBODY, Model, Prediction
from whowrote.index.vocabulary import Vocabulary
from whowrote.settings import Json

# A span is a word; in a long text, as many words as keep their number under this.
_MOST_SPANS = 2000
_LONGEST_WORD = 40
_TOKENS_EACH_WAY = 20
_TOKENS_AT_ONCE = 1 << 20
_MOST_PASSAGES = 40
_LEAST_PASSAGE_CHARACTERS = 600
# After white space; or, where a script has no spaces, at an ideograph or a leading Thai vowel.
_WORD_START = re.compile(r"(?<=\s)\S|[\u3400-\u9fff\u0e40-\u0e44]")


def evidence_for(
    model: Model,
    known: KnownTexts,
    text: str,
    candidates: Ints,
    first: int,
    second: int,
    found: Prediction | None = None,
) -> Json:
    """Return the evidence for the column `first` against `second`.

    If they were `found` against a background, the baseline has what that took from the lead.
    """
    names = model.authors.names

    def leaders(passages: list[str], _: list[float]) -> list[str]:
        """Each passage is attributed by itself, so that a third author can lead in it."""
        columns = [first]
        for run in batches(passages, len, _TOKENS_AT_ONCE):
            for column in model.predict(run, candidates, doubting=False).best.tolist():
                columns.append(columns[-1] if column == NOBODY else column)
        return [names[column] for column in columns[1:]]

    keep = next((view.keep for view in model.settings.views if view.keep), None)
    division = Division(text)
    habits = Habits(text, (known.read(first), known.read(second)), keep)
    scale, rest = 1.0, 0.0
    if found and found.scales is not None:
        scale = float(found.scales[0, [first, second]].mean())
        rest = float(found.scores[0, first] - found.scores[0, second])
    for view in model.token_weights(text, first, second):
        view.weights[:] *= scale
        rest -= float(view.weights.sum())
        division.add(view)
        habits.add(view)
        del view  # before the next is made
    return {
        "author": names[first],
        "against": names[second],
        **division.to_json(leaders),
        **habits.to_json(),
        **({"baseline": rest} if found and found.scales is not None else {}),
        "sampled": [
            names[at] for at, part in zip((first, second), habits.sampled, strict=True) if part
        ],
    }


class Division:
    """A text's weights by span, by token and along a timeline. It takes in one view at a time."""

    def __init__(self, text: str) -> None:
        self._text, self._edges = text, _span_edges(text)
        self._weights, self._baseline = np.zeros(len(self._edges) - 1), 0.0
        # Tokens that are spelt alike in several views are shown as one.
        self._totals: dict[str, float] = {}
        self._counts: Counter[str] = Counter()

    def add(self, view: TokenWeights) -> None:
        """Take in a view's weights."""
        self._baseline += view.baseline
        for start in range(0, len(view.weights), _TOKENS_AT_ONCE):
            some = slice(start, start + _TOKENS_AT_ONCE)
            spans = np.searchsorted(self._edges[1:-1], view.tokens.places(some), side="right")
            self._weights += np.bincount(spans, view.weights[some], len(self._weights))
        self._note_weightiest(view)

    def to_json(self, leaders: Callable[[list[str], list[float]], list[str]]) -> Json:
        """Return the evidence's `baseline`, `spans`, `tokens` and `timeline`.

        `leaders` names who leads in each of the timeline's passages, given them and their weights.
        """
        text, edges, weights = self._text, self._edges, self._weights
        count = max(1, min(_MOST_PASSAGES, len(text) // _LEAST_PASSAGE_CHARACTERS))
        cuts = np.unique(np.searchsorted(edges, np.linspace(0, len(text), count + 1))).tolist()
        places = [(edges[start], edges[end]) for start, end in pairwise(cuts)]
        sums = [float(weights[start:end].sum()) for start, end in pairwise(cuts)]
        names = leaders([text[start:end] for start, end in places], sums)
        return {
            "baseline": self._baseline,
            "spans": [
                {"start": start, "end": end, "weight": weight}
                for (start, end), weight in zip(pairwise(edges), weights.tolist(), strict=True)
            ],
            "tokens": self._weightiest(),
            "timeline": [
                {"start": start, "end": end, "author": name, "weight": weight}
                for (start, end), name, weight in zip(places, names, sums, strict=True)
            ],
        }

    def _note_weightiest(self, view: TokenWeights) -> None:
        vocabulary, types = Vocabulary().including(view.tokens.hashes)
        sums = np.zeros(vocabulary.size)
        (counts, examples) = np.zeros((2, vocabulary.size), np.int64)
        _add_by_type(types, view.weights, sums, counts, examples)
        order = np.argsort(-sums, kind="stable")
        for type_id in dict.fromkeys([*order[:_TOKENS_EACH_WAY], *order[-_TOKENS_EACH_WAY:]]):
            token = view.tokens.spelling(examples[type_id])
            self._totals[token] = self._totals.get(token, 0.0) + float(sums[type_id])
            self._counts[token] = max(self._counts[token], int(counts[type_id]))

    def _weightiest(self) -> list[Json]:
        totals, counts = self._totals, self._counts
        falling = sorted(totals, key=totals.__getitem__, reverse=True)
        ahead = [token for token in falling if totals[token] > 0][:_TOKENS_EACH_WAY]
        behind = [token for token in falling if totals[token] < 0][-_TOKENS_EACH_WAY:]
        return [{"token": t, "count": counts[t], "weight": totals[t]} for t in ahead + behind]


def _span_edges(text: str) -> list[int]:
    step, edges = len(text) // _MOST_SPANS + 1, [0]
    while (earliest := edges[-1] + step) < len(text):
        word = _WORD_START.search(text, earliest, earliest + _LONGEST_WORD)
        edge = word.start() if word else earliest + _LONGEST_WORD
        if edge >= len(text):
            break
        edges.append(edge)
    return [*edges, len(text)]


@lean_kernel
def _add_by_type(types: Ids, weights: Floats, sums: Floats, counts: Ints, examples: Ints) -> None:
    for token in range(len(types)):
        sums[types[token]] += weights[token]
        counts[types[token]] += 1
        examples[types[token]] = token
