"""Installed elsewhere and run from another folder, the service gets the known results.

Slow, and it needs corpora: `make test-installations DATA=FOLDER` runs it, and `make test` doesn't.
"""

import json
import lzma
import os
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.deployment.installed import outside_environment, run, serving
from tests.library.notebook import check_notebook
from tests.servers import ROOT, Corpus, free_port

LIBRARY = """
import json, sys
from whowrote import AuthorClassifier, read_texts
known, asked = map(read_texts, sys.argv[1:])
model = AuthorClassifier(tune=None).fit([t.text for t in known], [t.author for t in known])
print(json.dumps(model.log_probability([t.text for t in asked]).max(axis=1).tolist()))
"""


def corpus_file(name):
    folder = Path(os.environ["WHOWROTE_TEST_DATA"])
    found = [file for end in ("jsonl", "jsonl.xz") if (file := folder / f"{name}.{end}").exists()]
    assert found, f"{folder} has no {name}.jsonl"
    return found[0]


def installed_files(source, target):
    run([sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile", "-t", target, source])
    files = [file for file in target.rglob("*") if file.is_file()]
    return {file.relative_to(target) for file in files if file.name != "direct_url.json"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run([sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT])
    return next(folder.glob("whowrote-*.whl"))


def test_the_git_url_installs_what_the_wheel_does(wheel, tmp_path):
    from_git = installed_files(f"git+{ROOT.as_uri()}", tmp_path / "git")
    assert from_git == installed_files(wheel, tmp_path / "wheel")


def test_an_installed_package_attributes_real_texts(wheel, tmp_path):
    train, test, known, disputed = map(
        corpus_file, ["email-train", "email-test", "federalist-known", "federalist-disputed"]
    )
    outside = {"cwd": tmp_path, "env": outside_environment() | {"XDG_DATA_HOME": str(tmp_path)}}
    # Compiling takes minutes, and the check of the image starts without kernels.
    outside["env"]["NUMBA_CACHE_DIR"] = str(ROOT / "whowrote/__pycache__/kernels")
    run([sys.executable, "-m", "venv", "venv"], **outside)
    install = [tmp_path / "venv/bin/pip", "install", "--no-compile", wheel]
    run([*install, "--constraint", ROOT / "requirements.txt"], **outside)
    whowrote, port = tmp_path / "venv/bin/whowrote", free_port()

    with serving(
        [whowrote, "serve", f"--port={port}"], port, tmp_path / "log", **outside
    ) as client:
        for path in ("/", "/docs", "/static/sample/known.jsonl"):
            assert client.get(path).status_code == 200
        emails = Corpus(client)
        emails.add(train.read_bytes())
        with (lzma.open if test.suffix == ".xz" else open)(test, "rb") as lines:
            rows = [json.loads(line) for line in lines]
        answers = emails.attribute_all([row["text"] for row in rows], top=1)
        right = sum(a.get("author") == row["author"] for a, row in zip(answers, rows, strict=True))
        assert right / len(rows) == pytest.approx(0.524, abs=0.005)

        # The library, outside the checkout, gives the service's numbers.
        script = [tmp_path / "venv/bin/python", "-c", LIBRARY, train, test]
        served = [a["ranking"][0]["log_probability"] if "ranking" in a else 0 for a in answers]
        assert json.loads(run(script, **outside)) == pytest.approx(served, rel=1e-9)

        run([whowrote, "add", known, f"--url={client.base_url}"], **outside)

    # A notebook needs nothing more than a kernel.
    run([*install[:-1], "ipykernel", "--constraint", ROOT / "requirements-dev.txt"], **outside)
    check_notebook(tmp_path / "venv/bin/python", tmp_path, outside["env"])

    # Without --url the command reads the database that the server left.
    papers = json.loads(run([whowrote, "attribute", disputed, "--json"], **outside))["results"]
    assert (len(papers), Counter(paper["author"] for paper in papers)["Madison"]) == (12, 10)
