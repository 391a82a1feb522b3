"""The way in: sources to records, through archives, tables and documents."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from tempfile import SpooledTemporaryFile

from whowrote.errors import InvalidError, Notice, TooLargeError, WhowroteError
from whowrote.io.authors.claims import Claims, document_record, warn_of_translation
from whowrote.io.authors.patterns import Pattern
from whowrote.io.authors.people import resembles
from whowrote.io.authors.plausibility import warn_of_odd_authors
from whowrote.io.authors.trees import plan_tree
from whowrote.io.authors.weighing import id_in_path
from whowrote.io.blob import SPOOL_BYTES, Blob
from whowrote.io.containers.archives import Member, Zip, decompressed, tar_members
from whowrote.io.containers.sevenzip import seven_zip_members
from whowrote.io.containers.signatures import binary_format
from whowrote.io.context import Context
from whowrote.io.detection import choose_format, wrong_format, zip_format
from whowrote.io.disk import File
from whowrote.io.documents.gutenberg import strip_gutenberg
from whowrote.io.formats import COMPRESSIONS, PACKINGS, ZIP_FORMATS, check_format, read_as
from whowrote.io.model import Claim, Document, Label, Limits, Message, Options, Record, Source
from whowrote.io.paths import is_junk
from whowrote.io.place import EmptyError, NoTextError, NoTextFieldError, Place
from whowrote.io.tables import json_parsing

_BODY = "the request body"

_Item = Record | list[Record] | Claim[Document] | Claim[Message]


def is_json_request(source: Source, options: Options) -> bool:
    """Whether a raw body is one JSON document, and not JSON Lines, prose or a file."""
    check_format(options.format)
    return choose_format(_open_alone(source, options), options.format) == "json"


def is_packed(source: Source) -> bool:
    """Whether a few of its bytes may be much work: an archive, a PDF or an office file."""
    return binary_format(_open_alone(source, Options())) is not None


def load_json(source: Source, options: Options) -> object:
    """The value of a JSON body."""
    return json_parsing.load(_open_alone(source, options))


def _open_alone(source: Source, options: Options) -> Blob:
    return _open(source, Context(options, Limits(), labelled=False))


def _open(source: Source, context: Context) -> Blob:
    stream, name = source.stream, source.filename or None
    stream.seek(0)
    place = Place(name or _BODY, context)
    return Blob(stream.read, place, filename=name, content_type=source.content_type, stream=stream)


class Reader:
    """Reads the sources of one request. `labelled` says whether their authors are wanted.

    For a `preview`, a table needs no author column: its rows come without authors, to be filled in.
    """

    def __init__(
        self, options: Options, limits: Limits, *, labelled: bool, preview: bool = False
    ) -> None:
        check_format(options.format)
        if options.join is not None and options.join < 1:
            raise InvalidError("invalid_request", "`join` must be a number of characters.")
        self._pattern = Pattern(options.pattern) if options.pattern else None
        self._context = Context(options, limits, labelled=labelled, preview=preview)
        self._claims = 0
        self._labels: dict[str, Label] = {}  # of documents and mail, by origin
        self.skipped: list[tuple[str, Label, WhowroteError]] = []  # with their paths

    @property
    def warnings(self) -> list[Notice]:
        """What was guessed or left out. Complete once the records are read."""
        return self._context.warnings

    def read(self, source: Source) -> Iterator[Record]:
        """The texts of one body or file."""
        return self.read_all([source])

    def read_all(self, sources: Sequence[Source], listing: Sequence[str] = ()) -> Iterator[Record]:
        """Reads files that were sent together, so that their paths can be read as one tree.

        `listing` holds all the tree's paths, if the sources are only a part of it.
        """
        kept = [source for source in sources if not is_junk(source.filename or "")]
        if sources and not kept:
            detail = f"{sources[0].filename} is a hidden or system file. Send a text."
            raise InvalidError("no_texts", detail)
        Place(_BODY, self._context).count_files(len(kept))
        members = [
            Member(each.filename or "", partial(_open, each, self._context)) for each in kept
        ]
        absent = [path for path in listing if path and not is_junk(path)]
        if len(absent) > 5 * self._context.limits.files:
            raise TooLargeError("too_many_files", "`listing` has too many paths. Split the folder.")
        return self._read_tree(members, absent)

    def read_files(self, files: Sequence[File]) -> Iterator[Record]:
        """Reads one tree of files from the disk, with one of them open at a time."""
        with ExitStack() as opened:

            def open_file(file: File) -> Blob:
                opened.close()
                stream = opened.enter_context(file.path.open("rb"))
                return _open(Source(stream, file.name), self._context)

            yield from self._read_tree([Member(f.name, partial(open_file, f)) for f in files], ())

    def _read_tree(self, members: list[Member], absent: Sequence[str]) -> Iterator[Record]:
        context, labels = self._context, self._labels
        authors: Counter[tuple[str | None, str | None]] = Counter()
        labels.clear()
        with SpooledTemporaryFile(SPOOL_BYTES) as spool:
            claims = Claims(context, spool)
            for item in self._read_members(members, Label(), 0, absent):
                if isinstance(item, Claim):
                    claims.hold(*item)
                elif claims.held:
                    for record in item if isinstance(item, list) else [item]:
                        claims.hold(record, Label(), record.origin)
                elif isinstance(item, list):
                    yield from item
                else:
                    if item.origin in labels:
                        authors[item.author, labels[item.origin].source] += 1
                    yield item
            for record in claims.settled():
                if label := labels.get(record.origin):
                    source = label.source if record.author == label.author else "given"
                    authors[record.author, source] += 1
                yield record
        if context.labelled and not absent:
            warn_of_odd_authors(authors, context)

    def _read_members(
        self, members: list[Member], outer: Label, depth: int, absent: Sequence[str] = ()
    ) -> Iterator[_Item]:
        context = self._context
        labels, is_mostly_documents = plan_tree(members, absent, outer, context)
        among_others = len(members) > 1 or bool(absent)
        first_error, start, skipped = None, self._found, len(self.skipped)
        for member in members:
            if (label := labels.get(member.path)) is None:
                continue
            before = self._found
            try:
                items = self._read_member(member, label, depth, among_others=among_others)
                # A damaged file is skipped whole, so nothing of it may be given out early.
                yield from list(items) if context.options.skip_damaged else items
            except WhowroteError as error:
                is_a_side_file = isinstance(error, NoTextFieldError) and is_mostly_documents
                is_sound = is_a_side_file or isinstance(error, NoTextError | EmptyError)
                if among_others and is_sound and self._found == before:
                    context.warn("file_skipped", f"{error.detail} It was skipped.")
                elif among_others and context.may_skip(error):
                    start += self._found - before
                    context.warn("damaged_skipped", f"{error.detail} It was skipped.")
                else:
                    raise
                self.skipped.append((member.path, label, error))
                first_error = first_error or error
        if first_error and self._found == start and not absent:
            del self.skipped[skipped:]  # The archive that holds them is skipped in their place.
            raise first_error

    @property
    def _found(self) -> int:
        return self._context.texts + self._claims

    def _read_member(
        self, member: Member, label: Label, depth: int, *, among_others: bool
    ) -> Iterator[_Item]:
        blob, before, accounts = member.open(), self._found, len(self._context.accounts)
        if among_others and self._context.labelled and blob.is_whole and not blob.head.strip():
            raise EmptyError("no_texts", f"{blob} is empty.")
        yield from self._read_file(blob, label, depth)
        is_a_list_of_users = among_others and len(self._context.accounts) > accounts
        if self._found == before and not is_a_list_of_users:
            raise EmptyError("no_texts", f"{blob} holds no texts.")

    def _read_file(self, blob: Blob, label: Label, depth: int) -> Iterator[_Item]:
        forced, archive = blob.options.format, None
        form = choose_format(blob, None if depth and forced == "zip" else forced)
        if not blob.head and form != "text":
            raise EmptyError("no_texts", f"{blob} is empty.")
        if form in ZIP_FORMATS and (form != "ods" or blob.head.startswith(b"PK")):
            form = zip_format(archive := Zip(blob))
            if form != "zip" and forced not in (None, "", *ZIP_FORMATS):
                raise wrong_format(blob, form)
        # An archive hands its label to its members, unless it was taken for a document.
        folder = label if (label.name or "/").endswith("/") else Label()
        if form not in PACKINGS:
            yield from self._read_contents(form, blob, label)
        elif depth >= (most := blob.limits.nesting):
            detail = f"{blob}: archives may be nested {most} deep. Unpack the inner ones."
            raise TooLargeError("nested_too_deeply", detail)
        elif form in COMPRESSIONS:
            yield from self._read_file(decompressed(blob, form), label, depth + 1)
        elif form == "7z":
            with seven_zip_members(blob) as members:
                yield from self._read_members(members, folder, depth + 1)
        else:
            members = archive.members() if archive else tar_members(blob)
            yield from self._read_members(members, folder, depth + 1)

    def _read_contents(self, form: str, blob: Blob, label: Label) -> Iterator[_Item]:
        context = self._context
        contents = read_as(form, blob)
        items = [Document(contents)] if isinstance(contents, str) else contents
        is_split = isinstance(items, list) and len(items) > 1
        for number, item in enumerate(items, 1):
            if isinstance(item, (Record, list)):
                yield item
            elif isinstance(item, Document):
                if form != "text" and not item.text.strip():
                    advice = "If it is a scan, run OCR on it and send the result."
                    raise NoTextError("no_text", f"{blob} holds no text. {advice}")
                is_ours = label.source == "given" or not item.author
                whole = label if is_ours else Label(path=label.path)
                part = whole._replace(name=label.name and f"{label.name}/{number}")
                yield self._document(item, part if is_split else label, blob.origin)
            else:
                if len(item.text) > context.limits.text_characters:
                    raise context.text_too_long(item.origin)
                is_a_file = item.kind == "mail"
                self._claims += 1
                yield Claim(item, self._fitted(label, item.origin) if is_a_file else label, "")

    def _document(self, document: Document, label: Label, origin: str) -> _Item:
        context = self._context
        if (book := strip_gutenberg(document.text)) is not None:
            document = document._replace(text=book)
            detail = f"{origin}: the Project Gutenberg header, licence and notes were left out."
            context.warn("gutenberg_stripped", detail)
        label = self._fitted(label, origin)
        is_open = label.source != "given" or (label.is_listed and not context.options.author)
        has_claim = document.author or document.title or (label.weak and id_in_path(label, origin))
        if context.labelled and is_open and has_claim:
            self._claims += 1
            if document.author and not label.source:  # The file's name is then no guess.
                self._labels[origin] = label._replace(source="given")
            return Claim(document, label, origin)
        if document.is_translation and resembles(label.author or "", document.author or ""):
            warn_of_translation(origin, context, is_skipped=False)
        return document_record(document, label.author, label, origin, context)

    def _fitted(self, label: Label, origin: str) -> Label:
        """A document's label, once it is known to fit the pattern."""
        if self._pattern and label.path:
            label = self._pattern.apply(label, origin)
        self._labels[origin] = label
        return label
