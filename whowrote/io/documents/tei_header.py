"""The author and the title that a TEI header gives."""

import re
from dataclasses import dataclass, field

from whowrote.io.documents.markup import Attributes, attribute
from whowrote.io.model import Document

_NO_PART_OF_A_NAME = {"note", "affiliation", "email", "rolename"}
_NAME_PARTS = {"forename", "surname", "namelink", "addname", "genname"}
_DATES = re.compile(
    r"[(\[][^()\[\]]{0,60}[\d?][^()\[\]]{0,60}[)\]]"
    r"|,\s*(?:(?:ca?|b|d|fl)\. ?)?\d{3,4}\b.*|\s\d{4}\s*[-–]\s*\d{4}"
)
_REGISTER = re.compile(r"(viaf|gnd|wikidata)\D{1,30}(\d[\dX-]*)", re.IGNORECASE)
_YEARS = re.compile(r"(\d{3,4})\D{0,9}[-–—]\D{0,9}(\d{3,4})")
# A full stop that closes a catalogue's entry, and is no initial's or abbreviation's.
_FULL_STOP = re.compile(r"(?:(?<=\w{4})| )\.\Z")
_EDITION = re.compile(r"\s*[:(][^:(]{0,30}(?:ELTeC|machine.readable|electronic)[^:(]*\Z", re.I)


@dataclass
class _Entry:
    kind: str  # author or title
    is_own: bool  # whether it is of the title statement, and not of the source's description
    depth: int
    key: str | None
    pieces: list[str] = field(default_factory=list)
    names: int = 0
    dates: str = ""


class TeiHeader:
    """Listens to a header's elements. The title statement counts first, and then the source."""

    def __init__(self) -> None:
        self._entries: list[_Entry] = []
        self._open: _Entry | None = None
        self._field = ""  # the open element of an author that is no part of the name
        self._has_translator = False

    def enter(self, tag: str, attributes: Attributes, path: list[str]) -> bool:
        if entry := self._open:
            if attribute(attributes, "type") == "full":
                entry.pieces, entry.names = [], 0
            if tag in ("idno", "date", "birth", "death"):
                self._field = f"{attribute(attributes, 'type')}:" if tag == "idno" else "date"
                return True
            entry.names += tag in ("persname", "name") and len(path) == entry.depth + 1
            entry.pieces.append(" " * (tag in _NAME_PARTS))
            # Further names are translations and pseudonyms.
            return tag not in _NO_PART_OF_A_NAME and entry.names < 2
        role = (attribute(attributes, "role") or "aut").lower()
        self._has_translator |= role.startswith(("transl", "trl")) and path[-1] == "titleStmt"
        if tag in ("author", "title") and attribute(attributes, "type") not in ("sub", "short"):
            is_own = path[-1].lower() == "titlestmt" and len(path) > 1
            is_own &= not any(each.lower() == "sourcedesc" for each in path)
            if (is_own or "sourceDesc" in path) and role.startswith("aut"):
                key = attribute(attributes, "ref") or attribute(attributes, "key")
                self._open = _Entry(tag, is_own, len(path), key)
        return True

    def leave(self, depth: int) -> None:
        self._field = ""
        if self._open and self._open.depth == depth:
            if len(self._entries) < 100 and "".join(self._open.pieces).strip():
                self._entries.append(self._open)
            self._open = None

    def characters(self, text: str) -> None:
        if not (entry := self._open):
            return
        if self._field == "date":
            entry.dates = f"{entry.dates[:40]}-{text[:40]}"
        elif self._field:
            entry.key = entry.key or self._field + text.strip()[:200]
        elif entry.names < 2 and len(entry.pieces) < 200:
            entry.pieces.append(text[:500])

    def document(self, divisions: set[str]) -> Document:
        """What the header says, given the types of the text's divisions. Co-authors are one."""
        entries = self._best("author")
        names = (" ".join(_DATES.sub("", _text(entry)[:300]).split()) for entry in entries)
        names = (_FULL_STOP.sub("", name).strip(" ,;") for name in names)
        key = years = None
        if len(entries) == 1:
            key, years = entries[0].key, _YEARS.search(_text(entries[0])[:300] + entries[0].dates)
        if register := _REGISTER.search(key or ""):
            key = f"{register[1].lower()}:{register[2]}"
        return Document(
            "",
            " & ".join(dict.fromkeys(filter(None, names))) or None,
            next((_EDITION.sub("", _text(entry)[:300]) for entry in self._best("title")), None),
            key if key and not key.startswith("#") and re.search(r"[1-9]\d\d", key) else None,
            (int(years[1]), int(years[2])) if years else None,
            "edition" not in divisions and ("translation" in divisions or self._has_translator),
        )

    def _best(self, kind: str) -> list[_Entry]:
        entries = [entry for entry in self._entries if entry.kind == kind]
        return [entry for entry in entries if entry.is_own] or entries[:1]


def _text(entry: _Entry) -> str:
    return " ".join("".join(entry.pieces).split()).replace(" ,", ",")
