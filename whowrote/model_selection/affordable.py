"""Choosing the views of a tuning that fit the memory budget."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from whowrote._native.supervision import supervisor
from whowrote.dataset import Dataset
from whowrote.errors import Notice
from whowrote.settings import Settings, TokenSpec

# Of the budget, what the tuned corpus may take, and what it may take with the views that it
# replaces. The rest is for holding texts out, which copies part of each index, and for requests.
_TUNED_SHARE, _PEAK_SHARE = 0.5, 0.8
_ALWAYS_BYTES = 256 << 20


class Affordable(NamedTuple):
    """Settings with a blend and a model of style, less the views that there is no room for."""

    settings: Settings
    left_out: Sequence[TokenSpec] = ()
    wanted_bytes: int = 0  # the budget that would have left none out

    @property
    def warnings(self) -> list[Notice]:
        """What a tuning's result says of the views that were left out."""
        if not self.left_out:
            return []
        names = (
            f"{'masked ' * (view.keep is not None)}{view.kind} {view.n or view.window}"
            for view in self.left_out
        )
        detail = (
            f"To keep within the memory budget, these views were left out: {', '.join(names)}. "
            f"For all of them, set WHOWROTE_MEMORY_BUDGET_BYTES to {self.wanted_bytes} and tune "
            "again."
        )
        return [Notice("views_left_out", detail)]


def affordable(dataset: Dataset, wanted: Settings, in_use: Sequence[TokenSpec] = ()) -> Affordable:
    """Return as much of these settings as fits. `in_use` is the corpus's views, the main one first.

    Under a blend the main view does not rank, so first of all it stays what it is. Style's first
    view is always kept, so that there is a verdict on style. Then come the blend's, the smallest
    first, and then the rest of style's.
    """
    room = supervisor().room()
    if room == math.inf:
        return Affordable(wanted)

    def budget_for(views: Sequence[TokenSpec]) -> float:
        tuned, peak = (sum(map(dataset.index_bytes, {*views, *more})) for more in ((), in_use))
        return 0 if peak <= _ALWAYS_BYTES else max(tuned / _TUNED_SHARE, peak / _PEAK_SHARE)

    if budget_for(wanted.views) <= room:
        return Affordable(wanted)
    plain = wanted
    if in_use and in_use[0] != wanted.tokens:
        plain = Settings(in_use[0]).with_choices_of(wanted)
    blend, style = (part.views if part else () for part in (wanted.blend, wanted.style))
    kept = [plain.tokens, *style[:1]]
    for view in (*sorted(blend, key=dataset.index_bytes), *style[1:]):
        if budget_for([*kept, view]) <= room:
            kept.append(view)
    parts = {}
    for name, whole in (("blend", wanted.blend), ("style", wanted.style)):
        views = tuple(view for view in whole.views if view in kept) if whole else ()
        parts[name] = replace(whole, views=views) if whole and views else None
    settings = replace(plain, blend=parts["blend"], style=parts["style"])
    left_out = [view for view in wanted.views if view not in kept]
    return Affordable(settings, left_out, math.ceil(budget_for(wanted.views)))
