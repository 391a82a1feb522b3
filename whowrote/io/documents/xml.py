"""TEI and other XML: the body, not the header. Word's and OpenDocument's flat XML come here too."""

import re

from whowrote.errors import TooLargeError
from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.documents.entities import resolve_entities
from whowrote.io.documents.html import HtmlText, declared_charset
from whowrote.io.documents.hyphens import join_broken_words
from whowrote.io.documents.markup import Attributes, Walker, markup_limit, slices
from whowrote.io.documents.opendocument import OpenDocumentText
from whowrote.io.documents.tei_header import TeiHeader
from whowrote.io.documents.word import WordStyles, WordText
from whowrote.io.encodings.decoding import read_text
from whowrote.io.failures import NoTextError
from whowrote.io.model import Document

MAX_ENTITIES = 1_000_000

_HEADERS = {"teiheader", "header", "meta", "metadata", "info", "facsimile", "standoff"}
# What an editor, a printer or a second thought added or struck out.
_APPARATUS = {"note", "fw", "del", "figdesc", "desc", "binary", "bindata"}
_TEI_APPARATUS = {"listbibl", "divgen", "surplus", "rt", "witdetail", "wit", "metamark"}
_DRAMA = {"speaker", "stage", "castlist"}
_GENERATED_DIVISIONS = {"contents", "toc", "index", "bibliography", "notes", "apparatus"}
_ALTERNATIVES = {"choice", "app"}
_PARAGRAPHS = {"p", "para", "head", "div", "lg", "sp", "ab", "list", "table", "body"}
_LINES = {"l", "item", "row", "speaker", "br"}
_MILESTONES = {"lb", "pb", "cb"}
_INLINE = set(
    """hi emph emphasis em i b u strong span a ref seg foreign name persname placename rs q said w c
    pc g add supplied unclear choice app lem rdg sic corr orig reg abbr expan ex""".split()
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
_HYPHEN_AT_A_LINE_END = re.compile(r"(?<=[^\W\d][-¬])[ \t\r]*\n\s*(?=[^\W\d])")
_OPEN_DOCUMENT = re.compile(r"<(?:\w+:)?document(?:-content)?\s[^>]*opendocument")


def read_xml(blob: Blob, context: Context) -> list[Document]:
    """One document; or, for a corpus of TEI documents by several authors, each of them."""
    origin = blob.origin
    source = read_text(blob, context, markup_limit(context), declared_charset(blob))
    opening = source[:20_000]
    if _XHTML.search(source, 0, 2000) and not source[:2000].count("<TEI"):
        return [Document(HtmlText(origin, context).read(source))]
    if source.count("&") - source.count("&#") > MAX_ENTITIES:
        raise TooLargeError(
            "document_too_large", f"{origin} has over {MAX_ENTITIES:,} entities. Split it."
        )
    if (
        (root := _ROOT.search(opening))
        and _CATALOGUE.search(root[0])
        and not context.options.format
    ):
        raise NoTextError("no_text", f"{origin} is a catalogue record or a schema, with no text.")
    source = resolve_entities(_DECLARATION.sub("", source), origin, context)
    office: Walker | None = None
    if _WORD.search(opening):
        styles = WordStyles(origin, context)
        styles.walk_xml(slices(source), "utf-8")
        office = WordText(origin, context, styles)
    elif _OPEN_DOCUMENT.search(opening):
        office = OpenDocumentText(origin, context)
    if office:
        office.walk_xml(slices(source), "utf-8")
        return [Document(office.text().strip())]
    return _read_edition(source, origin, context, is_tei=_TEI.search(opening) is not None)


def _read_edition(source: str, origin: str, context: Context, *, is_tei: bool) -> list[Document]:
    container = "body" if _BODY.search(source) else "text" if _TEXT.search(source) else None
    walker = _XmlText(origin, context, container, is_tei)
    walker.walk_xml(slices(source), "utf-8")
    if container and not walker.pieces and not (is_tei and walker.containers):
        # The tag was in a comment, or in embedded markup.
        walker = _XmlText(origin, context, None, is_tei)
        walker.walk_xml(slices(source), "utf-8")
    if walker.includes:
        includes = ", ".join(repr(path[:80]) for path in walker.includes[:10])
        detail = f"{origin} includes other files, which were not loaded: {includes}."
        if not walker.pieces:
            raise NoTextError("no_text", f"{detail} It has no text of its own.")
        context.warn("include_skipped", f"{detail} Send them as files of their own.")
    if walker.is_drama:
        context.warn(
            "markup_removed",
            f"{origin}: speakers' labels, stage directions and the cast were left out.",
        )
    members = walker.documents()
    if (
        len({member.author for member in members}) > 1
        and context.labelled
        and not context.options.author
    ):
        return members
    if walker.containers > 1:
        context.warn(
            "texts_joined",
            f"{origin} has {walker.containers:,} bodies, which were read as one text. "
            "If they are by several authors, split the file.",
        )
    text = walker.text().strip()
    first = members[0] if members else Document("")
    title = first.title if len(members) == 1 else None
    return [first._replace(text=_mended(text) if is_tei else text, title=title)]


def _is_editorial(attributes: Attributes) -> bool:
    return any("editor" in attributes.get(name, "") for name in ("resp", "type"))


def _mended(text: str) -> str:
    return join_broken_words(text, is_edition=True)


class _XmlText(Walker):
    def __init__(self, origin: str, context: Context, container: str | None, is_tei: bool) -> None:
        super().__init__(origin, context)
        self.containers = 0
        self.includes: list[str] = []
        self.is_drama = False
        self._container, self._is_tei = container, is_tei
        self._inside = 0 if container else 1
        self._headers: list[tuple[TeiHeader, int]] = []  # each with where its text begins
        self._header_depth: int | None = None
        self._running = 0
        # For each open element: whether it has text of its own so far, and whether a child.
        self._has_text = [False]
        self._has_child = [False]
        self._just_left = ""
        self._in_broken_word = False

    def documents(self) -> list[Document]:
        """The text under each header. One that names no author has that of the corpus."""
        found, outer = [], self._headers[0][0].author() if self._headers else (None, None)
        ends = [start for _, start in self._headers[1:]]
        for (header, start), end in zip(self._headers, [*ends, None], strict=False):
            if text := "".join(self.pieces[start:end]).strip():
                author, key = header.author() if header.author()[0] else outer
                text = _mended(text) if ends else ""
                found.append(Document(text, author, header.title(), key))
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
        if tag in _MILESTONES:
            self._break(tag, attributes)
        elif tag == "w" and self._just_left in ("w", "pc"):
            self.gap(" ")
        else:
            self._separate(tag)
            if tag in _SPACED and self._just_left in _SPACED:
                self.gap(" ")
        self._running += tag in _RUNNING
        self._has_child[-1] = True
        self._has_text.append(False)
        self._has_child.append(False)
        return True

    def _is_kept(self, tag: str, attributes: Attributes) -> bool:
        if not self.path:
            return True
        parent = self.path[-1]
        is_header = tag in _HEADERS or (tag == "head" and len(self.path) == 1)
        if tag in _APPARATUS or (is_header and not self._in_container()):
            return False
        if parent in _ALTERNATIVES and self._has_child[-1]:
            return False
        if tag == "include" and "href" in attributes:
            self.includes.append(attributes["href"])
            return False
        if not self._is_tei:
            return True
        self.is_drama |= tag in _DRAMA and self._inside > 0
        kind = attributes.get("type", "").lower()
        return not (
            tag in _DRAMA
            or tag in _TEI_APPARATUS
            or (tag == "bibl" and (parent in ("cit", "epigraph") or "n" in attributes))
            or (tag == "bibl" and self._just_left == "quote")
            or (tag.startswith(("div", "list")) and kind in _GENERATED_DIVISIONS)
            or (tag in ("head", "argument") and _is_editorial(attributes))
            or (tag == "ref" and kind == "noteanchor")
        )

    def _break(self, tag: str, attributes: Attributes) -> None:
        has_hyphen = (
            self._is_tei and bool(self.pieces) and self.pieces[-1].endswith(tuple("-¬\xad⸗"))
        )
        is_joined = attributes.get("break") == "no" or attributes.get("type") == "inWord"
        self._in_broken_word |= is_joined
        if self._in_broken_word:
            self._gap = ""
            if has_hyphen and is_joined:
                self.pieces[-1] = self.pieces[-1][:-1]
        elif tag == "lb" or has_hyphen:
            self.gap("\n")

    def leave(self, tag: str) -> None:
        if self._header_depth is not None:
            self._headers[-1][0].leave(len(self.path))
            self._header_depth = (
                None if self._header_depth == len(self.path) else self._header_depth
            )
            return
        tag = tag.lower()
        self._has_text.pop()
        self._has_child.pop()
        self._inside -= tag == self._container
        self._running -= tag in _RUNNING
        self._just_left = tag
        if tag not in _MILESTONES:
            self._separate(tag)

    def characters(self, text: str) -> None:
        if self._header_depth is not None:
            self._headers[-1][0].characters(text)
            return
        if not self._inside or (self.path and self.path[-1] in _ALTERNATIVES):
            return
        if self._in_broken_word or (self.path[-1:] == ["subst"] and text.isspace()):
            text = text.lstrip()
        if text and not text.isspace():
            self._has_text[-1] = True
            self._in_broken_word, self._just_left = False, ""
        for number, line in enumerate(
            _HYPHEN_AT_A_LINE_END.split(text) if self._is_tei else [text]
        ):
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
