"""Our solvers beside the libraries that could replace them: python -m benchmarks.own_code FOLDER"""

import argparse
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import optimize, sparse, special
from sklearn.linear_model import RidgeClassifier

from benchmarks.harness import Data
from whowrote._native.progress import no_progress
from whowrote.attribution.weights import _prior
from whowrote.calibration.logit import fit_logit, softmax
from whowrote.comparison.ridge import Ridge, penalty_for
from whowrote.comparison.similarity import Space
from whowrote.comparison.vectors import Reading
from whowrote.comparison.views import AS_WRITTEN
from whowrote.dataset import Dataset
from whowrote.index.profiles import Profiles, split_entries
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.trainer import Trainer
from whowrote.settings import Blend, Settings
from whowrote.warmup import compile_everything

Line = tuple[str, float, float, str]


def _cpu(work: Callable[[], Any]) -> tuple[float, Any]:
    started = time.process_time()
    result = work()
    return time.process_time() - started, result


def ridge(known: Dataset) -> Iterator[Line]:
    """One fold's ridge model on the same rows, with every fifth training text held out."""
    reading, held = Reading(known.read(range(len(known)))), np.arange(len(known)) % 5 == 0
    space = Space.of(AS_WRITTEN, [reading], 30_000)
    rows = space.rows(reading)
    model = Ridge([rows], space.size, known.columns, known.width)
    ours, (weights, intercepts) = _cpu(lambda: model.solve(held))
    table = sum(
        sparse.csr_matrix(
            (rows.values[at[0] : at[-1]], rows.ids[at[0] : at[-1]], at - at[0]),
            (len(known), space.size),
        )
        for at in rows.bounds
    )
    peer = RidgeClassifier(penalty_for(len(known), 1), class_weight="balanced")
    theirs, _ = _cpu(lambda: peer.fit(table[~held], known.columns[~held]))
    right = np.mean((table[held] @ weights + intercepts).argmax(axis=1) == known.columns[held])
    note = f"accuracy {right:.3f}, {peer.score(table[held], known.columns[held]):.3f}"
    yield "RidgeClassifier", ours, theirs, note


def alpha_and_theta(known: Dataset) -> Iterator[Line]:
    """Every author's α and θ."""
    index = known.index(Settings().tokens)
    profiles = [index.profile(column) for column in range(known.width)]
    ours, fits = _cpu(Profiles.of(profiles).fits)

    def peer(counts: Any) -> float:
        (times, types), tokens = np.unique(counts, return_counts=True), counts.sum()

        def loss(point: Any) -> float:
            alpha, theta, gamma = point[0], np.exp(point[1]) - point[0], special.gammaln
            new = (
                (len(counts) - 1) * np.log(alpha)
                + gamma(theta / alpha + len(counts))
                - gamma(theta / alpha + 1)
            )
            return float(
                gamma(theta + tokens)
                - gamma(theta + 1)
                - new
                - types @ (gamma(times - alpha) - gamma(1 - alpha))
            )

        return float(optimize.minimize(loss, [0.5, 5], bounds=[(0.001, 0.999), (-4.6, 16.1)]).x[0])

    theirs, alphas = _cpu(lambda: [peer(split_entries(profile)[1]) for profile in profiles])
    yield (
        "scipy.optimize, α and θ",
        ours,
        theirs,
        f"α differs by up to {np.abs(fits.alpha - alphas).max():.0e}",
    )


def logit(known: Dataset) -> Iterator[Line]:
    """A blend's weights, on the terms of held-out texts."""
    trainer = Trainer(Settings(blend=Blend(AS_WRITTEN, linear=True)), Splitter(known), no_progress)
    fitter = trainer._fitter(trainer._hold_out(trainer.rounds, None, no_progress))
    choices, prior = fitter._choices, _prior(fitter._spreads)
    units, penalty, mean = (
        1 / prior.spreads,
        prior.matrix(),
        np.tile(prior.mean, len(prior.spreads)),
    )

    def loss(point: Any) -> tuple[float, Any]:
        scores = choices.scores(point.reshape(units.shape) * units)
        errors, totals = softmax(scores + choices.offsets)
        errors[errors < 1e-15] = 0
        errors[:, 0] -= 1
        by_text = (errors.astype(np.float32)[:, None] @ choices.features)[:, 0]
        gradient = (choices.shares * choices.sample_weights[:, None]).T @ by_text * units
        pull = penalty @ (point - mean)
        return choices.sample_weights @ (totals - scores[:, 0]) + pull @ (
            point - mean
        ) / 2, gradient.ravel() + pull

    ours, weights = _cpu(lambda: fit_logit(choices, prior))
    options = {"jac": True, "method": "L-BFGS-B", "options": {"ftol": 1e-5}}
    theirs, found = _cpu(lambda: optimize.minimize(loss, mean, **options))
    reached = loss((weights / np.where(units > 0, units, 1)).ravel())[0]
    yield "scipy.optimize, the logit", ours, theirs, f"loss {reached:.0f}, {found.fun:.0f}"


def main(arguments: list[str] | None = None) -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    rows = Data(parser.parse_args(arguments).data).rows("email-train")[::2]
    known = Dataset.of([row["text"] for row in rows], [row["author"] for row in rows])
    compile_everything()
    print("| Against | Our CPU seconds | Theirs | Ours, theirs |\n| --- | --- | --- | --- |")
    for group in (ridge, alpha_and_theta, logit):
        for name, ours, theirs, note in group(known):
            print(f"| {name} | {ours:.3f} | {theirs:.3f} | {note} |", flush=True)


if __name__ == "__main__":
    main()
