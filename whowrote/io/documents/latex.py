"""LaTeX's running text, without commands, comments, mathematics, notes and listings.

One pass over the tokens, with no macro expanded, so that no file can take long.
"""

import re
import unicodedata

from whowrote.errors import TooLargeError
from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import read_text
from whowrote.io.failures import damaged

_MOST_TOKENS = 4_000_000
_TOKEN = re.compile(
    r"\\([a-zA-Z@]+)\*?|\\(.)|(%[^\n]*(?:\n[ \t]*(?!\n))?)|(\$\$?|[{}])|[^\\%${}]+", re.S
)
_BRACE = re.compile(r"\\.|%[^\n]*|[{}]", re.DOTALL)
_OPTION = re.compile(r"[ \t]*\[[^\[\]]{0,1000}\]")
_OPENING = re.compile(r"[ \t]*\n?[ \t]*\{")
_NAME = re.compile(r"\s{0,20}\{([^{}]{0,300})\}")
_ACCENTED = re.compile(r"\{\\?([^\W\d])\}| ?\\([ij])\b ?| ?([^\W\d])")
_DIMENSION = re.compile(r" ?=? ?-?[\d.]+ ?(?:pt|cm|mm|in|em|ex)")
_DEFINED = re.compile(r"\s*(?:\\[a-zA-Z@]+|\{\\[a-zA-Z@]+\})[#\d]*")
_BODY = re.compile(r"^[^%\n]{0,500}?\\begin\s*\{document\}", re.MULTILINE)
_INPUT_ENCODING = re.compile(rb"\\usepackage\[([\w-]+)\]\{inputenc\}")
_ENCODINGS = {"ansinew": "cp1252", "applemac": "mac-roman", "utf8x": "utf-8"}

_ACCENTS = dict(
    zip("`'^\"~=.uvHcdbkr", "\u0300\u0301\u0302\u0308\u0303\u0304\u0307\u0306\u030c\u030b\u0327"
        "\u0323\u0331\u0328\u030a", strict=True)
)  # fmt: skip
_SIGNS = {
    **dict(zip("ss ae AE oe OE aa AA o O l L i S P".split(), "ßæÆœŒåÅøØłŁı§¶", strict=True)),
    **dict.fromkeys(("ldots", "dots", "textellipsis"), "…"),
    **dict.fromkeys(("par", "newpage", "clearpage", "bigskip", "medskip"), "\n\n"),
    **dict.fromkeys(("\\", "newline", "item", "linebreak"), "\v"),
    **dict.fromkeys((" ", ",", ";", "\n", "quad", "qquad"), " "),
    **{sign: sign for sign in ("%", "$", "#", "_", "{", "}", "LaTeX", "TeX")},
    "&": "\0",
    "textemdash": "—",
    "textendash": "–",
    "pounds": "£",
    "euro": "€",
    "glqq": "„",
    "grqq": "“",
    "og": "« ",
    "fg": " »",
    "guillemotleft": "«",
    "guillemotright": "»",
}
_HEADINGS = {"part", "chapter", "section", "subsection", "subsubsection", "paragraph", "caption"}
# Commands with so many first arguments that are not running text.
_SILENT = {
    **dict.fromkeys(
        """footnote footnotetext endnote marginpar thanks todo comment label ref eqref pageref cref
        Cref autoref nameref index url href includegraphics usepackage documentclass bibliography
        bibliographystyle addbibresource vspace hspace pagestyle thispagestyle pagenumbering color
        textcolor colorbox author date title hypersetup graphicspath selectlanguage foreignlanguage
        deleted sout markright linespread fontfamily parbox raisebox cline gls phantom
        lstinputlisting ensuremath bibitem affiliation address email""".split(),
        1,
    ),
    **dict.fromkeys("setlength addtolength setcounter addtocounter markboth fontsize".split(), 2),
    **dict.fromkeys(("multicolumn", "multirow", "rule", "resizebox", "newtheorem"), 2),
    **dict.fromkeys(("addcontentsline", "newenvironment", "renewenvironment", "definecolor"), 3),
}
_DEFINITIONS = {"newcommand", "renewcommand", "providecommand", "def", "DeclareMathOperator"}
_INCLUDES = {"input", "include", "subfile"}
_SKIPPED_ENVIRONMENTS = set(
    """equation align alignat flalign eqnarray gather multline displaymath math verbatim Verbatim
    lstlisting minted comment tikzpicture picture thebibliography algorithmic titlepage""".split()
)
_ENVIRONMENT_ARGUMENTS = {"tabular": 1, "longtable": 1, "tabularx": 2, "minipage": 1}
_ENVIRONMENT_ARGUMENTS |= {"multicols": 1, "wrapfigure": 2, "otherlanguage": 1, "spacing": 1}
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘", "~": " ", "&": " "}
_LIGATURE = re.compile("|".join(_LIGATURES))


