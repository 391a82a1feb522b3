"""TEI and other XML: the body, not the header. Word's and OpenDocument's flat XML come here too."""

import re
from dataclasses import dataclass

from whowrote.io.blob import Blob
from whowrote.io.documents import corpora
from whowrote.io.documents.entities import resolve_entities
from whowrote.io.documents.html import HtmlText, read_markup
from whowrote.io.documents.markup import Attributes, Walker, as_one_or_split
from whowrote.io.documents.opendocument import OpenDocumentText
from whowrote.io.documents.tei_header import TeiHeader
from whowrote.io.documents.typesetting import join_broken_words
from whowrote.io.documents.word import WordStyles, WordText
from whowrote.io.model import Document
from whowrote.io.place import NoTextError, Place

MAX_ENTITIES = 1_000_000

_HEADERS = {"teiheader", "header", "meta", "metadata", "info", "facsimile", "standoff"}
# What an editor, a printer or a second thought added or struck out.
_APPARATUS = {"note", "fw", "del", "figdesc", "desc", "binary", "bindata"}
_TEI_APPARATUS = {"listbibl", "divgen", "surplus", "rt", "witdetail", "wit", "metamark", "am"}
_TEI_APPARATUS |= {"listwit", "listplace", "listorg", "listevent", "listrelation", "listapp"}
_DRAMA = {"speaker", "stage", "castlist", "listperson"}
_GENERATED_DIVISIONS = {"contents", "toc", "index", "bibliography", "notes", "apparatus"}
_GENERATED_DIVISIONS |= {"cast", "castlist", "dramatis_personae", "dramatis personae"}
_ALTERNATIVES = {"choice", "app", "rdggrp"}
_PARAGRAPHS = {"p", "para", "head", "div", "lg", "sp", "ab", "list", "table", "body"}
_LINES = {"l", "item", "row", "speaker", "br"}
_MILESTONES = {"lb", "pb", "cb", "gb"}
_NO_READINGS = {*_MILESTONES, "milestone", "anchor", "rdggrp"}
_INLINE = set(
    """hi emph emphasis em i b u strong span a ref seg foreign name persname placename rs q said w c
    pc g add supplied unclear choice app lem rdg rdggrp sic corr orig reg abbr expan ex""".split()
)
# In TEI all that stands in one of these is inline.
_RUNNING = {"p", "l", "head", "ab", "item", "cell", "salute", "signed", "dateline", "trailer"}
# Two of these side by side have a space between them, even if the file has none.
_SPACED = {"s", "cl", "phr", "quote", "cit", "label", "cell", "forename", "surname", "tok"}
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
_BODY = re.compile(r"<(?:\w+:)?body[\s>]", re.I)
_TEXT = re.compile(r"<(?:\w+:)?text[\s>]", re.I)
_XHTML = re.compile(r"<html[\s>]")
_TEI = re.compile(r"<(?:\w+:)?(?:TEI|TEI\.2|teiCorpus)[\s>]", re.I)
_WORD = re.compile(
    r"<(?:\w+:)?(?:package|wordDocument|document)\s[^>]*(?:xmlPackage|word(?:processing)?ml)"
)
_ROOT = re.compile(r"<[^\W\d][^<>]*")
_CATALOGUE = re.compile(
    r"\A<(?:\w+:)?(?:textgroup|TextInventory|mets|mods|dc|dublin_core|RDF|stylesheet|schema|grammar)"
    r"(?:\s|\Z)|chs\.harvard\.edu/xmlns/cts.*urn=|\A<package\s.*idpf\.org/2007/opf",
    re.DOTALL,
)
_HYPHENS = ("-", "¬", "\xad", "⸗")
_HYPHEN_AT_A_LINE_END = re.compile(r"(?<=[^\W\d][-¬])[ \t\r]*\n\s*(?=[^\W\d])")
_EDITION = re.compile(r"""<div\d?\s[^<>]{0,500}\btype=["']edition""")
_LONG_GAP = re.compile("word|line|page|para|span")
_OPEN_DOCUMENT = re.compile(r"<(?:\w+:)?document(?:-content)?\s[^>]*opendocument")


