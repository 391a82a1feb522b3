"""`whowrote verify`."""

import json

import pytest

from tests.prose import library, passage

KNOWN = [passage("Suspect", number) for number in range(2)]
THEIRS, ANOTHERS = passage("Suspect", 9), passage("Stranger", 9)


@pytest.fixture
def reference(corpus):
    corpus.add(library([f"Author {number}" for number in range(12)]))
    return corpus


def test_a_text_is_weighed_against_known_files_or_an_author(whowrote, reference, write):
    write({"hers/a.txt": KNOWN[0], "b.txt": KNOWN[1].encode("utf-16"), "letter.txt": THEIRS})
    expected = reference.call("POST", "/verify", json={"text": THEIRS, "known": KNOWN})
    arguments = "verify", "letter.txt", "--known", "hers", "--known", "b.txt"
    shown = whowrote(*arguments, "--explain", "--tippett")
    assert shown.code == 0
    assert expected["verdict"].partition(" for ")[0] in shown.out.splitlines()[0]
    assert f"(log10 {expected['log10_likelihood_ratio']:.2f})" in shown.out
    assert "tokens for the suspect" in shown.out and "other-author pairs" in shown.out
    assert "validated on only 12 authors" in shown.err

    options = {"author": "Author 1", "cues": "style", "prior": 0.1}
    flags = [f"--{name}={value}" for name, value in options.items()]
    (piped,) = whowrote("verify", "-", *flags, "--json", stdin=THEIRS).json()["results"]
    assert piped == reference.call("POST", "/verify", json={"text": THEIRS, **options})


def test_a_folder_of_pan_problems_gets_an_answers_file(whowrote, reference, write, tmp_path):
    for name, text in (("EN001", THEIRS), ("EN002", ANOTHERS), ("EN003", "")):
        write(
            {f"pan/{name}/known0{at + 1}.txt": "\ufeff" + known for at, known in enumerate(KNOWN)}
        )
        write({f"pan/{name}/unknown.txt": text})
    write({"pan/truth.txt": "EN001 Y\nEN002 N\n", "pan/contents.json": "{}"})
    shown = whowrote("verify", "pan", "--answers", "answers.txt")
    assert shown.code == 1 and "error: EN003" in shown.err
    same, other = (
        reference.call("POST", "/verify", json={"text": text, "known": KNOWN})["probability"]
        for text in (THEIRS, ANOTHERS)
    )
    assert same > 0.5 > other
    lines = f"EN001 {same:.3f}\nEN002 {other:.3f}\nEN003 0.500\n"
    assert (tmp_path / "answers.txt").read_text() == lines


def test_mistakes_are_named(whowrote, corpus, write):
    write({"letter.txt": THEIRS, "diary.txt": KNOWN[0]})
    corpus.add(library())
    asked = "verify", "letter.txt", "--known", "diary.txt"
    assert "--author NAME or --known PATH" in whowrote("verify", "letter.txt").error(2)
    assert "not both" in whowrote(*asked, "--author", "Ash").error(2)
    assert "overwrite" in whowrote(*asked, "--answers", "diary.txt").error(2)
    assert "same file" in whowrote(*asked, "--answers", "a.csv", "--csv", "a.csv").error(2)
    assert "Add 2 more" in whowrote(*asked).error(1)


def of_letter(outcome):
    (result,) = (each for each in outcome.json()["results"] if "letter" in each["name"])
    return result


def test_a_folder_or_the_other_texts_serve_as_a_background(whowrote, corpus, write):
    others = [passage(f"Other {number}", 0) for number in range(8)]
    write({f"others/{at}.txt": text for at, text in enumerate(others)})
    write({"hers/a.txt": KNOWN[0], "hers/b.txt": KNOWN[1], "letter.txt": THEIRS})
    corpus.add(library(["Suspect", "Ash", "Birch"]))
    corpus.run("/calibrations")
    asked = {"text": THEIRS, "known": KNOWN, "background": others}
    expected = corpus.call("POST", "/verify", json=asked)
    arguments = "verify", "letter.txt", "--known", "hers"
    shown = whowrote(*arguments, "--background", "others", "--explain", "--report", "case.html")
    assert f"(log10 {expected['log10_likelihood_ratio']:.2f})" in shown.out
    assert "background of 8 texts" in shown.out
    assert (
        of_letter(whowrote(*arguments, "others", "--together", "--json"))["score"]
        == expected["score"]
    )

    ranking = corpus.attribute(THEIRS, background=others)["ranking"]
    for flags in (["--background", "others"], ["others", "--together", "--explain"]):
        assert (
            of_letter(whowrote("attribute", "letter.txt", *flags, "--json"))["ranking"] == ranking
        )

    hands = corpus.call("POST", "/segment", json={"text": THEIRS, "background": others})
    shown = json.loads(whowrote("segment", "letter.txt", "--background", "others", "--json").out)
    assert (shown["segments"], shown["background"]) == (hands["segments"], {"texts": 8})


def test_a_forms_field_that_is_not_unicode_is_named(whowrote, reference, write):
    write({"essays/Author 1/a.txt": THEIRS})
    assert "“rename” is not UTF-8" in whowrote("verify", "essays", "--rename", b"\xff=a").error(1)
