"""Walks XML or HTML as a stream of events: no tree, no outside entities, bounded depth and size."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from lxml import etree

from whowrote.errors import InvalidError, TooLargeError
from whowrote.io.context import Context
from whowrote.io.model import Document

Attributes = Mapping[str, str]

MAX_ELEMENTS = 4_000_000
# Tags and embedded pictures make a file longer than its text.
MIN_MARKUP_CHARACTERS = 1 << 24
_SPACES = re.compile(r"[ \t\r\n\f]+")
_SLICE = 1 << 18


def markup_limit(context: Context) -> int:
    """Return the most characters that a document may have, tags included."""
    return max(3 * context.limits.text_characters, MIN_MARKUP_CHARACTERS)


def local(name: str) -> str:
    """Return an XML name without its namespace."""
    return name.rpartition("}")[2]


def attribute(attributes: Attributes, name: str) -> str | None:
    """An attribute in whichever namespace."""
    return next((value for key, value in attributes.items() if local(key) == name), None)


def slices(text: str) -> Iterable[bytes]:
    """Cut a text into pieces of UTF-8 to feed a parser."""
    return (text[start : start + _SLICE].encode() for start in range(0, len(text), _SLICE))


def as_one_or_split(
    parts: list[Document], text: str, bodies: int, origin: str, context: Context
) -> list[Document]:
    """A file's parts if they have several authors who are wanted, and else its whole `text`."""
    if len({part.author for part in parts}) > 1 and context.labelled and not context.options.author:
        return parts
    if bodies > 1:
        context.warn(
            "texts_joined",
            f"{origin} has {bodies:,} bodies, which were read as one text. "
            "If they are by several authors, split the file.",
        )
    first = parts[0] if parts else Document("")
    return [first._replace(text=text, title=first.title if len(parts) == 1 else None)]


class Walker:
    """A target for lxml's parsers. Subclasses say what to enter, and write what they keep."""

    max_depth = 200
    max_elements = MAX_ELEMENTS

    def __init__(self, origin: str, context: Context) -> None:
        self.origin = origin
        self.context = context
        self.path: list[str] = []
        self.pieces: list[str] = []
        self._skipped_depth = 0
        self._elements = 0
        self._length = 0
        self._gap = ""

    def enter(self, tag: str, attributes: Attributes) -> bool:
        """Whether to look inside the element. `path` holds its ancestors."""
        return True

    def leave(self, tag: str) -> None:
        """The end of an element that was entered."""

    def characters(self, text: str) -> None:
        """Text inside entered elements."""

    def write(self, text: str) -> None:
        if self._gap and self.pieces:
            text = self._gap + text
        self._gap = ""
        self._length += len(text)
        if self._length > self.context.limits.text_characters:
            raise self.context.text_too_long(self.origin)
        self.pieces.append(text)

    def write_flowing(self, text: str) -> None:
        """Writes text in which a run of white space is one space, as in a browser."""
        is_flat = "  " not in text and text.isprintable()
        flat = text if is_flat else _SPACES.sub(" ", text)
        if flat.startswith(" "):
            self.gap(" ")
        if words := flat.strip(" "):
            self.write(words)
            if flat.endswith(" "):
                self.gap(" ")

    def gap(self, space: str) -> None:
        """White space that counts only if more text follows. The widest of several wins."""
        if (len(space), space != " ") > (len(self._gap), self._gap != " ") or not self._gap:
            self._gap = space

    def line_break(self) -> None:
        self.gap("\n\n" if self._gap.startswith("\n") else "\n")

    def start(self, tag: str, attributes: Attributes) -> None:
        self._elements += 1
        if self._elements > self.max_elements:
            raise TooLargeError(
                "document_too_large",
                f"{self.origin} has over {self.max_elements:,} elements. Split it.",
            )
        if len(self.path) + self._skipped_depth >= self.max_depth:
            raise TooLargeError(
                "nested_too_deeply",
                f"{self.origin}: elements may be nested {self.max_depth} deep. Send it as text.",
            )
        if self._skipped_depth or not self.enter(name := local(tag), attributes):
            self._skipped_depth += 1
        else:
            self.path.append(name)

    def end(self, tag: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
        elif self.path:
            self.leave(self.path.pop())

    def data(self, text: str) -> None:
        if not self._skipped_depth:
            self.characters(text)

    def close(self) -> None:
        """lxml calls this at the end."""

    def text(self) -> str:
        return "".join(self.pieces)

    def start_anew(self) -> None:
        """Forgets what was written, for a file that holds many texts."""
        self.pieces, self._length, self._gap = [], 0, ""

    def walk_xml(self, blocks: Iterable[bytes], encoding: str | None = None) -> None:
        parser = etree.XMLParser(
            target=self,
            encoding=encoding,
            resolve_entities="internal",
            load_dtd=False,
            no_network=True,
        )
        self._feed(parser, blocks, "XML")
        # An entity from a DTD that is not loaded is only a warning to lxml, but a hole in the text.
        for entry in parser.feed_error_log:
            if "ENTITY" in entry.type_name:
                raise self._broken("XML", entry.line, entry.type_name)

    def walk_html(self, blocks: Iterable[bytes]) -> None:
        parser = etree.HTMLParser(target=self, encoding="utf-8", no_network=True, huge_tree=True)
        self._feed(parser, blocks, "HTML")

    def _feed(self, parser: Any, blocks: Iterable[bytes], kind: str) -> None:
        try:
            for block in blocks:
                parser.feed(block)
            parser.close()
        except etree.XMLSyntaxError as error:
            raise self._broken(kind, error.lineno or 1, str(error)) from None

    def _broken(self, kind: str, line: int, message: str) -> InvalidError:
        if "entity" in message.lower():
            return InvalidError(
                "invalid_xml",
                f"{self.origin}, line {line}: an entity is undefined, external or expands too far. "
                "Write out its characters, and a bare & as &amp;.",
            )
        return InvalidError(
            "invalid_xml",
            f"{self.origin} is not well-formed {kind} at line {line}. Mend it, or set `format` to "
            "html for a lenient reading.",
        )


class Finder(Walker):
    """Collects the attributes of every element with one tag."""

    max_elements = 100_000

    def __init__(self, origin: str, context: Context, tag: str) -> None:
        super().__init__(origin, context)
        self._tag = tag
        self.found: list[dict[str, str]] = []

    def enter(self, tag: str, attributes: Attributes) -> bool:
        if tag == self._tag:
            self.found.append(dict(attributes))
        return True
