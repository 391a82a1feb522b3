"""The tree and the map of a grouping."""

from itertools import groupby
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from whowrote.figures.drawing import (
    FAINT,
    FULL_WIDTH,
    INK,
    WASH,
    Chart,
    Legend,
    annotate,
    colour_of,
    labels_of,
)
from whowrote.schemas.grouping import leaf_names, method_of
from whowrote.verdicts import FIRM, Answer
from whowrote.wording import group_label

_ROW, _SMALL_FONT, _NARROW = 17, 10, 500
_MOST_NAMED = _MOST_IN_LEGEND = 60
_SHAPES = "os^DvP"
_FIRM: dict[str, Any] = {"color": INK, "linewidth": 1.3}
_WEAK: dict[str, Any] = {"color": "#777777", "linewidth": 1.1, "linestyle": "--"}


def dendrogram(grouping: Answer, width: int = FULL_WIDTH) -> Chart:
    """Return the tree, with how firm each branch is, and a band for each group."""
    tree, names = grouping["tree"], labels_of(leaf_names(grouping), 0.45 * width)
    linkage, support, order = tree["linkage"], tree["support"], tree["order"]
    kinds = ["In half the resamples or more", "In fewer"]
    legend = Legend(kinds if support else [], width)

    def draw(ax: Axes) -> None:
        # Each node's height, its row, and whether the branch that leads to it is firm.
        nodes = {item: (0.0, float(row), True) for row, item in enumerate(order)}
        branches: dict[bool, list[list[tuple[float, float]]]] = {True: [], False: []}
        for step, (one, other, height, _) in enumerate(linkage):
            is_firm, rows = not support or support[step] >= FIRM, (nodes[one][1], nodes[other][1])
            nodes[len(names) + step] = (height, sum(rows) / 2, is_firm)
            branches[is_firm].append([(height, row) for row in rows])
            for start, row, leads_to_firm in (nodes[one], nodes[other]):
                branches[leads_to_firm].append([(start, row), (height, row)])
            if support and is_firm and step < len(linkage) - 1 and width > _NARROW:
                _note(ax, f"{support[step]:.0%}", (height, sum(rows) / 2), (3, 3), fontsize=9)
        ax.add_collection(LineCollection(branches[True], **_FIRM))
        ax.add_collection(LineCollection(branches[False], **_WEAK))

        # One column of plain texts is laid out far sooner than as many ticks.
        beside = {"xycoords": ax.get_yaxis_transform(), "va": "center", "color": INK}
        for row, item in enumerate(order):
            _note(ax, names[item], (0, row), (-6, 0), ha="right", **beside)
        runs = groupby(range(len(order)), lambda row: grouping["items"][order[row]]["group"])
        for number, (group, members) in enumerate(runs):
            top, *others = members
            if number % 2 == 0:
                ax.axhspan(top - 0.5, top + len(others) + 0.5, color=WASH, linewidth=0, zorder=0)
            title = f"Group {group_label(group)}" if width > _NARROW else group_label(group)
            _note(ax, title, (1, top + len(others) / 2), (6, 0), weight="bold", **beside)
        tallest = 1.03 * max(row[2] for row in linkage) or 1
        ax.set(xlim=(0, tallest), ylim=(len(order) - 0.3, -0.7), yticks=[])
        ax.set_xlabel(method_of(grouping), loc="right")
        ax.spines.left.set_visible(False)
        legend.draw(ax, [Line2D([], [], **_FIRM), Line2D([], [], **_WEAK)])

    caption = (
        "The further left two branches join, the more alike they are. Do not build on a dashed "
        "branch: it comes and goes as the features are resampled."
    )
    return Chart("Dendrogram", caption, draw, width, 70 + _ROW * len(names) + legend.height)


def plane(grouping: Answer, width: int = FULL_WIDTH) -> Chart:
    """Return the items on a plane, marked by author where texts have one, and else by group."""
    items, names, shares = grouping["items"], leaf_names(grouping), grouping["axes"]
    by_author = grouping.get("of") != "authors" and all(item["author"] for item in items)
    classes: dict[str, list[int]] = {}
    for at, item in enumerate(items):
        name = item["author"] if by_author else f"Group {group_label(item['group'])}"
        classes.setdefault(name, []).append(at)
    # Where the shapes run out, a point is written as its group's letter or its author's number.
    has_shapes = len(classes) <= 2 * len(_SHAPES)
    listed = list(classes)[:_MOST_IN_LEGEND] if has_shapes or by_author else []
    numbered = [f"{number} {name}" for number, name in enumerate(listed, 1)]
    legend, height = Legend(listed if has_shapes else numbered, width), max(340, 0.62 * width)

    def draw(ax: Axes) -> None:
        keys: list[Artist] = []
        for series, members in enumerate(classes.values()):
            xs, ys = ([items[at][axis] for at in members] for axis in "xy")
            colour, shape = colour_of(series), _SHAPES[series % len(_SHAPES)] if has_shapes else ""
            fill = "white" if series >= len(_SHAPES) else colour
            keys += ax.plot(xs, ys, marker=shape, linestyle="", color=colour, mfc=fill, ms=8)
            annotate(keys[-1], [{"title": names[at]} for at in members])
            for at, x, y in () if has_shapes else zip(members, xs, ys, strict=True):
                sign = str(series + 1) if by_author else group_label(items[at]["group"])
                text = ax.text(x, y, sign, color=colour, weight="bold", ha="center", va="center")
                text.set_in_layout(False)
                annotate(text, [{"title": names[at]}])
        # Both axes have one unit, so that distances on the page are true.
        ax.set_aspect("equal", adjustable="datalim")
        ax.margins(0.08)
        ax.set_xlabel(f"Coordinate 1 ({shares[0]:.0%} of the variation)")
        ax.set_ylabel(f"Coordinate 2 ({shares[1]:.0%} of the variation)")
        legend.draw(ax, keys[: len(listed)])
        if len(items) <= _MOST_NAMED:
            titles = [item["name"] or name for item, name in zip(items, names, strict=True)]
            _name_points(ax, [(item["x"], item["y"]) for item in items], labels_of(titles, 180))

    caption = (
        f"Near points are alike. The plane shows {sum(shares):.0%} of the variation, so trust the "
        "tree where the two disagree."
    )
    return Chart("Map", caption, draw, width, int(height) + legend.height)


def _name_points(ax: Axes, points: list[tuple[float, float]], names: list[str]) -> None:
    """Put each name beside its point, wherever it covers no point and no other name."""
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()
    frame, mark = ax.get_window_extent(), 5 * figure.dpi / 72
    taken = [
        Bbox.from_extents(x - mark, y - mark, x + mark, y + mark)
        for x, y in ax.transData.transform(points)
    ]
    for point, name in zip(points, names, strict=True):
        for side, shift in (("left", 8), ("right", -8)):
            text = _note(ax, name, point, (shift, 0), ha=side, va="center", fontsize=_SMALL_FONT)
            box = text.get_window_extent()
            if frame.x0 < box.x0 and box.x1 < frame.x1 and not box.count_overlaps(taken):
                taken.append(box)
                break
            text.remove()


def _note(
    ax: Axes, words: str, place: tuple[float, float], shift: tuple[float, float], **looks: Any
) -> Artist:
    looks = {"color": FAINT, "textcoords": "offset points", **looks}
    return ax.annotate(words, place, shift, **looks)
