import os
from pathlib import Path

import pytest

from app.cli.saving import replacing
from whowrote import WhowroteError
from whowrote.client.bodies import Form
from whowrote.io.disk import find_trees


@pytest.fixture
def novels(tmp_path, monkeypatch):
    for name in ["Austen/emma.txt", "Austen/.DS_Store", "Eliot/mill.txt", ".git/config"]:
        path = tmp_path / "novels" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("words")
    monkeypatch.chdir(tmp_path / "novels")
    return tmp_path / "novels"


def names(*paths):
    return [[file.name for file in tree] for tree in find_trees([Path(path) for path in paths])]


@pytest.mark.parametrize("spelling", [".", "../novels/", "Austen/.."])
def test_a_folder_is_sent_under_its_own_name_without_junk(novels, spelling):
    assert names(spelling) == [["novels/Austen/emma.txt", "novels/Eliot/mill.txt"]]


def test_folders_above_the_named_files_are_not_sent(novels):
    assert names(novels / "Austen/emma.txt") == [["emma.txt"]]
    assert names("Austen/emma.txt", "Eliot/mill.txt") == [["Austen/emma.txt", "Eliot/mill.txt"]]


def test_a_hidden_folder_is_sent_if_it_is_named(novels):
    assert names(".git") == [["git/config"]]


def test_a_link_back_up_the_tree_is_not_followed(novels):
    (novels / "Austen/again").symlink_to(novels)
    assert names(".") == [["novels/Austen/emma.txt", "novels/Eliot/mill.txt"]]


def test_a_pipe_in_a_folder_is_refused_rather_than_waited_for(novels):
    os.mkfifo(novels / "Eliot/pipe")
    with pytest.raises(WhowroteError, match="not an ordinary file"):
        names(".")


@pytest.mark.parametrize("new_text", ["word", "more words"])
def test_a_file_that_changes_is_not_sent_in_part(novels, new_text):
    body = Form(find_trees([Path("Eliot")])[0])
    (novels / "Eliot/mill.txt").write_text(new_text)
    with pytest.raises(WhowroteError, match="changed while"):
        list(body.blocks)


def test_an_unfinished_file_replaces_nothing(tmp_path):
    path = tmp_path / "backup.jsonl"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]
