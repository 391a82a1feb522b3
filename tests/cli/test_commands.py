import re

from lxml import html


def ranked(answer):
    return [(row["author"], row["log_probability"]) for row in answer["ranking"]]


def test_attribute_prints_the_services_ranking(whowrote, sample, tmp_path):
    text = (tmp_path / "unknown.txt").read_text()
    expected = ranked(sample.attribute(text))
    verdict, _, _, _, *rows, _ = whowrote("attribute", "unknown.txt").out.splitlines()
    assert verdict == f"unknown.txt: {sample.attribute(text)['verdict']}"
    for row, (author, log_probability) in zip(rows, expected, strict=True):
        assert row.startswith(author) and f"{log_probability:,.2f}" in row

    candidates = [f"--candidate={author}" for author, _ in expected[1:]]
    piped = whowrote("attribute", "-", "--top=2", *candidates, "--json", stdin=text).json()
    assert ranked(piped["results"][0]) == expected[1:3]


def test_a_text_that_fails_does_not_hide_the_others(whowrote, sample, write):
    write({"empty.txt": " "})
    for options in ([], ["--explain"]):
        outcome = whowrote("attribute", "empty.txt", "unknown.txt", *options)
        assert outcome.code == 1
        assert re.search(r"^unknown\.txt:? +Chatty", outcome.out, re.MULTILINE)
        assert re.search(r"^error: empty\.txt", outcome.err, re.MULTILINE)


def test_evidence_and_report(whowrote, sample, tmp_path):
    options = ["--against", "Terse reporter", "--report", "report.html"]
    outcome = whowrote("attribute", "unknown.txt", *options)
    assert outcome.code == 0
    assert (
        re.search(r"per 1,000 words .* Terse reporter", outcome.out) and "who leads" in outcome.out
    )
    text = (tmp_path / "unknown.txt").read_text()
    report = html.parse(tmp_path / "report.html").getroot().text_content()
    assert text in report and f"{sample.name}, revision" in report

    # A lone candidate has no evidence and no figure, but the report still holds the text.
    options = ["--candidate", "Terse reporter", "--report", "lone.html", "--figure", "lone.png"]
    assert "has no figure" in whowrote("attribute", "unknown.txt", *options).err
    assert text in html.parse(tmp_path / "lone.html").getroot().text_content()


def test_each_text_of_a_list_is_explained(whowrote, sample, write):
    texts = ["We moved on Saturday.", "Police closed the road."]
    write({"list.csv": "text\n" + "\n".join(texts)})
    results = whowrote("attribute", "list.csv", "--explain", "--json").json()["results"]
    assert [result["evidence"]["text"] for result in results] == texts


def test_a_report_never_overwrites_a_text(whowrote, write):
    write({"essay.html": "<p>words</p>"})
    assert ".html" in whowrote("attribute", "--report", "letter.txt", "essay.html").error(2)
    assert "overwrite" in whowrote("attribute", "essay.html", "--report", "essay.html").error(2)


def test_authors_lists_every_page(whowrote, corpus):
    corpus.add([{"author": f"author {n:04}", "text": f"words of {n}"} for n in range(1001)])
    rows = whowrote("authors").out.splitlines()[2:]
    assert [row[:11] for row in rows] == [f"author {n:04}" for n in range(1001)]


def test_export_gives_what_add_takes_back(whowrote, sample, tmp_path):
    exported = whowrote("export").out
    assert whowrote("export", "--output", "all.jsonl") == (0, "", "")
    assert (tmp_path / "all.jsonl").read_text() == exported
    assert whowrote("add", "all.jsonl", "--json").json()["unchanged"] == 24


def test_settings_waits_for_the_rebuild(whowrote, sample):
    changed = whowrote("settings", "tokens=char:4", "delta=0.5", "--json").json()
    assert (changed["tokens"], changed["delta"]) == ({"kind": "char", "n": 4}, 0.5)
    assert re.search(r"^tokens +char:4$", whowrote("settings").out, re.MULTILINE)
    assert "dleta" in whowrote("settings", "dleta=1").error(1)


def test_evaluate(whowrote, sample):
    expected = sample.run("/evaluations")
    assert f"came first for {expected['correct']} of 24 texts" in whowrote("evaluate").out
    tried = whowrote("evaluate", "--folds=3", "--seed=7", "--set=tokens=word:1", "--json").json()
    words = {"tokens": {"kind": "word", "n": 1}}
    assert tried == sample.run("/evaluations", folds=3, seed=7, settings=words)


def test_tune(whowrote, sample):
    assert "Nothing was changed." in whowrote("tune", "--space=paper", "--no-apply").out
    before = sample.get("/settings")
    assert whowrote("tune", "--json").json()["settings"] == sample.get("/settings") != before
    assert whowrote("tune", "--undo", "--json").json()["settings"] == before


def test_names_and_texts_stay_text(whowrote, corpus, write):
    name = "[bold]Austen[/] :smile:"
    trick = "\x1b[2J\x9b31m\u202e " * 20
    corpus.add([{"author": name, "text": trick}, {"author": "Eliot", "text": "plain words " * 5}])
    corpus.configure(tokens={"kind": "char", "n": 3})
    write({"ask.txt": "words plain plain words words " * 9 + trick[:30]})
    for arguments in (
        ["authors"],
        ["attribute", "ask.txt", "--explain"],
        ["attribute", "ask.txt", "--explain", "--json"],
    ):
        outcome = whowrote(*arguments)
        assert name in outcome.out
        assert not set("\x1b\x9b\u202e") & set(outcome.out + outcome.err)
    assert r"\x1b[2J" in whowrote("add", "\x1b[2J.txt").error(1)
