"""The manual: the project's Markdown pages, as HTML."""

import re
from functools import cache
from html import escape
from itertools import pairwise
from pathlib import Path

from whowrote.errors import NotFoundError

# A wheel holds the pages beside this module, and a checkout has them at its root.
_PACKED = Path(__file__).with_name("manual_pages")
_ROOT = _PACKED if _PACKED.is_dir() else Path(__file__).parents[2]
_FIRST = "README.md"
# Where a term is looked for first: the pages for readers, and then the reference.
_SEARCHED_FIRST = ("docs/page.md", "docs/glossary.md", "docs/api.md")
_FRAME = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title} · whowrote manual</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="{up}static/icon.svg">
<link rel="stylesheet" href="{up}static/answers/base.css">
<link rel="stylesheet" href="{up}static/answers/tables.css">
<link rel="stylesheet" href="{up}static/css/manual.css"></head>
<body><main><nav><a href="{up}">whowrote</a> · <a href="{up}manual">Manual</a></nav>
{body}</main></body></html>"""


@cache
def _files() -> dict[str, Path]:
    """Only these are ever read, whatever name is asked for."""
    found = [_ROOT / _FIRST, _ROOT / "CHANGELOG.md", *sorted(_ROOT.glob("docs/*.*"))]
    return {path.relative_to(_ROOT).as_posix(): path for path in found if path.is_file()}


def picture(name: str) -> bytes | None:
    """Return one of the manual's pictures, if there is one of this name."""
    return _files()[name].read_bytes() if name.endswith(".png") and name in _files() else None


@cache
def page(name: str) -> str:
    """Return a page. Its address is its path in the project, so its links hold as they are."""
    from markdown_it import MarkdownIt

    if not name.endswith(".md") or name not in _files():
        raise NotFoundError("route_not_found", "The manual has no such page. It starts at /manual.")
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens, titles = parser.parse(_files()[name].read_text(encoding="utf-8")), []
    for token, following in pairwise(tokens):
        token.attrs.pop("style", None)  # A column's alignment, which the page's policy forbids.
        if token.type == "heading_open":
            token.attrs["id"] = _anchor(following.content)
            titles.append(following.content)
    body = parser.renderer.render(tokens, parser.options, {})
    body = re.sub("<(table|pre)>", r'<\1 tabindex="0">', body)
    return _FRAME.format(title=escape(titles[0]), up="../" * (name.count("/") + 1), body=body)


def find(term: str) -> str:
    """Return the address of the section that explains a term: by its heading, or in a table."""
    heading = re.compile(rf"^#+ (.*\b{re.escape(term)}\b.*)", re.I | re.M)
    row = re.compile(rf"^(\|[^|\n]*)?\|[^|\n]*`{re.escape(term)}`", re.M)
    names = [name for name in dict.fromkeys([*_SEARCHED_FIRST, *_files()]) if name.endswith(".md")]
    for pattern in (heading, row) if term else ():
        for name in names:
            text = _files()[name].read_text(encoding="utf-8")
            if found := pattern.search(text):
                section = re.findall(r"^#+ (.*)", text[: found.end()], re.M)[-1]
                return f"{name}#{_anchor(section)}"
    return _FIRST


def _anchor(heading: str) -> str:
    """As code hosts name a heading, so that the pages' links to sections hold here too."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
