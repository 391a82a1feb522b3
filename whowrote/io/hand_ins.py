"""Reading a class's files as an upload would, for who is said to have written each text."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from whowrote.authors import Authors
from whowrote.errors import InvalidError, Notice, WhowroteError
from whowrote.io.disk import find_trees
from whowrote.io.library import local_reader, read_trees
from whowrote.io.model import Options, Record
from whowrote.io.paths import split_path, stem
from whowrote.io.place import NoTextError
from whowrote.io.reader import Reader
from whowrote.names import key_of, quoted, tidy

_MOST_WORDS = 6  # of a name


class HandIn(NamedTuple):
    """A text under its claimed author, or why its file could not be read."""

    name: str
    author: str | None
    text: str | WhowroteError


def hand_ins(
    reader: Reader,
    records: Iterable[Record],
    authors: Authors,
    renames: Mapping[str, str],
) -> tuple[list[HandIn], list[Notice]]:
    """Return a labelled reader's records and the files that it could not read, and its warnings.

    `renames` gives the right author for a text's name, or for an author as they were read.
    """
    read = [HandIn(_name_of(record), record.author, record.text) for record in records]
    writers = {each.author for each in read}
    read += [
        HandIn(path, label.author, error)
        for path, label, error in reader.skipped
        # A picture beside a student's essay is no second essay.
        if not (
            isinstance(error, NoTextError) and label.author in writers and label.source == "given"
        )
    ]
    right = {key_of(old): new for old, new in renames.items()}
    keys = {key_of(key) for each in read for key in (each.name, each.author or "")}
    if unused := [old for old in renames if key_of(old) not in keys]:
        detail = f"`rename`: no file or author was read as {quoted(unused[0])}. Check the spelling."
        raise InvalidError("invalid_request", detail)

    match = _matcher(authors, {key_of(each.author or "") for each in read})
    matched = {each.author: match(each.author) for each in read if each.author}

    def author_of(each: HandIn) -> str | None:
        if given := right.get(key_of(each.name)) or right.get(key_of(each.author or "")):
            return given
        # Where the files' authors are students, a newcomer is not taken for one whom they mention.
        if each.author and any(matched.values()):
            return matched[each.author] or each.author
        # One assignment alone can't show that `Essay 4/Ada Fenwick.docx` is named after a person.
        *folders, filename = split_path(each.name.replace(".zip, ", "/"))
        title = stem(filename)
        guesses = title, *re.split("_| - ", title), *reversed(folders)
        return next(filter(None, map(match, guesses)), each.author)

    return [each._replace(author=author_of(each)) for each in read], _warnings(reader, read)


def read_hand_ins(
    path: Path, authors: Authors, renames: Mapping[str, str]
) -> tuple[list[HandIn], list[Notice]]:
    """Return the same for a folder or an archive on the disk."""
    trees = find_trees([path.expanduser()])
    reader = local_reader(Options(skip_damaged=True), trees)
    return hand_ins(reader, read_trees(reader, trees), authors, renames)


def _warnings(reader: Reader, read: list[HandIn]) -> list[Notice]:
    """Return a reader's warnings, less those that only an upload needs or that a result gives."""
    needless = ("author_doubtful", "author_guessed", "damaged_skipped")
    told = tuple(each.text.detail for each in read if isinstance(each.text, WhowroteError))
    return [
        notice
        for notice in reader.warnings
        if notice.code not in needless and not notice.detail.startswith(told)
    ]


def parse_renames(lines: str) -> dict[str, str]:
    """Return the corrections that are written `OLD=NEW`, one on a line."""
    renames = {}
    for line in filter(str.strip, lines.splitlines()):
        old, _, new = line.rpartition("=")
        if not (tidy(old) and tidy(new)):
            raise InvalidError("invalid_request", f"Write `rename` as OLD=NEW, not {quoted(line)}.")
        renames[old] = tidy(new)
    return renames


def _matcher(authors: Authors, claimed: set[str]) -> Callable[[str], str | None]:
    """Sites write one name as Ada Fenwick, as "Fenwick, Ada" and as fenwickada.

    An author who is `claimed` just as the corpus spells them is not matched in any other way.
    """

    @cache
    def by_spelling() -> dict[str, set[str]]:
        found = defaultdict(set)
        for name, key in zip(authors.names, authors.keys, strict=True):
            for spelling in () if key in claimed else _spellings(name):
                found[spelling].add(name)
        return found

    def match(name: str) -> str | None:
        if authors.find(name) is not None:
            return name
        alike = {each for key in _spellings(name) for each in by_spelling().get(key, ())}
        return min(alike) if len(alike) == 1 else None

    return match


def _spellings(name: str) -> list[str]:
    """A name's letters and digits, starting from each of its words."""
    # Canvas drops accents.
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", key_of(name)))
    words = re.findall(r"[^\W_]+", bare) or [name]
    return ["".join(words[at:] + words[:at]) for at in range(min(len(words), _MOST_WORDS))]


def _name_of(record: Record) -> str:
    """A document is known by its path, which no other has, and a row by its name if it has one."""
    return record.origin if not record.name or stem(record.name) in record.origin else record.name
