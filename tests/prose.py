"""Generated texts for tests."""

import random

from hypothesis import strategies as st

# Scripts, marks that compose, case oddities, and all that cleaning and flattening touch.
_PIECES = [
    *"aab  cde.\n",
    *[
        "the ",
        "The ",
        "\r\n",
        "\r",
        "\t",
        "\0",
        "\x85",
        "\x1f",
        "\xa0",
        "\u2003",
        "\u2028",
        "\u3000",
    ],
    *["\u00ad", "\u200b", "\u2060", "\ufeff", "’", "“", "«", "—", "−", "…", "7", "_"],
    *["e\u0301", "é", "\u0327", "\u212b", "\u0958", "İ", "ẞ", "ΟΔΟΣ", "Σ", "ᄒ", "ᅡ", "ᆫ"],
    *["李白", "نص", "हिंदी", "ไทย", "жук", "😀", "𐐀"],
]
any_script = st.lists(st.sampled_from(_PIECES) | st.characters(codec="utf-8"), max_size=60).map(
    "".join
)

_SYLLABLES = [a + b for a in "bdfgklmnprstvz" for b in ("a", "e", "i", "o", "u", "an", "or")]


def passage(author, number, words=120):
    """Authors share a vocabulary, and each prefers other words of it."""
    shared = random.Random(0)
    vocabulary = ["".join(shared.choices(_SYLLABLES, k=shared.randint(1, 3))) for _ in range(400)]
    taste = random.Random(author)
    weights = [taste.lognormvariate(0, 1) / rank for rank in range(1, len(vocabulary) + 1)]
    chosen = random.Random(f"{author}/{number}").choices(vocabulary, weights, k=words)
    return " ".join(chosen).capitalize() + "."


def library(authors=("Ash", "Birch", "Cedar"), texts=4, words=120):
    return [
        {"author": author, "name": f"text {number}", "text": passage(author, number, words)}
        for author in authors
        for number in range(texts)
    ]
