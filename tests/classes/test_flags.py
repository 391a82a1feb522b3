"""What a class's essays are flagged for, and what its files say, through the library."""

import html
import textwrap

import pytest

from tests.classes.school import (
    ADA,
    BEN,
    CLEO,
    DEV,
    EARLIER,
    ELI,
    LENA,
    STUDENTS,
    canvas,
    essay,
    honest,
    moodle,
    zipped,
)
from whowrote import Verifier, WhowroteError

WORDING = essay("The teacher", words=90)


def fitted(rows):
    return Verifier().fit([row["text"] for row in rows], [row["author"] for row in rows])


@pytest.fixture(scope="module")
def verifier():
    return fitted(EARLIER)


def check(verifier, essays, rate=0.05):
    texts = list(essays.values())
    return verifier.verify_batch(texts, authors=list(essays), together=True, false_alarm_rate=rate)


def by_name(batch):
    return {result.author: result for result in batch.results}


def copiers(batch):
    return {each.author for each in batch.results if any(not copy.own for copy in each.copies)}


def codes(result):
    return [warning.code for warning in result.warnings]


def test_an_outsiders_essay_comes_first_and_an_absent_student_is_named(verifier):
    essays = honest() | {DEV: essay("An outsider")}
    del essays[LENA]
    batch = check(verifier, essays)
    assert [result.author for result in batch.results] == list(essays)
    outsider = by_name(batch)[DEV]
    assert (outsider.flagged, outsider.rank, outsider.copies) == (True, 1, [])
    assert outsider.rarity <= 0.05
    assert sum(result.flagged for result in batch.results) <= 2
    assert (batch.missing, batch.expected_false_alarms) == ([LENA], pytest.approx(0.55))
    others = [text for student, text in essays.items() if student != DEV]
    alone = verifier.verify(essays[DEV], author=DEV, background=others)
    assert outsider.log10_likelihood_ratio == pytest.approx(alone.log10_likelihood_ratio)


def test_without_together_nothing_is_flagged(verifier):
    batch = verifier.verify_batch([essay(ADA), essay(BEN)], authors=[ADA.upper(), "Nobody"])
    assert batch.results[0] == verifier.verify(essay(ADA), author=ADA)
    assert [(each.author, each.flagged) for each in batch.results] == [
        (ADA, None),
        ("Nobody", None),
    ]
    assert (batch.missing, batch.expected_false_alarms) == (None, None)
    for options in ({"false_alarm_rate": 0.05}, {"together": True, "false_alarm_rate": 0.3}):
        with pytest.raises(ValueError, match="false_alarm_rate"):
            verifier.verify_batch([essay(ADA)], authors=[ADA], **options)


def edited(text):
    return " ".join("so" if at % 12 == 0 else word for at, word in enumerate(text.split()))


@pytest.mark.parametrize(
    ("copy", "expected"),
    [
        (essay(BEN), {ADA, BEN}),
        (textwrap.fill(essay(BEN), 50).upper(), {ADA, BEN}),
        (edited(essay(BEN)), {ADA, BEN}),
        (f"{essay(ADA)} {essay(BEN)[:700]}", {ADA, BEN}),
        (essay(BEN, 1), {ADA}),
        (f"{essay(ADA, words=900)} {essay(BEN, 1)[:700]}", {ADA}),
        (" ".join([essay(ADA), *(essay(other, 1)[:250] for other in (BEN, CLEO, DEV))]), {ADA}),
        (f"{essay(ADA)} {essay(BEN)[:150]}", set()),
    ],
    ids=["new", "retyped", "edited", "part", "earlier", "paragraph", "patchwork", "quotation"],
)
def test_copies_are_flagged(verifier, copy, expected):
    batch = check(verifier, honest() | {ADA: copy})
    assert copiers(batch) == expected
    for student in expected:
        result = by_name(batch)[student]
        assert result.flagged and result.withheld == "near_duplicate"
        assert codes(result).count("near_duplicate") == 1 and result.rank <= 2


