"""Keys that are bound to corpora, and keys that get only verdicts."""

import json

import httpx
import pytest
from pydantic import ValidationError

from app.api.verdicts import ANSWERS
from app.config import Config
from tests.api.problems import assert_problem
from tests.cli.conftest import Command
from tests.prose import library, passage
from tests.servers import Corpus, Server
from whowrote import Client

KEYS = [
    {"key": "bound", "kind": "full", "corpora": ["ours", "new"]},
    {"key": "bound-reader", "kind": "read", "corpora": ["ours"]},
    {"key": "verdict", "kind": "verdict", "corpora": ["ours"]},
]
AUTHORS = ["Ash", "Birch", "Cedar", "Damson", "Elm", "Fir", "Gum"]
TEXT = passage("Ash", 99, words=15)


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    url = f"sqlite:///{tmp_path_factory.mktemp('keys') / 'db'}"
    with Server(url, api_keys="owner", limited_keys=json.dumps(KEYS)) as server:
        server.client.headers["authorization"] = "Bearer owner"
        for name in ("default", "theirs"):
            Corpus(server.client, name).add(library(["Ash", "Secret"]))
        ours = Corpus(server.client, "ours")
        ours.add(library(AUTHORS, texts=8, words=40))
        ours.run("/calibrations")
        yield server


@pytest.fixture
def key(service):
    def client(name):
        headers = {"authorization": f"Bearer {name}"}
        return httpx.Client(base_url=service.url, headers=headers, trust_env=False, timeout=600)

    return client


def routes(service):
    paths = service.client.get("/openapi.json").json()["paths"]
    return [(method.upper(), path) for path in paths for method in paths[path] if path != "/health"]


def test_no_route_opens_a_corpus_that_the_key_is_not_bound_to(service, key):
    """Without `corpus`, a route falls back on the default one."""
    bound, before = key("bound"), service.client.get("/corpora").json()
    bodies = {
        ("POST", "/texts"): library(),
        ("POST", "/attribute"): {"text": TEXT},
        ("POST", "/attribute/batch"): {"texts": [TEXT]},
        ("POST", "/verify"): {"text": TEXT, "author": "Ash"},
        ("POST", "/verify/batch"): {"cases": [{"text": TEXT, "author": "Ash"}]},
        ("POST", "/segment"): {"text": TEXT},
        ("PATCH", "/corpora/{name}"): {"tuned": True},
        ("PATCH", "/authors/{name}"): {"name": "Renamed"},
    }
    need_none = {"/corpora", "/jobs/{id}", "/texts/preview", "/group"}
    for method, pattern in routes(service):
        path = pattern.format(name="theirs" if "corpora" in pattern else "Ash", id=1)
        options = {"q": "a"} if "concordance" in path else {}
        for corpus in [{"corpus": "theirs"}] + [{}] * (pattern not in need_none):
            body = bodies.get((method, pattern))
            answer = bound.request(method, path, params=corpus | options, json=body)
            assert_problem(answer, 403, "corpus_not_allowed")
    assert service.client.get("/corpora").json() == before


def test_a_corpus_that_a_form_or_a_body_names_is_checked_too(key):
    bound, file = key("bound"), {"file": ("Ash_new.txt", TEXT)}
    for answer in (
        bound.post("/texts", files=file, data={"corpus": "theirs"}),
        bound.post("/attribute", files=file, data={"corpus": "theirs"}),
        bound.post("/evaluations?corpus=ours", json={"test_corpus": "theirs"}),
        bound.post("/evaluations?corpus=ours", json={"test_corpus": "missing"}),
    ):
        assert_problem(answer, 403, "corpus_not_allowed")
    assert bound.post("/texts", files=file, data={"corpus": "new"}).status_code == 201
    assert [each["name"] for each in bound.get("/corpora").json()["items"]] == ["new", "ours"]
    assert bound.delete("/corpora/new").status_code == 204
    unlabelled = {"texts": [passage(name, 0) for name in AUTHORS]}
    assert key("bound-reader").post("/group", json=unlabelled).status_code == 200
    assert key("bound-reader").get("/corpora").json()["total"] == 1
    assert_problem(key("bound-reader").get("/texts?corpus=ours"), 403, "read_only_key")


def test_jobs_that_read_another_corpus_are_hidden(service, key):
    for corpus, body in (("theirs", {}), ("ours", {"test_corpus": "theirs"})):
        job = Corpus(service.client, corpus).call("POST", "/evaluations", json=body)
        for method in ("GET", "DELETE"):
            assert_problem(key("bound").request(method, f"/jobs/{job['id']}"), 404, "job_not_found")
    assert Corpus(key("bound"), "ours").run("/evaluations")["evaluated"] == 56


def test_a_verdict_key_may_call_only_its_routes(service, key):
    verdict = Corpus(key("verdict"), "ours")
    for method, pattern in set(routes(service)) - set(ANSWERS):
        answer = verdict.request(method, pattern.format(name="Ash", id=1))
        assert_problem(answer, 403, "verdict_only_key")


