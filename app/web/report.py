"""The self-contained HTML report.

The page's own modules draw it. This fills `static/report.html` with them and with the results,
as `static/js/report/build.js` does in the browser.
"""

import json
import re
import secrets
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

_STATIC = Path(__file__).parent / "static"
_SLOT = re.compile(r"\{\{(.+?)\}\}")
_IMPORT = re.compile(r"^import [^;]*;", re.MULTILINE)


def render_report(
    results: Sequence[Mapping[str, Any]],
    *,
    corpus: str,
    version: str,
    options: Mapping[str, Any] | None = None,
) -> str:
    """Each result is an explained attribution with `evidence.text`, or `{"name", "error"}`.

    `options` holds the request's `candidates` and `unknown_prior`, if it had any.
    """
    report = {"corpus": corpus, "version": version, "options": options or {}, "results": results}
    values = {
        # With no `<` left, no text can close the element that holds it.
        "data": json.dumps(report, allow_nan=False).replace("<", "\\u003c"),
        "nonce": secrets.token_hex(16),
    }
    return _SLOT.sub(lambda slot: values.get(slot[1]) or _inline(slot[1]), _read("report.html"))


def _inline(path: str) -> str:
    return _IMPORT.sub("", _read(path))


def _read(path: str) -> str:
    return (_STATIC / path).read_text(encoding="utf-8")
