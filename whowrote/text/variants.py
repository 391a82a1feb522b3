"""Variant forms of one character, among which a printer or a keyboard chooses."""

import re

import numpy as np

from whowrote._native.arrays import Ids

# The flat text has already levelled the common quotation marks and dashes.
_PLAIN = {
    "ſ": "s",
    **dict.fromkeys("ʼʻʽʹˈ′‵＇՚ꞌ❛❜", "'"),
    **dict.fromkeys("ʺˮ″‶⹂❝❞", '"'),
    **dict.fromkeys("⸺⸻﹘﹣－⁃", "-"),
    **dict(zip("ﬀﬁﬂﬃﬄﬅﬆ", ("ff", "fi", "fl", "ffi", "ffl", "st", "st"), strict=True)),
    **dict(zip("æÆœŒĳĲ", ("ae", "Ae", "oe", "Oe", "ij", "IJ"), strict=True)),
}
_VARIANT = re.compile(f"[{''.join(_PLAIN)}]")


def levelled(text: str) -> str:
    """Return a text with each variant form replaced by its plain one."""
    return text if text.isascii() else _VARIANT.sub(lambda found: _PLAIN[found[0]], text)


def origins_of(text: str) -> Ids:
    """Return the place in `text` of each character of `levelled(text)`, and of its end."""
    yields = np.ones(len(text) + 1, np.int32)
    for found in _VARIANT.finditer(text):
        yields[found.start()] = len(_PLAIN[found[0]])
    return np.repeat(np.arange(len(yields), dtype=np.int32), yields)
