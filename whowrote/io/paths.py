"""The paths of uploaded files: their parts and endings, and which are junk."""

import re
import unicodedata

# The hidden folders of a maildir, such as .Sent/cur, are no junk.
_JUNK = re.compile(
    r"""[/\\](?:
        (?:__macosx|(?:eh)?thumbs\.db|desktop\.ini|\$recycle\.bin|system[ ]volume[ ]information
            |icon\r)(?![^/\\])
        |~\$
        |\.(?!\.\.|\.?(?:[/\\]|\Z)|[^/\\]+[/\\](?:cur|new)[/\\])
    )""",
    re.IGNORECASE | re.VERBOSE,
)
# Left out of a text's name. Other endings stay, so that emma.txt and emma.docx are two texts.
_SILENT_ENDING = re.compile(r"(?<=.)(\.txt)?(\.(gz|xz|bz2|zst))?\Z", re.IGNORECASE)
_HOLDS_SEVERAL = re.compile(
    r"\.(zip|7z|tar|tgz|csv|tsv|xlsx|xls|f?ods|json|jsonl|ndjson)(\.(gz|xz|bz2|zst))?\Z",
    re.IGNORECASE,
)
_ENDING = re.compile(r"(?<=.)(\.[a-z][a-z\d]{0,7})?(\.(gz|xz|bz2|zst))?\Z", re.IGNORECASE)
_RENDITION = re.compile(
    r"(?<![^/])(?:(?:tei|xml|txt|text|plain|html|pdf|epub|annotated|tagged|conllu|vrt)(?:[-_](?:id|files))?"
    r"/|plain_?text/|tei[-_]?xml/|level\d/(?=[a-z]{2,3}\d{3}))",  # The last is ELTeC's.
    re.IGNORECASE,
)


def is_junk(path: str) -> bool:
    """Whether a relative path is hidden, or was left by macOS, Windows or an office program."""
    return _JUNK.search("/" + path) is not None


def holds_several(path: str) -> bool:
    """Whether a file is an archive or a table, whose texts bring their own authors and names."""
    return _HOLDS_SEVERAL.search(path) is not None


def split_path(path: str) -> list[str]:
    """A path's folders and file name."""
    parts = unicodedata.normalize("NFC", path).replace("\\", "/").split("/")
    return [part for part in parts if part not in ("", ".", "..")] or ["unnamed"]


def text_name(filename: str) -> str:
    """A file's name less `.txt` and the ending of a compression."""
    return _SILENT_ENDING.sub("", filename)


def without_rendition(path: str) -> str:
    """What `tei/emma.xml` and `txt/emma.txt` have in common: the path less what names a format."""
    return stem(_RENDITION.sub("", "/".join(split_path(path))))


def stem(filename: str) -> str:
    """A file's name less any ending."""
    return _ENDING.sub("", filename)
