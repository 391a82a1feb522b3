"""What the readers of one request share: its options, its budget and its warnings."""

from collections import Counter

from whowrote.errors import InvalidError, Notice, TooLargeError, WhowroteError
from whowrote.io.encodings.garbling import is_mojibake
from whowrote.io.inspection import Inspector
from whowrote.io.model import Limits, Options, Record
from whowrote.names import key_of

WARNINGS_OF_A_KIND = 10
# What Reddit puts in place of an account or a comment that is gone.
NOBODY = frozenset({"[deleted]", "[removed]"})
# Whoever asks to skip damaged files must learn which they were.
_LISTED = {"damaged_skipped": 10_000}
_REQUEST_LIMITS = {"too_many_files", "too_many_texts", "too_many_rows", "unpacked_too_large"}
# Texts are checked up to this count, and then as a sample.
_CHECKED_TEXTS = 256
_ALWAYS_CHECKED = 20_000  # characters
# A named tuple's own constructor is a Python call, which a bulk upload would make for each row.
_new_record = tuple.__new__


class Context:
    """One request's options, limits, counts and warnings."""

    def __init__(
        self, options: Options, limits: Limits, *, labelled: bool, preview: bool = False
    ) -> None:
        self.options = options
        self.limits = limits
        self.labelled = labelled
        self.needs_author_column = labelled and not preview and not options.author
        self.texts = self.unpacked = self.empty_rows = self.cells = 0
        self.files_left = limits.files
        self.accounts: dict[str, str] = {}  # names by id, from an export's list of users
        self._sets_labels = bool(options.author or options.name or options.work)
        self._inspector = Inspector()
        self._notices: list[Notice] = []
        self._warned: dict[str, int] = {}

    @property
    def warnings(self) -> list[Notice]:
        left_out = Counter(self._warned) - Counter(notice.code for notice in self._notices)
        return self._notices + [
            Notice(code, f"The same warning holds for {count:,} more files or messages.")
            for code, count in left_out.items()
        ]

    def warn(self, code: str, detail: str) -> None:
        self._warned[code] = count = self._warned.get(code, 0) + 1
        if count <= _LISTED.get(code, WARNINGS_OF_A_KIND):
            self._notices.append(Notice(code, detail))

    def may_skip(self, error: WhowroteError) -> bool:
        """Whether the caller asked to go on after this. A request's limits always hold."""
        return bool(self.options.skip_damaged) and error.code not in _REQUEST_LIMITS

    def text_too_long(self, origin: str) -> TooLargeError:
        return TooLargeError(
            "text_too_long",
            f"{origin}: a text may have {self.limits.text_characters:,} characters. "
            "Split it into several texts.",
        )

    def too_many_texts(self, origin: str) -> TooLargeError:
        return TooLargeError(
            "too_many_texts",
            f"{origin}: a request may hold {self.limits.texts:,} texts. Send them in parts.",
        )

    def is_void(self, author: str | None, text: str, *, is_a_file: bool) -> bool:
        """Whether a row has nothing to store. A request's empty text is stored, as it was sent."""
        is_blank = is_a_file and (not text or text.isspace() or (len(text) == 9 and text in NOBODY))
        return self.labelled and (is_blank or author in NOBODY)

    def record(
        self, author: str | None, name: str | None, text: str, origin: str, work: str | None = None
    ) -> Record:
        """One text, within the limits, with the caller's author, name and work filled in."""
        if len(text) > self.limits.text_characters:
            raise self.text_too_long(origin)
        self.texts += 1
        if self.texts > self.limits.texts:
            raise self.too_many_texts(origin)
        is_sampled = self.texts <= _CHECKED_TEXTS or not self.texts % 64
        if is_sampled and is_mojibake(text) and "encoding_doubtful" not in self._warned:
            self.warn(
                "garbled_text",
                f"{origin} looks garbled (mojibake), as if its bytes had been decoded twice or in "
                "the wrong encoding. It was taken as it is. Export it again as UTF-8.",
            )
        if self._sets_labels:
            author, name, work = self._agreed_labels(author, name, work, origin)
        is_inspected = self.labelled and (is_sampled or len(text) > _ALWAYS_CHECKED)
        if is_inspected and (notice := self._inspector.notice(author, text, origin)):
            self.warn(notice.code, notice.detail)
        return _new_record(Record, (author, name, text, origin, work))

    def _agreed_labels(
        self, author: str | None, name: str | None, work: str | None, origin: str
    ) -> tuple[str | None, str | None, str | None]:
        options = self.options
        author = _agreed("author", options.author, author, origin)
        if options.name and self.texts > 1:
            raise InvalidError(
                "conflicting_name",
                f"{origin}: the option `name` names one text, but the request holds several. "
                "Leave it out.",
            )
        name = _agreed("name", options.name, name, origin)
        return author, name, _agreed("work", options.work, work, origin)


def _agreed(field: str, given: str | None, found: str | None, origin: str) -> str | None:
    if given and found and found != given and key_of(found) not in ("", key_of(given)):
        raise InvalidError(
            f"conflicting_{field}",
            f"{origin}: its {field} is not the one that the option `{field}` gives. "
            "Leave out one of the two.",
        )
    return given or found
