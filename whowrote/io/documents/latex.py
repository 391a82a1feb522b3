"""LaTeX's running text, without commands, comments, mathematics, notes and listings.

One pass over the tokens, with no macro expanded, so that no file can take long.
"""

import re
import unicodedata

from pylatexenc.latex2text import get_default_latex_context_db

from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import read_text
from whowrote.io.place import Place

_MOST_TOKENS = 4_000_000
_TOKEN = re.compile(
    r"\\([a-zA-Z@]+)\*?|\\(.)|(%[^\n]*(?:\n[ \t]*(?!\n))?)|(\$\$?|[{}])|[^\\%${}]+", re.S
)
# An address or code, in which a percent sign, a dollar or a lone brace is a character.
_LITERAL = (
    r"\\(?:url|nolinkurl|href|path|lstinline|mintinline\{\w{1,40}\})(?![a-zA-Z])"
    r"\s{0,9}(?:\[[^\[\]]{0,200}\])?"
    r"(?:\{(?:[^{}]|\{[^{}]{0,200}\}){0,2000}+\}|(?P<mark>[^\w\s{\\])[^\n]{0,2000}?(?P=mark))"
    r"|\\[vV]erb\*?(?P<end>[^a-zA-Z\s])[^\n]{0,2000}?(?P=end)"
)
_CODE = re.compile(_LITERAL)
_MARK = re.compile(_LITERAL + r"|\\[a-zA-Z@]+|\\.|%[^\n]*|[{}$]|\n[ \t]*\n", re.DOTALL)
_OPTION = re.compile(r"[ \t]*\[([^\[\]]{0,1000})\]")
# Where a bracket may also be printed: an option before an argument, a setting, or a length.
_SURE_OPTION = re.compile(
    r"[ \t]*\[(?:[^\[\]]{0,1000}\](?=[{\[])|[^\[\]=]{0,99}=[^\[\]]{0,900}\]"
    r"|-?[\d.]{0,9} ?(?:pt|cm|mm|em|ex|\\[a-z]{1,30}(?:skip|width|amount))\])"
)
_SPACE = re.compile(r"[ \t]*(?:\n(?![ \t]*\n)[ \t]*)?")
_GERMAN = re.compile(r"(?:german|austrian)b?\s*\][^\n]{0,20}\{babel\}|usepackage\{n?german\}")
_SHORTHAND_IN_A_WORD = re.compile(r'"(?<=[a-zA-Z]")[aous][a-z]')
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
_SYMBOLS = get_default_latex_context_db().iter_macro_specs(["latex-base", "advanced-symbols"])
_SIGNS = {
    **{
        symbol.macroname: symbol.simplify_repl
        for symbol in _SYMBOLS
        if isinstance(symbol.simplify_repl, str) and len(symbol.simplify_repl) == 1
    },
    **dict.fromkeys(("par", "newpage", "clearpage", "bigskip", "medskip"), "\n\n"),
    **dict.fromkeys(("\\", "newline", "linebreak"), "\v"),
    **dict.fromkeys(("\n", "quad", "qquad"), " "),
    **{sign: sign for sign in ("%", "LaTeX", "TeX")},
    **dict(zip("glqq grqq glq grq flqq frqq dq".split(), '„“‚‘«»"', strict=True)),
    "S": "§", "P": "¶", "pounds": "£", "euro": "€",
    "og": "« ", "fg": " »", "textasciicircum": "^", "textperiodcentered": "·", "slash": "/",
    "textless": "<", "textgreater": ">", "textunderscore": "_", "quotedblbase": "„",
    "-": "", "&": "\0",
}  # fmt: skip
# TeX drops the space after any command, but writers count on it after these.
_KEEP_THE_SPACE = {"LaTeX", "TeX", "ldots", "dots", "textellipsis", "fg", "euro"}
# What babel's German makes of the character after a straight quotation mark.
_SHORTHANDS = dict(zip("aouAOUeisz`'<>=~", "äöüÄÖÜëïßß„“«»--", strict=True))
_SHORTHANDS |= {"-": "", "|": "", '"': "", "ck": "ck", "ff": "ff", "ll": "ll", "tt": "tt"}
_SHORTHAND = re.compile(f'"({"|".join(map(re.escape, _SHORTHANDS))})')
_HEADINGS = {"part", "chapter", "section", "subsection", "subsubsection", "paragraph", "caption"}
# Commands with so many first arguments that are not running text.
_SILENT = {
    **dict.fromkeys(
        """footnote footnotetext endnote marginpar thanks todo comment label ref eqref pageref cref
        Cref autoref nameref index includegraphics usepackage documentclass bibliography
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
_WITH_AN_OPTION = {*_HEADINGS, "pagebreak", "nopagebreak", "footnotemark", "twocolumn", "toprule"}
_INCLUDES = {"input", "include", "subfile"}
_SKIPPED_ENVIRONMENTS = set(
    """equation align alignat flalign eqnarray gather multline displaymath math verbatim Verbatim
    lstlisting minted comment tikzpicture picture thebibliography algorithmic titlepage""".split()
)
# Those that take an option, with the number of their arguments.
_ENVIRONMENT_ARGUMENTS = {"tabular": 1, "longtable": 1, "tabularx": 2, "minipage": 1}
_ENVIRONMENT_ARGUMENTS |= {"multicols": 1, "wrapfigure": 2, "otherlanguage": 1, "spacing": 1}
_ENVIRONMENT_ARGUMENTS |= dict.fromkeys(
    "figure table itemize enumerate description frame algorithm compactenum inparaenum".split(), 0
)
_NO_CONDITIONALS = {"iff", "ifthenelse", "iftoggle", "ifbool", "iflanguage", "ifthen"}
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘", "~": " ", "&": " "}
_LIGATURE = re.compile("|".join(_LIGATURES))


def read_latex(blob: Blob) -> str:
    """The text between `\\begin{document}` and its end, or all of a chapter's file."""
    named = _INPUT_ENCODING.search(blob.head)
    declared = named and _ENCODINGS.get(named[1].decode(), named[1].decode())
    source = read_text(blob, declared=declared)
    source = re.sub(r"\r\n?", "\n", source).replace("\0", "")
    if sum(map(source.count, "\\%${}")) > _MOST_TOKENS:
        raise blob.too_large("has too many commands. Split it.")
    body = _BODY.search(source)
    text = _Scanner(source, body.end() if body else 0, blob).text()
    text = _LIGATURE.sub(lambda match: _LIGATURES[match[0]], text).replace("\0", "&")
    paragraphs = (
        "\n".join(filter(None, (" ".join(line.split()) for line in paragraph.split("\v"))))
        for paragraph in re.split(r"\n[ \t]*\n", text)
    )
    return "\n\n".join(filter(None, paragraphs))


def _is_conditional(name: str) -> bool:
    return name.startswith("if") and name not in _NO_CONDITIONALS


class _Scanner:
    def __init__(self, source: str, start: int, place: Place) -> None:
        self._source, self._at, self._place = source, start, place
        self._pieces: list[str] = []
        self._closings: list[str] = []  # what each open group ends with
        self._absent: set[str] = set()
        self._conditions: list[bool] = []  # whether each open one is known to be true
        self._no_formula_until = 0
        in_words = len(_SHORTHAND_IN_A_WORD.findall(source))
        by_chance = 0 if "german" in source[:start] else 1
        self._is_german = bool(_GERMAN.search(source, 0, start)) or in_words > by_chance

    def text(self) -> str:
        while token := _TOKEN.match(self._source, self._at):
            self._at = token.end()
            word, sign, comment, mark = token.groups()
            if word and (code := _CODE.match(self._source, token.start())):
                self._at = code.end()
            elif word or sign:
                self._command(word or sign)
            elif mark == "{":
                self._closings.append("")
            elif mark == "}":
                self._pieces.append(self._closings.pop() if self._closings else "")
            elif mark == "$":
                self._skip_formula()
            elif mark:
                self._skip_to(mark)
            elif self._is_german and not comment:
                self._pieces.append(_SHORTHAND.sub(lambda match: _SHORTHANDS[match[1]], token[0]))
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
                self._take(_SURE_OPTION if name == "\\" else _OPTION)
            elif name.isalpha() and name not in _KEEP_THE_SPACE:
                self._take(_SPACE)  # It only ends the command, as in Stra\ss e.
        elif name == "item":
            label = self._take(_OPTION)
            words = label and _Scanner(label[1], 0, self._place).text()
            self._pieces.append(f"\v{words or ''} ")
        elif name in ("else", "fi") or _is_conditional(name):
            self._branch(name)
        elif name in ("begin", "end"):
            self._environment(name == "begin")
        elif name in ("[", "("):
            self._skip_to("\\]" if name == "[" else "\\)")
        elif name in _INCLUDES and (path := self._take(_NAME)):
            detail = f"{self._place} includes {path[1][:80]!r}, which was not loaded."
            self._place.warn("include_skipped", f"{detail} Send it as a file of its own.")
        elif name in _DEFINITIONS:
            self._take(_DEFINED)
            self._skip_arguments(1)
        elif name in _SILENT or "cite" in name.lower():
            if self._pieces and (name.endswith("ref") or "cite" in name):
                self._pieces[-1] = self._pieces[-1].rstrip("~ ")
            self._skip_arguments(_SILENT.get(name, 1))
        elif name.isalpha():
            if not self._take(_OPTION if name in _WITH_AN_OPTION else _SURE_OPTION):
                self._take(_DIMENSION)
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
            if begins and name.rstrip("*") in _ENVIRONMENT_ARGUMENTS:
                self._skip_arguments(_ENVIRONMENT_ARGUMENTS[name.rstrip("*")])
            elif begins:
                self._take(_SURE_OPTION)

    def _branch(self, name: str) -> None:
        """Leaves out what `\\iffalse` or `\\iftrue` rules out. Of others, both branches stay."""
        if name == "fi":
            del self._conditions[-1:]
        elif name != "else":
            self._conditions.append(name == "iftrue")
        is_ruled_out = name == "iffalse" or (name == "else" and self._conditions[-1:] == [True])
        if not is_ruled_out or "\\fi" in self._absent:
            return
        depth = 0
        for mark in _MARK.finditer(self._source, self._at):
            if not depth and mark[0] in ("\\else", "\\fi"):
                self._at = mark.end() if mark[0] == "\\else" else mark.start()
                return
            depth += (mark[0][0] == "\\" and _is_conditional(mark[0][1:])) - (mark[0] == "\\fi")
        self._absent.add("\\fi")

    def _skip_formula(self) -> None:
        """Goes past the closing dollar. A formula may hold text with others, but no blank line."""
        if self._at < self._no_formula_until:
            return
        depth = 0
        for mark in _MARK.finditer(self._source, self._at):
            depth += (mark[0] == "{") - (mark[0] == "}")
            if mark[0] == "$" and depth <= 0:
                self._at, self._no_formula_until = mark.end(), 0
                return
            self._no_formula_until = mark.end() + 1
            if mark[0].isspace():
                return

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
        self._take(_OPTION)
        for _ in range(count):
            while self._take(_OPTION):
                pass
            depth = 1 if self._take(_OPENING) else 0
            while depth and (brace := _MARK.search(self._source, self._at)):
                depth += (brace[0] == "{") - (brace[0] == "}")
                self._at = brace.end()
            if depth:
                raise self._place.damaged("LaTeX")
