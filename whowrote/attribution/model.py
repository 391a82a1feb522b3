"""The model: a corpus's indexes and what was fitted to them, with the one way to predict."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote._native.supervision import supervisor
from whowrote._native.threads import batches
from whowrote.attribution.background import Against
from whowrote.attribution.blend import BlendScorer, TokenWeights
from whowrote.attribution.doubts import Doubts
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.surprise import surprises
from whowrote.authors import Authors
from whowrote.calibration.probabilities import (
    DEFAULT_UNKNOWN_PRIOR,
    Odds,
    scores_per_token,
    unknown_probability,
)
from whowrote.comparison.familiarity import Strangeness, strangeness
from whowrote.comparison.own_range import doubt
from whowrote.comparison.vectors import BLOCK, Reading
from whowrote.cp2d.scores import Scores, best_first, score
from whowrote.cp2d.sequential import token_log_probabilities
from whowrote.errors import ConflictError
from whowrote.index.index import Index
from whowrote.index.query import bags_of, query_of
from whowrote.index.subtraction import held_out_query
from whowrote.settings import Cues, Settings, TokenSpec
from whowrote.text.tokenisers import tokenise

_BYTES_PER_SCORE = 24  # of a background: the table, and two copies while it is used
# In place of a column, for a text that has no tokens or nobody to be given to.
NOBODY = -1


class Opinion(NamedTuple):
    """For each text, the column of the author whom style alone ranks first, and their chance."""

    columns: Ints
    probability: Floats | None


class Prediction(NamedTuple):
    """What a model makes of some texts."""

    cp2d: Scores  # exact, whatever ranks the authors
    candidates: Ints  # columns, rising
    has_tokens: Flags  # in some view that the ranking reads
    lengths: Ints  # in tokens of the first such view
    ranking: Ints  # [text, rank]: places among the candidates
    score: Floats | None  # [text, column], under a blend; 0 is the mean of the corpus's authors
    strangeness: Strangeness
    probability: Floats | None = None  # [text, candidate]
    unknown_probability: Floats | None = None
    style: Opinion | None = None
    scales: Floats | None = None  # [text, column]: what a background multiplied the scores by
    doubts: Doubts | None = None

    @property
    def ranked_by(self) -> str:
        """The name of the figure that orders the ranking."""
        if self.score is not None:
            return "score"
        return "log_probability" if self.cp2d.votes is None else "votes"

    @property
    def scores(self) -> Floats:
        """[text, column]: what the ranking follows, in the units that calibration takes."""
        return scores_per_token(self.cp2d) if self.score is None else self.score

    @property
    def best(self) -> Ints:
        """The column of each text's first author, or NOBODY."""
        if not len(self.candidates):
            return np.full(len(self.has_tokens), NOBODY)
        first = self.candidates[self.ranking[:, 0]]
        ranked = self.cp2d.log_probability[np.arange(len(first)), first] > -np.inf
        return np.where(self.has_tokens & ranked, first, NOBODY)


