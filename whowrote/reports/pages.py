"""Answers as HTML: alone for the web page, or in a report that needs no script or connection."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader
from markupsafe import Markup, escape

from whowrote import __version__, verdicts, wording
from whowrote.reports.findings import FigureName, Findings
from whowrote.reports.tables import confusion_matrix, excerpt_of
from whowrote.schemas.grouping import leaf_names
from whowrote.schemas.segmentation import hand_name
from whowrote.settings import Json

_STYLES = Path(__file__).with_name("styles")
# The shares of a text's spans that are lighter than each of the three shades.
_SHADES = (0.5, 0.75, 0.92)
_FILTERS = ("number", "counted", "percent", "given", "chance", "times", "odds", "rate")


def report(findings: Findings) -> str:
    """Return a whole document."""
    return _answer("report.html", findings)


def fragment(findings: Findings, width: int | None = None) -> str:
    """Return the answer for the web page, which brings its buttons and empty slots to life."""
    return _answer("fragment.html", findings, width, live=True)


def _answer(template: str, findings: Findings, width: int | None = None, **values: Any) -> str:
    def figure(result: Json, name: FigureName) -> Json | None:
        if name not in findings.figures(result):
            return None
        from whowrote.figures.files import file_of

        chart = findings.chart(result, name, width)
        return {"caption": chart.caption, "svg": Markup(file_of(chart, "svg").decode())}

    return render(template, findings=findings, options=findings.options, drawn=figure, **values)


def render(template: str, **values: Any) -> str:
    """Return a template filled in. It has the macros of parts.html as `show`."""
    load = _templates().get_template
    values["show"] = load("parts.html").make_module(values)
    values["habits"] = load("differences.html").make_module(values)
    return load(template).render(now=datetime.now(UTC), **values)


@cache
def _templates() -> Environment:
    """Return the templates, with the filters and functions that they call."""
    loader = PackageLoader(__package__)
    found = Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    found.filters |= {name: getattr(wording, name) for name in _FILTERS}
    found.filters |= {"sentence": _sentence, "checksum": _checksum, "date": _date}
    found.filters |= {"group_label": wording.group_label, "hand_name": hand_name}
    found.globals |= {"verdicts": verdicts, "version": __version__, "excerpt_of": excerpt_of}
    found.globals |= {"shaded": _shaded, "leaf_names": leaf_names, "styles": _styles}
    found.globals |= {"confusion_matrix": confusion_matrix}
    return found


def _styles() -> Markup:
    """Return the CSS of a report."""
    names = ("base", "tables", "result", "class", "print")
    return Markup("".join((_STYLES / f"{name}.css").read_text(encoding="utf-8") for name in names))


def _sentence(verdict: verdicts.Verdict) -> Markup:
    """Names are isolated, so that right-to-left ones don't reorder the sentence."""
    names = map(Markup("<strong><bdi>{}</bdi></strong>").format, verdict.names)
    return escape(verdict.sentence).format(*names)


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _date(moment: datetime | str) -> str:
    moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    return f"{moment.day} {moment:%B %Y at %H:%M} UTC"


def _shaded(text: str, spans: Sequence[Json]) -> Iterator[tuple[Json, str, str, int]]:
    """Yield each span with its words, the space after them, and its shade from 0 to 3."""
    sizes = sorted(abs(span["weight"]) for span in spans)
    steps = [sizes[int(share * (len(sizes) - 1))] for share in _SHADES] if sizes else []
    for span in spans:
        whole, size = text[span["start"] : span["end"]], abs(span["weight"])
        words = whole.rstrip()
        yield span, words, whole[len(words) :], sum(size >= step for step in steps) if size else 0
