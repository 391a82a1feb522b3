"""The charts of many texts, authors or words at a glance."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from whowrote import wording
from whowrote.figures.drawing import (
    INK,
    LETTER,
    MOST_BARS,
    Chart,
    Legend,
    annotate,
    bars,
    labels_of,
    mark_of,
    name_points,
)
from whowrote.reports.tables import confusion_matrix
from whowrote.verdicts import Answer

_MOST_ROWS, _FEWEST_WORDS, _CELL = 60, 12, 22
_MEASURES = {"g2": "G²", "words": "G²", "zeta": "Craig’s Zeta"}


def attributions(results: Sequence[Answer], width: int) -> Chart:
    """Return the first author's chance for each text of a batch."""
    rows = []
    for name, result in _first_rows(results):
        share = None if "error" in result else result["ranking"][0]["chance"]
        words = "no figure" if share is None else wording.chance(share)
        rows.append((f"{name}: {result['author']}" if share else name, share or 0, words))
    axis = _of_rows("Chance of the first author", results)
    return Chart("Attributions", "", *bars(rows, axis, width, shares=True))


def verifications(results: Sequence[Answer], width: int) -> Chart:
    """Return each case's likelihood ratio."""
    rows = []
    for name, result in _first_rows(results):
        has_none = "error" in result or result["withheld"]
        ratio = None if has_none else result["log10_likelihood_ratio"]
        rows.append((name, ratio or 0, "no figure" if ratio is None else wording.odds(ratio)))
    axis = _of_rows("Likelihood ratio for the same author (base-10 logarithm)", results)
    return Chart("Likelihood ratios", "", *bars(rows, axis, width))


def accuracy(tuning: Answer, width: int) -> Chart:
    """Return the accuracy under the settings that a tuning found, and under those that it chose."""
    rows = []
    for name, side in (("Before", tuning["previous"]), ("After", tuning["estimate"])):
        interval = " to ".join(map(wording.percent, side["interval"]))
        rows.append((f"{name} ({interval})", side["accuracy"], wording.percent(side["accuracy"])))
    return Chart("Accuracy", "", *bars(rows, "Held-out texts that were right", width, shares=True))


def confusion(evaluation: Answer, width: int) -> Chart:
    """Return who is taken for whom."""
    names, columns, counts = confusion_matrix(evaluation)
    table = np.array(counts)
    shares = table / np.maximum(table.sum(axis=1, keepdims=True), 1)

    def draw(ax: Axes) -> None:
        _shade(ax, shares, names, columns, width, cmap="Blues", vmin=0, vmax=1)
        for row, column in np.argwhere(table).tolist():
            colour = "white" if shares[row, column] > 0.6 else INK
            ax.text(column, row, f"{table[row, column]:,}", ha="center", va="center", color=colour)
        ax.set(xlabel="Given to", ylabel="Written by")

    caption = "Each row counts one author’s texts. Those on the diagonal were attributed rightly."
    return Chart("Confusion matrix", caption, draw, width, 190 + 2 * _CELL * len(names))


def markers(page: Answer, width: int) -> Chart:
    """Return the weights of an author's first markers."""
    decimals = 2 if page["measure"] == "zeta" else 0
    rows = [
        (item["token"].replace(" ", "␣"), item["weight"], wording.number(item["weight"], decimals))
        for item in page["items"][:MOST_BARS]
    ]
    return Chart("Markers", "", *bars(rows, _MEASURES[page["measure"]], width))


