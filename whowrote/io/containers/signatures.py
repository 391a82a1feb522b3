"""Binary formats by their first bytes. Each pattern is one that prose cannot open with."""

import re

from whowrote.errors import UnsupportedError
from whowrote.io.blob import Blob
from whowrote.io.place import NoTextError

_SIGNATURES = re.compile(
    rb"""(?P<zip>PK(\x03\x04|\x05\x06|\x07\x08))
    |(?P<gzip>\x1f\x8b\x08)
    |(?P<xz>\xfd7zXZ\x00)
    |(?P<bzip2>BZh[1-9](1AY&SY|\x17rE8P\x90))
    |(?P<zstd>\x28\xb5\x2f\xfd)
    |(?P<pdf>(\xef\xbb\xbf)?\s{0,64}%PDF-\d\.\d[ \t]*[\r\n%])
    |(?P<tar>.{257}ustar(\x0000|\ \ \x00))
    |(?P<compound>\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1)
    |(?P<image>\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,8}[\x00-\x08\x80-\xff]|II\*\x00|MM\x00\*
        |RIFF....WEBP|BM....\x00\x00\x00\x00|\x00...ftyp(hei|mif|avif)|AT&TFORM)
    |(?P<media>ID3[\x02-\x04]|OggS\x00|fLaC[\x00\x80]|RIFF....(WAVE|AVI)|\x00...ftyp|\x1aE\xdf\xa3)
    |(?P<rar>Rar!\x1a\x07)
    |(?P<sevenzip>7z\xbc\xaf\x27\x1c)
    |(?P<mobi>.{60}BOOKMOBI.{0,16}\x00)
    |(?P<postscript>%!PS-Adobe-\d)
    """,
    re.VERBOSE | re.DOTALL,
)
_REFUSALS = {
    "image": "is an image, which holds no text. Run OCR on it and send the result.",
    "media": "is sound or video, which holds no text. Send a transcript.",
    "rar": "is a RAR archive. Pack the files as a zip.",
    "mobi": "is a Kindle book. Convert it to EPUB.",
    "postscript": "is PostScript. Convert it to PDF.",
}


def binary_format(blob: Blob) -> str | None:
    """The binary format that we can read; those that we cannot are refused by name."""
    match = _SIGNATURES.match(blob.head)
    kind = match.lastgroup if match else None
    if kind in _REFUSALS:
        error = NoTextError if kind in ("image", "media") else UnsupportedError
        raise error("unsupported_format", f"{blob} {_REFUSALS[kind]}")
    return "7z" if kind == "sevenzip" else kind