def read_xml(blob: Blob) -> list[Document]:
    """One document; or, for a corpus of TEI documents by several authors, each of them."""
    source = read_markup(blob)
    opening = source[:20_000]
    if _XHTML.search(source, 0, 2000) and not source[:2000].count("<TEI"):
        return [Document(HtmlText(blob).read(source))]
    root = _ROOT.search(opening)
    if root and root[0].lower() == "<blog" and (posts := corpora.blog_posts(source)):
        return posts
    if source.count("&") - source.count("&#") > MAX_ENTITIES:
        raise blob.too_large(f"has over {MAX_ENTITIES:,} entities. Split it.")
    if root and _CATALOGUE.search(root[0]) and not blob.options.format:
        raise NoTextError("no_text", f"{blob} is a catalogue record or a schema, with no text.")
    source = resolve_entities(_DECLARATION.sub("", source), blob)
    if _WORD.search(opening):
        office: Walker = WordText(blob, WordStyles(blob).walk_xml(source))
    elif _OPEN_DOCUMENT.search(opening):
        office = OpenDocumentText(blob)
    else:
        return _read_edition(source, blob, is_tei=_TEI.search(opening) is not None)
    return [Document(office.walk_xml(source).text().strip())]


def _read_edition(source: str, place: Place, *, is_tei: bool) -> list[Document]:
    container = "body" if _BODY.search(source) else "text" if _TEXT.search(source) else None
    walker = _XmlText(place, container, is_tei)
    walker.has_original = "translation" in source and bool(_EDITION.search(source))
    walker.walk_xml(source)
    if container and not walker.pieces and not (is_tei and walker.containers):
        # The tag was in a comment, or in embedded markup.
        walker = _XmlText(place, None, is_tei).walk_xml(source)
    if walker.includes:
        includes = ", ".join(repr(path[:80]) for path in walker.includes[:10])
        detail = f"{place} includes other files, which were not loaded: {includes}."
        if not walker.pieces:
            raise NoTextError("no_text", f"{detail} It has no text of its own.")
        place.warn("include_skipped", f"{detail} Send them as files of their own.")
    if walker.is_drama:
        detail = f"{place}: speakers' labels, stage directions and the cast were left out."
        place.warn("markup_removed", detail)
    text = _mended(walker.text().strip()) if is_tei else walker.text().strip()
    if corpora.WORD_IN_AN_ATTRIBUTE.search(source, 0, 50_000):
        spoken = corpora.joined(corpora.AttributeWords(place).walk_xml(source).pieces)
        if len(spoken) > len(text) or "<alto" in source[:2000].lower():
            text = spoken
            place.warn("markup_removed", f"{place}: only the words in attributes were read.")
    return as_one_or_split(walker.documents(), text, walker.containers, place)


def _is_editorial(attributes: Attributes) -> bool:
    return any("editor" in attributes.get(name, "") for name in ("resp", "type"))


def _mended(text: str) -> str:
    return join_broken_words(text, is_edition=True)


@dataclass(slots=True)
class _Readings:
    """An open `choice` or `app`: where its text begins, and the tag of the reading taken."""

    start: int
    gap: str
    taken: str = ""


