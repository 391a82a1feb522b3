"""Attribution: a model's predictions as the answers that the service and the library give."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from whowrote import notices, verdicts
from whowrote._native.arrays import Ints
from whowrote._native.threads import batches, in_parallel
from whowrote.attribution.background import Against
from whowrote.attribution.corpus import Corpus
from whowrote.attribution.evidence import evidence_for
from whowrote.attribution.model import Model, Prediction
from whowrote.attribution.segmentation.hands import several_hands
from whowrote.comparison.background import Background
from whowrote.cp2d.scores import MOST_CELLS
from whowrote.errors import ConflictError, InvalidError, Notice, TooLargeError, WhowroteError
from whowrote.names import quoted
from whowrote.schemas.attribution import RankingOptions
from whowrote.settings import Cues, Json

Answer = Json | WhowroteError

_CHARACTERS_AT_ONCE = 250_000
# `top` has no limit of its own, but an answer has to fit in memory.
_MOST_RANKING_ENTRIES = 5_000_000


def attribute(
    corpus: Corpus,
    text: str,
    options: RankingOptions,
    background: Background | None = None,
    *,
    explain: bool = False,
    against: str | None = None,
) -> Json:
    """Return the attribution of one text, perhaps with its evidence."""
    cues = options.cues or corpus.model.settings.cues
    corpus = corpus.under(cues, background=background is not None)
    model, candidates = corpus.model, candidates_of(corpus.model, options.candidates)
    rival = None if against is None else _rival(model, against)
    found, (answer,) = _predicted(corpus, [text], candidates, options, background)
    if isinstance(answer, WhowroteError):
        raise answer
    if explain or rival is not None:
        first, *others = candidates[found.ranking[0, :2]].tolist()
        # Who will come first can't be known when asking, so that is no mistake.
        second = next(iter(others if rival in (None, first) else [rival]), None)
        answer["settings"] = model.settings.to_json()
        if several_hands(model.under(cues), text, candidates, lambda: corpus.change_costs(cues)):
            answer["warnings"].append(notices.SEVERAL_HANDS)
        if second is None:
            answer["evidence"] = None
            answer["warnings"].append(notices.NO_EVIDENCE)
        else:
            answer["evidence"] = evidence_for(
                model.under(cues), corpus.known, text, candidates, first, second, found
            )
    return answer


def attribute_many[Packed](
    corpus: Corpus,
    texts: Sequence[str],
    options: RankingOptions,
    background: Background | None,
    pack: Callable[[int, list[Answer]], Packed],
) -> Iterator[Packed]:
    """Attribute in runs, on all cores. `pack` gets a run's first place, and its answers."""
    cues = options.cues or corpus.model.settings.cues
    corpus = corpus.under(cues, background=background is not None)
    model, candidates = corpus.model, candidates_of(corpus.model, options.candidates)
    model.under(cues)
    entries = len(texts) * min(options.top, len(candidates))
    if entries > _MOST_RANKING_ENTRIES:
        raise TooLargeError(
            "answer_too_large",
            f"The rankings would have {entries:,} entries, and the limit is "
            f"{_MOST_RANKING_ENTRIES:,}. Lower `top`, or send fewer texts at a time.",
        )

    def answer(places: list[int]) -> Packed:
        run = [texts[place] for place in places]
        return pack(places[0], _predicted(corpus, run, candidates, options, background)[1])

    return in_parallel(answer, runs_of_texts(model, texts))


def _predicted(
    corpus: Corpus,
    texts: Sequence[str],
    candidates: Ints,
    options: RankingOptions,
    background: Background | None,
) -> tuple[Prediction, list[Answer]]:
    model, cues = corpus.model, options.cues or corpus.model.settings.cues
    names = [model.authors.names[at] for at in candidates] if background else []
    against = Against.of(background, texts, names) if background else None
    found = model.predict(
        texts,
        candidates,
        top=max(2, options.top),
        cues=cues,
        unknown_prior=options.unknown_prior,
        against=against,
    )
    return found, _answers(corpus, texts, found, options.top, cues, against)


def runs_of_texts(model: Model, texts: Sequence[str]) -> Iterator[list[int]]:
    """Yield the texts' places in runs small enough to predict at once."""
    least = _CHARACTERS_AT_ONCE * len(model.authors) // MOST_CELLS + 1
    return batches(range(len(texts)), lambda at: max(least, len(texts[at])), _CHARACTERS_AT_ONCE)


def candidates_of(model: Model, names: Sequence[str] | None) -> Ints:
    """Return the named authors' columns, or everyone's, rising, less those without tokens."""
    columns = model.index.ranked
    if names is not None:
        named = np.unique([_column_named(model, name, "candidates") for name in names]).astype(
            np.int64
        )
        columns = named[model.index.fits.tokens[named] > 0]
    if model.stand_in:  # An author of marks alone has no words.
        columns = np.intersect1d(columns, model.stand_in.index.ranked)
    if len(columns) == 0:
        who = "No author of this corpus" if names is None else "None of the candidates"
        detail = f"{who} has a text long enough to have a token. Add some known texts."
        if model.authors.names:
            detail += " Or the setting `tokens` may not suit them: tune the corpus."
        raise ConflictError("no_authors", detail)
    return columns


