"""A view's tokens, in blocks by id: little-endian 64-bit hashes, and UTF-8 spellings between NULs.

A token that no text has any more keeps its hash, and with it its id. Its spelling is erased.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import bindparam, select, update

from app.store.database import Transaction, in_chunks, insert_many
from app.store.tables import vocabulary

BLOCK = 1024
HASH_BYTES = 8

_ONE_BLOCK: list[Any] = [
    vocabulary.c.view_id == bindparam("view"),
    vocabulary.c.block == bindparam("number"),
]
_READ = select(vocabulary.c.hashes, vocabulary.c.spellings).where(*_ONE_BLOCK)
_UPDATE = update(vocabulary).where(*_ONE_BLOCK)


def hashes_from(tx: Transaction, view_id: int, first_id: int) -> bytes:
    later = (vocabulary.c.view_id == view_id, vocabulary.c.block >= first_id // BLOCK)
    blocks = tx.scalars(select(vocabulary.c.hashes).where(*later).order_by(vocabulary.c.block))
    return b"".join(blocks)[first_id % BLOCK * HASH_BYTES :]


def spell(tx: Transaction, view_id: int, ids: Sequence[int]) -> list[str]:
    wanted = {block: list(tokens) for block, tokens in groupby(sorted(ids), _block_of)}
    found: dict[int, str] = {}
    for chunk in in_chunks(list(wanted)):
        these = (vocabulary.c.view_id == view_id, vocabulary.c.block.in_(chunk))
        for block, blob in tx.execute(
            select(vocabulary.c.block, vocabulary.c.spellings).where(*these)
        ):
            spellings = blob.split(b"\0")
            found.update((token, spellings[token % BLOCK].decode()) for token in wanted[block])
    return [found[token] for token in ids]


def append(
    tx: Transaction, view_id: int, first_id: int, hashes: bytes, runs: Iterable[list[str]]
) -> None:
    """Add tokens after the last. Their spellings come in runs of any length."""
    block, pending, written = first_id // BLOCK, list[str](), 0
    if first_id % BLOCK:
        place = {"view": view_id, "number": block}
        last = tx.execute(_READ, place).one()
        hashes, pending = last.hashes + hashes, last.spellings.decode().split("\0")
        tx.execute(vocabulary.delete().where(*_ONE_BLOCK), place)
    for run in runs:
        pending += run
        is_last = (written + len(pending)) * HASH_BYTES == len(hashes)
        ready = len(pending) if is_last else len(pending) // BLOCK * BLOCK
        rows = [
            (
                view_id,
                block + (written + start) // BLOCK,
                hashes[(written + start) * HASH_BYTES : (written + start + BLOCK) * HASH_BYTES],
                "\0".join(pending[start : start + BLOCK]).encode(),
            )
            for start in range(0, ready, BLOCK)
        ]
        insert_many(tx, vocabulary, rows)
        pending, written = pending[ready:], written + ready


def respell(tx: Transaction, view_id: int, spellings: Mapping[int, str]) -> None:
    for block, tokens in groupby(sorted(spellings), _block_of):
        place = {"view": view_id, "number": block}
        stored = tx.execute(_READ, place).one().spellings.split(b"\0")
        for token in tokens:
            stored[token % BLOCK] = spellings[token].encode()
        tx.execute(_UPDATE, {**place, "spellings": b"\0".join(stored)})


def _block_of(token: int) -> int:
    return token // BLOCK
