"""Each tutorial's commands and programs run, and give what the tutorial says."""

import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.servers import ROOT, clean_environment


def examples(name, language):
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.S | re.M)


@pytest.fixture
def run(server, tmp_path):
    """Runs a script in a folder that looks like a clone. Commands call the shared server."""
    (tmp_path / "app").symlink_to(ROOT / "app")
    environment = clean_environment(url=server.url)

    def output_of(program, script):
        script = script.replace("localhost:8000", f"localhost:{server.port}")
        done = subprocess.run(
            [*program, script], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return output_of


@pytest.fixture
def follow(run):
    command = f'whowrote() {{ "{sys.executable}" -m app "$@"; }}\n'
    return lambda name: run(["bash", "-ec"], command + "".join(examples(name, "sh")))


def question_of(report):
    return re.search("<h1>(.*?)</h1>", report.read_text(encoding="utf-8"))[1]


def test_the_first_tutorial(follow, tmp_path):
    output = follow("tutorial.md")
    assert re.search("Chatty letter-writer (very )?probably wrote", output)
    assert "On style alone Chatty letter-writer" in output and "style, per 1,000 words" in output
    assert question_of(tmp_path / "report.html") == "Who wrote this?"


def test_the_scholars(follow, tmp_path):
    output = follow("tutorial-scholar.md")
    assert "4 groups" in output and "3 hands" in output
    for name in ("dendrogram", "map", "hands"):
        assert "Formal essayist" in "".join(
            ElementTree.parse(tmp_path / f"{name}.svg").getroot().itertext()
        )
    assert [question_of(tmp_path / name) for name in ("map.html", "hands.html")] == [
        "Which texts go together?",
        "Who wrote which part?",
    ]


def test_the_forensic_linguists(follow, tmp_path):
    output = follow("tutorial-forensic.md")
    assert output.count("support for the view that Chatty") == 3
    assert "support for the view that the writer of the known texts" in output
    first, _, _, repeated = re.findall(r"log10 ([\d.]+)", output)
    assert first == repeated
    assert 'aria-label="Tippett plot"' in (tmp_path / "case.html").read_text(encoding="utf-8")


def test_the_teachers(follow, tmp_path):
    output = follow("tutorial-teacher.md")
    assert "1 for copied text and 1 for an unusual style" in output
    assert re.search(r"Upbeat manager +yes.*Cheerful guide .*Handed in nothing", output, re.S)
    assert question_of(tmp_path / "student.html") == "A check of your essay"


def test_the_programmers(run):
    programs = examples("tutorial-programmer.md", "python")
    library, client = (run([sys.executable, "-c"], program) for program in programs)
    assert library.startswith("Chatty letter-writer 0.")
    assert re.fullmatch(r"Chatty letter-writer\n.* support for the same author\n", client)


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_programmers_calls(follow):
    assert '"author":"Chatty letter-writer","unknown_probability"' in follow(
        "tutorial-programmer.md"
    )
