"""Whatever was done to a corpus, it answers as one upload of what is left would."""

import uuid

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from app.corpora import browsing, delete_and_rename, staging, uploading
from app.corpora import index_writer as writers
from app.corpora.browsing import Window
from app.corpora.datasets import read_dataset
from app.corpora.known_texts import corpus_of
from app.corpora.reconfiguring import Preparation, catch_up, prepare, switch
from app.corpora.registry import Registry
from app.corpora.staging import remove_unused_views
from app.jobs import upkeep
from app.store import vocabulary
from app.store.database import Database
from app.store.migrating import migrate
from tests.prose import passage
from whowrote import dataset
from whowrote._native.progress import no_progress
from whowrote.attribution.answer import attribute
from whowrote.errors import ConflictError
from whowrote.index import segments
from whowrote.io import Record
from whowrote.schemas.attribution import RankingOptions

EVERYTHING = Window(100_000, 0)
QUESTION = passage("ash", 99, 60) + " 李白 naïve"

authors = st.sampled_from(["ash", "birch", "cedar", "ac/dc", "李白", "elm"])
names = st.sampled_from([None, "one", "two"])
texts = st.sampled_from(["", "a", "nul\0 naïve"]) | st.builds(
    passage, authors, st.integers(0, 2), st.just(15)
)
specs = st.sampled_from(
    [{"kind": "osf", "n": 5}, {"kind": "word", "n": 1}, {"kind": "char", "n": 3}]
)
# Two processes' worth of memory on one database. Either may fall far behind the other.
servers = st.integers(0, 1)


def everything(registry, corpus):
    snapshot = registry.current(corpus)
    ranking = None
    if len(snapshot.view.index.ranked):
        ranking = attribute(corpus_of(registry, corpus), QUESTION, RankingOptions())["ranking"]
    stored = browsing.list_texts(registry, corpus, None, EVERYTHING)["items"]
    return (
        ranking,
        browsing.list_authors(registry, corpus, None, EVERYTHING),
        browsing.list_tokens(registry, corpus, None, EVERYTHING),
        sorted((t["author"], t["name"] or "", t["characters"], t["tokens"]) for t in stored),
    )


def upload(registry, corpus, rows):
    return uploading.upload(registry, corpus, [Record(*row, "a test") for row in rows], 100)


def key(author, name, text):
    return author, name, text if name is None else None


class Corpus(RuleBasedStateMachine):
    def __init__(self, database):
        super().__init__()
        self.database, self.name = database, uuid.uuid4().hex
        self.registries = [Registry(database, 1 << 30) for _ in range(2)]
        self.left, self.ids, self.spec, self.prepared = {}, {}, {"kind": "osf", "n": 5}, None
        self.last = 0
        self.add(0, [("ash", "one", passage("ash", 0, 15))])

    @rule(server=servers, rows=st.lists(st.tuples(authors, names, texts), min_size=1, max_size=4))
    def add(self, server, rows):
        self.last, new = server, {key(*row): row for row in rows}
        if len(new) < len(set(rows)):
            with pytest.raises(ConflictError):
                upload(self.registries[server], self.name, rows)
            return
        answer = upload(self.registries[server], self.name, rows)
        assert answer["added"] == len(new.keys() - self.left.keys())
        self.ids |= {key(*row): text["id"] for row, text in zip(rows, answer["texts"], strict=True)}
        self.left |= new

    @precondition(lambda self: self.left)
    @rule(server=servers, data=st.data(), whole_author=st.booleans())
    def delete(self, server, data, whole_author):
        self.last, chosen = server, data.draw(st.sampled_from(list(self.left)))
        if whole_author:
            delete_and_rename.delete_author(self.registries[server], self.name, chosen[0].upper())
            self.left = {k: row for k, row in self.left.items() if k[0] != chosen[0]}
        else:
            delete_and_rename.delete_text(self.registries[server], self.name, self.ids[chosen])
            del self.left[chosen]

    @precondition(lambda self: self.left)
    @rule(server=servers, data=st.data(), new=authors)
    def rename_or_merge(self, server, data, new):
        self.last, old = server, data.draw(st.sampled_from(list(self.left)))[0]
        moved = {
            key(new, *row[1:]): (k, (new, *row[1:])) for k, row in self.left.items() if k[0] == old
        }

        def rename():
            delete_and_rename.rename_author(
                self.registries[server], self.name, old, new, merge=True, longest_name=99
            )

        if any(self.left.get(k, row) != row for k, (_, row) in moved.items()):
            with pytest.raises(ConflictError):
                rename()
            return
        rename()
        for k, (before, row) in moved.items():
            del self.left[before]
            self.ids[k] = self.ids[k if k in self.left else before]
            self.left[k] = row

    @rule(server=servers)
    def restart(self, server):
        self.last, self.registries[server] = server, Registry(self.database, 1 << 30)

    @precondition(lambda self: self.prepared is None)
    @rule(server=servers, spec=specs)
    def begin_rebuild(self, server, spec):
        dataset = read_dataset(self.registries[server], self.name)
        settings = dataset.snapshot.settings.patched({"tokens": spec})
        self.prepared = prepare(self.database, dataset, settings, 0, no_progress)

    @precondition(lambda self: self.prepared is not None)
    @rule(server=servers)
    def let_rebuild_catch_up(self, server):
        catch_up(self.registries[server], self.prepared)

    @precondition(lambda self: self.prepared is None)
    @rule()
    def tidy_up(self):
        remove_unused_views(self.database, lambda: False)

    @rule(server=servers)
    def write_index_files(self, server):
        self.registries[server].current(self.name)
        upkeep.Upkeep(self.registries[server]).stop()

    @precondition(lambda self: self.prepared is not None)
    @rule(server=servers)
    def finish_rebuild(self, server):
        with self.registries[server].writing(self.name) as write:
            switch(write, self.prepared, tuned=False)
        self.last, self.spec, self.prepared = server, self.prepared.settings.tokens.to_json(), None

    @invariant()
    def answers_as_one_upload_would(self):
        if not self.left:
            assert everything(self.registries[self.last], self.name)[2]["total"] == 0
            return
        fresh, name = Registry(self.database, 1 << 30), f"{self.name}-fresh"
        with fresh.writing(name, create=True) as write:
            settings = write.snapshot.settings.patched({"tokens": self.spec})
            switch(write, Preparation(write.snapshot, settings), tuned=False)
        upload(fresh, name, self.left.values())
        assert everything(self.registries[self.last], self.name) == everything(fresh, name)
        delete_and_rename.delete_corpus(fresh, name)


def test_any_order_of_writes_gives_the_same_bits(database_url, monkeypatch, tmp_path):
    # Small enough that folding, block edges and several segments all happen.
    monkeypatch.setattr(writers, "_MOST_P0_CHANGES", 3)
    monkeypatch.setattr(vocabulary, "BLOCK", 16)
    monkeypatch.setattr(segments, "MOST_AUTHORS", 4)
    monkeypatch.setattr(staging, "_TYPES_AT_ONCE", 5)
    monkeypatch.setattr(staging, "_PAUSE_SECONDS", 0)
    monkeypatch.setattr(dataset, "BATCH_CHARACTERS", 150)
    monkeypatch.setattr(upkeep, "_LEAST_BYTES", 0)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    database = Database(database_url)
    migrate(database)
    try:
        limits = settings(max_examples=20, stateful_step_count=20)
        run_state_machine_as_test(lambda: Corpus(database), settings=limits)
    finally:
        database.close()
