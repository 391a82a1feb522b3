"""WordprocessingML: the body of a DOCX file, or of Word's flat XML."""

import re

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import Zip
from whowrote.io.detection import word_part
from whowrote.io.documents.fields import Fields, is_generated
from whowrote.io.documents.markup import Attributes, Walker, attribute
from whowrote.io.place import Place

_REMOVED = ("del", "moveFrom")
# Earlier formatting, phonetic guides and equations.
_SKIPPED = frozenset({*_REMOVED, "pPrChange", "rPrChange", "rt", "tabs", "oMath", "oMathPara"})
# In a flat file these are no parts of their own.
_APART = frozenset(
    {"hdr", "ftr", "footnote", "endnote", "comments", "glossaryDocument", "annotation", "binData"}
)
_MARKS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_GENERATED_PARTS = ("Table of Contents", "Bibliographies")
_CONTENTS_STYLE = re.compile(r"toc ?(\d|heading)|table ?of ?figures", re.IGNORECASE)


def read_docx(blob: Blob) -> str:
    """A DOCX file's body. Notes, comments and page headers are other parts."""
    package, styles = Zip(blob, "docx"), WordStyles(blob)
    if package.has("word/styles.xml"):
        styles.walk_xml(package.part("word/styles.xml").blocks())
    body = package.part(word_part(package) or "")
    return WordText(blob, styles).walk_xml(body.blocks()).text().strip()


class WordStyles(Walker):
    """Finds the styles whose text is hidden, or is a line of a table of contents."""

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._style = ""
        self._parents: dict[str, str] = {}
        self._hides: dict[str, bool] = {}

    def enter(self, tag: str, attributes: Attributes) -> bool:
        if tag == "style":
            self._style = attribute(attributes, "styleId") or ""
        elif "style" in self.path[-2:]:
            value = attribute(attributes, "val") or ""
            if tag == "basedOn":
                self._parents[self._style] = value
            elif tag == "vanish" or (tag == "name" and _CONTENTS_STYLE.fullmatch(value)):
                self._hides.setdefault(self._style, _is_on(attributes))
        return tag != "body"

    def hides(self, style: str) -> bool:
        for step in range(10):
            if style in self._hides:
                return self._hides[style] and (step == 0 or not _CONTENTS_STYLE.fullmatch(style))
            if style not in self._parents:
                break
            style = self._parents[style]
        return _CONTENTS_STYLE.fullmatch(style) is not None


class WordText(Walker):
    """The body with tracked changes accepted, less what is hidden or generated."""

    def __init__(self, place: Place, styles: WordStyles) -> None:
        super().__init__(place)
        self._styles = styles
        self._fields = Fields()
        self._hidden_paragraphs = [False]
        self._joined_paragraphs: set[int] = set()  # the depths of those whose end was deleted
        self._is_hidden_run = self._needs_fallback = False
        self._generated_depth: int | None = None

    def enter(self, tag: str, attributes: Attributes) -> bool:
        parent = self.path[-1] if self.path else ""
        if parent in ("rPr", "pPr", "sdtPr", "docPartObj"):
            self._property(tag, parent, attributes)
            return tag == "docPartObj" or (tag == "rPr" and parent == "pPr")
        if tag == "p":
            self._hidden_paragraphs.append(False)
        elif tag == "r":
            self._is_hidden_run = self._hidden_paragraphs[-1]
        elif tag == "fldChar":
            kind = attribute(attributes, "fldCharType")
            steps = {"begin": self._fields.begin, "separate": self._fields.separate}
            steps.get(kind or "", self._fields.end)()
        elif tag == "fldSimple":
            return not is_generated(attribute(attributes, "instr") or "")
        elif tag in _MARKS and self._shows:
            self.write(_MARKS[tag])
        elif tag == "symEx":  # Word has an emoji as text only in the fallback.
            self._needs_fallback = True
        elif tag == "Fallback":  # Others repeat a text box, or say that Word is too old.
            is_needed, self._needs_fallback = self._needs_fallback, False
            return is_needed
        elif tag == "txbxContent":
            self.gap("\n")
        elif tag == "altChunk":
            detail = f"{self.place} embeds another file, which was not read. Save it again in Word."
            self.place.warn("part_skipped", detail)
        elif tag == "annotation":  # Word 2003 marks insertions so too.
            return any("Word.Insertion" in value for value in attributes.values())
        return tag not in _SKIPPED and tag not in _APART

    def _property(self, tag: str, parent: str, attributes: Attributes) -> None:
        if parent == "rPr" and self.path[-2:-1] == ["pPr"]:  # Of the paragraph's mark alone.
            if tag in _REMOVED:
                self._joined_paragraphs.add(len(self.path) - 3)
            return
        value = attribute(attributes, "val") or ""
        if tag == "vanish":
            self._is_hidden_run = _is_on(attributes)
        elif tag == "rStyle":
            self._is_hidden_run |= self._styles.hides(value)
        elif tag == "pStyle":
            self._hidden_paragraphs[-1] = self._styles.hides(value)
        elif self._generated_depth is None and "sdt" in self.path[-3:]:
            is_a_list = tag == "docPartGallery" and value in _GENERATED_PARTS
            is_cited = tag == "tag" and value.endswith("_BIBLIOGRAPHY")
            if is_a_list or is_cited or tag in ("bibliography", "showingPlcHdr"):
                self._generated_depth = len(self.path) - (3 if parent == "docPartObj" else 2)

    @property
    def _shows(self) -> bool:
        return not (self._is_hidden_run or self._fields.hides or self._generated_depth is not None)

    def leave(self, tag: str) -> None:
        if tag == "sdt" and self._generated_depth == len(self.path):
            self._generated_depth = None
        elif tag == "r":
            self._is_hidden_run = False
        elif tag == "p":
            is_hidden = self._hidden_paragraphs.pop()
            if len(self.path) in self._joined_paragraphs:
                self._joined_paragraphs.remove(len(self.path))
            elif self._shows and not is_hidden:
                self.write("\n")

    def characters(self, text: str) -> None:
        tag = self.path[-1] if self.path else ""
        if tag == "t" and self._shows:
            self.write(text)
        elif tag == "instrText":
            self._fields.instruct(text)


def _is_on(attributes: Attributes) -> bool:
    return attribute(attributes, "val") not in ("0", "false", "off")
