"""Where each item sits: on the plane, among its neighbours, and beside its own author."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import Floats, Ints, Table
from whowrote.comparison.ridge import NOISE, TINY
from whowrote.grouping.structure import leading_eigenvectors

_NEAREST = 5
# An author is as near as the mean of so many of their texts. On the development piles, this
# accused fewer rightly labelled texts than the nearest one did, or all of them.
_OF_AN_AUTHOR = 3


def project(distances: Table) -> tuple[Floats, Floats]:
    """Return each item's two principal coordinates, and each axis's share of the variation.

    One less a cosine is half a squared distance, so for Delta these are the principal components.
    """
    means = distances.mean(axis=0)
    products = means - distances
    products += (means - means.mean())[:, None]
    total = float(products.trace())
    if total <= TINY:
        return np.zeros((len(distances), 2)), np.zeros(2)
    values, vectors = leading_eigenvectors(products, 2)
    values = np.maximum(values, 0)
    # The sign of an axis is arbitrary: let the furthest item lie on the positive side.
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), [0, 1]])
    return vectors * signs * np.sqrt(values), values / max(total, values.sum())


def nearest(distances: Table) -> list[Ints]:
    """Return each item's nearest others, the nearest first."""
    most = min(_NEAREST, len(distances) - 1)
    found = []
    for item, row in enumerate(distances):
        close = np.flatnonzero(row <= np.partition(row, most)[most])
        close = close[close != item]
        found.append(close[np.argsort(row[close], kind="stable")[:most]])
    return found


def misplaced(distances: Table, authors: Sequence[str]) -> list[tuple[int, str, float]]:
    """Return the texts that are nearer another author's texts than their own author's.

    Each comes with that author and the margin, the widest first. An author's only text has no
    texts of its own author to be near, and is left out.
    """
    names, labels = sorted(set(authors)), np.array(authors, object)
    own, other, rivals = np.zeros(len(labels)), np.full(len(labels), np.inf), labels.copy()
    for name in names:
        theirs = labels == name
        rising = np.sort(distances[theirs], axis=0)
        if len(rising) > 1:  # The nearest to each of their own texts is that text.
            own[theirs] = rising[1 : _OF_AN_AUTHOR + 1, theirs].mean(axis=0)
        means = rising[:_OF_AN_AUTHOR].mean(axis=0)
        nearer = ~theirs & (means < other)
        other[nearer], rivals[nearer] = means[nearer], name
    margins = own - other
    strays = [at for at in np.argsort(-margins, kind="stable").tolist() if margins[at] > NOISE]
    return [(at, rivals[at], float(margins[at])) for at in strays]