def _column_named(model: Model, name: str, field: str) -> int:
    column = model.authors.find(name)
    if column is None:
        detail = f"`{field}`: this corpus has no author {quoted(name)}. Check the spelling."
        raise InvalidError("unknown_author", detail)
    return column


def _rival(model: Model, name: str) -> int:
    column = _column_named(model, name, "against")
    if model.index.fits.tokens[column] == 0:
        detail = f"`against`: {quoted(name)} has no tokens, and is not ranked. Name another author."
        raise InvalidError("unknown_author", detail)
    return column


def _answers(
    corpus: Corpus,
    texts: Sequence[str],
    found: Prediction,
    top: int,
    cues: Cues,
    against: Against | None,
) -> list[Answer]:
    query, names = found.cp2d.query, corpus.model.authors.names
    tokens, types = query.tokens.tolist(), query.types.tolist()
    fragments, calibration = found.cp2d.fragments.tolist(), corpus.calibration(cues)
    chances = found.unknown_probability
    unknown = [None] * len(texts) if chances is None else chances.tolist()
    shared = about_corpus(corpus, found)
    copies, styles = corpus.known.copied(texts), _styles(names, found)
    has_tokens, unlike = found.has_tokens.tolist(), found.strangeness.unlike.tolist()

    answers: list[Answer] = []
    for at, entries in enumerate(_entries(names, found, top)):
        if not has_tokens[at]:
            detail = (
                "The text is too short to have a token under this corpus's setting `tokens`. Send "
                "more of it, or tune the corpus to find tokens that suit its texts."
            )
            answers.append(InvalidError("text_too_short", detail))
            continue
        author, style = entries[0]["author"], styles[at]
        is_short = len(texts[at].strip()) < notices.SHORT_CHARACTERS
        warnings = notices.raised((notices.SHORT, is_short), (notices.UNLIKE, unlike[at]))
        if at in copies:
            warnings.append(notices.near_duplicate(copies[at]))
        if style and style["author"] != author:
            warnings.append(notices.surface_cues(author, style["author"]))
        if doubts := found.doubts:
            warnings += notices.about_edition(doubts, at) + notices.about_range(doubts, at, author)
        if against and against.chosen[at].copies_in_batch:
            warnings.append(notices.COPY_IN_BATCH)
        answer: Json = {
            "author": author,
            "unknown_probability": unknown[at],
            "ranked_by": found.ranked_by,
            "ranking": entries,
            "style": style,
            "authors": len(found.candidates),
            "tokens": tokens[at],
            "types": types[at],
            "fragments": fragments[at],
            "revision": corpus.revision,
            "calibration": calibration,
            "background": against and against.background.about(against.chosen[at]),
            "warnings": warnings + shared,
        }
        answers.append(verdicts.decide(answer))
        # A copy that was only left out of the background withholds nothing.
        if against:
            answer["warnings"] += notices.about_background(*against.chosen[at][1:])
    return answers


def about_corpus(corpus: Corpus, found: Prediction) -> list[Notice]:
    """Return the warnings that hold for any text asked of these candidates."""
    model, has_chances = corpus.model, found.probability is not None
    stale = corpus.fitted_revision is None or corpus.fitted_revision < corpus.revision
    is_pending = stale and notices.can_tune(model)
    tokens = model.index.fits.tokens[found.candidates]
    thin = np.count_nonzero(tokens < notices.THIN_TOKENS)
    # The largest against a quarter of the candidates, since one in thousands is always small.
    is_unequal = 4 * np.count_nonzero(notices.UNEQUAL_RATIO * tokens < tokens.max()) >= len(tokens)
    warnings = notices.raised(
        (notices.STALE, has_chances and stale),
        (notices.PENDING if is_pending else notices.UNCALIBRATED, not has_chances),
        (notices.THIN, 2 * thin >= len(found.candidates)),
        (notices.UNEQUAL, is_unequal),
        (notices.ONE_CANDIDATE, len(found.candidates) == 1),
    )
    return warnings + notices.about_settings(model, tuned=corpus.tuned)


def _styles(names: list[str], found: Prediction) -> Sequence[Json | None]:
    if found.style is None:
        return [None] * len(found.ranking)
    columns, probability = found.style
    chances = [None] * len(columns) if probability is None else probability.tolist()
    return [
        {"author": names[at], "probability": chance}
        for at, chance in zip(columns.tolist(), chances, strict=True)
    ]


def _entries(names: list[str], found: Prediction, top: int) -> list[list[Json]]:
    """Each text's `ranking`."""
    places = found.ranking[:, :top]
    texts, columns, cp2d = np.arange(len(places))[:, None], found.candidates[places], found.cp2d
    probability = found.probability
    entries = [
        {"author": names[column], "log_probability": value, "new_types": new, "probability": chance}
        for column, value, new, chance in zip(
            columns.ravel().tolist(),
            cp2d.log_probability[texts, columns].ravel().tolist(),
            cp2d.new[texts, columns].ravel().tolist(),
            [None] * columns.size
            if probability is None
            else probability[texts, places].ravel().tolist(),
            strict=True,
        )
    ]
    for field, table in (("votes", cp2d.votes), ("score", found.score)):
        if table is not None:
            for entry, value in zip(entries, table[texts, columns].ravel().tolist(), strict=True):
                entry[field] = value
    each = places.shape[1]
    return [entries[start : start + each] for start in range(0, len(entries), each)]
