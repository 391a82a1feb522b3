"""Where in a request something is read, and the errors that name that place.

A file that raises one of the three classes of error here may be skipped among others.
"""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from whowrote.errors import InvalidError, TooLargeError, UnsupportedError, WhowroteError
from whowrote.io.context import Context

# A spreadsheet may export every one of its 1,048,576 rows; far more than that is a bomb.
MAX_EMPTY_ROWS = 3_000_000
MAX_CELLS = 50_000_000


class NoTextError(UnsupportedError):
    """The file is sound but has nothing to store: a picture, a scan, a bare forward."""


class EmptyError(InvalidError):
    """The file, table or archive has no texts in it."""


class NoTextFieldError(InvalidError):
    """A table or a JSON file has no column of texts, and may be there for another purpose."""


class Place:
    """A file or a part of one. What it holds counts against its request's limits.

    It prints as its `origin`. An error's `fault` goes on from there, as in "has too many pages."
    """

    def __init__(self, origin: str, context: Context) -> None:
        self.origin, self.context = origin, context
        self.options, self.limits = context.options, context.limits

    def __str__(self) -> str:
        return self.origin

    def at(self, part: str) -> Place:
        return Place(f"{self.origin}, {part}", self.context)

    def warn(self, code: str, detail: str) -> None:
        self.context.warn(code, detail)

    def warn_of_skipped(self, count: int, what: str) -> None:
        """One warning for all the rows or messages of a file that had nothing to store."""
        if count:
            self.warn("items_skipped", f"{self}: {what} were skipped ({count:,}).")

    def count_files(self, count: int) -> None:
        self.expect_files(count)
        self.context.files_left -= count

    def expect_files(self, count: int) -> None:
        if count > self.context.files_left:
            detail = f"{self}: a request may hold {self.limits.files:,} files. Send them in parts."
            raise TooLargeError("too_many_files", detail)

    def count_unpacked(self, size: int) -> None:
        self.context.unpacked += size
        if self.context.unpacked > (most := self.limits.unpacked_bytes):
            detail = f"{self}: a request may unpack to {most:,} bytes. Send it in parts."
            raise TooLargeError("unpacked_too_large", detail)

    def count_empty_row(self) -> None:
        self.context.empty_rows += 1
        if self.context.empty_rows > MAX_EMPTY_ROWS:
            fault = f"has over {MAX_EMPTY_ROWS:,} empty rows. Remove them."
            raise self.too_large(fault, "too_many_rows")

    def count_cells(self, count: int) -> None:
        self.context.cells += count
        if self.context.cells > MAX_CELLS:
            detail = f"{self}: a request may hold {MAX_CELLS:,} cells. Remove the unused columns."
            raise TooLargeError("document_too_large", detail)

    def check_length(self, characters: int) -> None:
        if characters > self.limits.text_characters:
            raise self.text_too_long()

    def text_too_long(self) -> TooLargeError:
        return self.context.text_too_long(self.origin)

    def too_large(self, fault: str, code: str = "document_too_large") -> TooLargeError:
        return TooLargeError(code, f"{self} {fault}")

    def unsupported(self, fault: str, code: str = "unsupported_format") -> UnsupportedError:
        return UnsupportedError(code, f"{self} {fault}")

    def encrypted(self) -> UnsupportedError:
        fault = "is encrypted. Save a copy without a password and send that."
        return self.unsupported(fault, "encrypted_file")

    def damaged(self, kind: str) -> InvalidError:
        return InvalidError(
            "damaged_file",
            f"{self} is not a readable {kind} file: it is damaged, cut short or of another format. "
            "Save it again and send it as binary data.",
        )

    @contextmanager
    def damaged_as(self, kind: str) -> Iterator[None]:
        """Libraries fail on broken files in every way, with messages that may quote the file."""
        try:
            yield
        except WhowroteError:
            raise
        except MemoryError:
            raise self.too_large("needs too much memory.", "unpacked_too_large") from None
        except Exception as error:
            if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EIO):
                raise
            raise self.damaged(kind) from None
