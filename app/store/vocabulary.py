"""A view's tokens, in blocks by id: little-endian 64-bit hashes, and UTF-8 spellings between NULs.

A token that no text has any more keeps its hash, and with it its id. Its spelling is erased.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

import numpy as np
from sqlalchemy import bindparam, select, update

from app.store.database import WANTED, Transaction, in_chunks, insert_many
from app.store.tables import vocabulary

BLOCK = 1024
HASH_BYTES = 8

_OF_VIEW = vocabulary.c.view_id == bindparam("view")
_ONE_BLOCK = _OF_VIEW, vocabulary.c.block == bindparam("number")
_SOME_BLOCKS = _OF_VIEW, vocabulary.c.block.in_(WANTED)
_SPELLINGS = select(vocabulary.c.block, vocabulary.c.spellings).where(*_SOME_BLOCKS)
_READ = select(vocabulary.c.hashes, vocabulary.c.spellings).where(*_ONE_BLOCK)
_DELETE = vocabulary.delete().where(*_ONE_BLOCK)
_UPDATE = update(vocabulary).where(*_ONE_BLOCK)


def hashes_from(tx: Transaction, view_id: int, first_id: int) -> bytes:
    """Return the hashes of the tokens from an id on."""
    later = (vocabulary.c.view_id == view_id, vocabulary.c.block >= first_id // BLOCK)
    blocks = tx.scalars(select(vocabulary.c.hashes).where(*later).order_by(vocabulary.c.block))
    return b"".join(blocks)[first_id % BLOCK * HASH_BYTES :]


def spell(tx: Transaction, view_id: int, ids: Sequence[int]) -> list[str]:
    """Return some tokens' spellings, in the order asked."""
    wanted = {block: list(tokens) for block, tokens in groupby(sorted(ids), _block_of)}
    found: dict[int, str] = {}
    for block, blob in in_chunks(tx, _SPELLINGS, wanted, view=view_id):
        spellings = blob.split(b"\0")
        found.update((token, spellings[token % BLOCK].decode()) for token in wanted[block])
    return [found[token] for token in ids]


def append(
    tx: Transaction, view_id: int, first_id: int, hashes: bytes, runs: Iterable[bytes]
) -> None:
    """Add tokens after the last. Their spellings come in runs of any length, joined by NULs."""
    block, pending, written = first_id // BLOCK, list[bytes](), 0
    if first_id % BLOCK:
        place = {"view": view_id, "number": block}
        last = tx.execute(_READ, place).one()
        hashes, pending = last.hashes + hashes, [last.spellings]
        tx.execute(_DELETE, place)
    for run in runs:
        joined = b"\0".join([*pending, run, b""])
        ends = np.flatnonzero(np.frombuffer(joined, np.uint8) == 0)
        is_last = (written * BLOCK + len(ends)) * HASH_BYTES == len(hashes)
        block_ends = ends[BLOCK - 1 :: BLOCK].tolist()
        block_ends += [len(joined) - 1] * bool(is_last and len(ends) % BLOCK)
        rows, start, size = [], 0, BLOCK * HASH_BYTES
        for end in block_ends:
            own = hashes[written * size : (written + 1) * size]
            rows.append((view_id, block + written, own, joined[start:end]))
            start, written = end + 1, written + 1
        insert_many(tx, vocabulary, rows)
        pending = [joined[start:-1]] if start < len(joined) else []


def respell(tx: Transaction, view_id: int, spellings: Mapping[int, str]) -> None:
    """Overwrite some tokens' spellings, by id."""
    for block, tokens in groupby(sorted(spellings), _block_of):
        place = {"view": view_id, "number": block}
        stored = tx.execute(_READ, place).one().spellings.split(b"\0")
        for token in tokens:
            stored[token % BLOCK] = spellings[token].encode()
        tx.execute(_UPDATE, {**place, "spellings": b"\0".join(stored)})


def _block_of(token: int) -> int:
    return token // BLOCK
