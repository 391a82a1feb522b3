"""Signs that characters are not the ones that were written: mojibake, and scrambled fonts."""

import re

_SAMPLE = 3000
_NON_ASCII = re.compile(r"[^\x00-\x7f]{2,}")
# Cyrillic, Greek or Hebrew that was read as Western.
_ACCENTS_ALONE = re.compile(r"[\xc0-\xff]{4,}")
_WRONG_PAGES = ("cp1252", "latin-1", "cp1251", "cp1250", "mac-roman")
# What UTF-8 text commonly holds: European and Near Eastern letters, marks, East Asian, emoji.
_LIKELY = re.compile(
    r"[\xa0-\u017f\u0386-\u03ce\u0401-\u045f\u05d0-\u05ea\u0621-\u064a\u0900-\u0e7f"
    r"\u1e00-\u20ac\u3000-\u9fff\uac00-\ud7a3\uff01-\uff5e\U0001f300-\U0001faff]+"
)
_PUNCTUATION = "\"'.,;:!?()[]*_-–—‘’“”„«»…"
_VOWELLESS = re.compile(r"[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ]{5,}")
_SCRAMBLED = re.compile(
    r"[\x00-\x1f]|[A-Za-z][#$%^*+=<>\[\]\\{|}~`]|[#$%^*+=<>\\{|}~`][A-Za-z]|[a-z][A-Z].*[a-z][A-Z]"
    r"|[A-Za-z]\d+[A-Za-z]|[!-/:-@]\d*[!#$%&*+:;<=>?@]\d*[!-/:-@].|/(?:g|G|c|cid|gid)\d+/|\(cid:\d"
)


def is_mojibake(text: str) -> bool:
    """Whether the text's opening is UTF-8 that was read in a legacy page, or has lost letters."""
    if text.isascii():
        return False
    sample = text[:_SAMPLE]
    if sample.count("\ufffd") >= 3:
        return True
    if sample.isascii():
        return False
    runs = _NON_ASCII.findall(sample)[:12]
    if not runs:
        return False
    # By chance a pair in an honest text may spell UTF-8 too, but not most of its odd characters.
    foreign = len(sample) - len(sample.encode("ascii", "ignore"))
    if foreign >= 20 and 2 * sum(map(len, _ACCENTS_ALONE.findall(sample))) > foreign:
        return True
    if len(runs) < 12 and 2 * sum(map(len, runs)) <= foreign:
        return False
    return any(
        2 * sum(_spells_utf8(run, page) for run in runs) > len(runs) for page in _WRONG_PAGES
    )


def _spells_utf8(run: str, page: str) -> bool:
    try:
        return _LIKELY.fullmatch(run.encode(page).decode()) is not None
    except UnicodeError:
        return False


def is_gibberish(text: str) -> bool:
    """Whether many of a text's words are in no language, as when a font has its own codes."""
    middle = max(0, len(text) // 2 - 10_000)
    words = [word.strip(_PUNCTUATION) for word in text[middle : middle + 20_000].split()]
    total = sum(map(len, words))
    odd = sum(
        len(word)
        for word in words
        if "://" not in word and (_SCRAMBLED.search(word[:200]) or _VOWELLESS.search(word))
    )
    # No language in Latin letters has so few vowels.
    latin = "".join(word for word in words if word.isascii() and word.isalpha()).lower()
    lacks_vowels = (
        len(latin) >= max(100, total / 2) and sum(map(latin.count, "aeiouy")) < len(latin) / 4
    )
    return lacks_vowels or (total >= 30 and odd > 0.35 * total)
