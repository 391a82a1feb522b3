"""The charts of one text or one author. Each takes an answer as the API gives it."""

from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import EngFormatter, PercentFormatter

from whowrote import wording
from whowrote.figures.drawing import (
    FAINT,
    INK,
    LETTER,
    MOST_BARS,
    Chart,
    Legend,
    annotate,
    bars,
    colour_of,
    labels_of,
    stroke_of,
)
from whowrote.schemas.segmentation import hand_name
from whowrote.verdicts import Answer, chances_of

_MOST_LINES = 6
_SIDES = (
    {"facecolor": colour_of(0), "edgecolor": colour_of(0)},
    {"facecolor": "#fbe3d0", "edgecolor": colour_of(1)},
)


def ranking(attribution: Answer, width: int) -> Chart:
    """Return a bar for each author's chance."""
    rows = [(who, p, wording.chance(p)) for who, p in chances_of(attribution, MOST_BARS)]
    drawing = bars(rows, "Chance of having written it", width, shares=True)
    return Chart("Ranking", "The chances sum to 100%.", *drawing)


def timeline(evidence: Answer, width: int) -> Chart:
    """Return a column for each stretch: upwards for the author, downwards for the rival."""
    stretches, length = evidence["timeline"], evidence["timeline"][-1]["end"]
    sides = [f"Above: for {evidence['author']}", f"Below: for {evidence['against']}"]
    legend = Legend(sides, width)

    def draw(ax: Axes) -> None:
        for stretch in stretches:
            start, end, weight = stretch["start"], stretch["end"], stretch["weight"]
            place = ((start + end) / 2 / length, weight, 0.88 * (end - start) / length)
            (column,) = ax.bar(*place, **_SIDES[weight <= 0])  # type: ignore[arg-type]
            title = f"Taken alone, this part is nearest to {stretch['author']}"
            kind = "stretch for" if weight > 0 else "stretch against"
            annotate(column, [{"title": title, "class": kind, "data-start": start}])
        tallest = 1.05 * max(abs(stretch["weight"]) for stretch in stretches) or 1
        ax.axhline(0, color=FAINT, linewidth=1)
        ax.set(ylim=(-tallest, tallest), ylabel="Weight")
        _along_the_text(ax)
        legend.draw(ax, [Patch(**side) for side in _SIDES])  # type: ignore[arg-type]

    caption = "Weights swing within one author’s text too, so a swing is no sign of a second hand."
    return Chart("Timeline of the evidence", caption, draw, width, 200 + legend.height)


def hands(segmentation: Answer, width: int) -> Chart:
    """Return a band of a text's segments, over each author's chance along it."""
    curve, length = segmentation["curve"], segmentation["segments"][-1]["end"]
    lines = curve["lines"][: max(_MOST_LINES, len(segmentation["hands"]))]
    names = [hand_name(line["author"]) for line in lines]
    legend = Legend(names, width)

    def draw(ax: Axes) -> None:
        for segment in segmentation["segments"]:
            start, share = segment["start"] / length, (segment["end"] - segment["start"]) / length
            name, room = hand_name(segment["author"]), share * (width - 100)
            series = names.index(name) if name in names else 0
            tint = (colour_of(series), 0.22)
            (box,) = ax.barh(1.14, share, 0.13, start, color=tint, edgecolor=INK, clip_on=False)
            annotate(box, [{"title": name}])
            if room > LETTER * min(len(name), 9):
                label = labels_of([*names, name], room)[-1]
                ax.text(start + share / 2, 1.14, label, ha="center", va="center")
            if start:
                ax.axvline(start, ymax=0.89, color=FAINT, linestyle=":", linewidth=1)
        places = [0, *((a + b) / 2 / length for a, b in pairwise(curve["edges"])), 1]
        for series, line in enumerate(lines):
            shares = line["probability"]
            looks = {"zorder": 3 - series / len(lines), "gid": "curve", **stroke_of(series)}
            ax.plot(places, [shares[0], *shares, shares[-1]], **looks)
        measure = "Chance" if segmentation["calibration"] else "Rough chance"
        ax.set(ylim=(-0.01, 1.21), yticks=[0, 0.25, 0.5, 0.75, 1], ylabel=measure)
        ax.spines.left.set_bounds(0, 1)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        _along_the_text(ax)
        legend.draw(ax, [line for line in ax.lines if line.get_gid() == "curve"])

    caption = (
        "The band is the likeliest division of the whole text, and the lines show how sure that "
        "is at each place."
    )
    return Chart("Chart of hands", caption, draw, width, 330 + legend.height)


def tippett(verification: Answer, width: int) -> Chart:
    """Return how the ratios of the validation pairs are spread, with the case's among them."""
    ratio, pairs = verification["log10_likelihood_ratio"], verification["validation"]["tippett"]
    same, other = pairs["same_author"], pairs["other_author"]
    kinds = [f"Pairs by one author ({len(same):,})", f"Pairs by two authors ({len(other):,})"]
    legend, ends = Legend([*kinds, "This case"], width), [*same, *other, ratio, -0.5, 0.5]
    low, high = min(ends) - 0.2, max(ends) + 0.2

    def draw(ax: Axes) -> None:
        for series, ratios in enumerate((same, other)):
            reaching = [1 - at / len(ratios) for at in range(len(ratios) + 1)]
            ax.step([low, *ratios, high], [*reaching, 0], where="post", **stroke_of(series))
        ax.axvline(ratio, color=INK, linestyle=":")
        legend.draw(ax, list(ax.lines))
        ax.axvline(0, color=FAINT, linewidth=0.8)
        ax.set(xlim=(low, high), ylim=(-0.01, 1.01), ylabel="Pairs with this ratio or more")
        ax.set_xlabel("Likelihood ratio (base-10 logarithm)")
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        ax.grid(axis="y")

    caption = (
        "The further apart the curves, the better the method works on this reference. Right of 0, "
        "the dashed curve shows how often it pointed to the same author wrongly."
    )
    return Chart("Tippett plot", caption, draw, width, 330 + legend.height)


def growth(answer: Answer, width: int) -> Chart:
    """Return an author's vocabulary as it grows, against the curve that α and θ predict."""
    points, legend = answer["points"], Legend(["Observed", "Fitted curve"], width)

    def draw(ax: Axes) -> None:
        for series, field in enumerate(("types", "expected")):
            ax.plot([p["tokens"] for p in points], [p[field] for p in points], **stroke_of(series))
        ax.set(xlim=0, ylim=0, xlabel="Tokens read", ylabel="Types")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(EngFormatter(sep=""))
        ax.grid(axis="y")
        legend.draw(ax, list(ax.lines))

    caption = "A sudden rise marks a text unlike those before it."
    return Chart("Vocabulary growth", caption, draw, width, 330 + legend.height)


def _along_the_text(ax: Axes) -> None:
    ax.set(xlim=(0, 1), xlabel="Place in the text")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y")
