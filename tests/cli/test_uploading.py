import io
import json
import zipfile

import pytest

from tests.servers import Corpus, Server

DAMAGED = b"PK\x03\x04" + bytes(100)


def stored(corpus):
    rows = map(json.loads, corpus.request("GET", "/export").iter_lines())
    return {(row["author"], row["name"]): row["text"] for row in rows}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_a_replaced_text_is_warned_of(whowrote, write):
    write({"week1/Ann/essay.txt": "The first week", "week2/Ann/essay.txt": "The second week"})
    assert "replaced" not in whowrote("add", "week1").err
    assert "replaced 1 stored text" in whowrote("add", "week2").err


def test_a_folder_for_each_author(whowrote, corpus, write):
    write(
        {"novels/Austen/emma.txt": "clever and rich", 'novels/李白/a "poem"; 1.txt': "床前明月光"}
    )
    outcome = whowrote("add", "novels")
    assert outcome.out.startswith(f"Added 2 texts to the corpus {corpus.name}; 0 replaced")
    assert stored(corpus) == {
        ("Austen", "emma"): "clever and rich",
        ("李白", 'a "poem"; 1'): "床前明月光",
    }
    assert whowrote("add", "novels", "--json").json()["unchanged"] == 2


def test_each_path_is_read_as_it_would_be_alone(whowrote, corpus, write):
    write(
        {
            "british/Austen/emma.txt": "first words",
            "british/Eliot/mill.txt": "second words",
            "Twain/huck.txt": "third words",
            "elsewhere/Woolf_Orlando.txt": "fourth words",
        }
    )
    whowrote("add", "british", "Twain", "elsewhere/Woolf_Orlando.txt", "--json").json()
    assert set(stored(corpus)) == {
        ("Austen", "emma"),
        ("Eliot", "mill"),
        ("Twain", "huck"),
        ("Woolf", "Orlando"),
    }


def test_texts_from_standard_input_do_not_replace_each_other(whowrote, corpus):
    for text in ("first words", "second words"):
        whowrote("add", "-", "--author", "Austen", "--json", stdin=text).json()
    assert corpus.get("/authors/Austen")["texts"] == 2


def test_reading_options_reach_the_service(whowrote, corpus, write):
    write({"sheet.dat": "kto;co\nŁucja;zażółć gęślą jaźń\n".encode("cp1250")})
    options = ["--format=csv", "--encoding=cp1250", "--author-column=kto", "--text-column=co"]
    whowrote("add", "sheet.dat", "--json", *options).json()
    assert stored(corpus) == {("Łucja", None): "zażółć gęślą jaźń"}


def test_one_bad_file_stores_nothing(whowrote, corpus, write):
    write({"novels/Austen/emma.txt": "clever and rich", "novels/Eliot/cut.docx": DAMAGED})
    assert "novels/Eliot/cut.docx" in whowrote("add", "novels").error(1)
    assert corpus.request("GET", "/authors").status_code == 404


def test_a_dry_run_shows_the_authors_and_stores_nothing(whowrote, corpus, write):
    write({"a/1-Ann-Emma.txt": "one", "a/2-Ann-Sand.txt": "two", "a/3-Bob-Mill.docx": DAMAGED})
    arguments = ("add", "a", "--pattern", "{id}-{author}-{work}", "--skip-damaged")
    summary = whowrote(*arguments, "--dry-run", "--json").json()
    assert summary["authors"] == [{"name": "Ann", "texts": 2, "works": 2, "characters": 6}]
    assert [warning["code"] for warning in summary["warnings"]] == ["damaged_skipped"]
    assert whowrote(*arguments, "--dry-run").out.startswith("Read 2 texts by 1 author.")
    assert corpus.request("GET", "/authors").status_code == 404
    assert whowrote(*arguments, "--json").json()["added"] == 2


@pytest.fixture(scope="module")
def cramped(tmp_path_factory):
    url = f"sqlite:///{tmp_path_factory.mktemp('cramped') / 'whowrote.db'}"
    with Server(url, max_request_bytes=6000, max_batch_texts=4, settle_seconds=3600) as server:
        yield server


@pytest.fixture
def library(write):
    """More than fits one request to the cramped server. A part of it would be labelled wrongly."""
    titles = ["Mansfield_Park", "Mansfield_Notes", "Lady_Susan", "letters/first", "emma"]
    write(
        {
            f"library/{author}/{title}.txt": f"{author} wrote {title}. " * 40
            for author in ("Austen", "Eliot", "Twain")
            for title in titles
        }
        | {
            "library/README.md": "About these files.",
            "library/Twain/more.zip": zipped({"a.txt": "zipped words", "b.txt": "other words"}),
            "library/rows.csv": "author,name,text\nWoolf,Orlando,he for there could be no doubt\n",
        }
    )


def in_parts(local, cramped, *arguments):
    corpus = Corpus(cramped.client)
    return corpus, local(*arguments, "--corpus", corpus.name, url=cramped.url)


def test_a_folder_too_large_for_a_request_is_stored_the_same(
    whowrote, corpus, local, cramped, library
):
    whole = whowrote("add", "library", "--json").json()
    twin, outcome = in_parts(local, cramped, "add", "library", "--json")
    parts = outcome.json()
    assert stored(twin) == stored(corpus)
    assert parts["revision"] > whole["revision"]
    assert parts["added"] == whole["added"] == 18
    assert [warning["code"] for warning in parts["warnings"]] == ["file_skipped"]


def test_one_export_too_large_for_a_request_is_stored_in_parts(local, cramped, write):
    write({"chat.txt": "".join(f"1/2/24, 9:00 - P{n % 2}: message {n}\n" for n in range(300))})
    _, outcome = in_parts(local, cramped, "add", "chat.txt", "--join", "500", "--json")
    assert [author["texts"] for author in outcome.json()["authors"]] == [4, 4]


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ({"library/Twain/zz.docx": DAMAGED}, "zz.docx"),
        ({"library/Twain/zz.txt": "long " * 2000}, "zz.txt"),
        ({"library/zz.txt": "nobody's words"}, "zz.txt"),
        ({"library/zz.csv": "author,name,text\nausten,emma,another text\n"}, "different texts"),
    ],
)
def test_a_fault_in_the_last_part_stores_nothing(local, cramped, library, write, extra, cause):
    write(extra)
    corpus, outcome = in_parts(local, cramped, "add", "library")
    assert cause in outcome.error(1)
    assert corpus.request("GET", "/authors").status_code == 404


def test_more_texts_than_a_batch_may_hold_are_attributed_in_order(local, cramped, write):
    Corpus(cramped.client, "default").add([{"author": "Austen", "text": "clever and rich"}])
    rows = (json.dumps({"name": f"row {n}", "text": "clever words"}) for n in range(9))
    write({f"ask/{n}.txt": "rich words" for n in range(6)} | {"ask/rows.jsonl": "\n".join(rows)})
    results = local("attribute", "ask", "--json", url=cramped.url).json()["results"]
    names = [f"ask/{n}.txt" for n in range(6)] + [f"row {n}" for n in range(9)]
    assert [result["name"] for result in results] == names