def read_latex(blob: Blob, context: Context) -> str:
    """The text between `\\begin{document}` and its end, or all of a chapter's file."""
    named = _INPUT_ENCODING.search(blob.head)
    declared = named and _ENCODINGS.get(named[1].decode(), named[1].decode())
    source = read_text(blob, context, context.limits.text_characters, declared)
    source = re.sub(r"\r\n?", "\n", source).replace("\0", "")
    if sum(map(source.count, "\\%${}")) > _MOST_TOKENS:
        raise TooLargeError("document_too_large", f"{blob.origin} has too many commands. Split it.")
    body = _BODY.search(source)
    text = _Scanner(source, body.end() if body else 0, blob.origin, context).text()
    text = _LIGATURE.sub(lambda match: _LIGATURES[match[0]], text).replace("\0", "&")
    paragraphs = (
        "\n".join(filter(None, (" ".join(line.split()) for line in paragraph.split("\v"))))
        for paragraph in re.split(r"\n[ \t]*\n", text)
    )
    return "\n\n".join(filter(None, paragraphs))


class _Scanner:
    def __init__(self, source: str, start: int, origin: str, context: Context) -> None:
        self._source, self._at = source, start
        self._origin, self._context = origin, context
        self._pieces: list[str] = []
        self._closings: list[str] = []  # what each open group ends with
        self._absent: set[str] = set()

    def text(self) -> str:
        while token := _TOKEN.match(self._source, self._at):
            self._at = token.end()
            word, sign, comment, mark = token.groups()
            if word or sign:
                self._command(word or sign)
            elif mark == "{":
                self._closings.append("")
            elif mark == "}":
                self._pieces.append(self._closings.pop() if self._closings else "")
            elif mark:
                self._skip_to(mark)
            elif not comment:
                self._pieces.append(token[0])
            elif self._source.startswith("\n", self._at):
                self._pieces.append("\n" * token[0].endswith("\n"))
        return "".join(self._pieces)

    def _command(self, name: str) -> None:
        if name in _ACCENTS and (letter := self._take(_ACCENTED)):
            base = letter[letter.lastindex or 0]
            self._pieces.append(unicodedata.normalize("NFC", base + _ACCENTS[name]))
        elif name in _SIGNS:
            self._pieces.append(_SIGNS[name])
            if _SIGNS[name] == "\v":
                self._take(_OPTION)
            elif len(name) <= 2 and name.isalpha() and self._source.startswith(" ", self._at):
                self._at += 1  # The space only ends the command, as in Stra\ss e.
        elif name in ("begin", "end"):
            self._environment(name == "begin")
        elif name in ("[", "(", "iffalse"):
            self._skip_to({"[": "\\]", "(": "\\)", "iffalse": "\\fi"}[name])
        elif name == "verb":
            self._at += 1
            self._skip_to(self._source[self._at - 1 : self._at])
        elif name in _INCLUDES and (path := self._take(_NAME)):
            detail = f"{self._origin} includes {path[1][:80]!r}, which was not loaded."
            self._context.warn("include_skipped", f"{detail} Send it as a file of its own.")
        elif name in _DEFINITIONS:
            self._take(_DEFINED)
            self._skip_arguments(1)
        elif name in _SILENT or "cite" in name.lower():
            if self._pieces and (name.endswith("ref") or "cite" in name) and name != "href":
                self._pieces[-1] = self._pieces[-1].rstrip("~ ")
            self._skip_arguments(_SILENT.get(name, 1))
        elif name.isalpha():
            self._take(_OPTION) or self._take(_DIMENSION)
            if name in _HEADINGS and self._take(_OPENING):
                self._pieces.append("\n\n")
                self._closings.append("\n\n")
            elif name == "enquote" and self._take(_OPENING):
                self._pieces.append("“")
                self._closings.append("”")

    def _environment(self, begins: bool) -> None:
        name = found[1] if (found := self._take(_NAME)) else ""
        if name == "document" and not begins:
            self._at = len(self._source)
        elif begins and name.rstrip("*") in _SKIPPED_ENVIRONMENTS:
            self._skip_to(f"\\end{{{name}}}")
        else:
            self._pieces.append("\n\n")
            if begins:
                self._skip_arguments(_ENVIRONMENT_ARGUMENTS.get(name, 0))

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._source, self._at):
            self._at = match.end()
        return match

    def _skip_to(self, end: str) -> None:
        """Goes past `end`. If there is none, the text that follows is kept."""
        found = -1 if end in self._absent else self._source.find(end, self._at)
        if found >= 0:
            self._at = found + len(end)
        elif len(self._absent) < 100:
            self._absent.add(end)
        else:
            self._at = len(self._source)

    def _skip_arguments(self, count: int) -> None:
        while self._take(_OPTION):
            pass
        for _ in range(count):
            while self._take(_OPTION):
                pass
            depth = 1 if self._take(_OPENING) else 0
            while depth and (brace := _BRACE.search(self._source, self._at)):
                depth += (brace[0] == "{") - (brace[0] == "}")
                self._at = brace.end()
            if depth:
                raise damaged("LaTeX", self._origin)
