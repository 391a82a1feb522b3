"""What all charts are made of. Lengths are in points, which a page shows as pixels."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from os.path import commonprefix
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import Bbox, offset_copy

FULL_WIDTH = 894
FONT_SIZE = 12
MOST_BARS = 20
# About how wide a letter is, for choosing how many fit.
LETTER = 7
INK, FAINT, RULE, WASH = "#1a1a1a", "#555555", "#dddddd", "#f2f2f2"
# Okabe and Ito's colours, which stay apart under the common colour blindnesses.
COLOURS = ("#0072b2", "#d55e00", "#007a5a", "#b8558c", "#a87400", "#3d3d3d", "#3b95c9")
_DASHES = ((), (4, 2), (1, 1.5), (5, 1.5, 1, 1.5), (7, 2.5), (2.5, 1, 0.5, 1, 0.5, 1))
SHAPES = "os^DvP"
_SMALL_FONT = 10
_LEGEND_KEY, _LEGEND_ROW, _BELOW_AXIS = 56, 19, 46
# What XML cannot hold, and marks that would reorder the text around them.
_UNFIT = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


class Chart(NamedTuple):
    """A figure that is ready to be drawn on some axes, of about this size."""

    title: str
    caption: str
    draw: Callable[[Axes], None]
    width: int
    height: int


def colour_of(series: int) -> str:
    """Return a series' colour."""
    return COLOURS[series % len(COLOURS)]


def stroke_of(series: int) -> dict[str, Any]:
    """Return a series' line, which has a dash of its own."""
    dashes = _DASHES[series % len(_DASHES)]
    return {"color": colour_of(series), "linewidth": 2, "linestyle": (0, dashes)}


def mark_of(series: int) -> dict[str, Any]:
    """Return a series' points. Their shapes come round a second time, empty."""
    colour, shape = colour_of(series), SHAPES[series % len(SHAPES)]
    fill = "white" if series >= len(SHAPES) else colour
    return {"marker": shape, "linestyle": "", "color": colour, "mfc": fill, "ms": 8}


def bars(
    rows: Sequence[tuple[str, float, str]], axis: str, width: int, *, shares: bool = False
) -> tuple[Callable[[Axes], None], int, int]:
    """Return the drawing and the size of a bar for each name, value and value in words."""
    names, values, words = zip(*rows, strict=True)

    def draw(ax: Axes) -> None:
        drawn = ax.barh(range(len(names)), values, 0.6, color=colour_of(0))
        ax.bar_label(drawn, words, padding=4)
        ax.set_yticks(range(len(names)), labels_of(names, 0.4 * width), color=INK)
        ax.set(ylim=(len(names) - 0.5, -0.5), xlabel=axis)
        ax.margins(x=0.12)
        if shares:
            ax.set_xlim(0, 1)
            ax.xaxis.set_major_formatter(PercentFormatter(1))

    return draw, width, 70 + 28 * len(names)


def labels_of(names: Sequence[str], room: float) -> list[str]:
    """Return names that fit the room. Those that differ are cut so that they still do."""
    most, alike = max(9, int(room / LETTER)), defaultdict(list)
    for name in dict.fromkeys(names):
        cut = name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"
        alike[cut].append(name)
    labels: dict[str, str] = {}
    for cut, group in alike.items():
        # Show the place where they part. If that is not enough, number them.
        start = max(most // 3, len(commonprefix(group)) - most // 3)  # noqa: RUF071
        cuts = [f"{name[: most // 3]}…{name[start : start + most // 2]}…" for name in group]
        if len(set(cuts)) < len(cuts):
            cuts = [f"{each} {number}" for number, each in enumerate(cuts, 1)]
        labels.update(zip(group, cuts if len(group) > 1 else [cut], strict=True))
    return [_UNFIT.sub(" ", labels[name]) for name in names]


def annotate(artist: Artist, notes: Sequence[Mapping[str, object]]) -> None:
    """Give each of an artist's shapes a `title` for whoever points at it, and SVG attributes."""
    fit = [{key: _UNFIT.sub(" ", str(value)) for key, value in note.items()} for note in notes]
    artist.set_gid(json.dumps(fit))


class Legend:
    """Names under a chart's axes, in as many columns as fit its width."""

    def __init__(self, names: Sequence[str], width: int) -> None:
        self._labels = labels_of(names, width - 2 * _LEGEND_KEY - 20)
        widest = _LEGEND_KEY + LETTER * max(map(len, self._labels), default=0)
        self._columns = max(1, (width - _LEGEND_KEY) // widest)
        self.height = _LEGEND_ROW * -(-len(names) // self._columns)

    def draw(self, ax: Axes, keys: Sequence[Artist]) -> None:
        """Add the legend, with a key for each name."""
        if self._labels:
            below = offset_copy(
                ax.transAxes, ax.get_figure(root=True), y=-_BELOW_AXIS, units="points"
            )
            place = {"loc": "upper right", "bbox_to_anchor": (1, 0), "bbox_transform": below}
            looks: dict[str, Any] = {"frameon": False, "borderpad": 0, "borderaxespad": 0, **place}
            ax.legend(keys, self._labels, ncols=self._columns, **looks)


def name_points(ax: Axes, points: list[tuple[float, float]], names: list[str]) -> None:
    """Put each name beside its point, wherever it covers no point and no other name."""
    figure = ax.get_figure(root=True)
    if figure is None or not points:
        return
    figure.draw_without_rendering()
    frame, mark = ax.get_window_extent(), 5 * figure.dpi / 72
    taken = [
        Bbox.from_extents(x - mark, y - mark, x + mark, y + mark)
        for x, y in ax.transData.transform(points)
    ]
    for point, name in zip(points, names, strict=True):
        for side, shift in (("left", 8), ("right", -8)):
            text = note(ax, name, point, (shift, 0), ha=side, va="center", fontsize=_SMALL_FONT)
            box = text.get_window_extent()
            if frame.x0 < box.x0 and box.x1 < frame.x1 and not box.count_overlaps(taken):
                taken.append(box)
                break
            text.remove()


def note(
    ax: Axes, words: str, place: tuple[float, float], shift: tuple[float, float], **looks: Any
) -> Artist:
    """Write some words so many points away from a place."""
    looks = {"color": FAINT, "textcoords": "offset points", **looks}
    return ax.annotate(words, place, shift, **looks)
