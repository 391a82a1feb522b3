"""What is fitted to a corpus's held-out texts, and how it is stored.

The layout: `WWL2`; the header's length as a little-endian uint32; the header, UTF-8 JSON with
`settings`, `words` (those that the ridge model's masked view keeps), `has_style` and `arrays` (a
list of name, little-endian type, shape); then the arrays' bytes in that order, row by row. The
model of style's arrays start with `style.`. Tokens appear only as their 64-bit hashes. Of a fit in
the earlier layout `WWL1`, only the settings are read.
"""

import json
import math
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whowrote.attribution.blend import FittedBlend, Weights
from whowrote.attribution.editions import Editions
from whowrote.attribution.linear import Linear, LinearView, linear_views
from whowrote.calibration.probabilities import Calibration
from whowrote.comparison.familiarity import Familiarity
from whowrote.comparison.own_range import OwnRanges
from whowrote.settings import Settings

_MAGIC, _EARLIER = b"WWL2", b"WWL1"
_START = struct.Struct("<4sI")
_LINEAR_FIELDS = ("hashes", "steps", "levels")

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Fitted:
    """The fitted parts of a model. With too few texts to hold out, there are none."""

    settings: Settings  # under which it was fitted
    familiarity: Familiarity | None = None
    calibration: Calibration | None = None
    blend: FittedBlend | None = None
    style: "Fitted | None" = None
    is_outdated: bool = False  # an earlier release's, which must be fitted again
    editions: Editions | None = None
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
    def from_bytes(blob: bytes) -> "Fitted":
        if not blob.startswith((_MAGIC, _EARLIER)):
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
            for number, view in enumerate(self.blend.linear.views):
                parts[f"linear{number}"] = {name: getattr(view, name) for name in _LINEAR_FIELDS}
        parts["style"] = self.style._arrays() if self.style else {}
        return {f"{prefix}.{name}": part[name] for prefix, part in parts.items() for name in part}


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

    blend = linear = None
    if settings.blend and (own := _part(arrays, "blend")):
        if "intercepts" in own:
            views = [
                LinearView(tokens, **_part(arrays, f"linear{number}"))
                for number, tokens in enumerate(linear_views(settings.blend, words))
            ]
            linear = Linear(views, own["intercepts"])
        weights = built(Weights, "counting"), built(Weights, "full")
        blend = FittedBlend(own["author_ids"], *weights, linear)
    return Fitted(
        settings,
        built(Familiarity, "familiarity"),
        built(Calibration, "calibration"),
        blend,
        style,
        editions=built(Editions, "editions"),
        own_ranges=built(OwnRanges, "own_ranges"),
    )
