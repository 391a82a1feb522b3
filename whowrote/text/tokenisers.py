"""Tokenising texts. Everything works on a batch: one text is a batch of one."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Codes, Hashes, Ids, Ints
from whowrote._native.kernel import kernel, lean_kernel
from whowrote.settings import TokenSpec
from whowrote.text import streams
from whowrote.text.bare import bare_stream
from whowrote.text.hashing import SALT, first_slot, hash_spans, table_size
from whowrote.text.lz77 import find_repeats
from whowrote.text.masking import masked_stream
from whowrote.text.streams import SPACE, Stream

# Stored with the profiles. Raise the number whenever any text would be tokenised differently.
TOKENISER_VERSION = f"1/unicode-{unicodedata.unidata_version}"

_SHAPES = {
    "osf": streams.FLAT,
    "lz77": streams.FLAT,
    "char": streams.CLEAN,
    "word": streams.WORDS,
    "symbol": streams.SYMBOLS,
    "written": streams.WRITTEN,
    "shape": streams.OUTLINE,
}

# The stream that was made last, by its shape or the words that it keeps. None is the bare one.
Streams = dict[int | frozenset[str] | None, Stream]


class Tokenised(NamedTuple):
    """The tokens of some texts, in order. Text i has those from `bounds[i]` to `bounds[i + 1]`."""

    hashes: Hashes
    bounds: Ints
    starts: Ids  # into the stream
    ends: Ids
    stream: Stream

    def spelling(self, token: int) -> str:
        """Return the characters of the token at this position."""
        return streams.to_text(self.stream.codes[self.starts[token] : self.ends[token]])

    def places(self, tokens: slice = slice(None)) -> Ids:
        """Return where each token's middle lies in its text as sent. This needs `locate`."""
        return self.stream.origins[(self.starts[tokens] + self.ends[tokens]) // 2]


def stream_for(tokens: TokenSpec, texts: Sequence[str], *, locate: bool = False) -> Stream:
    """Return some texts as a view reads them."""
    if tokens.bare:
        return bare_stream(texts, locate=locate)
    if tokens.keep is None:
        return streams.stream_of(texts, _SHAPES[tokens.kind], locate=locate)
    return masked_stream(texts, tokens.keep, locate=locate)


def tokenise(
    tokens: TokenSpec, texts: Sequence[str], *, locate: bool = False, made: Streams | None = None
) -> Tokenised:
    """Split texts into the tokens that the spec describes. No token spans two texts.

    With `locate`, the result can also say where each token stands in its text. Calls on the same
    texts can share `made`, so that two views of one stream make it once.
    """
    shape, made = _SHAPES[tokens.kind], Streams() if made is None else made
    source = None if tokens.bare else shape if tokens.keep is None else tokens.keep
    if source not in made:
        made.clear()  # views of one stream come together, and a long text's streams are large
        made[source] = stream_for(tokens, texts, locate=locate)
    stream = made[source]
    codes, edges = stream.codes, stream.bounds
    starts, ends = np.empty(len(codes) + 1, np.int32), np.empty(len(codes) + 1, np.int32)
    bounds = np.zeros(len(edges), np.int64)
    if tokens.kind == "lz77":
        for text, (start, end) in enumerate(zip(edges, edges[1:], strict=False)):  # noqa: RUF007
            bounds[text + 1] = find_repeats(
                codes[start:end], tokens.window or 0, start, starts, ends, bounds[text]
            )
    elif shape <= streams.FLAT or shape == streams.OUTLINE:
        _character_runs(codes, edges, tokens.n or 1, tokens.kind == "osf", starts, ends, bounds)
    else:
        _item_runs(codes, edges, tokens.n or 1, starts, ends, bounds)
    hashes = np.empty(bounds[-1], np.uint64)
    hash_spans(codes, starts[: len(hashes)], ends, hashes)
    if tokens.passage:
        _once_per_passage(hashes, starts, ends, bounds, edges, tokens.passage, SALT)
    total = bounds[-1]
    return Tokenised(hashes[:total], bounds, starts[:total], ends[:total], stream)


@lean_kernel
def _character_runs(
    codes: Codes, edges: Ints, n: int, space_free: bool, starts: Ids, ends: Ids, bounds: Ints
) -> None:
    at = 0
    for text in range(len(edges) - 1):
        # No token may start before the last space that is not its final character.
        own, earliest_last = codes[edges[text] : edges[text + 1]], n - 1
        after_first = edges[text] + 1
        for last in range(len(own)):
            ends[np.uint64(at)] = after_first + last
            at += last >= earliest_last
            earliest_last = last + n - 1 if space_free & (own[last] == SPACE) else earliest_last
        bounds[text + 1] = at
    for token in range(at):
        starts[token] = ends[token] - n


@lean_kernel
def _item_runs(codes: Codes, edges: Ints, n: int, starts: Ids, ends: Ids, bounds: Ints) -> None:
    for text in range(len(edges) - 1):
        first, items, start, end = bounds[text], 0, edges[text], edges[text + 1]
        for place in range(start, end):
            if place + 1 == end or codes[place + 1] == SPACE:
                starts[first + items], start = start, place + 2
                items += 1
                if items >= n:
                    ends[first + items - n] = place + 1
        bounds[text + 1] = first + max(0, items - n + 1)


@kernel
def _once_per_passage(
    hashes: Hashes, starts: Ids, ends: Ids, bounds: Ints, edges: Ints, passage: int, salt: int
) -> None:
    """Keep, in place, the first token of each type in each of a text's equal passages."""
    kept_at = np.full(table_size(min(2 * passage, len(hashes))), -1, np.int32)
    mask = len(kept_at) - 1
    kept = token = 0
    for text in range(len(edges) - 1):
        length, end = edges[text + 1] - edges[text], bounds[text + 1]
        passages = max(1, (2 * length + passage) // (2 * passage))
        for number in range(1, passages + 1):
            # Entries from before `first` belong to other passages, and count as empty.
            first, limit = kept, edges[text] + number * length // passages
            while token < end and starts[token] < limit:
                slot = first_slot(hashes[token], salt, mask)
                while kept_at[slot] >= first and hashes[kept_at[slot]] != hashes[token]:
                    slot = (slot + 1) & mask
                if kept_at[slot] < first:
                    kept_at[slot] = kept
                    hashes[kept] = hashes[token]
                    starts[kept], ends[kept] = starts[token], ends[token]
                    kept += 1
                token += 1
        bounds[text + 1] = kept
