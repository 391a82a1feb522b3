"""Texts with their layout, salutations and topic taken out, which is what `cues=style` reads.

A masked text is words and punctuation marks with one space between each two. A word on the list
that is kept stands as written. Any other becomes `0` if it has a digit, `A` if it has a capital
(`AA` in capitals), and otherwise a `*` for every three letters and then its last two, which carry
its grammar. This is text distortion as in Stamatatos (2017). All quotation marks become `"`, and
each run of dashes one `-`. Variant forms of a letter, such as ſ and ligatures, are levelled.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from whowrote._native.arrays import Bytes, Codes, Hashes, Ids, Ints, bounds_of
from whowrote._native.kernel import inline_kernel, lean_kernel
from whowrote.text import variants
from whowrote.text.hashing import hash_spans
from whowrote.text.salutations import body_spans, is_unspaced
from whowrote.text.streams import (
    CAPITAL,
    DIGIT,
    FLAT,
    OTHER,
    SPACE,
    Stream,
    character_classes,
    stream_of,
    to_codes,
    to_text,
)

_QUOTE, _APOSTROPHE, _DASH, _COMMA, _NAME, _NUMBER, _WORD = map(ord, "\"'-,A0*")
_OTHER_QUOTES = tuple(map(ord, "`´‹›「」『』〝〞〟＂"))
_ENDING, _MOST_MARKS = 2, 4


def masked_stream(texts: Sequence[str], keep: frozenset[str], *, locate: bool = False) -> Stream:
    """Return the masked bodies of some texts. `keep` holds words in lower case."""
    flat, starts, ends, bounds = split_words(texts, locate=locate)
    # İ is the one letter that grows in lower case.
    lower = to_codes(to_text(flat.codes).replace("İ", "i").lower())
    hashes = np.empty(len(starts), np.uint64)
    hash_spans(lower, starts, ends, hashes)
    room = 2 * len(flat.codes) + 2 * len(texts)
    out = Stream(
        np.empty(room, np.uint32), np.zeros_like(bounds), np.empty(room * locate, np.int32)
    )
    _mask(flat, starts, ends, bounds, hashes, _hashes_of(keep), character_classes(), out)
    return Stream(out.codes[: out.bounds[-1]], out.bounds, out.origins[: out.bounds[-1]])


def mask(texts: Sequence[str], keep: frozenset[str]) -> list[str]:
    """Return the masked texts as strings."""
    codes, bounds, _ = masked_stream(texts, keep)
    return [to_text(codes[start:end]) for start, end in zip(bounds, bounds[1:], strict=False)]  # noqa: RUF007


def split_words(texts: Sequence[str], *, locate: bool = False) -> tuple[Stream, Ids, Ids, Ints]:
    """Return the flat bodies, where their words and marks start and end, and each text's bounds."""
    plain = [variants.levelled(text) for text in texts]
    spans = body_spans(plain)
    bodies = [text[start:end] for text, (start, end) in zip(plain, spans.tolist(), strict=True)]
    flat = stream_of(bodies, FLAT, locate=locate)
    if locate:
        flat.origins[:] += np.repeat(spans[:, 0].astype(np.int32), np.diff(flat.bounds))
        for text, level, start, end in zip(
            texts, plain, flat.bounds, flat.bounds[1:], strict=False
        ):
            if len(level) > len(text):
                flat.origins[start:end] = variants.origins_of(text)[flat.origins[start:end]]
    starts, ends = np.empty((2, len(flat.codes)), np.int32)
    bounds = np.zeros_like(flat.bounds)
    _split(flat.codes, flat.bounds, character_classes(), starts, ends, bounds)
    return flat, starts[: bounds[-1]], ends[: bounds[-1]], bounds


