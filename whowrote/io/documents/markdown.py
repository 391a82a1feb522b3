"""Markdown without its marks, link targets, footnotes and front matter."""

import re

from markdown_it import MarkdownIt

from whowrote.io.blob import Blob
from whowrote.io.documents.html import HtmlText
from whowrote.io.encodings.decoding import read_text

# Each mark or line may become a token of several hundred bytes.
MAX_MARKS = 400_000
MAX_LINKS = 50_000
_MAX_DEPTH = 100
_FRONT_MATTER = re.compile(r"\A(---|\+\+\+)[ \t]*\r?\n[\w-]+ ?[:=].*?\n(\1|\.\.\.)\s*?\n", re.S)
_FOOTNOTE = re.compile(r"^\[\^[\w-]{1,40}\]:.*|\[\^[\w-]{1,40}\]", re.MULTILINE)
# Indented lines are paragraphs in a manuscript, not code.
_PARSER = MarkdownIt(
    "js-default", {"html": True, "breaks": True, "maxNesting": _MAX_DEPTH}
).disable("code")


def read_markdown(blob: Blob) -> str:
    """Return the text of a Markdown file, without its marks and front matter."""
    source = _FRONT_MATTER.sub("", read_text(blob))
    if sum(map(source.count, "\n\r*_[<>`|~&\\")) > MAX_MARKS or source.count("[") > MAX_LINKS:
        fault = "has too many lines and Markdown marks. Split it, or set `format` to text."
        raise blob.too_large(fault)
    source = _FOOTNOTE.sub("", source)
    tokens = _PARSER.parse(source)
    if any(token.level >= _MAX_DEPTH - 1 for token in tokens):  # The parser drops what is deeper.
        raise blob.too_large("is nested too deeply. Set `format` to text.", "nested_too_deeply")
    return HtmlText(blob).read(_PARSER.renderer.render(tokens, _PARSER.options, {}))
