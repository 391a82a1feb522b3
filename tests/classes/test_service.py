"""A class through the API, the client and the command."""

import csv
import io

import pytest

from tests.api.problems import assert_problem
from tests.classes.school import ADA, BEN, DEV, EARLIER, LENA, essay, honest, moodle, zipped
from tests.cli.conftest import Command
from tests.servers import Corpus
from whowrote import Client, Verifier

FORMULA = "=1+1 <b>"
ESSAYS = honest() | {ADA: essay(BEN, 1), DEV: essay("An outsider"), FORMULA: essay("Newcomer")}
del ESSAYS[LENA]
DOWNLOAD = {"file": ("Essay 4.zip", zipped(moodle(ESSAYS)))}
AS_A_CLASS = {"together": True, "false_alarm_rate": 0.05}


@pytest.fixture(scope="module")
def school(server):
    corpus = Corpus(server.client)
    corpus.add(EARLIER)
    return corpus


@pytest.fixture
def download(tmp_path):
    (path := tmp_path / "Essay 4.zip").write_bytes(DOWNLOAD["file"][1])
    return path


def rows_of(table):
    return list(csv.DictReader(io.StringIO(table.removeprefix("\ufeff"))))


def test_a_download_is_checked_in_one_call(stored_corpus):
    stored_corpus.add(EARLIER)
    answer = stored_corpus.call("POST", "/verify/batch", AS_A_CLASS, files=DOWNLOAD)
    results = {result["author"]: result for result in answer["results"]}
    assert (list(results), answer["missing"]) == (list(ESSAYS), [LENA])
    assert [results[name]["rank"] for name in (ADA, DEV, FORMULA)] == [1, 2, len(ESSAYS)]
    assert f"“text 1” by “{BEN}”" in results[ADA]["warnings"][0]["detail"]
    assert results[FORMULA]["error"]["code"] == "author_not_found"
    renamed = stored_corpus.call(
        "POST", "/verify/batch", AS_A_CLASS, files=DOWNLOAD, data={"rename": f"{FORMULA}={LENA}"}
    )
    assert (renamed["missing"], renamed["results"][-1]["flagged"]) == ([], True)
    assert stored_corpus.get("/texts")["total"] == len(EARLIER)


def test_without_together_each_file_is_weighed_alone(school):
    answer = school.call("POST", "/verify/batch", files=DOWNLOAD)
    alone = school.call("POST", "/verify", json={"text": essay(BEN), "author": BEN})
    assert answer["results"][1] == alone | {"name": answer["results"][1]["name"]}
    assert [alone["flagged"], answer["missing"], answer["expected_false_alarms"]] == [None] * 3


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ({"false_alarm_rate": 0.05}, "together"),
        ({"together": True, "false_alarm_rate": 0.21}, "false_alarm_rate"),
        ({"together": True, "false_alarm_rate": 0}, "false_alarm_rate"),
        ({"together": True, "student": ADA}, "html"),
        ({"output": "html", "student": ADA}, "together"),
        ({"rename": "no equals sign"}, "OLD=NEW"),
    ],
)
def test_mistakes_are_named(school, query, named):
    response = school.request("POST", "/verify/batch", query, files=DOWNLOAD)
    assert_problem(response, 422, "invalid_request", named)


def test_the_table_the_report_and_a_students_page_are_files(school):
    def saved(**query):
        return school.request("POST", "/verify/batch", AS_A_CLASS | query, files=DOWNLOAD).text

    rows = rows_of(saved(output="csv"))
    assert [(row["author"], row["flagged"]) for row in rows[:2]] == [(ADA, "true"), (DEV, "true")]
    assert BEN in rows[0]["why"] and rows[0]["log10_likelihood_ratio"] == ""
    assert [row["author"] for row in rows[-2:]] == [f"'{FORMULA}", LENA]
    report = saved(output="html")
    assert essay(BEN, 1)[:200] in report and "&lt;b&gt;" in report and "<b>" not in report
    page = saved(output="html", student=ADA)
    assert ADA in page and BEN not in page and essay(BEN, 1)[:40] not in page


def test_a_read_key_sees_no_stored_words(serve, sqlite_url):
    server = serve(sqlite_url, api_keys="full-key-of-a-teacher", read_keys="read-key-of-a-helper")
    corpus = Corpus(server.client)
    server.client.headers["Authorization"] = "Bearer full-key-of-a-teacher"
    corpus.add(row | {"text": row["text"].replace(" ", " § ", 60)} for row in EARLIER)
    one = {"text": essay(BEN), "author": BEN, "explain": True}
    assert "§" in corpus.request("POST", "/verify", json=one).text
    server.client.headers["Authorization"] = "Bearer read-key-of-a-helper"
    batch = corpus.request("POST", "/verify/batch", AS_A_CLASS, files=DOWNLOAD)
    assert "§" not in batch.text + corpus.request("POST", "/verify", json=one).text
    copier = batch.json()["results"][0]
    assert copier["flagged"] and BEN not in str(copier)
    assert corpus.request("POST", "/page/class", json=batch.json()).status_code == 200


def test_the_client_and_the_library_give_the_services_answer(server, school, download):
    verifier = Verifier().fit([row["text"] for row in EARLIER], [row["author"] for row in EARLIER])
    cases = [{"text": text, "author": name} for name, text in ESSAYS.items()]
    with Client(server.url, corpus=school.name) as client:
        first, *others = (
            client.verify_batch(download, **AS_A_CLASS),
            client.verify_batch(cases, **AS_A_CLASS),
            verifier.verify_batch(download, **AS_A_CLASS),
        )
    for other in others:
        for mine, theirs in zip(first.results, other.results, strict=True):
            for name in ("author", "flagged", "rank", "rarity", "score", "differences"):
                assert getattr(mine, name, None) == getattr(theirs, name, None)


def test_the_command_prints_and_saves_the_table(server, school, download, tmp_path):
    whowrote = Command(tmp_path, "--corpus", school.name, url=server.url)
    asked = "verify", download.name, "--false-alarm-rate", "0.05"
    shown = whowrote(*asked, "--csv", "class.csv", "--explain")
    assert shown.code == 1 and f'--rename "{FORMULA}=NAME"' in shown.err
    assert shown.out.splitlines()[2].startswith(ADA) and f"Shared with {BEN}" in shown.out
    assert "Handed in nothing" in shown.out and "false alarms" in shown.out
    assert rows_of((tmp_path / "class.csv").read_text())[1]["author"] == DEV
    page = "--student", LENA, "--report", "page.html"
    assert (
        whowrote(*asked, "--rename", f"{FORMULA}={LENA}", *page, "--json").json()["missing"] == []
    )
    assert LENA in (tmp_path / "page.html").read_text()
    plain = whowrote("verify", download.name)
    assert f"  {BEN}  " in plain.out and "add --together" in plain.err
    assert "needs --report" in whowrote(*asked, "--student", ADA).error(2)


def test_masked_words_hold_in_the_service_as_in_the_library(corpus):
    corpus.add(EARLIER)
    one = {"text": essay(BEN), "author": BEN, "cues": "style"}
    before, words = corpus.call("POST", "/verify", json=one)["score"], essay(BEN).split()[1:40]
    corpus.configure(masked_words=words)
    after = Verifier(masked_words=words).fit(EARLIER).verify(**one).score
    assert corpus.call("POST", "/verify", json=one)["score"] == pytest.approx(after) != before
