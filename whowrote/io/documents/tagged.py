"""Texts that were cut into tokens and annotated: CoNLL-U, vertical files, treebanks and ALTO."""

import html
import re

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.documents.markup import Attributes, Walker, as_one_or_split, markup_limit
from whowrote.io.encodings.decoding import read_lines
from whowrote.io.failures import damaged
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


def joined(tokens: list[str]) -> str:
    """Tokens as running text, with punctuation set close to its word."""
    return _BREAKS.sub(r"\1", _NO_SPACE.sub("", " ".join(["", *tokens]))).strip()


def read_conllu(blob: Blob, context: Context) -> str:
    """The words, spaced as they were written (universaldependencies.org/format)."""
    pieces, covered = list[str](), 0
    for line in read_lines(blob, context, markup_limit(context)):
        if not line.strip() or line[0] == "#":
            covered = 0
            pieces.append("\n\n" if line[1:].lower().lstrip().startswith(("newp", "newd")) else "")
            continue
        number, *columns = line.split("\t")
        if not columns or not re.fullmatch(r"\d{1,9}([-.]\d{1,9})?", number):
            raise damaged("CoNLL-U", blob.origin)
        # "1-2" is the written form of the next two words, and "1.1" a word that was not written.
        if "." not in number and (last := int(number.rpartition("-")[2])) > covered:
            pieces.append(columns[0] + ("" if "spaceafter=no" in columns[-1].lower() else " "))
            covered = last
    context.warn("markup_removed", f"{blob.origin}: the CoNLL-U annotation was left out.")
    return _BREAKS.sub(r"\1", "".join(pieces)).strip()


def read_vertical(blob: Blob, context: Context) -> list[Document]:
    """The first column, as TreeTagger, CWB and Sketch Engine write it."""
    texts: list[tuple[dict[str, str], list[str]]] = [({}, [])]
    for line in read_lines(blob, context, markup_limit(context)):
        token = line.partition("\t")[0].strip()
        if not (tag := _STRUCTURE.fullmatch(token)):
            if token and not token.startswith(("<?", "<!")):
                texts[-1][1].append(html.unescape(token))
        elif (name := tag[2].lower()) in ("text", "doc") and not tag[1]:
            fields = {key.lower(): html.unescape(to) for key, _, to in _ATTRIBUTE.findall(tag[3])}
            texts.append((fields, []))
        elif name in ("g", "p", "head"):
            texts[-1][1].append(_GLUE if name == "g" else "\n\n")
    context.warn("markup_removed", f"{blob.origin}: the vertical file's annotation was left out.")
    found = [Document(joined(words), of.get("author"), of.get("title")) for of, words in texts]
    found = [document for document in found if document.text]
    whole = "\n\n".join(document.text for document in found)
    return as_one_or_split(found, whole, len(found), blob.origin, context)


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
