"""What goes into a reader and what comes out."""

from dataclasses import dataclass
from typing import IO, Literal, NamedTuple


@dataclass(frozen=True, slots=True)
class Source:
    """One request body or uploaded file. `stream` is seekable; `filename` may hold folders."""

    stream: IO[bytes]
    filename: str | None = None
    content_type: str | None = None


@dataclass(frozen=True, slots=True)
class Options:
    """What the caller said about the sources. Each overrides what would be detected."""

    format: str | None = None
    encoding: str | None = None
    author: str | None = None
    name: str | None = None
    author_column: str | None = None
    text_column: str | None = None
    name_column: str | None = None
    work: str | None = None
    work_column: str | None = None
    pattern: str | None = None
    join: int | None = None
    skip_damaged: bool | None = None


@dataclass(frozen=True, slots=True)
class Limits:
    """The most that one request may hold."""

    text_characters: int = 20_000_000
    unpacked_bytes: int = 1 << 30
    files: int = 200_000
    nesting: int = 3
    texts: int = 2_000_000

    @property
    def markup_characters(self) -> int:
        """Of a document, which tags and embedded pictures make longer than its text."""
        return max(3 * self.text_characters, 1 << 24)

    @property
    def json_row_bytes(self) -> int:
        """Of a line or item. `\\u00e9` spells a character with six; the rest is for other keys."""
        return 6 * self.text_characters + (1 << 20)


class Record(NamedTuple):
    """One text. `origin` says where it stood, for messages: `known.csv, row 7`."""

    author: str | None
    name: str | None
    text: str
    origin: str
    work: str | None = None


class Document(NamedTuple):
    """A file's running text, with the author and the title that it gives itself, if any."""

    text: str
    author: str | None = None
    title: str | None = None
    author_id: str | None = None  # in an authority file, such as Wikidata or VIAF
    author_years: tuple[int, int] | None = None  # of birth and death
    is_translation: bool = False


class Message(NamedTuple):
    """The own words of one message. `address` is a mail address or an account's id."""

    text: str
    sender: str | None
    address: str | None
    stamp: str  # its date or id, as the export writes it
    origin: str
    kind: Literal["chat", "speech", "mailbox", "mail"] = "chat"  # `mail` is a file of its own


class Label(NamedTuple):
    """What the options, a metadata table or a file's path say about its text.

    For an archive, `name` is the prefix of its members' names.
    """

    author: str | None = None
    name: str | None = None
    work: str | None = None
    source: Literal["given", "folder", "filename"] | None = None
    weak: bool = False  # whether the file's own word on its author counts for more
    title: str | None = None  # the work, if the file does not name it
    fallback: str | None = None  # the author, if nothing else gives one
    path: str = ""
    is_listed: bool = False  # whether a metadata table gave the author


class Claim[Item](NamedTuple):
    """What a text and its place say about its author, who is settled once all files are read."""

    item: Item
    label: Label
    origin: str