def test_a_shared_passage_stands_beside_its_source(verifier):
    taken = " ".join(essay(BEN, 1).split()[40:180])
    (copy,) = by_name(check(verifier, honest() | {ADA: f"{essay(ADA)} {taken.upper()}"}))[
        ADA
    ].copies
    assert (copy.author, copy.earlier, copy.own) == (BEN, True, False)
    (passage,) = copy.passages
    assert (passage.text.match, passage.source.match) == (taken.upper(), taken)
    assert passage.source.before + taken + passage.source.after in essay(BEN, 1)
    assert copy.share == pytest.approx(len(taken) / (len(essay(ADA)) + 1 + len(taken)))


def test_one_essay_from_half_the_class_is_no_wording(verifier):
    ring = dict.fromkeys(STUDENTS[:6], essay(ADA))
    assert copiers(check(verifier, honest() | ring)) == set(ring)


@pytest.mark.parametrize("quoting", [4, 7, 12])
def test_the_assignments_wording_is_no_copy(verifier, quoting):
    essays = honest() | {
        name: f"{WORDING}\n\n{essay(name, words=70)}" for name in STUDENTS[:quoting]
    }
    batch = check(verifier, essays)
    assert all("near_duplicate" not in codes(result) for result in batch.results)
    assert {result.withheld for result in batch.results} == {None}
    assert copiers(check(verifier, essays | {ELI: essays[BEN]})) == {BEN, ELI}


def test_ones_own_earlier_essay_is_named_and_not_flagged(verifier):
    batch = check(verifier, honest() | {ADA: essay(ADA, 1)})
    result = by_name(batch)[ADA]
    assert (result.flagged, result.withheld, result.copies[0].own) == (
        False,
        "near_duplicate",
        True,
    )
    assert "own work" in result.warnings[0].detail
    assert "their own earlier essay" in batch.to_frame().set_index("author").why[ADA]


@pytest.mark.parametrize("size", [3, 8])
def test_a_small_class_has_only_its_copies_flagged(size):
    students = STUDENTS[:size]
    essays = {name: essay(name) for name in students} | {ADA: essay(BEN), CLEO: essay("Outsider")}
    batch = check(fitted(EARLIER[::3]), essays)
    assert {result.author for result in batch.results if result.flagged} == {ADA, BEN}
    assert (codes(batch), batch.expected_false_alarms) == (["small_class"], 0)


def test_suspects_whose_texts_are_given_form_a_class_too():
    texts = [essay(name) for name in STUDENTS]
    batch = Verifier().verify_batch(texts, known=[essay(ADA, 1)], together=True)
    assert batch.results[0].rank == len(texts) and batch.missing == []


def test_habits_show_what_is_new_and_what_is_gone():
    rows = [row | {"text": row["text"].replace(" ", "; ", 30)} for row in EARLIER]
    essays = {name: text.replace(" ", ": ", 30) for name, text in honest().items()}
    essays = {name: text.replace(" ", "; ", 30) for name, text in essays.items()}
    words = essay(ADA).replace(" ", ": ", 30).split()
    essays[ADA] = " ".join(word + "!" * (100 <= at < 112) for at, word in enumerate(words))
    found = {each.phrase: each for each in by_name(check(fitted(rows), essays))[ADA].differences}
    assert (found["!"].count, found["!"].rate, found["!"].author_rate) == (12, 48, 0)
    assert (found[";"].rate, found[";"].author_count, found[";"].author_rate) == (0, 90, 120)
    assert "".join(found["!"].examples[0].model_dump().values()) in essays[ADA]
    # The whole class took to colons, so they say nothing of one student.
    assert ":" not in found
    alone = fitted(rows).verify(essays[ADA], author=ADA, explain=True)
    assert {"!", ":", ";"} <= {each.phrase for each in alone.differences}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.mark.parametrize("layout", ["moodle", "zip", "{}.txt", "{}/essay.txt", "{}_essay.txt"])
def test_each_file_is_its_students(verifier, tmp_path, layout):
    files = {layout.format(name): text for name, text in honest().items()}
    path = write(tmp_path / "Essay 4", files if "{" in layout else moodle(honest()))
    if layout == "zip":
        (path := tmp_path / "Essay 4.zip").write_bytes(zipped(moodle(honest())))
    batch = verifier.verify_batch(path, together=True, false_alarm_rate=0.05)
    assert [result.author for result in batch.results] == STUDENTS
    assert (batch.missing, batch.warnings) == ([], [])


