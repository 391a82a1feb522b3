"""A teacher's way through the page."""

import html

from playwright.sync_api import expect

from tests.classes.school import ADA, BEN, DEV, ELI, LENA, STUDENTS, essay, honest, moodle, zipped
from tests.web.visitor import (
    CHATTY,
    KNOWN,
    LETTER,
    MARKUP,
    PHONE,
    REFERENCE,
    assert_accessible,
    choose,
    column,
    press,
    read_csv,
    save,
)


def test_a_teacher_checks_a_class_from_an_empty_database(visit, serve, sqlite_url, tmp_path):
    earlier = {
        f"Essay {n}.zip": zipped(moodle({name: essay(name, n) for name in STUDENTS}, n))
        for n in (1, 2, 3)
    }
    essays = honest() | {ADA: f"{MARKUP} {essay(BEN, 1)}", DEV: essay("An outsider")}
    essays["Elly Elm"] = essays.pop(ELI)
    del essays[LENA]
    page = visit(at=serve(sqlite_url).url, quiet=True)
    page.get_by_role("link", name="Start: Did each student write their essay?").click()
    assert_accessible(page)
    choose(page, earlier)
    press(page, "Add 36 texts")
    expect(page.get_by_role("main")).to_contain_text("36 earlier essays by 12 students")

    page.get_by_label("Honest essays that may be flagged").select_option("5")
    choose(page, {"Essay 4.zip": zipped(moodle(essays))}, "Choose the download…")
    students = column(page, "The class", 1)
    expect(students).to_contain_text([ADA, DEV, "Elly Elm", ELI, LENA])
    expect(page.locator(".results")).to_contain_text(f"Is it “{ELI}”?")
    press(page, "Correct the name…")
    page.get_by_label("The student").fill(ELI)
    press(page, "Correct the name")
    expect(students).to_have_count(len(STUDENTS))
    expect(page.locator(".verdict")).to_contain_text("1 for copied text and 1 for an unusual style")
    expect(page.locator(".results")).to_contain_text("expect about 0.5 such false alarms")

    press(page, ADA)
    expect(page.locator(".shared:visible mark")).to_contain_text([essay(BEN, 1)[:300]] * 2)
    assert_accessible(page)
    theirs = save(page, "Save the student’s page", tmp_path).read_text()
    assert ADA in theirs and BEN not in theirs and essay(BEN, 1)[:40] not in theirs
    press(page, DEV)
    expect(page.locator(".differences:visible mark").first).to_be_visible()
    rows = read_csv(save(page, "Save as CSV", tmp_path))
    assert [row["author"] for row in rows] == students.all_inner_texts()
    assert [row["flagged"] for row in rows[:3]] == ["true", "true", "false"]
    assert BEN in html.unescape(save(page, "Save report", tmp_path).read_text())


def test_the_sample_class_has_a_copy_an_outsider_and_an_absence(visit):
    page = visit(quiet=True, **PHONE)
    press(page, "Try the sample: Did each student write their essay?")
    expected = ["Careful solicitor", "Upbeat manager", "Cheerful guide"]
    expect(column(page, "The class", 1)).to_contain_text(expected)
    expect(page.locator(".verdict")).to_contain_text("1 for copied text and 1 for an unusual style")
    expect(page.get_by_role("main")).to_contain_text("model-written")
    assert_accessible(page)


def test_one_text_is_verified_on_an_empty_corpus(visit, serve, sqlite_url, tmp_path):
    page = visit("#verify", at=serve(sqlite_url).url, quiet=True)
    page.get_by_label("The questioned text").fill(LETTER)
    theirs = "\n\n".join(row["text"] for row in KNOWN if row["author"] == CHATTY)
    page.get_by_label("Their known writing").fill(theirs)
    press(page, "Verify")
    expect(page.get_by_role("alert")).to_contain_text("five or more texts by other people")
    others = {f"{at}.txt": row["text"] for at, row in enumerate(REFERENCE[::3])}
    choose(page, others, "Choose texts by other people…")
    press(page, "Verify")
    expect(page.locator(".verdict")).to_contain_text("that the writer of the known texts wrote")
    assert_accessible(page)
    assert "How it differs" in save(page, "Save report", tmp_path).read_text()
