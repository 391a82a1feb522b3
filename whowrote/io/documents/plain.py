"""Plain text, which is kept as it is unless it is marked up in Aozora Bunko's way."""

import re

from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import read_text
from whowrote.io.model import Document

_LEGEND = re.compile(
    r"^-{20,}\s*[【《\[]テキスト中に現れる記号について.{0,6000}?^-{20,}", re.M | re.S
)
_COLOPHON = re.compile(
    r"(?:^|(?<=\r))(?:底本[：:・]|翻訳の底本[：:]|［＃本文終わり］)", re.MULTILINE
)
_BLANK_LINE = re.compile(r"\r?\n\s*\n|\r\r")
# Chinese puts titles between the same brackets, so ruby is known by its kana.
_KANA_RUBY = re.compile(r"[\u3400-\u9fff々]《[ぁ-ヿ]{1,30}》")
_RUBY = re.compile(r"《[^《》\n]{0,200}》|｜(?=[^｜《\n]{0,200}《)")
_NOTE = re.compile(r"(※?)［＃([^［］\n]{0,600})］")
_UNICODE = re.compile(r"U\+([0-9A-F]{4,5})")
_JIS = re.compile(r"([12])-(\d\d?)-(\d\d?)(?!\d)")


def read_plain(blob: Blob) -> list[Document]:
    """The file's text. With `format=text`, nothing is taken for Aozora Bunko's markup."""
    text = read_text(blob)
    if text.isascii() or blob.options.format == "text" or not _is_aozora(text):
        return [Document(text)]
    blob.warn("markup_removed", f"{blob}: Aozora Bunko's ruby, notes and colophon were left out.")
    return [_aozora_document(text)]


def _is_aozora(text: str) -> bool:
    if "［＃" in text or "テキスト中に現れる記号について" in text[:2000]:
        return True
    if "底本" in text[-5000:] and re.search("青空文庫|入力[：:]", text[-5000:]):
        return True
    return "《" in text and len(_KANA_RUBY.findall(text[:20_000])) >= 3


def _aozora_document(text: str) -> Document:
    text = re.sub(r"\r\n?", "\n", text)
    colophon = _COLOPHON.search(text, max(0, len(text) - 20_000))
    text = text[: colophon.start() if colophon else None]
    legend, blank = _LEGEND.search(text[:10_000]), _BLANK_LINE.search(text[:600])
    # The title and the author stand first. A translator or an editor may follow them.
    end = legend.start() if legend else blank.start() if blank and colophon else 0
    lines = _plain(text[:end]).strip().split("\n")
    if not 2 <= len(lines) <= 6 or any(line.endswith("。") for line in lines[1:]):
        body = text[: legend.start()] + text[legend.end() :] if legend else text
        return Document(_plain(body).strip("\n"))
    people = [line for line in lines[1:] if not line.endswith(("訳", "編", "校訂"))] or lines[1:]
    body = _plain(text[legend.end() if legend else end :]).strip("\n")
    return Document(body, people[-1].strip(), lines[0])


def _plain(text: str) -> str:
    for _ in range(3):  # A note may quote a character that is itself a note.
        text = _NOTE.sub(_character, text)
    return _RUBY.sub("", text)


def _character(note: re.Match[str]) -> str:
    """The character that Shift JIS lacks, for a note that describes one; else nothing."""
    if not note[1]:
        return ""
    if (code := _UNICODE.search(note[2])) and not 0xD800 <= int(code[1], 16) < 0xE000:
        return chr(int(code[1], 16))
    if (place := _JIS.search(note[2])) and max(int(place[2]), int(place[3])) < 95:
        data = b"\x8f" * (place[1] == "2") + bytes([0xA0 + int(place[2]), 0xA0 + int(place[3])])
        return data.decode("euc_jis_2004", "ignore") or "※"
    return "※"