def test_a_verdict_has_no_exact_figure(service, key):
    exact = Corpus(service.client, "ours").attribute(TEXT)
    verdict = Corpus(key("verdict"), "ours")
    answer = verdict.attribute(TEXT)
    assert set(answer) <= {
        "author",
        "authors",
        "ranking",
        "style",
        "unknown_probability",
        "verdict",
        "warnings",
        "withheld",
    }
    assert (answer["author"], answer["authors"]) == (exact["author"], 7)
    chances = {entry["author"]: entry["probability"] for entry in exact["ranking"]}
    shown = {
        name: min(round(chance, 2), 0.99) for name, chance in chances.items() if chance >= 0.005
    }
    claims = [entry.pop("chance") for entry in answer["ranking"]]
    known = 1 - answer["unknown_probability"]
    assert claims == [max(0.01, round(e["probability"] * known, 2)) for e in answer["ranking"]]
    assert f"{claims[0]:.0%}" in answer["verdict"]
    ours = Corpus(service.client, "ours")
    copy = verdict.attribute(ours.get(f"/texts/{ours.get('/texts')['items'][0]['id']}")["text"])
    assert (copy["withheld"], copy["ranking"][0]["chance"]) == ("warning_withheld", None)
    assert "copy" not in copy["verdict"]
    assert {entry.pop("author"): entry for entry in answer["ranking"]} == {
        name: {"probability": chance} for name, chance in shown.items()
    }
    assert answer["unknown_probability"] == round(answer["unknown_probability"], 2)

    good, bad = verdict.attribute_all([TEXT, ""])
    assert (good, bad["error"]["code"]) == (verdict.attribute(TEXT), "text_too_short")
    assert Client(service.url, key="verdict", corpus="ours").verdict(TEXT).author == exact["author"]


def test_a_verification_is_reduced_in_the_same_way(service, key):
    case, verdict = {"text": TEXT, "author": "Ash"}, Corpus(key("verdict"), "ours")
    exact = Corpus(service.client, "ours").call("POST", "/verify", json=case)
    answer = verdict.call("POST", "/verify", json=case)
    assert set(answer) == {"verdict", "withheld", "probability", "warnings"}
    assert answer["probability"] == pytest.approx(exact["probability"], abs=0.01)
    assert verdict.call("POST", "/verify/batch", json={"cases": [case]})["results"] == [answer]
    for path, body in (("/verify", case), ("/verify/batch", {"cases": [case]})):
        refused = verdict.request("POST", path, {"prior": 0.001}, json=body)
        assert_problem(refused, 403, "verdict_only_key")


def test_the_command_prints_what_a_verdict_key_gets(service, tmp_path):
    (tmp_path / "letter.txt").write_text(TEXT)
    whowrote = Command(tmp_path, "letter.txt", "--corpus=ours", url=service.url, key="verdict")
    assert whowrote("attribute").out.startswith("letter.txt: Ash ")
    assert "letter" in whowrote("verify", "--author=Ash").out
    assert "`explain`" in whowrote("attribute", "--explain").error(4)


def test_a_verdicts_warnings_say_nothing_of_stored_texts(service, key):
    stored = passage("Ash", 1, words=40)
    exact = Corpus(service.client, "ours").attribute(stored)["warnings"]
    warnings = Corpus(key("verdict"), "ours").attribute(stored)["warnings"]
    assert "text 1" in json.dumps(exact)
    assert "text 1" not in json.dumps(warnings)
    assert warnings[-1]["code"] == "warning_withheld"


@pytest.mark.parametrize(
    "option", [{"explain": True}, {"unknown_prior": 0.3}, {"candidates": ["Ash"]}, {"top": 21}]
)
def test_a_verdict_key_cannot_shift_the_odds_or_ask_for_more(key, option):
    verdict = Corpus(key("verdict"), "ours")
    for answer in (
        verdict.request("POST", "/attribute", json={"text": TEXT, **option}),
        verdict.request("POST", "/attribute", option, content=TEXT),
        verdict.request("POST", "/attribute", files={"file": ("a.txt", TEXT)}, data=option),
    ):
        assert_problem(answer, 403, "verdict_only_key")


def test_a_background_needs_a_key_that_may_use_it(key):
    bound, verdict = (Corpus(key(name), "ours") for name in ("bound-reader", "verdict"))
    others = [passage(f"Other {number}", 0) for number in range(6)]
    case = {"text": TEXT, "author": "Ash"}
    files = [("file", ("a.txt", TEXT)), *(("background", ("b.txt", text)) for text in others)]
    for path, body, query in (
        ("/attribute", {"text": TEXT}, {}),
        ("/attribute/batch", {"texts": [TEXT]}, {}),
        ("/verify", case, {"author": "Ash"}),
        ("/verify/batch", {"cases": [case]}, {"author": "Ash"}),
    ):
        for name in ("theirs", "missing"):
            answer = bound.request("POST", path, json=body | {"background_corpus": name})
            assert_problem(answer, 403, "corpus_not_allowed")
        options = [{"background": others}, {"background_corpus": "ours"}]
        for option in options + [{"together": True}] * ("batch" in path):
            answer = verdict.request("POST", path, json=body | option)
            assert_problem(answer, 403, "verdict_only_key")
        assert_problem(verdict.request("POST", path, query, files=files), 403, "verdict_only_key")


@pytest.mark.parametrize(
    "value",
    [
        "hunter2",
        "[]",
        '[{"key": "hunter2", "kind": "read", "corpus": ["ours"]}]',
        '[{"key": "hunter2", "kind": "read", "corpora": []}]',
        '[{"key": "hunter2", "corpora": ["ours"]}]',
        '[{"key": "owner", "kind": "verdict"}]',
    ],
)
def test_a_slip_in_the_keys_stops_the_start_and_shows_no_key(value):
    with pytest.raises(ValidationError) as refusal:
        Config(api_keys="owner", limited_keys=value)
    assert "hunter2" not in str(refusal.value)
