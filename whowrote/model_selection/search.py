"""The paper's search in two steps: first the tokens, then the fragment size for the best of them.

Tokenising is the dear part, so several training sets are searched together: kinds of token in the
outer loop, training sets in the inner.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ids, Ints
from whowrote._native.progress import Progress, part_of
from whowrote.model_selection.grid import Trial, try_grid
from whowrote.model_selection.selection import best_of, choose
from whowrote.model_selection.spaces import Plan, Step
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.text_counts import TextCounts
from whowrote.settings import Settings, TokenSpec

# Of the time: the first step's share; and beside one training set's work, what tokenising takes
# and what its index does.
_FIRST_SHARE = 0.7
_TOKENISING, _INDEXING = 2, 0.2
_LARGE_CORPUS = 10_000_000  # characters


class Found(NamedTuple):
    """What the search made of one training set."""

    chosen: Trial
    baseline: Trial  # the default settings
    positions: Ints  # the texts that both were tried on
    trials: list[Trial]  # the best for each kind of token and fragment size
    fewest_texts: int  # that any trial rests on
    every_trial: Sequence[tuple[Ints, list[Trial]]]  # of each step, with its texts

    def choice_without(self, held: Ints) -> Settings:
        """Return the settings that would have been chosen had these texts not been scored."""
        (first, rough), (second, fine) = (
            (
                texts,
                [trial.on(kept) for trial in trials]
                if (kept := ~np.isin(texts, held)).any()
                else [],
            )
            for texts, trials in self.every_trial
        )
        if not rough:
            return Settings()
        rough = _worth_keeping(rough)
        kinds = _kinds_to_refine(rough)
        if len(second) == len(first):
            fine = [trial for trial in fine if trial.settings.tokens in kinds]
        return _choose(rough, _worth_keeping(fine), len(second) > len(first))[0].settings


class _Task(NamedTuple):
    """One training set, and the fragment sizes to try on it for each kind of token."""

    training: Ints
    held_out: Ints
    sizes: Mapping[TokenSpec, Sequence[int]]


def search(
    splitter: Splitter, trainings: Sequence[Ints], plan: Plan, progress: Progress
) -> list[Found]:
    """Return what is best for each training set, which must have an author with two groups.

    Only the search of a single one keeps every trial, for `Found.choice_without`.
    """
    kept: Callable[[list[Trial]], list[Trial]] = list if len(trainings) == 1 else _worth_keeping
    share = _FIRST_SHARE if plan.second.sizes else 1.0
    sizes = dict.fromkeys(plan.kinds, plan.first.sizes)
    firsts = [_Task(part, _sample(splitter, part, plan.first), sizes) for part in trainings]
    rough: list[list[Trial]] = [[] for _ in trainings]
    for number, trials in _run(splitter, firsts, plan.first, part_of(progress, 0, share)):
        rough[number] += kept(trials)

    seconds = [
        _second_task(splitter, *pair, plan.second) for pair in zip(firsts, rough, strict=True)
    ]
    fine: list[list[Trial]] = [[] for _ in trainings]
    for number, trials in _run(splitter, seconds, plan.second, part_of(progress, share, 1)):
        fine[number] += kept(trials)
    return [_conclude(*parts) for parts in zip(firsts, rough, seconds, fine, strict=True)]


def _sample(splitter: Splitter, training: Ints, step: Step) -> Ints:
    return splitter.sample(training, step.most_texts, step.most_work)


def _whole(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.settings.fragment_size is None]


def _second_task(splitter: Splitter, first: _Task, rough: Sequence[Trial], step: Step) -> _Task:
    held_out = _sample(splitter, first.training, step)
    sizes: dict[TokenSpec, Sequence[int]] = {}
    if len(held_out) > len(first.held_out):
        sizes[Settings().tokens] = ()
    sizes |= dict.fromkeys(
        _kinds_to_refine(_worth_keeping(rough)) if step.sizes else (), step.sizes
    )
    return _Task(first.training, held_out, sizes)


def _kinds_to_refine(rough: Sequence[Trial]) -> list[TokenSpec]:
    """Passages handicap fragments against whole texts, so each sends its own best kind on."""
    in_fragments = [trial for trial in rough if trial.settings.fragment_size is not None]
    return [choose(trials).settings.tokens for trials in (_whole(rough), in_fragments) if trials]


def _choose(rough: list[Trial], fine: list[Trial], more_texts: bool) -> tuple[Trial, Trial]:
    """The chosen trial, and that of the default settings."""
    finalists = fine if more_texts else _whole(rough) + fine
    baseline = next(trial for trial in finalists if trial.settings == Settings())
    return choose(finalists, baseline), baseline


def _conclude(first: _Task, rough: list[Trial], second: _Task, fine: list[Trial]) -> Found:
    every_trial = (first.held_out, rough), (second.held_out, fine)
    rough, fine = _worth_keeping(rough), _worth_keeping(fine)
    chosen, baseline = _choose(rough, fine, len(second.held_out) > len(first.held_out))
    # The second step's figures replace the first's.
    best = {**_best_by_size(rough), **_best_by_size(fine)}
    return Found(
        chosen, baseline, second.held_out, list(best.values()), len(first.held_out), every_trial
    )


def _by_size(trials: Sequence[Trial]) -> dict[tuple[TokenSpec, int | None], list[Trial]]:
    groups: dict[tuple[TokenSpec, int | None], list[Trial]] = {}
    for trial in trials:
        groups.setdefault((trial.settings.tokens, trial.settings.fragment_size), []).append(trial)
    return groups


def _best_by_size(trials: Sequence[Trial]) -> dict[tuple[TokenSpec, int | None], Trial]:
    return {key: best_of(group) for key, group in _by_size(trials).items()}


def _worth_keeping(trials: Sequence[Trial]) -> list[Trial]:
    """Those that `choose` could pick, and the default settings."""
    default = Settings()
    kept = [trial for trial in trials if trial.settings == default]
    for group in _by_size(trials).values():
        kept += [best_of([trial for trial in group if trial.settings.delta == 1]), best_of(group)]
    return kept


def _run(
    splitter: Splitter, tasks: Sequence[_Task], step: Step, progress: Progress
) -> Iterator[tuple[int, list[Trial]]]:
    """Yields a task's number with its trials of one kind of token."""
    kinds = list(dict.fromkeys(kind for task in tasks for kind in task.sizes))
    done, total = 0.0, _TOKENISING * len(kinds) + sum(len(task.sizes) for task in tasks)

    def next_part(weight: float) -> Progress:
        nonlocal done
        done += weight
        return part_of(progress, (done - weight) / total, min(1.0, done / total))

    for kind in kinds:
        in_fragments = [task.held_out for task in tasks if task.sizes.get(kind)]
        only = _small_sample(splitter, tasks)
        if only is not None:
            splitter.dataset.keep_only([Settings().tokens, kind])
        counts = _counts(splitter, kind, in_fragments, only, step, next_part(_TOKENISING))
        for number, task in enumerate(tasks):
            if kind in task.sizes:
                index = counts.index(task.training, next_part(_INDEXING))
                yield (
                    number,
                    try_grid(
                        counts, index, task.held_out, task.sizes[kind], next_part(1 - _INDEXING)
                    ),
                )
                del index
        del counts


