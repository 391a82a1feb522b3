"""What is fitted to a corpus's held-out texts, and how it is stored.

The layout: `WWL3`; the header's length as a little-endian uint32; the header, UTF-8 JSON with
`settings`, `words` (those that the ridge model's masked view keeps), `has_style` and `arrays` (a
list of name, little-endian type, shape); then the arrays' bytes in that order, row by row. The
model of style's arrays start with `style.`, and a part that was not fitted has none. Tokens
appear only as their 64-bit hashes. Of a fit in the earlier layouts `WWL1` and `WWL2`, only the
settings are read.
"""

import json
import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whowrote.attribution.blend import FittedBlend, Weights
from whowrote.attribution.editions import Editions, OnWords
from whowrote.attribution.linear import Linear, LinearView, linear_views
from whowrote.calibration.probabilities import Calibration
from whowrote.comparison.familiarity import Familiarity
from whowrote.comparison.own_range import OwnRanges
from whowrote.comparison.views import BARE
from whowrote.settings import Settings, TokenSpec

_MAGIC, _EARLIER = b"WWL3", (b"WWL1", b"WWL2")
_START = struct.Struct("<4sI")
_LINEAR_FIELDS = ("hashes", "steps", "levels", "scales")

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Fitted:
    """The fitted parts of a model. With too few texts to hold out, there are none."""

    settings: Settings  # under which it was fitted
    familiarity: Familiarity | None = None
    calibration: Calibration | None = None
    blend: FittedBlend | None = None
    style: Fitted | None = None
    is_outdated: bool = False  # an earlier release's, which must be fitted again
    editions: Editions | None = None
    on_words: OnWords | None = None
    own_ranges: OwnRanges | None = None

    @property
    def texts(self) -> int:
        """How many held-out texts it rests on."""
        return int(self.calibration.support[0]) if self.calibration else 0

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self._arrays().values())

    def to_bytes(self) -> bytes:
        arrays = {
            name: array.astype(array.dtype.newbyteorder("<"), copy=False)
            for name, array in self._arrays().items()
        }
        linear = self.blend.linear if self.blend else None
        header = {
            "settings": self.settings.to_json(),
            "words": sorted(linear.views[-1].tokens.keep or ()) if linear else [],
            "has_style": self.style is not None,
            "arrays": [[name, array.dtype.str, array.shape] for name, array in arrays.items()],
        }
        encoded = json.dumps(header).encode()
        bodies = (array.tobytes() for array in arrays.values())
        return b"".join([_START.pack(_MAGIC, len(encoded)), encoded, *bodies])

    @staticmethod
    def from_bytes(blob: bytes) -> Fitted:
        if not blob.startswith((_MAGIC, *_EARLIER)):
            raise ValueError(
                "the fitted model is stored in a layout that this release doesn't know"
            )
        at = _START.size + _START.unpack_from(blob)[1]
        header, arrays = json.loads(blob[_START.size : at]), {}
        settings, style = Settings.from_json(header["settings"]), None
        if blob.startswith(_EARLIER):
            return Fitted(settings, is_outdated=True)
        for name, kind, shape in header["arrays"]:
            stored = np.frombuffer(blob, kind, math.prod(shape), at).reshape(shape)
            arrays[name], at = stored.astype(stored.dtype.newbyteorder("=")), at + stored.nbytes
        words = frozenset(header["words"])
        if settings.of_style and header["has_style"]:
            style = _assembled(settings.of_style, words, _part(arrays, "style"), None)
        return _assembled(settings, words, arrays, style)

    def _arrays(self) -> Arrays:
        named: dict[str, Any] = {
            "familiarity": self.familiarity,
            "calibration": self.calibration,
            "editions": self.editions,
            "own_ranges": self.own_ranges,
            "counting": self.blend and self.blend.counting,
            "full": self.blend and self.blend.full,
        }
        parts = {prefix: part._asdict() for prefix, part in named.items() if part}
        if self.blend:
            parts["blend"] = {"author_ids": self.blend.author_ids}
        if self.blend and self.blend.linear:
            parts["blend"]["intercepts"] = self.blend.linear.intercepts
            parts |= _of_views("linear", self.blend.linear)
        if self.on_words:
            author_ids, unit, linear = self.on_words
            parts["words"] = {
                "author_ids": author_ids,
                "unit": unit,
                "intercepts": linear.intercepts,
            }
            parts |= _of_views("words", linear)
        parts["style"] = self.style._arrays() if self.style else {}
        return {f"{prefix}.{name}": part[name] for prefix, part in parts.items() for name in part}


def _of_views(prefix: str, linear: Linear) -> dict[str, Arrays]:
    return {
        f"{prefix}{number}": {
            name: array for name in _LINEAR_FIELDS if (array := getattr(view, name)) is not None
        }
        for number, view in enumerate(linear.views)
    }


def _part(arrays: Arrays, prefix: str) -> Arrays:
    return {
        name.partition(".")[2]: array
        for name, array in arrays.items()
        if name.startswith(f"{prefix}.")
    }


def _assembled(
    settings: Settings, words: frozenset[str], arrays: Arrays, style: Fitted | None
) -> Fitted:
    def built(kind: Any, prefix: str) -> Any:
        return kind(**fields) if (fields := _part(arrays, prefix)) else None

    def linear_of(prefix: str, views: Sequence[TokenSpec], intercepts: NDArray[Any]) -> Linear:
        own = [LinearView(view, **_part(arrays, f"{prefix}{at}")) for at, view in enumerate(views)]
        return Linear(own, intercepts)

    blend = linear = on_words = None
    if own := _part(arrays, "words"):
        on_words = OnWords(
            own["author_ids"], own["unit"], linear_of("words", BARE, own["intercepts"])
        )
    if settings.blend and (own := _part(arrays, "blend")):
        if "intercepts" in own:
            linear = linear_of("linear", linear_views(settings.blend, words), own["intercepts"])
        weights = built(Weights, "counting"), built(Weights, "full")
        blend = FittedBlend(own["author_ids"], *weights, linear)
    return Fitted(
        settings,
        built(Familiarity, "familiarity"),
        built(Calibration, "calibration"),
        blend,
        style,
        editions=built(Editions, "editions"),
        on_words=on_words,
        own_ranges=built(OwnRanges, "own_ranges"),
    )
