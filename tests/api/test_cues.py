"""Style, honest tuning, and the warnings that keep a default from being silent."""

import time

import pytest

from tests.model.corpora import HAN, written_by
from tests.prose import library, passage
from tests.servers import Corpus
from whowrote.model_selection.variants import retyped, rewrapped

FRAMES = {
    "Ash": ("Dear Sir,", "Yours truly,\nAsh"),
    "Birch": ("hey!!", "-- b."),
    "Cedar": ("Team:", "Thanks\nC"),
}


def letter(author, number, frame=None):
    greeting, sign_off = FRAMES[frame or author]
    return f"{greeting}\n\n{passage(author, number, 30)}\n\n{sign_off}"


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def claim(answer):
    return answer["ranking"][0]["probability"] * (1 - answer["unknown_probability"])


@pytest.fixture(scope="module")
def tuned(server):
    corpus = Corpus(server.client)
    corpus.add([{"author": name, "text": letter(name, n)} for name in FRAMES for n in range(20)])
    corpus.result = corpus.run("/tunings")
    return corpus


def test_style_is_blind_to_layout_and_salutations(tuned):
    text = letter("Ash", 99)
    forms = [text, rewrapped(text, 50), retyped(passage("Ash", 99, 30)), letter("Ash", 99, "Birch")]
    answers = tuned.attribute_all(forms, cues="style")
    seen = [[(e["author"], e["score"], e["probability"]) for e in a["ranking"]] for a in answers]
    assert seen == seen[:1] * 4
    assert (answers[0]["author"], answers[0]["ranked_by"]) == ("Ash", "score")
    assert [a["style"] for a in tuned.attribute_all(forms)] == [answers[0]["style"]] * 4


def test_cues_change_no_log_probability_and_the_evidence_follows_them(tuned):
    plain, styled = (
        tuned.attribute(letter("Ash", 99), cues=c, explain=True) for c in ("all", "style")
    )
    exact = [{e["author"]: e["log_probability"] for e in a["ranking"]} for a in (plain, styled)]
    assert exact[0] == exact[1]
    evidence, (first, second, _) = styled["evidence"], styled["ranking"]
    total = evidence["baseline"] + sum(span["weight"] for span in evidence["spans"])
    assert total == pytest.approx(first["score"] - second["score"])
    assert evidence["spans"][0]["weight"] == evidence["spans"][-1]["weight"] == 0


def test_a_forged_frame_is_never_a_sure_answer(tuned):
    honest = tuned.attribute_all([letter("Ash", n) for n in range(100, 130)])
    forged = tuned.attribute_all([letter("Ash", n, "Birch") for n in range(100, 130)])
    fooled = [a for a in forged if a["author"] == "Birch" and a["style"]["author"] == "Ash"]
    assert len(fooled) > 5
    assert all("surface_cues" in codes(answer) for answer in fooled)
    assert sum(claim(answer) >= 0.9 for answer in fooled) <= 1
    assert sum(claim(answer) >= 0.9 for answer in honest) > 10


def test_few_authors_cannot_vouch_against_all_the_world(tuned):
    answers = tuned.attribute_all([letter("Ash", n) for n in range(100, 130)])
    assert 0.9 < max(map(claim, answers)) < 0.97
    assert "one_candidate" in codes(tuned.attribute(letter("Ash", 99), candidates=["Birch"]))


def test_evaluations_take_cues_and_count_outsiders(tuned):
    for cues in ("all", "style"):
        result = tuned.run("/evaluations", cues=cues)
        assert (result["settings"]["cues"], result["outsiders"]["texts"]) == (cues, 60)
        assert 0 <= result["outsiders"]["accused"] < 0.2 < 0.7 < result["accuracy"]


def test_cues_as_a_setting_leaves_the_tuning_and_its_probabilities(tuned):
    before = tuned.attribute(letter("Ash", 99), cues="style")
    assert tuned.request("PATCH", "/settings", json={"cues": "style"}).status_code == 200
    after = tuned.attribute(letter("Ash", 99))
    tuned.configure(cues="all")
    assert (after["ranking"], after["calibration"]["revision"]) == (
        before["ranking"],
        after["revision"],
    )
    assert "untuned" not in codes(after)