def _small_sample(splitter: Splitter, tasks: Sequence[_Task]) -> Ints | None:
    """The texts to hold out, if they are few of a large corpus that is searched as a whole.

    Every text's own counts would take several times the memory of the index.
    """
    characters, (task, *others) = splitter.dataset.characters, tasks
    is_small = characters.sum() > max(_LARGE_CORPUS, 4 * int(characters[task.held_out].sum()))
    is_whole = not others and len(task.training) == len(characters)
    return task.held_out if is_small and is_whole else None


def _counts(
    splitter: Splitter,
    kind: TokenSpec,
    in_fragments: Sequence[Ints],
    only: Ints | None,
    step: Step,
    progress: Progress,
) -> TextCounts:
    wanted = {position for held_out in in_fragments for position in held_out.tolist()}

    def keep(position: int, sequence: Ids) -> Ids | None:
        if position not in wanted:
            return None
        share = step.most_characters / max(1, splitter.dataset.characters[position])
        most = min(step.most_tokens, min(1.0, share) * len(sequence))
        return passages(sequence, int(most), step.sizes[0], position)

    return TextCounts(splitter, kind, progress, keep, only)


def passages(sequence: Ids, most: int, length: int, seed: int) -> Ids:
    """Return about `most` of the tokens: a run of `length` from each of some equal parts."""
    runs = max(1, most // length)
    if len(sequence) <= max(most, runs * length):
        return sequence
    part = len(sequence) // runs
    starts = np.arange(runs) * part + np.random.default_rng(seed).integers(
        part - length + 1, size=runs
    )
    kept: Ids = sequence[(starts[:, None] + np.arange(length)).ravel()]
    return kept
