"""The manual's examples run, and nothing public is missing from it."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import whowrote
from app.config import Config
from tests.servers import ROOT, clean_environment
from whowrote.schemas.settings import Settings

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# These stop the command before there is a service to answer with a problem.
START_UP_CODES = {
    "bad_database_url",
    "cannot_listen",
    "database_too_new",
    "no_keys",
    "start_failed",
}


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.S | re.M)


@pytest.fixture
def run(serve, sqlite_url, tmp_path):
    """Runs a script beside a fresh server, in a folder that looks like a clone."""
    server, folder = serve(sqlite_url), tmp_path / "clone"
    folder.mkdir()
    (folder / "app").symlink_to(ROOT / "app")
    command = f'whowrote() {{ "{sys.executable}" -m app "$@"; }}\n'

    def output_of(script, language="sh"):
        script = script.replace("localhost:8000", f"localhost:{server.port}")
        program = (
            ["bash", "-ec", command + script]
            if language == "sh"
            else [sys.executable, "-c", script]
        )
        environment = clean_environment(database_url=sqlite_url)
        done = subprocess.run(program, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return output_of


@pytest.mark.skipif(
    not shutil.which("curl") and not os.environ.get("WHOWROTE_TEST_NO_SKIP"),
    reason="curl is not installed",
)
def test_the_readme_gets_a_ranking_in_three_calls(run):
    (calls,) = [block for block in examples("README.md", "sh") if block.startswith("curl")]
    output = run(calls)
    assert output.count('"added":1') == 2
    assert '{"author":"Formal","unknown_probability"' in output


@pytest.mark.parametrize("name", ["README.md", "docs/library.md"])
def test_the_librarys_example_runs(run, name):
    (program,) = examples(name, "python")
    assert "Chatty letter-writer" in run(program, "python")


def test_every_public_name_is_documented():
    for name in whowrote.__all__:
        assert f"| `{name}` |" in page("docs/library.md")


def test_every_route_and_option_is_documented(server):
    text = "".join(file.read_text(encoding="utf-8") for file in PAGES)
    for path, methods in server.client.get("/openapi.json").json()["paths"].items():
        for method, operation in methods.items():
            assert f"`{method.upper()} {path}`" in text
            for option in operation.get("parameters", []):
                assert re.search(rf"[`?{{]{option['name']}[`=}}]", text), option["name"]


def test_every_setting_is_documented():
    for name in Config.model_fields:
        assert f"`WHOWROTE_{name.upper()}`" in page("docs/configuration.md")
    for name in Settings.model_fields:
        assert f"| `{name}` |" in page("docs/api.md")


def error_codes():
    files = [*ROOT.glob("app/**/*.py"), *ROOT.glob("whowrote/**/*.py")]
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    return set(re.findall(r'Error\(\s*"([a-z_]+)",', source)) - START_UP_CODES


def test_every_error_code_is_documented():
    manual = "".join(file.read_text(encoding="utf-8") for file in PAGES)
    assert len(error_codes()) > 40
    assert {code for code in error_codes() if f"`{code}`" not in manual} == set()


@pytest.mark.parametrize("file", PAGES, ids=lambda file: file.name)
def test_every_page_is_listed_and_its_links_lead_somewhere(file):
    assert file.name == "README.md" or f"(docs/{file.name})" in page("README.md")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", file.read_text(encoding="utf-8")):
        assert (file.parent / target).exists(), target


def test_openapi_lists_the_codes_and_the_shapes_of_results(server):
    schemas = server.client.get("/openapi.json").json()["components"]["schemas"]
    of_the_client = set(re.findall(r"`([a-z_]+)`", page("docs/client.md").split("## Errors")[1]))
    listed = schemas["Problem"]["properties"]["code"]["examples"]
    assert error_codes() - of_the_client - {"database_in_use"} <= set(listed), (
        "Add it to the table in docs/api.md."
    )
    assert {"short_text", "weak_groups"} < set(schemas["Warning"]["properties"]["code"]["examples"])
    shapes = schemas["Job"]["properties"]["result"]["anyOf"]
    for shape, field in zip(shapes, ("confusions", "trials"), strict=False):
        assert field in schemas[shape["$ref"].rpartition("/")[2]]["properties"]
