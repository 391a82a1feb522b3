"""Project Gutenberg's header, licence and notes are alike in every book, and nobody's style."""

import re

_START = re.compile(
    r"\*{3} ?START OF (?:THE |THIS )?(?:COPYRIGHTED )?PROJECT GUTENBERG[^*]{0,400}\*{3}"
    r"|\*{3} ?START OF (?:THE |THIS )?PROJECT GUTENBERG[^\n]{0,400}",
    re.IGNORECASE,
)
_SMALL_PRINT = re.compile(r"\*+ ?START\** ?THE SMALL PRINT|\*\*The Legal Small Print", re.I)
_END_OF_SMALL_PRINT = re.compile(
    r"\*END\*? ?THE SMALL PRINT![^\n]{0,200}|SMALL PRINT![^\n]{0,100}\*END\*"
    r"|To contact Project Gutenberg of Australia go to[^\n]{0,80}",
    re.IGNORECASE,
)
_END = re.compile(
    r"\*{3} ?END OF (?:THE |THIS )?(?:COPYRIGHTED )?PROJECT GUTENBERG"
    r"|^[ \t*]{0,40}(?:The )?(?:End of|Ende dieses|Ende de[rs]|Fin de) (?:the |this )?"
    r"Proje[ck]t Gutenberg(?:['’]s | (?:of )?(?:Australia |Canada )?E-?(?:book|text))"
    r"|^[ \t*]{0,40}(?:START: FULL LICENSE|THE FULL PROJECT GUTENBERG.{0,4} LICENSE)",
    re.IGNORECASE | re.MULTILINE,
)
_TITLE_LINE = re.compile(
    r"[\s*]*(?:The |This is the |A )?Project Gutenberg.{0,20}E-?(?:book|text)", re.I
)
_CREDIT = re.compile(
    r"(?:Produced by|E-?text prepared by|This e-?(?:book|text) was (?:produced|prepared) by)"
    r"(?:[^\r\n]{1,200}\r?\n){1,6}\s*\n",
    re.IGNORECASE,
)
_PARAGRAPH = re.compile(r"\S[^\r\n]*(?:(?:\r\n?|\n)[ \t]*\S[^\r\n]*)*\s*")
_HEADER_FIELD = re.compile(
    r"^(?:Title|Author|Release Date|Edition|Language|Character set encoding): ", re.I | re.M
)
_OWN_NOTE = re.compile(
    r"Project\s+Gutenberg|gutenberg\.(?:org|net)|pgdp\.net|Distributed\s+Proofread"
    r"|\A\W{0,400}(?:Transcriber(?:['’]s|s['’]?)?\s+Notes?\b|(?:This\s+)?e-?(?:text|book)\s+(?:was\s+)?"
    r"(?:prepared|produced|scanned|transcribed)|(?:Transcribed from|Scanned (?:and proofed )?by) "
    r"|Produced by |Credits: |Images of the original pages)",
    re.IGNORECASE,
)
_NOTES_HEADING = re.compile(
    r"^[ \t*_]{0,60}Transcriber(?:['’]s|s['’]?)? Notes?[:.*_ \r]*$", re.I | re.M
)
_BRACKETED = re.compile(
    r"\[(?:Illustration|Transcriber|Decoration|Blank Page)(?:[^\[\]]|\[[^\[\]]{0,200}\]){0,3000}+\]"
    r"(?:(?:\r?\n){2,})?|\[(?:Pg|Page) ?[\divxlc]+\]|<<THIS ELECTRONIC VERSION[^>]{0,1000}>>",
    re.IGNORECASE,
)
_MARGIN = 60_000
_EDGE = 5000


def strip_gutenberg(text: str) -> str | None:
    """The book alone, or None if the text has none of the markers."""
    head, tail = text[:_MARGIN], text[-_MARGIN:]
    if not any(word in part for part in (head, tail) for word in ("UTENBERG", "utenberg")):
        return None
    start = _START.search(head) or _licence_before_the_book(text, head)
    first = start.end() if start else 0
    from_tail = max(first, len(text) - _MARGIN)
    ends = [end.start() for mark in (_END, _SMALL_PRINT) if (end := mark.search(text, from_tail))]
    if not start and not ends:
        return None
    book = text[first : min(ends, default=None)].strip()
    if not start and _TITLE_LINE.match(book):
        book = _after_the_header(book)
    elif start and (credit := _CREDIT.match(book)):
        book = book[credit.end() :]
    return _without_notes(book)


def _licence_before_the_book(text: str, head: str) -> re.Match[str] | None:
    """The end of the small print, unless that stands after the book, as it did in 2001."""
    end = _END_OF_SMALL_PRINT.search(head)
    if not end or _END.search(head, 0, end.start()):
        return None
    return end if text[end.end() : end.end() + 999].strip() else None


def _after_the_header(book: str) -> str:
    """A header without a marker ends with its last field, or its last word on the Project."""
    paragraphs = list(_PARAGRAPH.finditer(book[: 3 * _EDGE]))
    fields = [each.end() for each in paragraphs if _HEADER_FIELD.search(each[0])]
    return book[fields[-1] :] if fields else book


def _without_notes(book: str) -> str:
    """Drops the captions, and the paragraphs at either end in which the transcribers speak."""
    kept = _BRACKETED.sub("", book)
    heading = _NOTES_HEADING.search(kept, max(len(kept) // 2, len(kept) - 2 * _EDGE))
    kept = kept[: heading.start() if heading else None]
    pieces, position, is_heading = [], 0, False
    for paragraph in _PARAGRAPH.finditer(kept):
        is_at_an_edge = paragraph.start() < _EDGE or paragraph.end() > len(kept) - _EDGE
        may_be_a_note = is_at_an_edge and len(paragraph[0]) < 1500
        if may_be_a_note and (is_heading or _OWN_NOTE.search(paragraph[0])):
            pieces.append(kept[position : paragraph.start()])
            position = paragraph.end()
            is_heading = _NOTES_HEADING.fullmatch(paragraph[0].strip()) is not None
        else:
            is_heading = False
    kept = "".join([*pieces, kept[position:]])
    return book if kept == book else kept.strip()
