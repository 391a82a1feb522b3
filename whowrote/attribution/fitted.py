"""What is fitted to a corpus's held-out texts, and how it is stored.

The layout: `WWL1`; the header's length as a little-endian uint32; the header, UTF-8 JSON with
`settings`, `texts`, `style_texts` and `arrays` (a list of name, little-endian type, shape); then
the arrays' bytes in that order, row by row. The model of style's arrays start with `style.`.
Tokens appear only as their 64-bit hashes.
"""

import json
import math
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whowrote.attribution.blend import TERMS, FittedBlend, Weights
from whowrote.attribution.linear import LinearView
from whowrote.calibration.novelty import Familiarity
from whowrote.calibration.open_set import OpenSet
from whowrote.calibration.probabilities import Calibration
from whowrote.settings import Settings

_MAGIC = b"WWL1"
_START = struct.Struct("<4sI")
# The stored names of a linear view's arrays, and ours.
_LINEAR_FIELDS = {"hashes": "hashes", "rarities": "idf", "steps": "steps", "levels": "levels"}

Arrays = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Fitted:
    """The fitted parts of a model. With too few texts to hold out, there are none."""

    settings: Settings  # under which it was fitted
    texts: int = 0  # how many held-out texts it rests on
    familiarity: Familiarity | None = None
    calibration: Calibration | None = None
    open_set: OpenSet | None = None
    blend: FittedBlend | None = None
    style: "Fitted | None" = None

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self._arrays().values())

    def to_bytes(self) -> bytes:
        arrays = {
            name: array.astype(array.dtype.newbyteorder("<"), copy=False)
            for name, array in self._arrays().items()
        }
        header = {
            "settings": self.settings.to_json(),
            "texts": self.texts,
            "style_texts": self.style.texts if self.style else None,
            "arrays": [[name, array.dtype.str, array.shape] for name, array in arrays.items()],
        }
        encoded = json.dumps(header).encode()
        bodies = (array.tobytes() for array in arrays.values())
        return b"".join([_START.pack(_MAGIC, len(encoded)), encoded, *bodies])

    @staticmethod
    def from_bytes(blob: bytes) -> "Fitted":
        if blob[: len(_MAGIC)] != _MAGIC:
            raise ValueError(
                "the fitted model is stored in a layout that this release doesn't know"
            )
        at = _START.size + _START.unpack_from(blob)[1]
        header, arrays = json.loads(blob[_START.size : at]), {}
        for name, kind, shape in header["arrays"]:
            stored = np.frombuffer(blob, kind, math.prod(shape), at).reshape(shape)
            arrays[name], at = stored.astype(stored.dtype.newbyteorder("=")), at + stored.nbytes
        settings, style = Settings.from_json(header["settings"]), None
        if settings.of_style and header.get("style_texts") is not None:
            style = _assembled(
                settings.of_style, header["style_texts"], _part(arrays, "style"), None
            )
        return _assembled(settings, header["texts"], arrays, style)

    def _arrays(self) -> Arrays:
        named: dict[str, Any] = {
            "familiarity": self.familiarity,
            "calibration": self.calibration,
            "outsiders": self.open_set,
            "counting": self.blend and self.blend.counting,
            "full": self.blend and self.blend.full,
        }
        parts = {prefix: part._asdict() for prefix, part in named.items() if part}
        for number, view in enumerate(self.blend.linear if self.blend else ()):
            parts[f"linear{number}"] = {
                key: getattr(view, name) for key, name in _LINEAR_FIELDS.items()
            }
        parts["style"] = self.style._arrays() if self.style else {}
        arrays = {f"{prefix}.{name}": part[name] for prefix, part in parts.items() for name in part}
        return arrays | ({"author_ids": self.blend.author_ids} if self.blend else {})


def _part(arrays: Arrays, prefix: str) -> Arrays:
    return {
        name.partition(".")[2]: array
        for name, array in arrays.items()
        if name.startswith(f"{prefix}.")
    }


def _assembled(settings: Settings, texts: int, arrays: Arrays, style: Fitted | None) -> Fitted:
    def built(kind: Any, prefix: str) -> Any:
        return kind(**fields) if (fields := _part(arrays, prefix)) else None

    blend = None
    if settings.blend and "author_ids" in arrays:
        views = len(settings.blend.views)
        stored = filter(None, (_part(arrays, f"linear{number}") for number in range(views)))
        linear = tuple(LinearView(*map(fields.__getitem__, _LINEAR_FIELDS)) for fields in stored)
        counting, full = built(Weights, "counting"), built(Weights, "full")
        blend = FittedBlend(
            arrays["author_ids"], _padded(counting, views), full and _padded(full, views), linear
        )
    calibration, open_set = built(Calibration, "calibration"), built(OpenSet, "outsiders")
    return Fitted(
        settings, texts, built(Familiarity, "familiarity"), calibration, open_set, blend, style
    )


def _padded(weights: Weights, views: int) -> Weights:
    """Release 1.0.0 had fewer terms for each view. Those added since get no weight."""
    terms = weights.terms.reshape(len(weights.knots), views, -1)
    padded = np.pad(terms, ((0, 0), (0, 0), (0, TERMS - terms.shape[2])))
    return weights._replace(terms=padded.reshape(len(terms), -1))