class _XmlText(Walker):
    def __init__(self, place: Place, container: str | None, is_tei: bool) -> None:
        super().__init__(place)
        self.containers = 0
        self.includes: list[str] = []
        self.is_drama = False
        self.has_original = False  # whether a translation in the file stands beside its original
        self._divisions: set[str] = set()  # their types
        self._readings: list[_Readings] = []
        self._container, self._is_tei = container, is_tei
        self._inside = 0 if container else 1
        self._headers: list[tuple[TeiHeader, int]] = []  # each with where its text begins
        self._header_depth: int | None = None
        self._running = 0
        self._has_text = [False]  # for each open element, whether it has text of its own so far
        self._just_left = ""
        self._in_broken_word = False

    def documents(self) -> list[Document]:
        """The text under each header. One that names no author has that of the corpus."""
        documents = [header.document(self._divisions) for header, _ in self._headers]
        if len(documents) < 2:
            return documents
        found, starts = [], [start for _, start in self._headers]
        for own, start, end in zip(documents, starts, [*starts[1:], None], strict=True):
            if text := "".join(self.pieces[start:end]).strip():
                named = own if own.author else documents[0]
                found.append(named._replace(text=_mended(text), title=own.title))
        return found

    def enter(self, tag: str, attributes: Attributes) -> bool:
        tag = tag.lower()
        if self._header_depth is not None:
            return self._headers[-1][0].enter(tag, attributes, self.path)
        if tag == "teiheader" and self.path and not self._in_container():
            self._headers.append((TeiHeader(), len(self.pieces)))
            self._header_depth = len(self.path)
            return True
        if not self._is_kept(tag, attributes):
            return False
        if tag == self._container:
            self.containers += not self._inside
            self._inside += 1
        if tag in _MILESTONES or (tag == "milestone" and "break" in attributes):
            self._break(tag, attributes)
        elif tag == "w" and self._just_left in ("w", "pc"):
            self.gap(" ")
        else:
            self._separate(tag)
            if tag in _SPACED and self._just_left in _SPACED:
                self.gap(" ")
        self._running += tag in _RUNNING
        if tag in ("choice", "app"):
            self._readings.append(_Readings(len(self.pieces), self._gap))
        self._has_text.append(False)
        return True

    def _is_kept(self, tag: str, attributes: Attributes) -> bool:
        if not self.path:
            return True
        parent = self.path[-1].lower()
        is_header = tag in _HEADERS or (tag == "head" and len(self.path) == 1)
        if tag in _APPARATUS or (is_header and not self._in_container()):
            return False
        is_a_reading = parent in _ALTERNATIVES and tag not in _NO_READINGS
        if is_a_reading and self._readings and not self._takes_reading(tag):
            return False
        if tag == "include" and "href" in attributes:
            self.includes.append(attributes["href"])
            return False
        if not self._is_tei:  # A date that is no part of a sentence is a record's field.
            return tag != "date" or self._has_text[-1] or parent in _RUNNING or parent == "para"
        if tag == "gap":  # Lost letters leave their word whole, whatever describes them.
            if _LONG_GAP.search(attributes.get("extent", "") + attributes.get("unit", "")):
                self.gap(" ")
            return False
        self.is_drama |= tag in _DRAMA and self._inside > 0
        kind = attributes.get("type", "").lower()
        if tag.startswith("div") or tag == "text":
            self._divisions.add(kind)
        return not (
            tag in _DRAMA
            or (self.has_original and kind in ("translation", "commentary"))
            or tag in _TEI_APPARATUS
            or (tag == "bibl" and (parent in ("cit", "epigraph") or "n" in attributes))
            or (tag == "bibl" and self._just_left == "quote")
            or (tag.startswith(("div", "list")) and kind in _GENERATED_DIVISIONS)
            or (tag in ("head", "argument") and _is_editorial(attributes))
            or (tag == "ref" and kind == "noteanchor")
        )

    def _takes_reading(self, tag: str) -> bool:
        """The first reading stands, unless a later one is the editor's choice."""
        readings = self._readings[-1]
        if readings.taken and (tag != "lem" or readings.taken == "lem"):
            return False
        if readings.taken:
            del self.pieces[readings.start :]
            self._gap = readings.gap
        readings.taken = tag
        return True

    def _break(self, tag: str, attributes: Attributes) -> None:
        has_hyphen = self._is_tei and bool(self.pieces) and self.pieces[-1].endswith(_HYPHENS)
        is_joined = attributes.get("break") == "no" or attributes.get("type") == "inWord"
        self._in_broken_word |= is_joined
        if self._in_broken_word:
            self._gap = ""
            if has_hyphen and is_joined:
                self.pieces[-1] = self.pieces[-1][:-1]
        elif tag == "lb" or has_hyphen:
            self.gap("\n")
        elif attributes.get("break") == "yes":
            self.gap(" ")

    def leave(self, tag: str) -> None:
        if self._header_depth is not None:
            self._headers[-1][0].leave(len(self.path))
            if self._header_depth == len(self.path):
                self._header_depth = None
            return
        tag = tag.lower()
        self._has_text.pop()
        if tag in ("choice", "app"):
            self._readings.pop()
        self._inside -= tag == self._container
        self._running -= tag in _RUNNING
        self._just_left = tag
        if tag not in _MILESTONES:
            self._separate(tag)

    def characters(self, text: str) -> None:
        if self._header_depth is not None:
            self._headers[-1][0].characters(text)
            return
        parent = self.path[-1].lower() if self.path else ""
        if not self._inside or parent in _ALTERNATIVES:
            return
        is_indentation = parent == "subst" or (parent == "expan" and "\n" in text)
        if self._in_broken_word or (is_indentation and text.isspace()):
            text = text.lstrip()
        if text and not text.isspace():
            self._has_text[-1] = True
            self._in_broken_word, self._just_left = False, ""
        may_break = self._is_tei and "\n" in text
        for number, line in enumerate(_HYPHEN_AT_A_LINE_END.split(text) if may_break else [text]):
            if number:
                self.gap("\n")
            self.write_flowing(line)

    def _in_container(self) -> bool:
        return bool(self._container and self._inside)

    def _separate(self, tag: str) -> None:
        """An unknown element is a block, unless it stands within its parent's text."""
        if tag in _PARAGRAPHS:
            self.gap("\n\n")
        elif tag in _LINES:
            self.gap("\n")
        elif not (tag in _INLINE or self._has_text[-1] or (self._is_tei and self._running)):
            self.gap(" " if self.path and self.path[-1] in _PARAGRAPHS - {"body", "div"} else "\n")