def zeta(page: Answer, width: int) -> Chart:
    """Return each segment by its shares of both sides' markers, as Craig and Kinney draw it."""
    sides = [page["author"], page["against"] or "the others"]
    series: dict[int, list[Answer]] = {0: [], 1: []}
    for point in page["zeta"]["segments"]:
        side = 2 if point["author"] is None else int(point["author"] != page["author"])
        series.setdefault(side, []).append(point)
    legend, asked = Legend([*sides, "questioned"][: len(series)], width), series.get(2, [])

    def draw(ax: Axes) -> None:
        for side, points in series.items():
            xs, ys = ([point[axis] for point in points] for axis in "xy")
            (marks,) = ax.plot(xs, ys, alpha=0.8, **mark_of(side))
            annotate(marks, [{"title": p["name"] or p["author"] or "Questioned"} for p in points])
        for axis, name in zip((ax.xaxis, ax.yaxis), labels_of(sides, 200), strict=True):
            axis.set_label_text(f"Share of distinct words that mark {name}")
            axis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:.3g}%"))
        legend.draw(ax, list(ax.lines))
        named = [point for point in asked if point["name"]] if len(asked) <= _MOST_ROWS else []
        names = labels_of([point["name"] for point in named], 180)
        name_points(ax, [(point["x"], point["y"]) for point in named], names)

    caption = (
        "Each point is a segment of a text. The known segments chose the words, so they stand "
        "apart even where one person wrote them all, and any other text falls nearer the middle."
    )
    return Chart("Zeta plot", caption, draw, width, max(340, int(0.6 * width)) + legend.height)


def uses(concordance: Answer, width: int) -> Chart:
    """Return how many uses each author has."""
    most = Counter[str](concordance["uses"]).most_common(MOST_BARS)
    rows = [(name, count, f"{count:,}") for name, count in most]
    caption = "These are counts, so an author with more text has more."
    return Chart("Uses", caption, *bars(rows, "Uses", width))


def rates(frequencies: Answer, width: int) -> Chart:
    """Return how far each author's rate of each of the commonest words is from the mean."""
    most = max(_FEWEST_WORDS, (width - 250) // _CELL)
    words, items = frequencies["words"][:most], frequencies["items"]
    table = np.array([item["rates"][: len(words)] for item in items])
    scores = (table - table.mean(axis=0)) / np.where(np.ptp(table, axis=0), table.std(axis=0), 1)
    authors = np.array([item["author"] for item in items], object)
    names = sorted(name for name, _ in Counter(authors).most_common(_MOST_ROWS))
    means = np.array([scores[authors == name].mean(axis=0) for name in names])

    def draw(ax: Axes) -> None:
        _shade(ax, means, names, words, width, cmap="RdBu_r", vmin=-2, vmax=2)
        ax.figure.colorbar(ax.collections[0], ax=ax, label="z-score", ticks=[-2, 0, 2])

    caption = "The mean, over an author’s texts, of each rate’s z-score among all the texts."
    return Chart("Rates of words", caption, draw, width, 150 + _CELL * len(names))


def _first_rows(results: Sequence[Answer]) -> list[tuple[str, Answer]]:
    first = enumerate(results[:_MOST_ROWS], 1)
    return [(result.get("name") or f"text {number}", result) for number, result in first]


def _of_rows(axis: str, results: Sequence[Answer]) -> str:
    part = f" (the first {_MOST_ROWS} of {len(results):,})" if len(results) > _MOST_ROWS else ""
    return axis + part


def _shade(
    ax: Axes, table: object, rows: list[str], columns: list[str], width: int, **scale: object
) -> None:
    """Draw a table as cells of colour, which are shapes and so stay sharp in print."""
    edges = (np.arange(len(names) + 1) - 0.5 for names in (columns, rows))
    ax.pcolormesh(*edges, table, edgecolor="white", **scale)  # type: ignore[arg-type]
    slanted = {"rotation": 45, "ha": "right", "rotation_mode": "anchor", "color": INK}
    ax.set_xticks(range(len(columns)), labels_of(columns, 20 * LETTER), **slanted)  # type: ignore[arg-type]
    ax.set_yticks(range(len(rows)), labels_of(rows, 0.25 * width), color=INK)
    ax.invert_yaxis()
    ax.spines[:].set_visible(False)
