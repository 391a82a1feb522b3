"""Changing a corpus's settings. The slow part needs no lock, so the old ones serve meanwhile."""

from dataclasses import dataclass, field

import orjson

from app.corpora.drafts import Draft, count_stored
from app.corpora.registry import Write
from app.corpora.roster import Roster
from app.corpora.snapshot import Json, Lesson, Snapshot, View
from app.cp2d.dataset import Progress
from app.cp2d.index import Index
from app.cp2d.postings import ABSENT
from app.cp2d.settings import Settings, Tokens
from app.cp2d.tokens import TOKENISER_VERSION
from app.learning import Learnt
from app.store import corpora, texts, views
from app.store.database import Transaction


def patched(settings: Settings, patch: Json) -> Settings:
    return Settings.from_json(settings.to_json() | patch)


def is_outdated(view: View) -> bool:
    """Cut by an older tokeniser. A newer one's work is left alone, or replicas would take turns."""

    def numbers(version: str) -> list[int]:
        return [int(part) for part in version.replace("/unicode-", ".").split(".")]

    return numbers(view.tokeniser) < numbers(TOKENISER_VERSION)


def views_to_build(snapshot: Snapshot, settings: Settings) -> list[Tokens]:
    """A view that becomes the main one is among them: every text's `tokens` must be counted."""
    have = {tokens for tokens, view in snapshot.stored_views.items() if not is_outdated(view)}
    if settings.tokens != snapshot.settings.tokens:
        have.discard(settings.tokens)
    return [tokens for tokens in settings.views if tokens not in have]


@dataclass
class Preparation:
    """The views that new settings need, built in memory from the snapshot `base`."""

    base: Snapshot
    settings: Settings
    drafts: list[Draft] = field(default_factory=list)
    tokens_by_text: dict[int, int] = field(default_factory=dict)
    learnt: Learnt | None = None

    @property
    def indexes(self) -> dict[Tokens, Index]:
        return {draft.index.tokens: draft.index for draft in self.drafts}


def prepare(tx: Transaction, base: Snapshot, settings: Settings, progress: Progress) -> Preparation:
    drafts = [Draft(View(None, Index(tokens))) for tokens in views_to_build(base, settings)]
    if not drafts:
        return Preparation(base, settings)
    ids = sorted(base.roster.ids.tolist())
    rows = list(texts.of_authors(tx, base.row.id, ids))
    tokens = count_stored(tx, drafts, rows, lambda done: progress(0.7 * done))
    for number, draft in enumerate(drafts, 1):
        draft.build(tx, Roster(), base.roster, ids)
        progress(0.7 + 0.3 * number / len(drafts))
    return Preparation(base, settings, drafts, tokens)


def switch(write: Write, prepared: Preparation, *, tuned: bool) -> None:
    """Store the new views, with the writes made since they were built, and the settings."""
    tx, now, row, settings = write.tx, write.snapshot, write.next_row, prepared.settings
    built = _caught_up(write, prepared) if prepared.drafts else {}
    kept = {}
    for tokens, view in now.stored_views.items():
        if tokens in settings.views and tokens not in built:
            kept[tokens] = view
        elif view.id is not None:
            views.remove(tx, view.id)

    lesson = now.lesson
    if prepared.learnt is not None or settings != now.settings or built:
        # What was written while this was learnt is learnt again in the background.
        unchanged = prepared.base.row.revision == now.row.revision
        lesson = save_lesson(
            tx, row.id, row.revision if unchanged else prepared.base.row.revision, prepared.learnt
        )
        row = row._replace(learnt_version=row.learnt_version + 1)
    row = row._replace(settings=orjson.dumps(settings.to_json()), tuned=tuned)
    write.snapshot = Snapshot(row, settings, now.roster, kept | built, lesson)


def save_lesson(
    tx: Transaction, corpus_id: int, revision: int, learnt: Learnt | None
) -> Lesson | None:
    model = None if learnt is None else learnt.to_bytes()
    corpora.save_learnt(tx, corpus_id, None if model is None else (revision, model))
    return None if model is None else Lesson.from_bytes(revision, model)


def _caught_up(write: Write, prepared: Preparation) -> dict[Tokens, View]:
    tx, row, before, after = write.tx, write.next_row, prepared.base.roster, write.snapshot.roster
    changed = [
        author.id for author in corpora.authors_since(tx, row.id, prepared.base.row.revision)
    ]
    removed = before.ids[after.columns_of(before.ids) == ABSENT].tolist()
    drafts = [Draft(draft.save(tx, row.id, row.revision)) for draft in prepared.drafts]
    for draft in drafts:
        draft.discard(tx, [*changed, *removed])
    recounted = count_stored(tx, drafts, list(texts.of_authors(tx, row.id, changed)))
    if drafts[0].index.tokens == prepared.settings.tokens:
        texts.set_tokens(tx, prepared.tokens_by_text | recounted)
    for draft in drafts:
        draft.build(tx, before, after, changed)
    return {draft.index.tokens: draft.save(tx, row.id, row.revision) for draft in drafts}
