"""Answers as tables, figures and reports, and the shapes in which texts may come."""

import pickle
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
import sklearn
from lxml import html
from matplotlib import pyplot
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV

from tests.prose import library, passage
from tests.servers import ROOT, Corpus
from whowrote import AuthorClassifier, Client, WhowroteError, group_texts

ODD = r"<img src=x> $\bad{ $"
ROWS = [row | {"name": f"{row['name']} {ODD}"} for row in library([ODD, "Birch", "Cedar"], 6, 80)]
ASKED = passage(ODD, 99, 300)
CALLS = {
    "attribute": lambda it: it.attribute(ASKED),
    "batch": lambda it: it.attribute_batch([{"name": ODD, "text": ASKED}, "", ASKED], top=2),
    "segment": lambda it: it.segment(ASKED + " " + passage("Birch", 99, 300)),
    "map": lambda it: it.map(),
    "evaluate": lambda it: it.evaluate(),
    "zeta": lambda it: it.markers(ODD, measure="zeta", questioned=[ASKED]),
    "markers": lambda it: it.markers(ODD, measure="words"),
    "concordance": lambda it: it.concordance(ROWS[0]["text"].split()[1]),
    "frequencies": lambda it: it.frequencies(),
}
matplotlib.use("Agg")


@pytest.fixture(scope="module")
def model():
    return AuthorClassifier(tune=None).fit(pd.DataFrame(ROWS))


@pytest.fixture(scope="module")
def client(server):
    with Client(server.url, corpus=Corpus(server.client).name) as connected:
        connected.add_texts(pd.DataFrame(ROWS))
        connected.calibrate()
        yield connected


@pytest.fixture(params=["model", "client"])
def asked(request):
    return request.getfixturevalue(request.param)


def words_of(markup):
    """What a reader sees. No name may have become an element."""
    root = html.fromstring(markup)
    assert root.xpath("//img[@src='x']") == []
    return " ".join(root.text_content().split())


@pytest.mark.parametrize("call", CALLS)
def test_an_answer_is_a_table_a_figure_and_a_report(asked, call, tmp_path):
    answer = CALLS[call](asked)
    assert not answer.to_frame().empty
    assert ODD in words_of(answer._repr_html_())
    answer.report(tmp_path / "report.html")
    assert ODD in words_of((tmp_path / "report.html").read_text(encoding="utf-8"))
    figure, ax = pyplot.subplots()
    assert answer.plot(ax) is ax and ax.has_data()
    figure.savefig(tmp_path / "figure.pdf")
    pyplot.close(figure)
    assert pickle.loads(pickle.dumps(answer)).to_frame().equals(answer.to_frame())


def test_the_clients_other_answers_are_tables_too(client, tmp_path):
    tuning, growth = client.tune("paper", apply=False), client.growth(ODD)
    for answer in (client.authors(), client.texts(limit=np.int64(2)), client.provenance()):
        assert ODD in answer.to_frame().iloc[0].tolist()
        assert ODD in words_of(answer._repr_html_())
    for answer in (tuning, growth, client.jobs()):
        answer.report(tmp_path / "report.html")
        assert len(answer.to_frame()) and "<table" in answer._repr_html_()
    assert tuning.plot().has_data() and growth.plot().has_data()
    pyplot.close("all")


def test_a_report_is_the_routes(server, client, model, tmp_path):
    def sections(markup):
        found = html.fromstring(markup).xpath(
            "//article|//section[h2='How often this corpus is right']/p[1]"
        )
        return [" ".join(section.text_content().split()) for section in found]

    with Client(server.url, corpus=client.corpus) as closed:
        answers = [it.attribute(ASKED, unknown_prior=0.1) for it in (closed, model)]
    for number, answer in enumerate(answers):
        answer.report(tmp_path / f"{number}.html")
    body = {"text": ASKED, "unknown_prior": 0.1}
    served = Corpus(server.client, client.corpus).request(
        "POST", "/attribute", {"output": "html"}, json=body
    )
    assert len(sections(served.text)) == 2 and "Evidence" in served.text
    for number in range(2):
        report = (tmp_path / f"{number}.html").read_text(encoding="utf-8")
        assert sections(report) == sections(served.text)
        assert client.provenance().checksum in report and "10% that none" in report
    with pytest.raises(WhowroteError, match="html"):
        answers[0].report(tmp_path / "report.pdf")


