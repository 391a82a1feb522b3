import io
import json
import zipfile

from playwright.sync_api import expect

from tests.web.visitor import MARKUP, add, choose, column, drop, press, save, stored

DAMAGED = b"PK\3\4 cut short"


def test_authors_are_corrected_before_anything_is_stored(visit, corpus):
    page = visit(f"#corpus?corpus={corpus.name}")
    names = ["Austen_Emma.txt", "Austen_Villette.txt", "Austen_Notes.txt", "stray.txt"]
    choose(page, {name: f"The words of {name}" for name in names} | {"cut.docx": DAMAGED})
    expect(page.get_by_role("listitem").filter(has_text="cut.docx")).to_be_visible()
    press(page, "Add 4 texts")
    expect(page.get_by_text("stray.txt has no author")).to_be_visible()
    assert corpus.request("GET", "/texts").status_code == 404

    page.get_by_label("Author", exact=True).first.fill("Eliot")
    page.get_by_label("Author of Austen_Villette.txt").fill("Brontë")
    page.get_by_label("Add Austen_Notes.txt").uncheck()
    press(page, "Add 3 texts")
    expect(column(page, "Authors", 1)).to_have_text(["Austen", "Brontë", "Eliot"])
    assert stored(corpus) == [("Austen", "Emma"), ("Brontë", "Villette"), ("Eliot", "stray")]


def test_a_folder_read_in_parts_is_labelled_as_one_tree(visit, corpus, tmp_path):
    # The damaged file splits the upload. A part from one folder alone
    # would look like Author_Title files.
    paths = [f"Shelley/{title}_{n}.txt" for title in ("Ode", '"Hymne à"') for n in range(5)]
    for path in [*paths, "Byron/Manfred.txt", "Byron/.DS_Store"]:
        file = tmp_path / "poets" / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"The words of {path}")
    (tmp_path / "poets" / "Shelley" / "Ode_9.docx").write_bytes(DAMAGED)
    page = visit(f"#corpus?corpus={corpus.name}")
    choose(page, tmp_path / "poets", "Choose a folder…")
    press(page, "Add 11 texts")
    expect(column(page, "Authors", 1)).to_have_text(["Byron", "Shelley"])
    expect(column(page, "Authors", 2)).to_have_text(["1", "10"])


def test_a_zip_and_a_sheet_with_its_own_column_names(visit, corpus):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("Keats/Lamia.txt", "Upon a time, before the faery broods")
        packed.writestr("Blake/Tyger.txt", "Burning bright, in the forests")
    page = visit(f"#corpus?corpus={corpus.name}")
    choose(
        page,
        {"poets.zip": archive.getvalue(), "more.csv": "poet,name,verse\n007,Spy,Shaken words\n"},
    )
    page.get_by_text("other column names").click()
    page.get_by_label("Author column").fill("poet")
    page.get_by_label("Text column").fill("verse")
    press(page, "Read the files again")
    press(page, "Add 3 texts")
    expect(page.get_by_text("Added 3 texts")).to_be_visible()
    assert stored(corpus) == [("007", "Spy"), ("Blake", "Tyger"), ("Keats", "Lamia")]


def test_a_pattern_gives_authors_and_works_which_can_be_corrected(visit, corpus):
    page = visit(f"#corpus?corpus={corpus.name}")
    choose(page, {"01_Keats_Lamia.txt": "Upon a time", "02_Blake_Songs.txt": "Burning bright"})
    page.get_by_text("Wrong authors").click()
    page.get_by_label("Pattern").fill("{id}_{author}_{work}")
    press(page, "Read the files again")
    expect(page.get_by_label("Work of 01_Keats_Lamia.txt")).to_have_value("Lamia")
    page.get_by_label("Work of 02_Blake_Songs.txt").fill("Experience")
    press(page, "Add 2 texts")
    expect(page.get_by_text("Added 2 texts")).to_be_visible()
    works = {text["author"]: text["work"] for text in corpus.get("/texts")["items"]}
    assert works == {"Keats": "Lamia", "Blake": "Experience"}


def test_a_dropped_folder_and_a_pasted_text_go_into_a_new_corpus(visit, corpus, tmp_path):
    page = visit("#corpus")
    press(page, "New corpus…")
    page.get_by_label("Name", exact=True).fill(corpus.name)
    press(page, "Create")
    expect(page.get_by_label("Current corpus")).to_have_value(corpus.name)
    (tmp_path / "Keats").mkdir()
    (tmp_path / "Keats" / "Lamia.txt").write_text("Dropped words")
    drop(page, page.locator(".dropzone"), tmp_path / "Keats")
    press(page, "Add 1 text")
    press(page, "Paste a text…")
    page.get_by_label("Author", exact=True).fill("Blake")
    page.get_by_label("Text", exact=True).fill("Pasted words")
    press(page, "Add text")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert stored(corpus) == [("Blake", None), ("Keats", "Lamia")]


def test_authors_are_paged_and_searched(visit, corpus):
    add(corpus, *((f"Writer {n:02}", "one", f"Words number {n}") for n in range(45)))
    page = visit(f"#corpus?corpus={corpus.name}")
    press(page, "Next")
    expect(column(page, "Authors", 1).first).to_have_text("Writer 20")
    page.get_by_label("Search authors").fill("r 07")
    expect(column(page, "Authors", 1)).to_have_text(["Writer 07"])


def test_rename_merge_export_and_delete(visit, corpus, tmp_path):
    odd = "AC/DC? #1 & 李白 100%"
    add(
        corpus, (odd, "a", "Loud words here"), ("Keats", "b", MARKUP), ("Blake", "c", "Other words")
    )
    page = visit(f"#corpus?corpus={corpus.name}")
    page.get_by_role("link", name=odd).click()
    expect(page.get_by_role("table", name="Markers")).to_be_visible()
    press(page, "Rename…")
    page.get_by_label("New name").fill("keats")
    press(page, "Rename")
    expect(page.get_by_role("alert")).to_contain_text("choose Merge")
    page.get_by_label("New name").fill(MARKUP)
    press(page, "Rename")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)

    press(page, "Merge…")
    page.get_by_label("Merge into").fill("Keets")
    press(page, "Merge")
    expect(page.get_by_role("alert")).to_contain_text("Keets")
    page.get_by_label("Merge into").fill("keats")
    press(page, "Merge")
    expect(column(page, "Texts", 1)).to_have_count(2)
    press(page, "b")
    expect(page.locator(".passage")).to_have_text(MARKUP)
    press(page, "Close")
    press(page, "Delete a")
    press(page, "Delete text")
    expect(column(page, "Texts", 1)).to_have_text(["b"])

    press(page, "Delete author…")
    page.keyboard.press("Enter")  # The focus starts on Cancel.
    assert stored(corpus) == [("Blake", "c"), ("Keats", "b")]
    press(page, "Delete author…")
    press(page, "Delete author")
    assert json.loads(save(page, "Export", tmp_path).read_text())["text"] == "Other words"

    press(page, "Delete corpus…")
    with page.expect_event("load"):
        press(page, "Delete corpus")
    assert corpus.request("GET", "/texts").status_code == 404


def test_the_pieces_of_one_word_share_a_row_of_markers(visit, corpus):
    add(corpus, ("Clerk", "a", "the department " * 20), ("Poet", "b", "the moon " * 20))
    page = visit(f"#corpus?corpus={corpus.name}&author=Clerk")
    page.get_by_label("Show").select_option("g2")
    expect(column(page, "Markers", 1).first).to_have_text("␣department␣")
    expect(column(page, "Markers", 2).first).to_have_text("20")
