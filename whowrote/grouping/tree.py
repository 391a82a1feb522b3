"""The tree of a pile: its linkage, its cuts, how firm its branches are, and its Newick form."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from whowrote._native.arrays import Floats, Hashes, Ints, Table


def linkage_of(distances: Table, method: str) -> Floats:
    """Return SciPy's linkage of a square table of distances."""
    linkage: Floats = hierarchy.linkage(squareform(distances, checks=False), method)
    return linkage


def cut(linkage: Floats, groups: int) -> Ints:
    """Return each item's group once exactly so many are left, numbered as they first occur."""
    size = len(linkage) + 1
    roots = list(range(2 * size - 1))
    merges = linkage[: size - groups, :2].astype(np.int64).tolist()
    for node, (left, right) in reversed(list(enumerate(merges, size))):
        roots[left] = roots[right] = roots[node]
    numbers: dict[int, int] = {}
    return np.array([numbers.setdefault(root, len(numbers)) for root in roots[:size]])


def support_of(linkage: Floats, resampled: Iterable[Floats]) -> Floats:
    """Return, for each merge, the share of some other trees with a branch of the same items."""
    # A branch is known by the XOR of its items' random numbers.
    leaves = np.random.default_rng(0).integers(2**64, size=len(linkage) + 1, dtype=np.uint64)
    own = _branches(linkage, leaves)
    found: Floats = np.mean([np.isin(own, _branches(other, leaves)) for other in resampled], axis=0)
    return found


def newick_of(linkage: Floats, names: Sequence[str], support: Floats | None) -> str:
    """Return the tree with quoted names, each branch's support, and lengths from the heights."""
    texts = {leaf: _quoted(name) for leaf, name in enumerate(names)}
    heights = [0.0] * len(names) + linkage[:, 2].tolist()
    for row, children in enumerate(linkage[:, :2].astype(np.int64).tolist()):
        node = len(names) + row
        branches = (f"{texts.pop(at)}:{max(0, heights[node] - heights[at]):.6f}" for at in children)
        label = "" if support is None or row == len(linkage) - 1 else f"{support[row]:.2f}"
        texts[node] = f"({','.join(branches)}){label}"
    return texts.popitem()[1] + ";"


def _branches(linkage: Floats, leaves: Hashes) -> Hashes:
    sums = leaves.tolist()
    for left, right in linkage[:, :2].astype(np.int64).tolist():
        sums.append(sums[left] ^ sums[right])
    return np.array(sums[len(leaves) :], np.uint64)


def _quoted(name: str) -> str:
    """Newick doubles a quotation mark, and allows no line break even between quotation marks."""
    return "'" + " ".join(name.splitlines()).replace("'", "''") + "'"
