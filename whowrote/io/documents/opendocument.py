"""OpenDocument's text: the body of an ODT file or of its flat form, and a spreadsheet's cells."""

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import Zip
from whowrote.io.documents.markup import Attributes, Walker, attribute, find_all
from whowrote.io.place import Place

_SKIPPED = {"deletion", "insertion", "format-change", "note", "annotation", "ruby-text"}
_SKIPPED |= {"master-styles", "settings", "scripts", "page-number", "hidden-text", "placeholder"}
_SKIPPED |= {"table-of-content", "alphabetical-index", "bibliography", "illustration-index"}
_SKIPPED |= {"table-index", "object-index", "user-index", "math", "binary-data", "desc"}
_IN_A_LINE = ("p", "h", "span", "a")


def read_odt(blob: Blob) -> str:
    """An ODT file's body."""
    package, walker = Zip(blob, "odt"), OpenDocumentText(blob)
    check_not_encrypted(package)
    if package.has("styles.xml"):
        walker.walk_xml(package.part("styles.xml").blocks())
    return walker.walk_xml(package.part("content.xml").blocks()).text().strip()


def check_not_encrypted(package: Zip) -> None:
    """Refuses a package that needs a password."""
    if find_all(package, "META-INF/manifest.xml", "encryption-data"):
        raise package.blob.encrypted()


def repeats(attributes: Attributes, name: str) -> int:
    """An attribute that counts something, or 1."""
    count = attribute(attributes, name) or "1"
    return int(count) if count.isdecimal() and len(count) < 8 else 1


class OpenDocumentText(Walker):
    """Paragraphs and headings, less notes, tracked deletions, hidden text and generated lists."""

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self.style: str | None = None  # the one that is being defined
        self._hidden_styles: set[str | None] = set()
        self._paragraphs: list[int] = []  # where each open one began
        self._is_hidden_paragraph = self._is_deleted = False
        self._region: str | None = None
        self._deletions: set[str | None] = set()

    def enter(self, tag: str, attributes: Attributes) -> bool:
        parent = self.path[-1] if self.path else ""
        if tag in ("changed-region", "deletion", "change-start", "change-end"):
            self._track(tag, attributes)
        elif tag in ("style", "default-style"):
            self.style = attribute(attributes, "name") or "\0"
            if attribute(attributes, "parent-style-name") in self._hidden_styles:
                self._hidden_styles.add(self.style)
        elif tag == "text-properties" and attribute(attributes, "display") == "none":
            self._hidden_styles.add(self.style or "\0")
        elif tag == "s":
            self.write(" " * min(repeats(attributes, "c"), 99_999))
        elif tag in ("tab", "line-break") and self._paragraphs:
            self.write("\t" if tag == "tab" else "\n")
        elif tag == "text-box":
            self.gap("\n")
        elif tag == "hidden-paragraph":
            self._is_hidden_paragraph = attribute(attributes, "is-hidden") == "true"
        elif tag in ("title", "meta"):  # Fields in a sentence, or of a picture or the file.
            return parent in _IN_A_LINE
        elif attributes and self._is_hidden(attributes):
            return False
        elif tag in ("p", "h"):
            self._paragraphs.append(len(self.pieces))
        return tag not in _SKIPPED

    def _track(self, tag: str, attributes: Attributes) -> None:
        """Deleted text stands in its region, or else in the body between two marks."""
        if tag == "changed-region":
            self._region = attribute(attributes, "id")
        elif tag == "deletion":
            self._deletions.add(self._region)
        elif attribute(attributes, "change-id") in self._deletions:
            self._is_deleted = tag == "change-start"

    def write(self, text: str) -> None:
        if not self._is_deleted:
            super().write(text)

    def _is_hidden(self, attributes: Attributes) -> bool:
        display = attribute(attributes, "display")
        if display == "none" or attribute(attributes, "is-hidden") == "true":
            return True
        return (
            bool(self._hidden_styles) and attribute(attributes, "style-name") in self._hidden_styles
        )

    def leave(self, tag: str) -> None:
        if tag in ("p", "h"):
            start = self._paragraphs.pop()
            if self._is_hidden_paragraph:
                del self.pieces[start:]
            else:
                self.write("\n")
            self._is_hidden_paragraph = False

    def characters(self, text: str) -> None:
        if not self._paragraphs:
            return
        if "\n" in text:
            text = " ".join(_split_layout(text))
            text = text.lstrip(" ") if self._is_at_a_space() else text
        self.write(text)

    def _is_at_a_space(self) -> bool:
        return len(self.pieces) <= self._paragraphs[-1] or self.pieces[-1][-1:] in ("", " ", "\n")


def _split_layout(text: str) -> list[str]:
    """The text's lines, less the white space that only lays out the XML."""
    first, *middle, last = text.split("\n")
    lines = (line.strip(" \t\r") for line in middle)
    return [first.rstrip(" \t\r"), *filter(None, lines), last.lstrip(" \t\r")]
