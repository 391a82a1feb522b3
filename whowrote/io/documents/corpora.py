"""The words of annotated corpora: tokens in columns or attributes, or one corpus's markup."""

import html
import re

from whowrote.io.blob import Blob
from whowrote.io.documents.markup import Attributes, Walker, as_one_or_split
from whowrote.io.encodings.decoding import read_lines
from whowrote.io.model import Document

WORD_IN_AN_ATTRIBUTE = re.compile(
    r"<(?:\w+:)?(?:word|w|token|tok|t|string)\s[^<>]{0,500}?\b(?:form|word|content)\s*=[^<>]*+>\s*<",
    re.IGNORECASE,
)
_TOKENS = {"word", "w", "token", "tok", "t", "string", "punct"}
_FORMS = ("form", "word", "subs_content", "content", "mark")
_STRUCTURE = re.compile(r"<(/?)(\w+)([^<>]*)>")
_ATTRIBUTE = re.compile(r"""\s(\w{1,40})=(["'])(.*?)\2""")
_GLUE = "\0"
_NO_SPACE = re.compile(
    r" (?:\0 ?|(?=[.,;:!?·…)\]}”،؟]|(?:n['’]t|['’](?:s|d|m|ll|re|ve))\b)|(?<= [(\[{„¿¡] ))"
)
_BREAKS = re.compile(r" ?(\n\n?)\s*")
_CITATION = re.compile(r"^\s*<[^<>]{0,200}>")
_SECTION = re.compile(r"(?:# )?### ?(\|+)(editor|paratext|appendix|skip)?", re.IGNORECASE)
_OPENITI_TAG = re.compile(
    r"^(?:# )?#+(?:\|\w+\||[ |$]|@(?: RAW)?)*+(?:[A-Z_]+\$)?(?:\d+ (?=.*%))?|^~~|%~%|%|#\$#\w+"
    r"|@[A-Z]+(?:@|\d*)|\$[A-Z_]+\$|!\[[^\]]{0,99}\]\([^)]{0,300}\)"
    r"|(?i:\b(?:(?:Page|Folio)[a-z]{0,5}V\w+|ms[a-z]?\d+|Milestone\d+))"
)
_POST = re.compile(r"<post>(.*?)(?:</post>|\Z)", re.DOTALL | re.IGNORECASE)


def joined(tokens: list[str]) -> str:
    """Tokens as running text, with punctuation set close to its word."""
    return _BREAKS.sub(r"\1", _NO_SPACE.sub("", " ".join(["", *tokens]))).strip()


def read_conllu(blob: Blob) -> str:
    """The words, spaced as they were written (universaldependencies.org/format)."""
    pieces, covered = list[str](), 0
    for line in read_lines(blob, blob.limits.markup_characters):
        if not line.strip() or line[0] == "#":
            covered = 0
            pieces.append("\n\n" if line[1:].lower().lstrip().startswith(("newp", "newd")) else "")
            continue
        number, *columns = line.split("\t")
        if not columns or not re.fullmatch(r"\d{1,9}([-.]\d{1,9})?", number):
            raise blob.damaged("CoNLL-U")
        # "1-2" is the written form of the next two words, and "1.1" a word that was not written.
        if "." not in number and (last := int(number.rpartition("-")[2])) > covered:
            pieces.append(columns[0] + ("" if "spaceafter=no" in columns[-1].lower() else " "))
            covered = last
    blob.warn("markup_removed", f"{blob}: the CoNLL-U annotation was left out.")
    return _BREAKS.sub(r"\1", "".join(pieces)).strip()


def read_vertical(blob: Blob) -> list[Document]:
    """The first column, as TreeTagger, CWB and Sketch Engine write it."""
    texts: list[tuple[dict[str, str], list[str]]] = [({}, [])]
    for line in read_lines(blob, blob.limits.markup_characters):
        token = line.partition("\t")[0].strip()
        if not (tag := _STRUCTURE.fullmatch(token)):
            if token and not token.startswith(("<?", "<!")):
                texts[-1][1].append(html.unescape(token))
        elif (name := tag[2].lower()) in ("text", "doc") and not tag[1]:
            fields = {key.lower(): html.unescape(to) for key, _, to in _ATTRIBUTE.findall(tag[3])}
            texts.append((fields, []))
        elif name in ("g", "p", "head"):
            texts[-1][1].append(_GLUE if name == "g" else "\n\n")
    blob.warn("markup_removed", f"{blob}: the vertical file's annotation was left out.")
    found = [Document(joined(words), of.get("author"), of.get("title")) for of, words in texts]
    found = [document for document in found if document.text]
    whole = "\n\n".join(document.text for document in found)
    return as_one_or_split(found, whole, len(found), blob)


class AttributeWords(Walker):
    """Collects the words of XML that keeps them in attributes."""

    _was_whole = False  # whether the last element gave both halves of a broken word

    def enter(self, tag: str, attributes: Attributes) -> bool:
        tag = tag.lower()
        if tag in _TOKENS:
            fields = {key.lower(): value for key, value in attributes.items()}
            form = next((fields[key] for key in _FORMS if fields.get(key)), "")
            # A treebank adds words that are only understood. ALTO gives a broken word twice.
            if form and "artificial" not in fields and fields.get("subs_type") != "HypPart2":
                self.write(form + fields.get("presentation-after", "").strip())
        elif tag == "hyp" and not self._was_whole:
            self.write(_GLUE)
        elif tag in ("textblock", "p"):
            self.write("\n\n")
        self._was_whole = "SUBS_CONTENT" in attributes
        return tag not in ("teiheader", "topmargin", "bottommargin", "note")


def read_tesserae(blob: Blob) -> str:
    """Each line less the citation before it."""
    lines = read_lines(blob)
    blob.warn("markup_removed", f"{blob}: the citation before each line was left out.")
    return "\n".join(_CITATION.sub("", line).strip() for line in lines).strip()


def read_openiti(blob: Blob) -> str:
    """OpenITI's mARkdown less its header, its tags and the editor's sections."""
    lines = read_lines(blob)
    end = next((at for at, line in enumerate(lines) if "#meta#header#end" in line.lower()), 0)
    pieces, is_editorial = [], False
    for line in lines[end:]:
        if section := _SECTION.match(line):
            is_editorial = bool(section[2]) or (is_editorial and len(section[1]) > 1)
        is_about = line.upper().startswith(("#META#", "######OPENITI", "#COMMENT#", "#~:"))
        if not (is_editorial or is_about) and (words := _OPENITI_TAG.sub(" ", line).split()):
            pieces += [" " if line.startswith("~~") else "\n", " ".join(words)]
    blob.warn("markup_removed", f"{blob}: OpenITI's header and tags were left out.")
    return "".join(pieces).strip()


def blog_posts(source: str) -> list[Document]:
    """The files are seldom well-formed XML. The corpus has `urlLink` where a link stood."""
    posts = (html.unescape(post).replace("urlLink", "").strip() for post in _POST.findall(source))
    return [Document(re.sub(r"\r\n?", "\n", post)) for post in posts if post]
