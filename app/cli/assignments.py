"""Settings as the command writes them, `tokens=char:4 delta=0.5`, to and from the API's JSON."""

import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from app.cli import terminal
from app.cli.failures import UsageError


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Only the notation is checked here: the service knows the names and their ranges."""
    settings = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not (name and equals and value):
            raise UsageError(f"Write a setting as NAME=VALUE, such as delta=0.5, not {assignment}")
        name = name.replace("-", "_")
        settings[name] = {"tokens": _tokens, "masked_words": _words}.get(name, _value)(value)
    return settings


def print_settings(settings: dict[str, Any]) -> None:
    """Print settings as a table, in the notation that `parse_settings` reads."""
    rows = ([name, _shown(name, value)] for name, value in settings.items())
    terminal.print_table(["setting", "value"], rows, words=2)


def _tokens(value: str) -> dict[str, Any]:
    kind, _, size = value.partition(":")
    if not size.isdecimal():
        raise UsageError("Write tokens as KIND:SIZE, such as tokens=osf:5 or tokens=lz77:10000")
    return {"kind": kind, "window" if kind == "lz77" else "n": int(size)}


def _words(value: str) -> Any:
    if value.startswith("["):
        return _value(value)
    return [] if value.lower() == "none" else value.replace(",", " ").split()


def _value(value: str) -> Any:
    if value.lower() == "none":
        return None
    for parse in (int, float, json.loads):
        with suppress(ValueError):
            parsed = parse(value)
            json.dumps(parsed, allow_nan=False)  # `nan` stays a word, for the service to refuse.
            return parsed
    return value


def _shown(name: str, value: Any) -> str:
    if value is None:
        return "none"
    if name == "tokens":
        return _shown_tokens(value)
    if name == "masked_words":
        return ",".join(value) or "none"
    if name in ("blend", "style"):
        linear = ["linear"] if value.get("linear") else []
        words = f", on {len(value['words']):,} function words" if "words" in value else ""
        return " + ".join([*map(_shown_tokens, value["views"]), *linear]) + words
    return json.dumps(value) if isinstance(value, bool) else str(value)


def _shown_tokens(tokens: dict[str, Any]) -> str:
    passage = f" by {tokens['passage']}" if tokens.get("passage") else ""
    return f"{tokens['kind']}:{tokens.get('n') or tokens['window']}{passage}"
