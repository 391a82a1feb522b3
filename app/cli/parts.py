"""Sending more than a request may hold, without knowing the service's limits."""

from collections.abc import Callable, Iterator, Sequence

from whowrote.errors import ServiceError

# So that halving the weight of a part also halves a count of tiny items.
_ITEM_BYTES = 1000


def in_parts[Item, Answer](
    items: Sequence[Item],
    size_of: Callable[[Item], int],
    send: Callable[[Sequence[Item]], Answer],
    largest_bytes: int = 200 << 20,
) -> Iterator[Answer]:
    """Sends runs of the items in order, halving their size whenever one is refused as too large."""
    start = 0
    while start < len(items):
        end, weight = start + 1, size_of(items[start]) + _ITEM_BYTES
        while end < len(items) and weight + size_of(items[end]) + _ITEM_BYTES <= largest_bytes:
            weight += size_of(items[end]) + _ITEM_BYTES
            end += 1
        try:
            answer = send(items[start:end])
        except ServiceError as error:
            if end - start == 1 or not error.may_fit_in_parts:
                raise
            largest_bytes = weight // 2
        else:
            yield answer
            start = end
