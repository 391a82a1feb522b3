"""Without --url the command runs the service in its own process."""

import json


def test_the_demo_is_calibrated_and_follows_later_uploads(local, write):
    demo = local("demo")
    assert demo.code == 0
    assert "model-written" in demo.out and "The chance that none of them" in demo.out

    write({"Austen_Emma.txt": "Handsome, clever, and rich, with a comfortable home. " * 9})
    revision = local("add", "Austen_Emma.txt", "--corpus=sample", "--json").json()["revision"]
    (answer,) = local("attribute", "Austen_Emma.txt", "--corpus=sample", "--json").json()["results"]
    assert (answer["author"], answer["calibration"]["revision"]) == ("Austen", revision)

    exported = local("export", "--corpus=sample", api_keys="not needed here").out.splitlines()
    assert len([json.loads(line) for line in exported]) == 25


def test_a_refusal_is_one_line(local):
    assert "no corpus" in local("authors", "--corpus=missing").error(1)


def test_a_database_that_cannot_be_opened_is_one_line(local, write, tmp_path):
    write({"notes.txt": "This is no database. " * 99})
    assert "database" in local("authors", database_url=f"sqlite:///{tmp_path}/notes.txt").error(3)


def test_a_malformed_variable_is_named(local):
    assert "WHOWROTE_MAX_FILES" in local("serve", max_files="many").error(2)
