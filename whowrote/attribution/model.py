"""The model: a corpus's indexes and what was fitted to them, with the one way to predict."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote.attribution.blend import BlendScorer, TokenWeights
from whowrote.attribution.fitted import Fitted
from whowrote.authors import Authors
from whowrote.calibration.novelty import strangeness, surprises
from whowrote.calibration.open_set import DEFAULT_UNKNOWN_PRIOR
from whowrote.calibration.probabilities import scores_per_token, tempered_by_style
from whowrote.cp2d.scores import Scores, best_first, score
from whowrote.cp2d.sequential import token_log_probabilities
from whowrote.errors import ConflictError
from whowrote.index.index import Index
from whowrote.index.query import bags_of, query_of
from whowrote.index.subtraction import held_out_query
from whowrote.settings import Cues, Settings, TokenSpec
from whowrote.text.tokenisers import Streams, tokenise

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
    ranking: Ints  # [text, rank]: places among the candidates
    score: Floats | None  # [text, column], under a blend; 0 is the mean of the corpus's authors
    unlike: Flags  # mostly unlike the corpus, as another language is
    probability: Floats | None = None  # [text, candidate]
    unknown_probability: Floats | None = None
    style: Opinion | None = None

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
    probabilities, and a blend has even weights.
    """

    settings: Settings
    authors: Authors
    indexes: Mapping[TokenSpec, Index]
    fitted: Fitted | None = None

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
    def style(self) -> "Model | None":
        """The model that reads masked text alone, if a tuning has set one."""
        settings = self.settings.of_style
        fitted = self.fitted.style if self.fitted else None
        return Model(settings, self.authors, self.indexes, fitted) if settings else None

    def under(self, cues: Cues) -> "Model":
        """Return the model that ranks under these cues."""
        if cues == "all":
            return self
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
    ) -> Prediction:
        """Rank the candidates for each text by itself. A batch's size changes no bit.

        `candidates` are rising columns of authors who have tokens, and by default all of them.
        With `held_out_from`, the texts are those authors' own, and plain CP2D scores each as if it
        had been deleted.
        """
        index, streams = self.index, Streams()
        bags = bags_of(index, texts, streams)
        candidates = index.ranked if candidates is None else candidates
        if held_out_from is None:
            query = query_of(index, bags)
        else:
            query = held_out_query(index, bags, held_out_from)
        cp2d = score(index, query, self.settings, candidates)
        if cues == "style":
            found = self.under(cues).predict(
                texts, candidates, top=top, unknown_prior=unknown_prior
            )
            return found._replace(cp2d=cp2d, style=_opinion(found))

        blended, has_tokens, votes = None, query.tokens > 0, cp2d.votes
        if self.blend:
            blended, has_tokens = self.blend.scores(
                lambda view: bags if view is index else bags_of(view, texts, streams), index.ranked
            )
            votes = None
        streams.clear()  # before the model of style makes its own
        ranking = _rank(
            cp2d.log_probability if blended is None else blended, votes, candidates, top
        )
        unlike, shortfalls = strangeness(
            index, query, self.fitted.familiarity if self.fitted else None
        )
        found = Prediction(cp2d, candidates, has_tokens, ranking, blended, unlike)
        if self.calibrated:
            assert self.fitted and self.fitted.calibration and self.fitted.open_set
            chances = self.fitted.calibration.chances(
                found.scores, query.tokens, candidates, len(index.ranked), self.fitted.texts
            )
            surprise = surprises(index, cp2d, chances.standing.leaders.reshape(-1, 1)).ravel()
            prior = DEFAULT_UNKNOWN_PRIOR if unknown_prior is None else float(unknown_prior)
            unknown = self.fitted.open_set.probability(chances, surprise, shortfalls, unlike, prior)
            found = found._replace(probability=chances.probability, unknown_probability=unknown)
        if self.style is None or not len(candidates):
            return found
        return self._with_second_opinion(
            found, self.style.predict(texts, candidates, unknown_prior=unknown_prior)
        )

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

    def _with_second_opinion(self, found: Prediction, on_style: Prediction) -> Prediction:
        """Add the verdict on style, and lower the claim as far as it doubts the main one."""
        found = found._replace(style=_opinion(on_style))
        if found.probability is None or on_style.probability is None:
            return found
        assert self.fitted and self.fitted.open_set
        assert found.unknown_probability is not None and on_style.unknown_probability is not None
        return found._replace(
            probability=tempered_by_style(found.probability, on_style.probability),
            unknown_probability=self.fitted.open_set.with_style(
                found.unknown_probability, on_style.unknown_probability
            ),
        )


def no_style() -> ConflictError:
    """Return the error for `cues=style` on a corpus that has no model of style."""
    return ConflictError(
        "untuned",
        "`cues=style` needs a model of style, which a tuning in the space `all` learns: "
        "POST /tunings, `whowrote tune`, or AuthorClassifier(tune='all').",
    )


def _rank(values: Floats, votes: Ints | None, candidates: Ints, top: int) -> Ints:
    """The one place where a winner is picked: by votes if any, then by value, then by name."""
    if len(candidates) < values.shape[1]:
        values, votes = values[:, candidates], None if votes is None else votes[:, candidates]
    return best_first(values, votes, min(top, len(candidates)))


def _opinion(found: Prediction) -> Opinion:
    first, table = found.ranking[:, 0], found.probability
    chances = None if table is None else table[np.arange(len(first)), first]
    return Opinion(found.candidates[first], chances)
