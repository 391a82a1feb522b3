"""Texts as bare words, without what an editor or a printer decides, which `cues=words` reads.

A bare text is its words in lower case, with one space between each two. It has no punctuation,
accents or vowel points, u stands for v and i for j, and variant forms such as ſ are levelled. In a
script without spaces each character is a word.
"""

import unicodedata
from collections.abc import Sequence

import numpy as np

from whowrote.text.streams import SYMBOLS, Stream, stream_of, to_text
from whowrote.text.variants import levelled

_ONE_LETTER = str.maketrans("vj", "ui")
# By their combining classes: Hebrew's and Arabic's points, and the marks above and below a letter.
_ACCENTS = frozenset((*range(10, 37), *range(200, 255)))
_UNSPACED = ("CJK", "HIRAGANA", "KATAKANA", "THAI", "LAO", "KHMER", "MYANMAR")


class _Forms(dict[int, str]):
    """Each character's bare form, worked out when it is first met."""

    def __missing__(self, code: int) -> str:
        form = "".join(map(_bare, unicodedata.normalize("NFD", levelled(chr(code)).casefold())))
        if unicodedata.name(chr(code), "").startswith(_UNSPACED) and chr(code).isalnum():
            form = f" {form}"
        if code <= 0xFFFF:  # which bounds the table's size
            self[code] = form
        return form


def _bare(character: str) -> str:
    kind = unicodedata.category(character)
    if kind == "Cf" or unicodedata.combining(character) in _ACCENTS:
        return ""
    return character.translate(_ONE_LETTER) if kind[0] in "LMN" else " "


FORMS = _Forms()


def bare_stream(texts: Sequence[str], *, locate: bool = False) -> Stream:
    """Return some texts' bare words."""
    stream = stream_of([text.translate(FORMS) for text in texts], SYMBOLS, locate=locate)
    for text, start, end in zip(
        texts if locate else (), stream.bounds, stream.bounds[1:], strict=False
    ):
        if not text.isascii():
            yields = np.fromiter((len(FORMS[ord(each)]) for each in text), np.int32, len(text))
            origins = np.repeat(np.arange(len(text), dtype=np.int32), yields)
            stream.origins[start:end] = origins[stream.origins[start:end]]
    return stream


def bare(texts: Sequence[str]) -> list[str]:
    """Return the bare texts as strings."""
    codes, bounds, _ = bare_stream(texts)
    return [to_text(own) for own in np.split(codes, bounds[1:])[:-1]]
