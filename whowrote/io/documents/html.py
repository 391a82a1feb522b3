"""HTML as a reader sees it, less the navigation."""

import re

from whowrote.io.blob import Blob
from whowrote.io.documents.markup import Attributes, Walker
from whowrote.io.encodings.decoding import read_text
from whowrote.io.place import Place

_UNSEEN = {"title", "script", "style", "template", "noscript", "svg", "iframe", "xml", "rt", "rp"}
_UNSEEN |= {"del"}
_FURNITURE = {"nav", "footer", "select", "button"}
_PARAGRAPHS = {
    *("p", "h1", "h2", "h3", "h4", "h5", "h6", "blockquote", "pre", "ul", "ol", "dl", "table"),
    *("hr", "section", "article", "main", "header", "aside", "figure", "address", "body"),
}
_LINES = {"div", "li", "dt", "dd", "tr", "caption", "figcaption", "center", "summary", "form"}
_CHARSET = re.compile(
    rb"""<(?:meta\b[^>]{0,200}?charset|\?xml\b[^>]{0,200}?encoding)\s*=\s*["']?\s*([\w.:-]+)""",
    re.I,
)
_HIDDEN_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all", re.I)
_STYLE_SHEET = re.compile(r"<style\b(?![^<>]*media)[^<>]{0,200}>([^<]*)", re.I)
_MEDIA_RULE = re.compile(r"@media[^{}@]{0,200}\{(?:[^{}@]*+\{[^{}]*+\})*+")
_RULE = re.compile(r"(?:\A|(?<=\}))([^{}]*+)\{([^{}]*+)")
_CLASS_SELECTOR = re.compile(r"\s*\w*\.([\w-]+)\s*")
# Page numbers, notes and generated lists, as EPUB 3 and ARIA mark them.
_APPARATUS = re.compile(
    r"(?<![\w-])(?:doc-)?(?:pagebreak|page-?list|noteref|(?:foot|end|rear)notes?|toc|landmarks"
    r"|index|bibliography|loi|lot)(?![\w-])"
)
# The same in the pages of Project Gutenberg, Aozora Bunko, Word, pandoc and wikis.
_APPARATUS_NAME = re.compile(
    r"page-?num(?:ber)?|pageno|x-ebookmaker-pageno|linenum|fnanchor|transnote|toc|TOC|MsoToc\d"
    r"|csl-bib-body|mw-editsection|bibliographical_information|notation_notes|after_text"
)
# In XHTML these may be empty; to an HTML parser, all that follows is their content.
_EMPTY_RAW_ELEMENT = re.compile(r"<(?:title|script|style|textarea|iframe)\b[^<>]{0,500}/>", re.I)


def read_markup(blob: Blob) -> str:
    """Return the source of an HTML or XML file, whose opening may name its encoding."""
    declared = _CHARSET.search(blob.head, 0, 8192)
    return read_text(blob, blob.limits.markup_characters, declared and declared[1].decode())


def read_html(blob: Blob) -> str:
    """The text of a page."""
    return HtmlText(blob).read(read_markup(blob))


def _hidden_classes(source: str) -> set[str]:
    """The classes that the page's own style sheets hide, and never show again."""
    hidden, shown = set[str](), set[str]()
    for sheet in _STYLE_SHEET.findall(source[:200_000]):
        for selectors, rules in _RULE.findall(_MEDIA_RULE.sub("", sheet)):
            if _HIDDEN_STYLE.search(rules):
                simple = (_CLASS_SELECTOR.fullmatch(each[:200]) for each in selectors.split(","))
                hidden |= {match[1] for match in simple if match}
            elif "display" in rules or "visibility" in rules:
                shown |= set(re.findall(r"\.([\w-]+)", selectors))
    if 'class="main_text"' in source or "bibliographical_information" in source:
        hidden |= {"notes", "metadata"}  # Aozora Bunko's typists' notes and title block.
    return hidden - shown


class HtmlText(Walker):
    """Writes the text that a browser would show."""

    max_depth = 5000  # Old pages leave a tag open in every paragraph.

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._preformatted = 0
        self._hidden_classes: set[str] = set()

    def read(self, source: str) -> str:
        if source and not source.isspace():
            self._hidden_classes = _hidden_classes(source)
            self.walk_html(_EMPTY_RAW_ELEMENT.sub("", source))
        return self.text().strip()

    def enter(self, tag: str, attributes: Attributes) -> bool:
        if tag in _UNSEEN or tag in _FURNITURE:
            return False
        if attributes and tag not in ("html", "body") and self._is_left_out(attributes):
            return False
        if tag == "br":
            self.line_break()
        self._preformatted += tag == "pre"
        self._separate(tag)
        return True

    def _is_left_out(self, attributes: Attributes) -> bool:
        if "hidden" in attributes or _HIDDEN_STYLE.search(attributes.get("style", "")):
            return True
        if _APPARATUS.search(f"{attributes.get('epub:type', '')} {attributes.get('role', '')}"):
            return True
        classes = attributes.get("class", "").split()
        names = [*classes, attributes.get("id", "")]
        return any(map(_APPARATUS_NAME.fullmatch, names)) or bool(self._hidden_classes & {*classes})

    def leave(self, tag: str) -> None:
        self._preformatted -= tag == "pre"
        self._separate(tag)

    def characters(self, text: str) -> None:
        if self._preformatted:
            self.write(text)
        else:
            self.write_flowing(text)

    def _separate(self, tag: str) -> None:
        if tag in _PARAGRAPHS:
            self.gap("\n\n")
        elif tag in _LINES:
            self.gap("\n")
        elif tag in ("td", "th"):
            self.gap(" ")