def test_a_tuning_can_be_undone_with_one_call(corpus):
    corpus.add(library(texts=6, words=30))
    corpus.configure(delta=0.5, cues="style")
    before = corpus.get("/settings")
    refusal = corpus.request("POST", "/attribute", json={"text": passage("Ash", 9)})
    assert (refusal.status_code, refusal.json()["code"]) == (409, "untuned")
    result = corpus.run("/tunings")
    for figures in (result["estimate"], result["previous"]):
        assert figures["interval"][0] <= figures["accuracy"] <= figures["interval"][1]
    assert corpus.get("/settings")["cues"] == "style"
    assert corpus.attribute(passage("Ash", 9))["style"]["author"] == "Ash"
    corpus.configure(**result["previous"]["settings"])
    assert corpus.get("/settings") == before


def test_clearly_worse_settings_are_not_applied(corpus):
    # Only the spaces tell these two apart, and the paper's tokens can't see them.
    corpus.add(
        [
            {"author": f"{gap}", "text": passage("x", f"{gap}/{n}", 40).replace(" ", " " * gap)}
            for gap in (1, 2)
            for n in range(12)
        ]
    )
    corpus.configure(tokens={"kind": "char", "n": 2})
    before, result = corpus.get("/settings"), corpus.run("/tunings", space="paper")
    assert (result["applied"], result["previous"]["accuracy"]) == (False, 1)
    assert "kept_settings" in codes(result)
    assert corpus.get("/settings") == before
    assert "untuned" not in codes(corpus.attribute(passage("x", 99)))


@pytest.mark.parametrize("patch", [{"delta": 0.123}, {"delta": 1.0}, {"cues": "style"}])
def test_a_change_of_settings_during_a_tuning_is_kept(stored_corpus, patch):
    stored_corpus.add(library(texts=30))
    job = stored_corpus.call("POST", "/tunings", json={"space": "paper"})
    assert stored_corpus.request("PATCH", "/settings", json=patch).status_code == 200
    job = stored_corpus.wait_for(job)
    assert patch.items() <= stored_corpus.get("/settings").items()
    assert (job["error"] or {}).get("code") == (None if "cues" in patch else "settings_changed")


def test_a_default_is_not_silent(corpus):
    rows = written_by(range(4), 12, letters=HAN, gap="", words=15)
    corpus.add([{"author": author, "text": text[::2]} for author, text in rows])
    answer = corpus.attribute(rows[0][1])
    assert ({"untuned", "unsuited_tokens"} <= set(codes(answer)), answer["style"]) == (True, None)
    assert "untuned" in codes(corpus.run("/evaluations"))
    corpus.run("/tunings", space="paper")
    assert not {"untuned", "unsuited_tokens"} & set(codes(corpus.attribute(rows[0][1])))


def test_auto_tune_tunes_once_and_again_after_much_change(corpus):
    def tunings_once_settled(revision):
        deadline = time.monotonic() + 300
        while (corpus.attribute(passage("Ash", 99))["calibration"] or {}).get(
            "revision", 0
        ) < revision:
            assert time.monotonic() < deadline
            time.sleep(0.1)
        time.sleep(1)
        jobs = [corpus.wait_for(job) for job in corpus.get("/jobs")["items"]]
        return [(job["kind"], job["status"]) for job in jobs].count(("tuning", "succeeded"))

    corpus.configure(auto_tune=True)
    assert tunings_once_settled(corpus.add(library(texts=4, words=30))["revision"]) == 1
    assert corpus.get("/settings")["auto_tune"]
    assert tunings_once_settled(corpus.add(library(texts=5, words=30)[4:5])["revision"]) == 1
    assert tunings_once_settled(corpus.add(library(["Elm"], 6, 30))["revision"]) == 2


def test_masked_words_leave_style_and_can_be_given_back(corpus):
    corpus.add(library(words=300))
    corpus.run("/tunings")
    text, words = passage("Ash", 9), corpus.get("/settings")["style"]["words"]
    before = corpus.attribute(text, cues="style")["ranking"]
    masked = [word for word in words if f" {word} " in text][:20]

    def answer_after(changes):
        corpus.configure(masked_words=changes)
        corpus.run("/calibrations")
        return corpus.attribute(text, cues="style", explain=True)

    answer = answer_after([word.upper() for word in masked])
    assert corpus.get("/settings")["masked_words"] == sorted(masked)
    assert answer["ranking"] != before
    assert not {h["phrase"] for h in answer["evidence"]["habits"] if h["cue"] == "style"} & {
        *masked
    }
    assert answer_after([])["ranking"] == before
    corpus.configure(masked_words=masked)
    assert corpus.run("/tunings")["settings"]["masked_words"] == sorted(masked)
