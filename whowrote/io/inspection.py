"""A last look at texts of any format, for what no reader foresaw: markup, or another language."""

import re
import unicodedata
from collections import Counter

from whowrote.errors import Notice
from whowrote.names import quoted

_SAMPLE = 600
_SHORTEST = 100
_FEWEST_MARKS = 6
_LEAST_MARKUP = 0.25  # of the sample's characters
_NO_SIGNS = bytes(set(range(256)) - set(b"<=[{\\|_/#@~:"))
_MARKUP = re.compile(
    r"""</?\w[^<>\n]*>|\b\w++=(?:"[^"\n]*"|[^\s=]+)|"\w+": ?|\\[a-z]+|\{[^{}\n]*\}"""
    r"|\[[^\[\]\n]*\d\]|(?<!\S)[^\s/_|]++(?:[/_|][A-Z]{2,5}\d?|/[a-z]{2,3})\b\S*"
    r"|\d+:\d\d:\d\d\S*|^[#@~%]+\w\S*",
    re.MULTILINE,
)
# Each language's commonest words. Those that several have are left out below.
_COMMON = {
    "English": "the and that with his her was were had have which from they you it not but of is",
    "French": "le les des et est une dans qui que pour pas sur avec elle au il je ne du mais la de",
    "German": "der die und das ist nicht ein eine mit sich auf den dem ich sie zu von war des er",
    "Spanish": "el los las y que una con por del pero su se la de como más había muy para es lo",
    "Italian": "il che di non per una con della gli è nel più sono alla del la le ma lo si come e",
    "Portuguese": "os não uma com do da em ao ele ela mas que para muito foi um seu se de como e",
    "Dutch": "het een van niet dat zijn ik op voor maar hij ze met te aan ook de en is was die er",
    "Latin": "et est non ad cum ut sed quod qui quae atque esse enim ab nec etiam autem sunt neque",
    "Polish": "się nie że na jest jak ale od przez tak już był jego po tylko w z do czy co",
    "Czech": "se že na je jsem ale jako byl jeho po když už od tak ve v z do co není také který",
    "Swedish": "och att det som inte jag på är för med han hon till av ett var den en de men om",
    "Danish or Norwegian": "og det som ikke jeg på er med han hun til af av var den en de men om",
    "Finnish": "ja ei että hän oli mutta kun niin ole kuin myös ovat joka sen hänen minä nyt",
    "Hungarian": "az és hogy nem egy meg volt csak már még mint ez azt vagy majd sem",
    "Turkish": "bir ve bu için ile gibi daha çok ama kadar sonra olarak değil diye",
    "Russian": "и что он как это она но его было был из от к с все только меня",
    "Ukrainian": "і що він як це вона але його було був із від та з й",
}
_USES = Counter(word for words in _COMMON.values() for word in words.split())
_LANGUAGE_OF = {w: name for name, words in _COMMON.items() for w in words.split() if _USES[w] == 1}
_FEWEST_WORDS = 3
_SCRIPTS = {"Hiragana": "Japanese", "Katakana": "Japanese", "Cjk": "Chinese", "Hangul": "Korean"}


class Inspector:
    """Remembers each author's language. Two samples must agree, as one may be a quotation."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, str]] = {}  # a language and where it stood, by author
        self._reported: set[str] = set()

    def notice(self, author: str | None, text: str, origin: str) -> Notice | None:
        if len(text) < _SHORTEST:
            return None
        start = max(0, len(text) - _SAMPLE) // 3
        sample, second = text[start : start + _SAMPLE], text[2 * start : 2 * start + _SAMPLE]
        if (example := _columns(sample) or _markup(sample)) and (
            _columns(second) or _markup(second)
        ):
            return Notice(
                "looks_like_markup",
                f"{origin} is largely markup, annotation or columns, such as {example[:60]!r}. It "
                "was taken as it is. If it is not prose, set `format`, or send the words alone.",
            )
        if not author or author in self._reported or not (language := language_of(sample)):
            return None
        first, place = self._first.get(author, ("", ""))
        if language == first or (start and language != language_of(second)):
            return None
        if not first:
            self._first[author] = language, origin
            return None
        self._reported.add(author)
        return Notice(
            "languages_mixed",
            f"The texts of {quoted(author)} seem to be in two languages: {place} in {first}, and "
            f"{origin} in {language} ({' '.join(sample.split()[1:9])[:60]!r}). Keep one language "
            "in a corpus, and leave out translations.",
        )


def language_of(sample: str) -> str | None:
    """A language by its commonest words, or else by its script. None unless it is plain."""
    if not sample.isascii() and len(sample.encode("ascii", "ignore")) < len(sample) / 2:
        names = Counter(unicodedata.name(c, "?").split()[0] for c in sample[::9] if c.isalpha())
        script = "HIRAGANA" if names["HIRAGANA"] else max(names, key=names.__getitem__, default="")
        if script not in ("LATIN", "CYRILLIC", ""):
            return _SCRIPTS.get(script.title(), f"{script.title()} script")
    found = [_LANGUAGE_OF[word] for word in _LANGUAGE_OF.keys() & sample.lower().split()]
    best = max(set(found), key=found.count, default="")
    return best if found.count(best) >= max(_FEWEST_WORDS, 0.75 * len(found)) else None


def _markup(sample: str) -> str | None:
    if len(sample.encode("ascii", "ignore").translate(None, _NO_SIGNS)) < _FEWEST_MARKS:
        return None
    marks = _MARKUP.findall(sample)
    is_much = len(marks) >= _FEWEST_MARKS and sum(map(len, marks)) > _LEAST_MARKUP * len(sample)
    return marks[1] if is_much else None


def _columns(sample: str) -> str | None:
    """Rows with as many cells each. Commas and spaces count only if a column repeats itself."""
    if sample.count("\n") < _FEWEST_MARKS:
        return None
    lines = [*filter(None, map(str.strip, sample.split("\n")[1:-1]))]
    for separator in "\t|;, " if len(lines) >= _FEWEST_MARKS else "":
        if sample.count(separator) >= len(lines):
            counts = [line.count(separator) for line in lines]
            usual = sorted(counts)[len(counts) // 2]
            if usual and counts.count(usual) >= 0.8 * len(lines):
                rows = [line.split(separator) for line in lines if line.count(separator) == usual]
                fewest = min(len(set(column) - {""} or rows) for column in zip(*rows, strict=True))
                if separator in "\t|" or fewest <= len(rows) / 3:
                    return separator.join(rows[0])
    return None
