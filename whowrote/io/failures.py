"""Errors that several readers raise. A file that raises one of the classes may be skipped."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from whowrote.errors import InvalidError, TooLargeError, UnsupportedError, WhowroteError


class NoTextError(UnsupportedError):
    """The file is sound but has nothing to store: a picture, a scan, a bare forward."""


class EmptyError(InvalidError):
    """The file, table or archive has no texts in it."""


class NoTextFieldError(InvalidError):
    """A table or a JSON file has no column of texts, and may be there for another purpose."""


@contextmanager
def damaged_as(kind: str, origin: str) -> Iterator[None]:
    """Libraries fail on broken files in every way, with messages that may quote the file."""
    try:
        yield
    except WhowroteError:
        raise
    except MemoryError:
        raise TooLargeError("unpacked_too_large", f"{origin} needs too much memory.") from None
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EIO):
            raise
        raise damaged(kind, origin) from None


def damaged(kind: str, origin: str) -> InvalidError:
    """Return the error for a file that can't be read as its kind."""
    return InvalidError(
        "damaged_file",
        f"{origin} is not a readable {kind} file: it is damaged, cut short or of another format. "
        "Save it again and send it as binary data.",
    )


def encrypted(origin: str) -> UnsupportedError:
    """The error for a file that needs a password."""
    return UnsupportedError(
        "encrypted_file", f"{origin} is encrypted. Save a copy without a password and send that."
    )
