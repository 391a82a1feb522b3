"""Walks XML or HTML as a stream of events: no tree, no outside entities, bounded depth and size."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Self

from lxml import etree

from whowrote.errors import InvalidError, TooLargeError
from whowrote.io.containers.archives import Zip
from whowrote.io.model import Document
from whowrote.io.place import Place

Attributes = Mapping[str, str]

MAX_ELEMENTS = 4_000_000
_SPACES = re.compile(r"[ \t\r\n\f]+")
_SLICE = 1 << 18


def local(name: str) -> str:
    """Return an XML name without its namespace."""
    return name.rpartition("}")[2]


def attribute(attributes: Attributes, name: str) -> str | None:
    """An attribute in whichever namespace."""
    return next((value for key, value in attributes.items() if local(key) == name), None)


def as_one_or_split(parts: list[Document], text: str, bodies: int, place: Place) -> list[Document]:
    """A file's parts if they have several authors who are wanted, and else its whole `text`."""
    are_wanted = place.context.labelled and not place.options.author
    if are_wanted and len({part.author for part in parts}) > 1:
        return parts
    if bodies > 1:
        place.warn(
            "texts_joined",
            f"{place} has {bodies:,} bodies, which were read as one text. "
            "If they are by several authors, split the file.",
        )
    first = parts[0] if parts else Document("")
    return [first._replace(text=text, title=first.title if len(parts) == 1 else None)]


class Walker:
    """A target for lxml's parsers. Subclasses say what to enter, and write what they keep."""

    max_depth = 200
    max_elements = MAX_ELEMENTS

    def __init__(self, place: Place) -> None:
        # lxml keeps its target in a cycle, which must not hold a blob and its temporary file.
        self.place = Place(place.origin, place.context)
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
        if self._length > self.place.limits.text_characters:
            raise self.place.text_too_long()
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
            raise self.place.too_large(f"has over {self.max_elements:,} elements. Split it.")
        if len(self.path) + self._skipped_depth >= self.max_depth:
            detail = f"{self.place}: elements may be nested {self.max_depth} deep. Send it as text."
            raise TooLargeError("nested_too_deeply", detail)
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

    def walk_xml(self, source: str | Iterable[bytes], encoding: str | None = None) -> Self:
        parser = etree.XMLParser(
            target=self,
            encoding="utf-8" if isinstance(source, str) else encoding,
            resolve_entities="internal",
            load_dtd=False,
            no_network=True,
        )
        self._feed(parser, source, "XML")
        # An entity from a DTD that is not loaded is only a warning to lxml, but a hole in the text.
        for entry in parser.feed_error_log:
            if "ENTITY" in entry.type_name:
                raise self._broken("XML", entry.line, entry.type_name)
        return self

    def walk_html(self, source: str) -> Self:
        parser = etree.HTMLParser(target=self, encoding="utf-8", no_network=True, huge_tree=True)
        self._feed(parser, source, "HTML")
        return self

    def _feed(self, parser: Any, source: str | Iterable[bytes], kind: str) -> None:
        try:
            for block in _slices(source) if isinstance(source, str) else source:
                parser.feed(block)
            parser.close()
        except etree.XMLSyntaxError as error:
            raise self._broken(kind, error.lineno or 1, str(error)) from None

    def _broken(self, kind: str, line: int, message: str) -> InvalidError:
        if "entity" in message.lower():
            return InvalidError(
                "invalid_xml",
                f"{self.place}, line {line}: an entity is undefined, external or expands too far. "
                "Write out its characters, and a bare & as &amp;.",
            )
        return InvalidError(
            "invalid_xml",
            f"{self.place} is not well-formed {kind} at line {line}. Mend it, or set `format` to "
            "html for a lenient reading.",
        )


def _slices(text: str) -> Iterable[bytes]:
    return (text[start : start + _SLICE].encode() for start in range(0, len(text), _SLICE))


def find_all(package: Zip, path: str, tag: str) -> list[dict[str, str]]:
    """The attributes of every element with one tag, in a part that may be missing."""
    if not package.has(path):
        return []
    return _Finder(package.blob, tag).walk_xml(package.part(path).blocks()).found


class _Finder(Walker):
    max_elements = 100_000

    def __init__(self, place: Place, tag: str) -> None:
        super().__init__(place)
        self._tag = tag
        self.found: list[dict[str, str]] = []

    def enter(self, tag: str, attributes: Attributes) -> bool:
        if tag == self._tag:
            self.found.append(dict(attributes))
        return True
