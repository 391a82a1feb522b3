"""The part of cleaning that needs Unicode's tables: invisible characters and NFC."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from whowrote._native.arrays import Ids
from whowrote._native.kernel import inline_kernel

_INVISIBLE = "\u00ad\u200b\u2060\ufeff"
# NFC never reaches across the start of an ASCII character.
_NOT_PLAIN = re.compile(r"[\x00-\x7f]?[^\x00-\x7f]+")


def normalise(text: str) -> str:
    """Delete the invisible characters, and put the text in NFC."""
    if text.isascii():
        return text
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return unicodedata.normalize("NFC", text)


@inline_kernel
def may_change(code: int) -> bool:
    """Return whether `normalise` might change a text for having this character.

    It never does for Latin letters, the common Cyrillic ones, or general punctuation.
    """
    latin = (code < 0x300) & (code != 0xAD)
    return not latin | ((code >= 0x400) & (code < 0x483)) | ((code >= 0x2010) & (code < 0x2060))


def origins_of(text: str) -> Ids:
    """Return the place in `text` of each character of `normalise(text)`, and of its end."""
    yields = np.ones(len(text) + 1, np.int32)
    for run in _NOT_PLAIN.finditer(text):
        if normalise(run.group()) != run.group():
            yields[run.start() : run.end()] = 0
            for offset, length in _clusters(run.group()):
                yields[run.start() + offset] = length
    return np.repeat(np.arange(len(yields), dtype=np.int32), yields)


def _clusters(run: str) -> Iterator[tuple[int, int]]:
    """The start and the normalised length of each piece that normalises by itself."""
    start = 0
    for offset, character in enumerate(run):
        alone = normalise(character)
        if not alone or unicodedata.combining(unicodedata.normalize("NFD", alone)[0]):
            continue
        before = normalise(run[start:offset])
        if normalise(before + alone) == before + alone:
            yield start, len(before)
            start = offset
    yield start, len(normalise(run[start:]))
