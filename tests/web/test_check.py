from playwright.sync_api import expect

from tests.web.visitor import KNOWN, UNKNOWN, add, attribute, column, press, read_csv, save


def test_a_mislabelled_text_shows_in_the_figure_the_matrix_and_the_list(visit, corpus, tmp_path):
    essay, report = KNOWN[0]["text"], KNOWN[6]["text"]
    add(corpus, *(("Essayist", f"essay {n}", f"{n}. {essay}") for n in range(6)))
    add(corpus, *(("Reporter", f"report {n}", f"{n}. {report}") for n in range(5)))
    add(corpus, ("Essayist", "misfiled", report))
    page = visit(f"#check?corpus={corpus.name}")
    page.get_by_label("Method").select_option("Hold out each text or work in turn")
    press(page, "Run the check")
    expect(page.locator(".verdict")).to_contain_text("11 of 12 texts (92%)")
    expect(page.locator(".verdict")).to_contain_text("62% to 99.8%")
    expect(page.locator(".matrix td")).to_have_text(["6", "1", "0", "5"])
    expect(column(page, "Texts that went wrong", 1)).to_have_text(["misfiled"])
    rows = read_csv(save(page, "Save as CSV", tmp_path))
    assert [row["name"] for row in rows if row["correct"] == "false"] == ["misfiled"]

    page.reload()
    expect(page.locator(".verdict")).to_contain_text("11 of 12")
    page.get_by_label("Method").select_option("Hold out a tenth at a time")
    press(page, "Run the check")
    expect(page.get_by_text("Texts were held out in groups")).to_be_visible()


def test_improving_shows_the_honest_figures_and_can_be_undone(visit, corpus):
    corpus.add(KNOWN[:12])
    page = visit(f"#attribute?corpus={corpus.name}")
    before = corpus.get("/settings")
    attribute(page, UNKNOWN)
    page.get_by_role("link", name="Check and improve the corpus").click()
    press(page, "Run the check")
    expect(page.locator(".matrix")).to_be_visible()
    press(page, "Improve")
    expect(page.get_by_text("chosen without it")).to_be_visible()
    job = next(job for job in corpus.get("/jobs")["items"] if job["kind"] == "tuning")
    result = corpus.client.get(f"/jobs/{job['id']}").json()["result"]
    figures = [f"{result[side]['accuracy']:.0%}" for side in ("previous", "estimate")]
    expect(page.locator(".tiles strong")).to_have_text(figures)
    expect(page.locator(".matrix")).to_have_count(0)
    expect(page.get_by_text("This corpus is tuned")).to_be_visible()
    assert corpus.get("/settings") != before
    # The second check is asked for while the second tuning runs.
    with page.expect_response("**/tunings?*"):
        press(page, "Improve")
    press(page, "Run the check")
    expect(page.locator(".matrix")).to_be_visible()
    add(corpus, ("Keats", "new", "Some more words"))
    page.reload()
    expect(page.get_by_text("these figures are out of date")).to_be_visible()
    press(page, "Undo this tuning")
    expect(page.get_by_text("The earlier settings are back")).to_be_visible()
    assert corpus.get("/settings") == before


def test_a_running_job_is_found_again_and_cancelled(visit, corpus):
    add(
        corpus,
        *(
            (row["author"], f"{n} {row['name']}", f"{n} {row['text']}")
            for row in KNOWN
            for n in range(20)
        ),
    )
    slow = corpus.call("POST", "/evaluations", json={"folds": 100, "tune": "all"})
    page = visit(f"#check?corpus={corpus.name}")
    expect(page.get_by_role("progressbar", name="Checking")).to_be_visible()
    press(page, "Cancel")
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    assert corpus.wait_for(slow)["status"] == "cancelled"


def test_a_corpus_too_small_to_check_says_why(visit, corpus):
    add(corpus, ("Keats", "only", "One text and no other"))
    page = visit(f"#check?corpus={corpus.name}")
    press(page, "Improve")
    expect(page.get_by_role("alert")).to_contain_text("needs two authors")