@lru_cache(maxsize=64)
def _hashes_of(words: frozenset[str]) -> Hashes:
    listed = [variants.levelled(word) for word in words]
    edges = bounds_of([len(word) for word in listed]).astype(np.int32)
    hashes = np.empty(len(listed), np.uint64)
    hash_spans(to_codes("".join(listed)), edges[:-1], edges[1:], hashes)
    return np.sort(hashes)


@inline_kernel
def _joins(code: int, classes: Bytes) -> bool:
    """Whether a character is part of a longer word. In a script without spaces, none is."""
    return bool(classes[code] != OTHER) and not is_unspaced(code)


@lean_kernel
def _split(codes: Codes, edges: Ints, classes: Bytes, starts: Ids, ends: Ids, bounds: Ints) -> None:
    """Find the words and marks, and give each quotation mark one shape. The codes are flat."""
    at = 0
    for text in range(len(edges) - 1):
        for place in range(edges[text] + 1, edges[text + 1] - 1):
            code, before, after = codes[place], codes[place - 1], codes[place + 1]
            if code == _APOSTROPHE or (code > 0x5F and code in _OTHER_QUOTES):
                inside = _joins(before, classes) and _joins(after, classes)
                code = codes[place] = _APOSTROPHE if inside else _QUOTE
            if (_joins(code, classes) and _joins(before, classes)) or code == before == _DASH:
                ends[at - 1] = place + 1
            elif code != SPACE:
                starts[at], ends[at] = place, place + 1
                at += 1
        bounds[text + 1] = at


@inline_kernel
def _put(out: Stream, at: int, code: int, flat: Stream, place: int) -> int:
    out.codes[at] = code
    if len(out.origins):
        out.origins[at] = flat.origins[place]
    return at + 1


@inline_kernel
def _is_among(hashes: Hashes, identity: np.uint64) -> bool:
    low, high = 0, len(hashes)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if hashes[middle] < identity else (low, middle)
    return low < len(hashes) and bool(hashes[low] == identity)


@inline_kernel
def _is_name(codes: Codes, start: int, end: int, before: int, classes: Bytes) -> bool:
    """Whether a word has a capital in mid-sentence, as "May" and "Will" may."""
    in_sentence = classes[before] != OTHER or before == _COMMA
    titled = classes[codes[start]] == CAPITAL and classes[codes[start + 1]] != CAPITAL
    return bool(in_sentence and titled and end - start > 1)


@lean_kernel
def _mask(
    flat: Stream,
    starts: Ids,
    ends: Ids,
    bounds: Ints,
    hashes: Hashes,
    kept: Hashes,
    classes: Bytes,
    out: Stream,
) -> None:
    at = 0
    for text in range(len(bounds) - 1):
        before = SPACE
        for word in range(bounds[text], bounds[text + 1]):
            start, end, stand_in = starts[word], ends[word], _WORD
            if word > bounds[text]:
                at = _put(out, at, SPACE, flat, start)
            if classes[flat.codes[start]] == OTHER:
                end = start + 1
            elif _is_name(flat.codes, start, end, before, classes) or not _is_among(
                kept, hashes[word]
            ):
                for code in flat.codes[start:end]:
                    if classes[code] == DIGIT:
                        stand_in = _NUMBER
                    elif classes[code] == CAPITAL and stand_in == _WORD:
                        stand_in = _NAME
                marks = min(max((end - start) // 3, 1), _MOST_MARKS) if stand_in == _WORD else 1
                in_capitals = classes[flat.codes[start]] == classes[flat.codes[end - 1]] == CAPITAL
                for _ in range(
                    2 if stand_in == _NAME and in_capitals and end - start > 1 else marks
                ):
                    at = _put(out, at, stand_in, flat, start)
                # A short word's ending would give the word away.
                has_ending = stand_in == _WORD and end - start > _ENDING + 1
                start = end - _ENDING if has_ending else end
            for place in range(start, end):
                at = _put(out, at, flat.codes[place], flat, place)
            before = flat.codes[end - 1]
        out.bounds[text + 1] = at
