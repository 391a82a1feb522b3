"""The inverted index of a few authors: for each token, who has it and how often."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from whowrote._native.arrays import Counts, Flags, Ids, Ints
from whowrote._native.kernel import inline_kernel, kernel, lean_kernel
from whowrote._native.prefetch import prefetch
from whowrote.index.profiles import COUNT_BITS, COUNT_MASK, Entries, Profiles

ABSENT = -1
# A token that one author in so many has is kept as a full row, which vectorises.
_DENSE_FROM_ONE_IN = 8
_LARGEST_DENSE_COUNT = 0xFFFF
# Of a dense row: the processor follows on by itself from there.
_FETCHED_AHEAD = 256
_ROWS_AHEAD, _SLOTS_AHEAD = 4, 16
_BAND_POSTINGS = 100_000
_LARGEST_SHORT_SUM = 0x7FFF


class Postings(NamedTuple):
    """Counts by token and author. An author has a slot, and a token a dense or a sparse row."""

    present: NDArray[np.uint64]  # a bit for each token id
    rows_before: Ids  # for each word of `present`, the bits set before it
    ids: Ids  # the token of each row
    dense_row: Ids  # for each row, its place in `dense`, or ABSENT
    dense: NDArray[np.uint16]  # counts, [dense row, slot]
    starts: Ids  # sparse row r is `slots` and `counts` from starts[r] to starts[r + 1]
    slots: NDArray[np.uint16]
    counts: Counts


def invert(profiles: Profiles) -> Postings:
    """Return the postings of some profiles, whose authors get slots in that order."""
    return Postings(*_invert(profiles.bounds, profiles.entries))


def profiles_in(postings: Postings, wanted: Flags, types: Ints) -> Profiles:
    """Return the profiles of the wanted slots, which have so many types, and others empty."""
    bounds = np.concatenate(([0], np.cumsum(types * wanted)))
    entries = np.empty(bounds[-1], np.int64)
    _unpack(postings, wanted, bounds[:-1].copy(), entries)
    return Profiles(bounds, entries)


@inline_kernel
def _bits_set(word: np.uint64) -> int:
    # The compiler knows this for what it is, and uses one instruction.
    pairs, nibbles = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
    word = word - ((word >> np.uint64(1)) & pairs)
    word = (word & nibbles) + ((word >> np.uint64(2)) & nibbles)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * np.uint64(0x0101010101010101)) >> np.uint64(56)).item()


@inline_kernel
def _rank(present: NDArray[np.uint64], rows_before: Ids, token: int) -> int:
    if token < 0 or token >> 6 >= len(present):
        return ABSENT
    word, bit = present[token >> 6], np.uint64(1) << np.uint64(token & 63)
    if not word & bit:
        return ABSENT
    row: int = rows_before[token >> 6] + _bits_set(word & (bit - np.uint64(1)))
    return row


@inline_kernel
def row_of(postings: Postings, token: int) -> int:
    """Return a token's row, or ABSENT if no slot has it."""
    return _rank(postings.present, postings.rows_before, token)


@lean_kernel
def locate(postings: Postings, ids: Ids, places: Ids) -> None:
    """Write for each token its dense row or ABSENT, and where its sparse row starts and ends.

    Looked up all together, the rows' cache misses overlap.
    """
    for token in ids:
        prefetch(postings.present, token >> 6)
        prefetch(postings.rows_before, token >> 6)
    for place in range(len(ids)):
        row = places[place, 0] = row_of(postings, ids[place])
        prefetch(postings.dense_row, row)
        prefetch(postings.starts, row)
    for place in range(len(ids)):
        row = places[place, 0]
        if row == ABSENT:
            places[place, 1] = places[place, 2] = 0
        else:
            places[place, 0] = postings.dense_row[row]
            places[place, 1], places[place, 2] = postings.starts[row], postings.starts[row + 1]


@inline_kernel
def fetch_row(postings: Postings, places: Ids, place: int) -> None:
    """Start loading a located row, a cache line at a time."""
    dense, width = places[place, 0], postings.dense.shape[1]
    if dense != ABSENT:
        for at in range(0, min(width, _FETCHED_AHEAD), 32):
            prefetch(postings.dense, dense * width + at)
    for at in range(places[place, 1], places[place, 2], 16):
        prefetch(postings.slots, at)
        prefetch(postings.counts, at)


