"""The last check on an upload. The texts are model-written."""

import pytest

from tests.io.samples import LANGUAGES, PROSE, read, read_tree

WORDS = PROSE.split()
OTHERS = {name: f"{text} " * 4 for name, text in LANGUAGES.items()} | {
    "french": "Le meunier était déjà parti quand nous sommes arrivés, et nous avons attendu "
    "dans la cour avec une lanterne qui ne voulait pas brûler.",
    "german": "Der Müller war schon fort, als wir an den Fluss kamen, und so warteten wir auf dem "
    "Hof, bis es dunkel wurde.",
    "latin": "Molitor iam abierat cum ad flumen venimus, sed nos non discessimus, quod nox erat "
    "atque nemo viam sciebat.",
    "polish": "Młynarz wyszedł już z domu, ale nie martwiliśmy się, bo jego żona została przy "
    "młynie i czekała z nami aż do nocy.",
    "russian": "Мельник уже ушёл, и его не было до вечера, но мы знали, что он вернётся, как "
    "только стемнеет над рекой и лесом.",
}


@pytest.mark.parametrize("text", OTHERS.values(), ids=list(OTHERS))
def test_an_author_in_two_languages(text):
    files = {"Ann/a.txt": PROSE, "Bob/a.txt": text}
    assert read_tree(files)[1] == []
    assert read_tree(files | {"Ann/b.txt": text, "Ann/c.txt": text})[1] == ["languages_mixed"]


def test_a_long_quotation_is_no_second_language():
    essay = f"{PROSE} " * 20 + OTHERS["german"] * 8 + f"{PROSE} " * 40
    assert read_tree({"Ann/a.txt": PROSE, "Ann/b.txt": essay, "Bob/a.txt": PROSE})[1] == []


@pytest.mark.parametrize(
    "token",
    [
        "{} NN B-NP O\n",
        "{0}|{0}|noun\n",
        "{0};noun;1\n",
        "{}\tnoun\n",
        "{}/NN ",
        "{}_NN1 ",
        "so <w>{}</w> ",
        'word={} pos="n" ',
        "[00:01:02] {} and so on\n",
    ],
)
def test_annotation_that_no_reader_knows(token):
    [record], warnings = read("".join(map(token.format, WORDS * 3)), "a.txt", author="Ann")
    assert (warnings, token.format("stood") in record.text) == (["looks_like_markup"], True)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join("\t" + " ".join(WORDS[at : at + 4]) for at in range(24)),
        PROSE * 9,
        f"{PROSE} See https://example.org/a/b?c=d at 10:30 [1]. " * 9,
    ],
    ids=["verse", "prose", "addresses"],
)
def test_prose_and_verse_are_not_called_markup(text):
    assert read(text, "a.txt", author="Ann")[1] == []
