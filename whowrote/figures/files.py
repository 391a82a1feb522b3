"""A chart as an SVG, PNG or PDF file, or on a caller's axes."""

import io
import json
import threading
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

import matplotlib
from lxml import etree
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from matplotlib.text import Text

from whowrote.figures.drawing import FAINT, FONT_SIZE, INK, RULE, Chart

_POINTS_PER_INCH, _LEAST_WIDTH = 72, 300
# Three dots to the point give over 300 dpi across a printed page. Viewers limit an image's side.
_PNG_SCALE, _MOST_DOTS = 3, 30_000
# Matplotlib's own font comes first. The system's fill in the scripts that it lacks.
_FONTS = (
    *("DejaVu Sans", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("WenQuanYi Zen Hei", "Arial Unicode MS", "Microsoft YaHei", "Nirmala UI"),
)
_SVG = "{http://www.w3.org/2000/svg}"
# Matplotlib's settings are global, so one chart is drawn at a time.
_drawing = threading.Lock()


@cache
def _style() -> dict[Any, Any]:
    installed = get_font_names()
    return {
        "font.family": [font for font in _FONTS if font in installed],
        "font.size": FONT_SIZE,
        "text.parse_math": False,
        "text.usetex": False,
        "text.color": INK,
        "axes.edgecolor": FAINT,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": RULE,
        "xtick.color": FAINT,
        "ytick.color": FAINT,
        "figure.constrained_layout.w_pad": 0.15,
        "figure.constrained_layout.h_pad": 0.15,
        "svg.fonttype": "none",
        "svg.hashsalt": "whowrote",
        "pdf.fonttype": 42,
    }


def file_of(chart: Chart, format: str) -> bytes:
    """Return a chart in the format `svg`, `png` or `pdf`."""
    out, size = io.BytesIO(), (chart.width / _POINTS_PER_INCH, chart.height / _POINTS_PER_INCH)
    dpi = _POINTS_PER_INCH * min(_PNG_SCALE, _MOST_DOTS / chart.height)
    with _drawing, matplotlib.rc_context(_style()), warnings.catch_warnings():
        # Its warnings quote the letters of names, which must not reach a log.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not", UserWarning)
        figure = Figure(size, layout="constrained")
        chart.draw(figure.add_subplot())
        figure.savefig(out, format=format, dpi=dpi)
    return _for_pages(out.getvalue(), chart) if format == "svg" else out.getvalue()


def draw_on(ax: Axes | None, chart_for: Callable[[int | None], Chart]) -> Axes:
    """Draw a chart that fits the axes' width, or on a new figure that a notebook shows."""
    width = None if ax is None else int(ax.bbox.width / ax.figure.dpi * _POINTS_PER_INCH)
    chart = chart_for(width and max(width, _LEAST_WIDTH))
    size = (chart.width / _POINTS_PER_INCH, chart.height / _POINTS_PER_INCH)
    # The first figure sets a notebook up to show figures, which leaving our style would undo.
    figure = ax.figure if ax else import_module("matplotlib.pyplot").figure(figsize=size)
    with _drawing, matplotlib.rc_context(_style()):
        if ax is None:
            figure.set_layout_engine("constrained")  # type: ignore[union-attr]
            ax = figure.add_subplot()
        chart.draw(ax)
        # Axes that were made under other settings would read a name with two dollar signs as math.
        for text in ax.findobj(Text):
            text.set_parse_math(False)
    return ax


def _for_pages(drawing: bytes, chart: Chart) -> bytes:
    """Turn styles into attributes, which a strict page allows, and `annotate`'s notes into SVG."""
    root = etree.fromstring(drawing, etree.XMLParser(remove_blank_text=True, huge_tree=True))
    etree.strip_elements(root, f"{_SVG}metadata", f"{_SVG}style")
    for element in root.iter(etree.Element):
        for declaration in filter(str.strip, element.attrib.pop("style", "").split(";")):
            name, _, value = map(str.strip, declaration.partition(":"))
            if name != "font-family":
                element.set(name, value)
    for group in root.iter(f"{_SVG}g"):
        notes = group.attrib.pop("id", "")
        if notes.startswith("["):
            shapes = group.xpath(".//*[not(*)][not(ancestor-or-self::*[local-name()='defs'])]")
            for shape, note in zip(shapes, json.loads(notes), strict=False):
                etree.SubElement(shape, f"{_SVG}title").text = note.pop("title")
                shape.attrib.update(note)
    root.attrib.update({"width": str(chart.width), "height": str(chart.height), "role": "img"})
    root.attrib.update({"aria-label": chart.title, "font-family": "Helvetica, Arial, sans-serif"})
    etree.cleanup_namespaces(root)
    markup: bytes = etree.tostring(root, encoding="utf-8")
    return markup
