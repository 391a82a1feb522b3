"""The markup of single corpora: OpenITI, Tesserae and the Blog Authorship Corpus."""

import html
import re

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import read_lines
from whowrote.io.model import Document

_CITATION = re.compile(r"^\s*<[^<>]{0,200}>")
_SECTION = re.compile(r"(?:# )?### ?(\|+)(editor|paratext|appendix|skip)?", re.IGNORECASE)
_OPENITI_TAG = re.compile(
    r"^(?:# )?#+(?:\|\w+\||[ |$]|@(?: RAW)?)*+(?:[A-Z_]+\$)?(?:\d+ (?=.*%))?|^~~|%~%|%|#\$#\w+"
    r"|@[A-Z]+(?:@|\d*)|\$[A-Z_]+\$|!\[[^\]]{0,99}\]\([^)]{0,300}\)"
    r"|(?i:\b(?:(?:Page|Folio)[a-z]{0,5}V\w+|ms[a-z]?\d+|Milestone\d+))"
)
_POST = re.compile(r"<post>(.*?)(?:</post>|\Z)", re.DOTALL | re.IGNORECASE)


def read_tesserae(blob: Blob, context: Context) -> str:
    """Each line less the citation before it."""
    lines = read_lines(blob, context, context.limits.text_characters)
    context.warn("markup_removed", f"{blob.origin}: the citation before each line was left out.")
    return "\n".join(_CITATION.sub("", line).strip() for line in lines).strip()


def read_openiti(blob: Blob, context: Context) -> str:
    """OpenITI's mARkdown less its header, its tags and the editor's sections."""
    lines = read_lines(blob, context, context.limits.text_characters)
    end = next((at for at, line in enumerate(lines) if "#meta#header#end" in line.lower()), 0)
    pieces, is_editorial = [], False
    for line in lines[end:]:
        if section := _SECTION.match(line):
            is_editorial = bool(section[2]) or (is_editorial and len(section[1]) > 1)
        is_about = line.upper().startswith(("#META#", "######OPENITI", "#COMMENT#", "#~:"))
        if not (is_editorial or is_about) and (words := _OPENITI_TAG.sub(" ", line).split()):
            pieces += [" " if line.startswith("~~") else "\n", " ".join(words)]
    context.warn("markup_removed", f"{blob.origin}: OpenITI's header and tags were left out.")
    return "".join(pieces).strip()


def blog_posts(source: str) -> list[Document]:
    """The files are seldom well-formed XML. The corpus has `urlLink` where a link stood."""
    posts = (html.unescape(post).replace("urlLink", "").strip() for post in _POST.findall(source))
    return [Document(re.sub(r"\r\n?", "\n", post)) for post in posts if post]
