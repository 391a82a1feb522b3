"""Subtitles without their numbers, timings and styles: SubRip, WebVTT, SBV and SubStation Alpha."""

import html
import re
from collections.abc import Iterator

from whowrote.io.authors.people import resembles
from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import read_lines
from whowrote.io.model import Document, Message
from whowrote.io.paths import split_path

_TIMING = re.compile(r"\s*(?:\d+:)?\d+:\d\d[,.:]\d+\s*(?:-->|,)\s*(?:\d+:)?\d+:\d\d[,.:]\d+")
_STYLE = re.compile(r"<rt>[^<]{0,200}|</?[a-zA-Z\d][^<>\n]{0,200}>|\{\\[^{}\n]{0,500}\}")
_OVERRIDE = re.compile(r"\{[^{}]{0,2000}\}")
_DRAWING = re.compile(r"\\p[1-9]")
_SPEAKER = re.compile(r"^(- ?)?[A-Z][A-Z .'-]{1,25}: (?=.*[a-z])")
_VOICE = re.compile(r"\s*<v(?:\.[^\s<>]*)?\s+([^<>]{1,200})>", re.IGNORECASE)
_NAME = re.compile(r"\s*([^\W_][^\s:!?]{0,40}(?:\s[^\s:!?]{1,40}){0,5})\s?:\s")


def read_subtitles(blob: Blob) -> list[Document] | list[Message]:
    """The lines that are shown, in order; or, of a meeting, what each speaker said."""
    lines, origin = read_lines(blob), blob.origin
    is_substation = any(line.startswith("Dialogue:") for line in lines)
    said = list(_said([[line] for line in _dialogue(lines)] if is_substation else _cues(lines)))
    speakers: dict[str, list[str]] = {}
    for speaker, words in said:
        speakers.setdefault(speaker, []).append(words)
    names, author = list(filter(None, speakers)), blob.options.author
    if len(names) > 1 and (blob.context.labelled or author) and not blob.options.name:
        blob.warn_of_skipped(len(speakers.get("", [])), "lines with no speaker")
        stamp = split_path(blob.filename or "")[-1]
        return [Message("\n".join(speakers[n]), n, None, stamp, origin, "speech") for n in names]
    if len(names) > 1 or (names and author and not resembles(author, names[0])):
        blob.warn(
            "senders_mixed",
            f"{origin} was read as one text, but names its speakers: {', '.join(names[:10])}. "
            "To keep one's words, set `author` to that one, and leave out `name`.",
        )
    return [Document("\n".join(words for _, words in said), names[0] if names else None)]


def _said(cues: list[list[str]]) -> Iterator[tuple[str, str]]:
    """Each line with its speaker, if known. A line that rolls on into the next cue stands once."""
    rolls = any("<c>" in line for cue in cues for line in cue)
    # Zoom opens nearly every cue with a name. In a film, a colon may be part of what is said.
    is_named = sum(bool(_NAME.match(cue[0])) for cue in cues) > max(1, 2 * len(cues) / 3)
    speaker = before = ""
    for cue in cues:
        for number, line in enumerate(cue):
            if label := _VOICE.match(line) or (is_named and not number and _NAME.match(line)):
                speaker, line = " ".join(html.unescape(label[1]).split()), line[label.end() :]
            words = _SPEAKER.sub(r"\1", html.unescape(_STYLE.sub("", line)).strip())
            if words and not (rolls and words == before):
                yield speaker, (before := words)


def _cues(lines: list[str]) -> list[list[str]]:
    cues, in_cue, before = list[list[str]](), False, ""
    for line in lines:
        if _TIMING.match(line[:200]):
            if in_cue and before.strip().isdecimal():
                cues[-1].pop()  # The next cue's number, with no blank line above it.
            in_cue = True
            cues.append([])
        elif not line:
            in_cue = False
        elif in_cue:
            cues[-1].append(line)
        before = line
    return [cue for cue in cues if cue]


def _dialogue(lines: list[str]) -> list[str]:
    shown, fields = [], 10
    for line in lines:
        if line.startswith("Format:"):
            fields = line.count(",") + 1
        elif line.startswith("Dialogue:") and not _DRAWING.search(line):
            text = _OVERRIDE.sub("", line.split(",", fields - 1)[-1])
            shown += re.split(r"\\[Nn]", text.replace("\\h", " "))
    return shown