def test_a_name_from_another_site_is_guessed_and_can_be_corrected(verifier, tmp_path):
    accented = {name.replace("E", "É"): text for name, text in honest().items()}
    folder = write(tmp_path, canvas(accented))
    batch = verifier.verify_batch(folder, together=True)
    assert sorted(result.author for result in batch.results) == STUDENTS
    folder = write(tmp_path / "typo", moodle({"Ada Aldar": essay(ADA), BEN: essay(BEN)}))
    table = verifier.verify_batch(folder, together=True).to_frame().set_index("author")
    assert f"Is it “{ADA}”?" in table.why["Ada Aldar"] and table.why[ADA] == "Handed in nothing."
    assert (
        ADA not in verifier.verify_batch(folder, together=True, rename={"ada aldar": ADA}).missing
    )
    with pytest.raises(WhowroteError, match="no file or author was read as “Eve”"):
        verifier.verify_batch(folder, rename={"Eve": ADA})


def test_a_student_whose_file_cannot_be_read_has_handed_something_in(verifier, tmp_path):
    files = moodle(honest() | {BEN: " "})
    name = next(iter(files))
    files[name.replace(".txt", ".docx")] = b"PK\x03\x04" + files.pop(name).encode()
    (tmp_path / "new.zip").write_bytes(zipped(files))
    batch = verifier.verify_batch(tmp_path / "new.zip", together=True)
    failed = {each.author: each.error.code for each in batch.results if hasattr(each, "error")}
    assert (failed, batch.missing) == ({ADA: "damaged_file", BEN: "no_texts"}, [])


def test_a_students_page_holds_nothing_of_anybody_else(verifier, tmp_path):
    mention = f" As {CLEO} says! " * 12
    essays = honest() | {ADA: essay(BEN, 1), DEV: essay("An outsider") + mention}
    batch = check(verifier, essays)
    for student, finding in ((ADA, "same as another student"), (DEV, "less like your earlier")):
        batch.report(tmp_path / "page.html", student=student.lower())
        page = html.unescape((tmp_path / "page.html").read_text()).partition("<body>")[2]
        assert finding in page and student in page and "no proof" in page
        assert not [
            part for name in STUDENTS if name != student for part in name.split() if part in page
        ]
        theirs = [row["text"] for row in EARLIER if row["author"] != student]
        theirs += [text for name, text in essays.items() if name != student]
        assert not [
            text for text in theirs for at in range(0, 900, 20) if text[at : at + 30] in page
        ]
    assert "look at least this unusual" in page and "<mark>" in page
    with pytest.raises(WhowroteError, match="No essay of this class"):
        batch.report(tmp_path / "page.html", student="Nobody")


@pytest.mark.parametrize("cues", ["all", "style", "words"])
@pytest.mark.parametrize("background", [None, [essay(name) for name in STUDENTS[1:]]])
def test_a_verifications_evidence_has_habits_whose_parts_sum_to_the_score(
    verifier, cues, background
):
    text = essay(ADA).replace(" ", "  ", 50)
    answer = verifier.verify(text, author=ADA, cues=cues, background=background, explain=True)
    parts, (first, *_) = answer.evidence.parts, answer.evidence.habits
    assert sum(parts.model_dump().values()) + answer.evidence.baseline == pytest.approx(
        answer.score
    )
    assert (parts.layout != 0) == (cues == "all") and (parts.topic == 0 or cues != "style")
    assert first.weight > 0 and first.author_rate > first.against_rate
    assert text[slice(*first.places[0])].lower().split() == first.phrase.split()


def test_a_newcomer_and_a_picture_are_nobodys_essay(verifier, tmp_path):
    files = moodle({ADA: essay(ADA)})
    files[next(iter(files)).replace("essay.txt", "figure.png")] = b"\x89PNG\r\n\x1a\n" + bytes(99)
    files[f"New Comer_4001_assignsubmission_file/{BEN} - a review.txt"] = essay("Newcomer")
    (tmp_path / "new.zip").write_bytes(zipped(files))
    batch = verifier.verify_batch(tmp_path / "new.zip")
    assert [result.author for result in batch.results] == [ADA, "New Comer"]
    assert codes(batch) == ["file_skipped"]