@kernel
def _invert(
    bounds: Ints, entries: Entries
) -> tuple[NDArray[np.uint64], Ids, Ids, Ids, NDArray[np.uint16], Ids, NDArray[np.uint16], Counts]:
    width, largest = len(bounds) - 1, 0
    for entry in entries:
        largest = max(largest, entry >> COUNT_BITS)
    present = np.zeros((largest >> 6) + 1, np.uint64)
    for entry in entries:
        present[entry >> (COUNT_BITS + 6)] |= np.uint64(1) << np.uint64((entry >> COUNT_BITS) & 63)
    rows_before, rows = np.zeros(len(present), np.int32), 0
    for word in range(len(present)):
        rows_before[word] = rows
        rows += _bits_set(present[word])

    ids, dense_row = np.zeros(rows, np.int32), np.zeros(rows, np.int32)
    cursors, row_at = np.zeros(rows, np.int32), np.empty(len(entries), np.int32)
    for place in range(len(entries)):
        row = row_at[place] = _rank(present, rows_before, entries[place] >> COUNT_BITS)
        ids[row] = entries[place] >> COUNT_BITS
        cursors[row] += 1
        if entries[place] & COUNT_MASK > _LARGEST_DENSE_COUNT:
            dense_row[row] = ABSENT

    starts, dense_rows = np.zeros(rows + 1, np.int32), 0
    for row in range(rows):
        authors = cursors[row]
        if dense_row[row] != ABSENT and authors >= 4 and authors * _DENSE_FROM_ONE_IN >= width:
            dense_row[row], cursors[row], starts[row + 1] = dense_rows, ~dense_rows, starts[row]
            dense_rows += 1
        else:
            dense_row[row], cursors[row], starts[row + 1] = (
                ABSENT,
                starts[row],
                starts[row] + authors,
            )

    dense = np.zeros((dense_rows, width), np.uint16)
    slots, counts = np.empty(starts[rows], np.uint16), np.empty(starts[rows], np.uint32)
    # A band of rows at a time, so that the scattered writes stay in cache.
    reached, band_end, written = bounds[:-1].copy(), 0, 0
    while band_end < rows:
        band_end += 1
        written += width // 3 if dense_row[band_end - 1] != ABSENT else 0
        written += starts[band_end] - starts[band_end - 1] + 1
        if written < _BAND_POSTINGS and band_end < rows:
            continue
        written = 0
        for slot in range(width):
            prefetch(row_at, reached[min(slot + 8, width - 1)])
            prefetch(entries, reached[min(slot + 8, width - 1)])
            place = reached[slot]
            while place < bounds[slot + 1] and row_at[place] < band_end:
                cursor, count = cursors[row_at[place]], entries[place] & COUNT_MASK
                if cursor < 0:
                    dense[~cursor, slot] = count
                else:
                    slots[cursor], counts[cursor] = slot, count
                    cursors[row_at[place]] = cursor + 1
                place += 1
            reached[slot] = place
    return present, rows_before, ids, dense_row, dense, starts, slots, counts


@lean_kernel
def _unpack(postings: Postings, wanted: Flags, cursors: Ints, entries: Entries) -> None:
    for row in range(len(postings.ids)):
        token = np.int64(postings.ids[row]) << COUNT_BITS
        if postings.dense_row[row] != ABSENT:
            counts = postings.dense[postings.dense_row[row]]
            for slot in range(len(counts)):
                if wanted[slot] and counts[slot]:
                    entries[cursors[slot]] = token + counts[slot]
                    cursors[slot] += 1
        for place in range(postings.starts[row], postings.starts[row + 1]):
            slot = postings.slots[place]
            if wanted[slot]:
                entries[cursors[slot]] = token + postings.counts[place]
                cursors[slot] += 1


@kernel
def add_where_present(postings: Postings, ids: Ids, amounts: Ints, totals: Ints) -> None:
    """Add each token's amount to the total of every slot that has the token."""
    places = np.empty((len(ids), 3), np.int32)
    locate(postings, ids, places)
    # A write's amounts are small, and sums of 16 bits get vectors four times as wide.
    sums, bound = np.zeros(len(totals), np.int16), 0
    for token in range(len(ids)):
        fetch_row(postings, places, min(token + _ROWS_AHEAD, len(ids) - 1))
        amount = amounts[token]
        if places[token, 0] != ABSENT:
            counts = postings.dense[places[token, 0]]
            if bound + abs(amount) <= _LARGEST_SHORT_SUM:
                bound += abs(amount)
                for slot in range(len(counts)):
                    sums[slot] += np.int16(amount) if counts[slot] else np.int16(0)
            else:
                for slot in range(len(counts)):
                    totals[slot] += amount if counts[slot] else 0
        for place in range(places[token, 1], places[token, 2]):
            totals[postings.slots[place]] += amount
    for slot in range(len(totals)):
        totals[slot] += sums[slot]


@kernel
def gather_counts(postings: Postings, ids: Ids, slots: Ints, targets: Ids, table: Counts) -> None:
    """Set `table[token, targets[slot]]` for the given slots; other slots' targets are ABSENT."""
    places = np.empty((len(ids), 3), np.int32)
    locate(postings, ids, places)
    for token in range(len(ids)):
        ahead = min(token + 2 * _ROWS_AHEAD, len(ids) - 1)
        for slot in slots[: _SLOTS_AHEAD * (places[ahead, 0] != ABSENT)]:
            prefetch(postings.dense, places[ahead, 0] * postings.dense.shape[1] + slot)
        prefetch(postings.slots, places[ahead, 1])
        if places[token, 0] != ABSENT:
            counts = postings.dense[places[token, 0]]
            for slot in slots:
                table[token, targets[slot]] = counts[slot]
        for place in range(np.uint32(places[token, 1]), np.uint32(places[token, 2])):
            if targets[postings.slots[place]] != ABSENT:
                table[token, targets[postings.slots[place]]] = postings.counts[place]


@kernel
def counts_of_slot(postings: Postings, slot: int, ids: Ids, counts: Counts) -> None:
    """Write one slot's counts of some tokens. Those that it lacks are left as they are."""
    places = np.empty((len(ids), 3), np.int32)
    locate(postings, ids, places)
    for token in range(len(ids)):
        ahead = min(token + 4 * _ROWS_AHEAD, len(ids) - 1)
        prefetch(postings.dense, places[ahead, 0] * postings.dense.shape[1] + slot)
        prefetch(postings.slots, places[ahead, 1])
        prefetch(postings.counts, places[ahead, 1])
        if places[token, 0] != ABSENT:
            counts[token] = postings.dense[places[token, 0], slot]
        for place in range(places[token, 1], places[token, 2]):
            if postings.slots[place] == slot:
                counts[token] = postings.counts[place]
                break