@dataclass(frozen=True, eq=False)
class Model:
    """A corpus ready to attribute texts. It never changes, so any thread may use it.

    `fitted` is for these settings, perhaps from before the latest writes. Without it there are no
    probabilities, and a blend has even weights. A `stand_in` ranks in its place, unless style is
    asked for.
    """

    settings: Settings
    authors: Authors
    indexes: Mapping[TokenSpec, Index]
    fitted: Fitted | None = None
    stand_in: Model | None = None

    @cached_property
    def index(self) -> Index:
        """The index under which `log_probability` is computed."""
        return self.indexes[self.settings.tokens]

    @cached_property
    def blend(self) -> BlendScorer | None:
        """What gives `score`, if the settings have a blend."""
        if self.settings.blend is None:
            return None
        indexes = [self.indexes[view] for view in self.settings.blend.views]
        return BlendScorer(indexes, self.authors.ids, self.fitted.blend if self.fitted else None)

    @cached_property
    def style(self) -> Model | None:
        """The model that reads masked text alone, if a tuning has set one."""
        settings = self.settings.of_style
        fitted = self.fitted.style if self.fitted else None
        return Model(settings, self.authors, self.indexes, fitted) if settings else None

    @property
    def nbytes(self) -> int:
        """The memory that a stand-in adds."""
        if self.stand_in is None or self.stand_in.fitted is None:
            return 0
        own = (index for view, index in self.stand_in.indexes.items() if view not in self.indexes)
        return self.stand_in.fitted.nbytes + sum(index.nbytes for index in own)

    def under(self, cues: Cues) -> Model:
        """Return the model that ranks under these cues."""
        if cues != "style":
            return self.stand_in or self
        if self.style is None:
            raise no_style()
        return self.style

    def predict(
        self,
        texts: Sequence[str],
        candidates: Ints | None = None,
        *,
        top: int = 1,
        cues: Cues = "all",
        unknown_prior: float | None = None,
        held_out_from: Ints | None = None,
        against: Against | None = None,
        doubting: bool = True,
    ) -> Prediction:
        """Rank the candidates for each text by itself. A batch's size changes no bit.

        `candidates` are rising columns of authors who have tokens, and by default all of them.
        With `held_out_from`, the texts are those authors' own, and plain CP2D scores each as if it
        had been deleted. `doubting` is for whole texts, and not for their windows.
        """
        reading, model = Reading(texts), self.under(cues)
        candidates = self.index.ranked if candidates is None else candidates
        found = model.ranked(reading, candidates, top, held_out_from)
        prior = DEFAULT_UNKNOWN_PRIOR if unknown_prior is None else float(unknown_prior)
        if against:
            style = self.style if cues == "all" else None
            found = model._against(found, reading, against, prior, style)
        elif model.calibrated or model.style:
            found = model._with_probabilities(found, reading, prior, doubting)
        if model is self:
            return found
        if cues == "style":
            found = found._replace(
                style=_opinion(candidates, found.ranking[:, 0], found.probability)
            )
        return found._replace(cp2d=self._cp2d(reading, candidates))

    def ranked(
        self, reading: Reading, candidates: Ints, top: int = 1, held_out_from: Ints | None = None
    ) -> Prediction:
        """Return the prediction without probabilities or a verdict on style."""
        cp2d = self._cp2d(reading, candidates, held_out_from)
        usual = self.fitted.familiarity if self.fitted else None
        strange = strangeness(self.index, cp2d.query, usual)
        if self.blend is None:
            ranking = _rank(cp2d.log_probability, cp2d.votes, candidates, top)
            tokens = cp2d.query.tokens
            return Prediction(cp2d, candidates, tokens > 0, tokens, ranking, None, strange)
        scores, lengths, has_tokens = self.blend.scores(reading, self.index.ranked)
        ranking = _rank(scores, None, candidates, top)
        return Prediction(cp2d, candidates, has_tokens, lengths, ranking, scores, strange)

    @cached_property
    def calibrated(self) -> bool:
        """Whether predictions have probabilities."""
        return bool(self.fitted and self.fitted.calibration) and len(self.index.ranked) > 1

    def token_weights(self, text: str, first: int, second: int) -> Iterable[TokenWeights]:
        """Return what each token gives to the lead of the column `first` over `second`.

        The views come one at a time, and only once.
        """
        if self.blend:
            return self.blend.token_weights(text, first, second)
        query = query_of(self.index, bags_of(self.index, [text]))
        ahead, behind = (
            token_log_probabilities(self.index, query, 0, column, self.settings)
            for column in (first, second)
        )
        tokens = tokenise(self.settings.tokens, [text], locate=True)
        return [TokenWeights(self.settings.tokens, tokens, ahead - behind)]

    def _cp2d(
        self, reading: Reading, candidates: Ints, held_out_from: Ints | None = None
    ) -> Scores:
        index, bags = self.index, reading.bags(self.settings.tokens)
        if held_out_from is None:
            return score(index, query_of(index, bags), self.settings, candidates)
        return score(index, held_out_query(index, bags, held_out_from), self.settings, candidates)

    def _with_probabilities(
        self, found: Prediction, reading: Reading, prior: float, doubting: bool
    ) -> Prediction:
        """Add them, and the verdict on style, which is one of the calibration's inputs."""
        candidates, on_style = found.candidates, None
        if self.style and len(candidates):
            opinion, on_style = self.style._on_style(reading, candidates)
            found = found._replace(style=opinion)
        if not (self.calibrated and self.fitted and (calibration := self.fitted.calibration)):
            return found
        odds = calibration.odds(found.scores, found.lengths)
        # Left-out authors are of the corpus's own kind, and show nothing of texts unlike it.
        offsets = 2 * found.strangeness.excess
        if on_style:
            offsets -= np.nan_to_num(on_style.of(odds.leaders), neginf=0)
        surprise = surprises(self.index, found.cp2d, odds.leaders.reshape(-1, 1)).ravel()
        strangers = calibration.stranger_odds(odds, surprise, offsets)
        probability, among = calibration.probabilities(odds, candidates)
        if doubting and len(candidates):
            doubts = Doubts.of(self, reading, candidates[found.ranking[:, 0]], candidates)
            strangers *= np.exp(doubt(doubts.shortfalls))
            found, probability = found._replace(doubts=doubts), doubts.tempered(probability)
        share = max(1, len(candidates)) / len(self.index.ranked)
        unknown = unknown_probability(strangers, among, share, prior)
        return found._replace(probability=probability, unknown_probability=unknown)

    def _against(
        self,
        found: Prediction,
        reading: Reading,
        against: Against,
        prior: float,
        style: Model | None,
    ) -> Prediction:
        """Rank by the scores against a background, which also gives the probabilities."""
        candidates, top = found.candidates, found.ranking.shape[1]
        scores, scales = self._standardised(reading, against)
        probability, strangers = against.chances(scores, candidates)
        opinion = None
        if style and len(candidates):
            on_style, _ = style._standardised(reading, against)
            firsts = _rank(on_style, None, candidates, 1)[:, 0]
            opinion = _opinion(candidates, firsts, against.chances(on_style, candidates)[0])
        return found._replace(
            ranking=_rank(scores, None, candidates, top),
            score=scores,
            probability=probability,
            unknown_probability=prior * strangers / (prior * strangers + 1 - prior),
            style=opinion,
            scales=scales,
        )

    def _standardised(self, reading: Reading, against: Against) -> tuple[Floats, Floats]:
        def scorer(texts: Sequence[str]) -> Floats:
            supervisor().need("background", _BYTES_PER_SCORE * len(texts) * self.index.width)
            runs = batches(texts, lambda text: len(text) + self.index.width, BLOCK)
            return np.vstack([self._in_units(Reading(run))[0] for run in runs])

        scores, scales = self._in_units(reading)
        standardised, deviations = against.standardised(self, scorer, scores)
        return standardised, scales / deviations

    def _in_units(self, reading: Reading) -> tuple[Floats, Floats]:
        """The scores, comparable between texts, and what they were multiplied by."""
        ranked, scales = self.index.ranked, np.ones((len(reading.texts), 1))
        if self.blend:
            scores, lengths, _ = self.blend.scores(reading, ranked)
        else:
            cp2d = self._cp2d(reading, ranked)
            scores, lengths = cp2d.log_probability, cp2d.query.tokens
            scales /= np.maximum(lengths, 1)[:, None]
        if self.fitted and (usual := self.fitted.calibration):
            at = np.log(np.maximum(lengths, 1))
            scales /= np.exp(np.interp(at, usual.knots, usual.log_units))[:, None]
        return (scores - scores[:, ranked].mean(axis=1)[:, None]) * scales, scales

    def _on_style(self, reading: Reading, candidates: Ints) -> tuple[Opinion, Odds | None]:
        """As the model of style, give a second opinion, for which CP2D is not needed."""
        assert self.blend
        scores, lengths, _ = self.blend.scores(reading, self.index.ranked)
        firsts = _rank(scores, None, candidates, 1)[:, 0]
        if not (self.calibrated and self.fitted and (calibration := self.fitted.calibration)):
            return _opinion(candidates, firsts, None), None
        odds = calibration.odds(scores, lengths)
        return _opinion(candidates, firsts, calibration.probabilities(odds, candidates)[0]), odds


def no_style() -> ConflictError:
    """Return the error for `cues=style` on a corpus that has no model of style."""
    return ConflictError(
        "untuned",
        "Reading style alone needs a model of style. Tune the corpus, in the space `all`.",
    )


def _rank(values: Floats, votes: Ints | None, candidates: Ints, top: int) -> Ints:
    """The one place where a winner is picked: by votes if any, then by value, then by name."""
    if len(candidates) < values.shape[1]:
        values, votes = values[:, candidates], None if votes is None else votes[:, candidates]
    return best_first(values, votes, min(top, len(candidates)))


def _opinion(candidates: Ints, firsts: Ints, probability: Floats | None) -> Opinion:
    chances = None if probability is None else probability[np.arange(len(firsts)), firsts]
    return Opinion(candidates[firsts], chances)