def test_a_report_never_takes_the_evidence_of_a_later_revision(server, corpus, tmp_path):
    corpus.add(ROWS)
    with Client(server.url, corpus=corpus.name) as client:
        answer = client.attribute(ASKED)
        client.delete_author(ODD)
        answer.report(tmp_path / "report.html")
    report = words_of((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert answer.verdict in report and "out of date" in report and "Evidence:" not in report


def test_a_withheld_figure_is_in_no_table_or_figure(model):
    copy = model.attribute(ROWS[0]["text"])
    assert copy.withheld and copy.to_frame()[["chance", "probability"]].isna().all(axis=None)
    assert "<table" not in copy._repr_html_()
    with pytest.raises(WhowroteError, match="copy"):
        copy.plot()


def test_the_rates_of_a_dozen_words_fit_a_callers_axes(model):
    figure, ax = pyplot.subplots()
    frequencies = model.frequencies(20)
    labels = frequencies.plot(ax).get_xticklabels()
    assert [label.get_text() for label in labels] == frequencies.words[:12]
    pyplot.close(figure)


def test_a_batchs_table_says_which_text_each_row_is_of(asked):
    frame = CALLS["batch"](asked).to_frame()
    assert (frame["item"].tolist(), frame["author"][0]) == ([0, 0, 1, 2, 2], ODD)


def test_a_frames_rows_are_read(client, model):
    frame = pd.DataFrame(ROWS).set_index(np.arange(18)[::-1])
    for group in (group_texts, client.group):
        assert group(frame[["name", "text"]]) == group(frame[["name", "text"]].to_dict("records"))
        assert group(frame[["text"]]) == group(frame["text"]) == group(frame[["text"]].to_numpy())
    for call in (
        group_texts,
        client.group,
        client.attribute_batch,
        model.attribute_batch,
        model.predict,
    ):
        with pytest.raises(WhowroteError, match="a column `text`"):
            call(frame.rename(columns={"text": "body"}))
    for it in (client, model):
        assert [each.name for each in it.attribute_batch(frame).results] == frame["name"].tolist()


def test_a_pile_is_coloured_by_its_authors(client):
    for group in (group_texts, client.group):
        found = group(ROWS)
        assert [item.author for item in found.items] == [row["author"] for row in ROWS]
        assert found.tree == group([row | {"author": None} for row in ROWS]).tree
    colours = {(t.get_text()[:5], t.get_color()) for t in found.plot().texts if ":" in t.get_text()}
    assert len(colours) == len(dict(colours)) == len(set(dict(colours).values())) == 3
    legend = found.plot(figure="map").get_legend()
    assert [text.get_text() for text in legend.texts] == [ODD, "Birch", "Cedar"]
    pyplot.close("all")


def test_a_path_serves_wherever_a_text_does(asked, tmp_path):
    (tmp_path / "others").mkdir()
    others = [passage(f"other {at}", 0, 200) for at in range(6)]
    for at, text in enumerate(others):
        (tmp_path / f"others/{at}.txt").write_text(text)
    (letter := tmp_path / "letter.txt").write_text(ASKED, encoding="utf-16")
    one = asked.attribute(letter)
    assert (one.name, one.ranking) == ("letter.txt", asked.attribute(ASKED).ranking)
    assert asked.attribute_batch([letter]).results == [one]
    against = asked.attribute(letter, background=[tmp_path / "others"])
    assert against.ranking == asked.attribute(ASKED, background=others).ranking
    if isinstance(asked, AuthorClassifier):
        assert asked.segment(letter, background=[tmp_path / "others"]).background.texts == 6
    with pytest.raises(WhowroteError, match=r"folder|6 texts"):
        asked.attribute(tmp_path / "others")


def test_numpys_numbers_are_numbers(model, tmp_path):
    answer = model.attribute(ASKED, top=np.int64(2), unknown_prior=np.float32(0.5))
    assert answer == model.attribute(ASKED, top=2, unknown_prior=0.5)
    assert group_texts(ROWS, groups=np.int64(2), distances=np.True_).groups == 2
    grid = {"settings": [{"tokens": {"kind": "char", "n": n}} for n in np.arange(3, 5)]}
    texts, authors = ([row[field] for row in ROWS] for field in ("text", "author"))
    search = GridSearchCV(AuthorClassifier(tune=None), grid, cv=2, error_score="raise")
    search.fit(texts, authors).best_estimator_.save(tmp_path / "model")
    assert AuthorClassifier.load(tmp_path / "model").settings_["tokens"]["kind"] == "char"


def test_a_saved_classifier_keeps_its_texts_names_and_places(model, tmp_path):
    model.save(tmp_path / "model")
    loaded = AuthorClassifier.load(tmp_path / "model").frequencies()
    assert [(item.id, item.name) for item in loaded.items] == [*enumerate(r["name"] for r in ROWS)]


@pytest.mark.parametrize(
    "call",
    [
        lambda model: model.attribute(ASKED, top=0),
        lambda model: model.attribute(ASKED, candidates="Birch"),
        lambda model: model.attribute(None),
        lambda model: model.segment(ASKED, cues="topic"),
        lambda model: model.markers(ODD, limit=-1),
        lambda model: model.markers(ODD, measure="words", questioned=[ASKED]),
        lambda model: model.concordance(),
        lambda model: model.evaluate(folds=1),
        lambda model: clone(model).fit(["a", "b"], [[1, 2], [3, 4]]),
        lambda model: clone(model).fit(["a", "b"]),
        lambda _: group_texts(ROWS, words=1),
    ],
)
def test_a_bad_argument_is_both_kinds_of_error(model, call):
    with pytest.raises(WhowroteError) as refusal:
        call(model)
    assert isinstance(refusal.value, ValueError)
    assert pickle.loads(pickle.dumps(refusal.value)).code == "invalid_request"


def test_the_clients_settings_can_be_given_back(client, tmp_path):
    model = AuthorClassifier(tune=None, settings=client.settings()).fit(ROWS)
    assert model.evaluate(settings=client.settings()).settings == client.settings()
    model.save(tmp_path / "model")
    assert AuthorClassifier.load(tmp_path / "model").settings_ == model.settings_


def test_a_pickled_classifier_keeps_its_requests(model):
    with sklearn.config_context(enable_metadata_routing=True):
        copy = pickle.loads(pickle.dumps(clone(model).set_fit_request(works=True)))
        assert copy.get_metadata_routing().fit.requests["works"] is True
    assert np.exp(model.predict_log_proba([ASKED])) == pytest.approx(model.predict_proba([ASKED]))


def test_tables_and_figures_are_loaded_only_when_asked_for():
    for imports, absent in (
        ("import whowrote", {"numpy", "pydantic"}),
        ("from whowrote import Client", {"numpy", "pandas", "matplotlib", "jinja2"}),
        ("from whowrote import group_texts, read_texts", {"pandas", "matplotlib", "jinja2"}),
        ("from whowrote import *", {"matplotlib", "jinja2"}),
    ):
        script = f"import sys\n{imports}\nassert not {absent} & set(sys.modules)"
        subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
