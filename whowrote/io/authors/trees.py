"""Planning how a folder or an archive is read: which files to skip, and the others' labels."""

from collections.abc import Sequence
from itertools import islice

from whowrote.errors import InvalidError, TooLargeError, WhowroteError
from whowrote.io.authors import metadata
from whowrote.io.authors.layouts import label_tree
from whowrote.io.authors.side_files import copies, is_a_description, side_files
from whowrote.io.containers.archives import Member
from whowrote.io.context import Context
from whowrote.io.formats import ending_format
from whowrote.io.model import Label
from whowrote.io.paths import holds_several
from whowrote.io.tables import delimited, json_texts, workbook
from whowrote.io.tables.rows import HEADER_ROWS, has_text_column

_TABLES = ("csv", "tsv", "xlsx", "xls", "ods", "json", "jsonl")
_MOST_TABLES = 200
_MOST_ROWS = 500_000


def plan_tree(
    members: Sequence[Member], absent: Sequence[str], outer: Label, context: Context
) -> tuple[dict[str, Label], bool]:
    """The labels of the files to read, and whether they are more documents than tables.

    `absent` are the paths of the same tree that come in other requests.
    """
    sent = dict.fromkeys(member.path for member in members)
    paths = list(sent | dict.fromkeys(absent))
    if not context.labelled or paths == [""]:
        return {path: _unlabelled(path, paths, outer, context) for path in paths}, False
    skipped = side_files(paths)
    documents = [path for path in paths if not (path in skipped or holds_several(path))]
    tables, listed, unknown = _read_listings(members, documents, context)
    skipped |= dict.fromkeys(unknown, "has no author in the list")
    skipped |= copies([path for path in documents if path not in skipped], listed)
    kept = [path for path in paths if path not in skipped and path not in tables]
    listed = {path: label for path, label in listed.items() if path not in skipped}
    labels = label_tree(kept, outer, listed, context)
    for path in kept if len(paths) > 1 else []:
        if labels[path].author is None and is_a_description(path):
            skipped[path] = "is in no author's folder"
            del labels[path]
        elif listed and path in sent and path not in listed and not holds_several(path):
            context.warn("not_listed", f"{path} is not in the metadata table. Check its author.")
    for path, reason in skipped.items():
        if path in sent and path not in tables:
            context.warn("file_skipped", f"{path} {reason}, and was skipped.")
    other_tables = sum(ending_format(path) in _TABLES for path in labels)
    return labels, len(documents) > other_tables


def _unlabelled(path: str, paths: list[str], outer: Label, context: Context) -> Label:
    author = context.options.author or outer.author
    if holds_several(path):
        name = path + "/" if len(paths) > 1 else None
    else:
        name = (outer.name or "") + path or None
    return Label(author, name, source="given" if author else None, path=path)


def _read_listings(
    members: Sequence[Member], documents: list[str], context: Context
) -> tuple[set[str], dict[str, Label], list[str]]:
    """The paths of the metadata tables, the labels that they give, and the files without one."""
    candidates = [member for member in members if ending_format(member.path) in _TABLES]
    tables, listed, unknown = set(), dict[str, Label](), []
    finder = None
    for member in candidates[:_MOST_TABLES] if documents else []:
        if not (rows := _rows_without_texts(member, context)):
            continue
        finder = finder or metadata.Finder(documents)
        if not (listing := metadata.read_listing(rows, finder, context.options)):
            continue
        tables.add(member.path)
        for path, label in listing.labels.items():
            if not listed.setdefault(path, label).author:
                listed[path] = label
            if label.author not in (None, listed[path].author):
                raise InvalidError(
                    "conflicting_author",
                    f"{member.path} gives {path} another author than an earlier table. Send one.",
                )
        unknown += listing.unknown
        if lacking := [label.fallback for label in listing.labels.values() if label.fallback]:
            context.warn(
                "not_listed",
                f"{member.path} has {lacking[0]} for the author of some files ({len(lacking):,}). "
                "It is taken for a name only where neither the header nor the path gives one.",
            )
        if listing.absent:
            context.warn(
                "files_missing",
                f"{member.path} lists files that are not here, or whose names are not unique "
                f"({listing.absent:,}).",
            )
    return tables, listed, [path for path in unknown if path not in listed]


def _rows_without_texts(member: Member, context: Context) -> list[Sequence[str]]:
    """A table's rows, unless it has texts of its own. What is wrong with it shows later."""
    form = ending_format(member.path)
    try:
        blob = member.open()
        # It may be read again for its texts, so this look is not counted and gives no warnings.
        blob.context = Context(context.options, context.limits, labelled=True)
        if form in ("csv", "tsv"):
            rows = delimited.plain_rows(blob)
        elif form in ("json", "jsonl"):
            rows = json_texts.plain_rows(blob)
        else:
            rows = workbook.plain_rows(blob)
        top = list(islice(rows, HEADER_ROWS))
        if any(has_text_column(cells, context.options) for cells in top):
            return []
        return top + list(islice(rows, _MOST_ROWS))
    except TooLargeError:
        raise
    except WhowroteError:
        return []
