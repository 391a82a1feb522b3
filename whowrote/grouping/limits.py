"""What a pile must be like. These checks come first, and need none of the method's imports."""

from collections.abc import Sequence

from whowrote.errors import InvalidError, TooLargeError
from whowrote.names import quoted
from whowrote.schemas.grouping import MOST_ITEMS


def check_most(items: int) -> None:
    """Refuse a pile past the limit: its table of distances grows with the square."""
    if items > MOST_ITEMS:
        detail = f"At most {MOST_ITEMS:,} texts can be grouped at once. Send a sample of them."
        raise TooLargeError("too_many_texts", detail)


def check_size(items: int, groups: int | None) -> None:
    """Refuse a pile that is too large, or too small to group as asked."""
    check_most(items)
    if items < 2:
        raise InvalidError("too_few_items", f"Grouping takes at least 2 items, and has {items}.")
    if groups is not None and groups > items:
        detail = f"{items:,} items cannot make {groups:,} groups. Ask for fewer `groups`."
        raise InvalidError("too_few_items", detail)


def check_not_blank(texts: Sequence[str], names: Sequence[str | None]) -> None:
    """Refuse a pile with a blank text, which would be given a place that means nothing."""
    for number, (text, name) in enumerate(zip(texts, names, strict=True), 1):
        if not text or text.isspace():
            which = f"Text {number}" if name is None else f"The text {quoted(name)}"
            raise InvalidError("empty_text", f"{which} is empty. Leave it out.")
