"""Subtitles without their numbers, timings and styles: SubRip, WebVTT, SBV and SubStation Alpha."""

import html
import re

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import read_text

_TIMING = re.compile(r"\s*(?:\d+:)?\d+:\d\d[,.:]\d+\s*(?:-->|,)\s*(?:\d+:)?\d+:\d\d[,.:]\d+")
_STYLE = re.compile(r"<rt>[^<]{0,200}|</?[a-zA-Z\d][^<>\n]{0,200}>|\{\\[^{}\n]{0,500}\}")
_OVERRIDE = re.compile(r"\{[^{}]{0,2000}\}")
_DRAWING = re.compile(r"\\p[1-9]")
_SPEAKER = re.compile(r"^(- ?)?[A-Z][A-Z .'-]{1,25}: (?=.*[a-z])")


def read_subtitles(blob: Blob, context: Context) -> str:
    """The lines that are shown, in order. A line that rolls on into the next cue stands once."""
    lines = re.split(r"\r\n?|\n", read_text(blob, context, context.limits.text_characters))
    is_substation = any(line.startswith("Dialogue:") for line in lines)
    shown = _dialogue(lines) if is_substation else _cues(lines)
    rolls = any("<c>" in line for line in shown)
    kept: list[str] = []
    for line in shown:
        words = _SPEAKER.sub(r"\1", html.unescape(_STYLE.sub("", line)).strip())
        if words and not (rolls and kept[-1:] == [words]):
            kept.append(words)
    return "\n".join(kept)


def _cues(lines: list[str]) -> list[str]:
    shown, in_cue, before = list[str](), False, ""
    for line in lines:
        if _TIMING.match(line[:200]):
            if in_cue and before.strip().isdecimal():
                shown.pop()  # The next cue's number, with no blank line above it.
            in_cue = True
        elif not line:
            in_cue = False
        elif in_cue:
            shown.append(line)
        before = line
    return shown


def _dialogue(lines: list[str]) -> list[str]:
    shown, fields = [], 10
    for line in lines:
        if line.startswith("Format:"):
            fields = line.count(",") + 1
        elif line.startswith("Dialogue:") and not _DRAWING.search(line):
            text = _OVERRIDE.sub("", line.split(",", fields - 1)[-1])
            shown += re.split(r"\\[Nn]", text.replace("\\h", " "))
    return shown
