"""The tree and the map of a grouping."""

from itertools import groupby
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from whowrote.figures.drawing import (
    INK,
    SHAPES,
    WASH,
    Chart,
    Legend,
    annotate,
    colour_of,
    labels_of,
    mark_of,
    name_points,
    note,
)
from whowrote.schemas.grouping import leaf_name, method_of
from whowrote.verdicts import FIRM, Answer
from whowrote.wording import group_label

_ROW, _NARROW = 17, 500
_MOST_NAMED = _MOST_IN_LEGEND = 60
_FIRM: dict[str, Any] = {"color": INK, "linewidth": 1.3}
_WEAK: dict[str, Any] = {"color": "#777777", "linewidth": 1.1, "linestyle": "--"}


def dendrogram(grouping: Answer, width: int) -> Chart:
    """Return the tree, with how firm each branch is, and a band for each group."""
    tree, names = grouping["tree"], labels_of(_titles(grouping), 0.45 * width)
    colours = {author: colour_of(series) for series, author in enumerate(_authors(grouping))}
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
                note(ax, f"{support[step]:.0%}", (height, sum(rows) / 2), (3, 3), fontsize=9)
        ax.add_collection(LineCollection(branches[True], **_FIRM))
        ax.add_collection(LineCollection(branches[False], **_WEAK))

        # One column of plain texts is laid out far sooner than as many ticks.
        beside = {"xycoords": ax.get_yaxis_transform(), "va": "center", "color": INK}
        for row, item in enumerate(order):
            colour = {"color": colours.get(grouping["items"][item]["author"], INK)}
            note(ax, names[item], (0, row), (-6, 0), ha="right", **beside | colour)
        runs = groupby(range(len(order)), lambda row: grouping["items"][order[row]]["group"])
        for number, (group, members) in enumerate(runs):
            top, *others = members
            if number % 2 == 0:
                ax.axhspan(top - 0.5, top + len(others) + 0.5, color=WASH, linewidth=0, zorder=0)
            title = f"Group {group_label(group)}" if width > _NARROW else group_label(group)
            note(ax, title, (1, top + len(others) / 2), (6, 0), weight="bold", **beside)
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


def plane(grouping: Answer, width: int) -> Chart:
    """Return the items on a plane, marked by author where texts have one, and else by group."""
    items, names, shares = grouping["items"], _titles(grouping), grouping["axes"]
    classes: dict[str, list[int]] = {author: [] for author in _authors(grouping)}
    by_author = bool(classes)
    for at, item in enumerate(items):
        name = item["author"] or "No author" if by_author else f"Group {group_label(item['group'])}"
        classes.setdefault(name, []).append(at)
    # Where the shapes run out, a point is written as its group's letter or its author's number.
    has_shapes = len(classes) <= 2 * len(SHAPES)
    listed = list(classes)[:_MOST_IN_LEGEND] if has_shapes or by_author else []
    numbered = [f"{number} {name}" for number, name in enumerate(listed, 1)]
    legend, height = Legend(listed if has_shapes else numbered, width), max(340, 0.62 * width)

    def draw(ax: Axes) -> None:
        keys: list[Artist] = []
        for series, members in enumerate(classes.values()):
            xs, ys = ([items[at][axis] for at in members] for axis in "xy")
            colour = colour_of(series)
            keys += ax.plot(xs, ys, **(mark_of(series) if has_shapes else {"linestyle": ""}))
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
            name_points(ax, [(item["x"], item["y"]) for item in items], labels_of(titles, 180))

    caption = (
        f"Near points are alike. The plane shows {sum(shares):.0%} of the variation, so trust the "
        "tree where the two disagree."
    )
    return Chart("Map", caption, draw, width, int(height) + legend.height)


def _authors(grouping: Answer) -> list[str]:
    """The texts' authors, in an order that gives each one colour in the tree and on the map."""
    authors = () if grouping.get("of") == "authors" else (i["author"] for i in grouping["items"])
    return [author for author in dict.fromkeys(authors) if author]


def _titles(grouping: Answer) -> list[str]:
    """Each item's name after its author's, so that the colour is not needed."""
    return [leaf_name(at, i["name"], i["author"]) for at, i in enumerate(grouping["items"])]
