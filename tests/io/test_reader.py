import contextlib
import gc
import gzip
import io
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.io import samples
from tests.io.samples import read, refusal, rows_of
from whowrote.errors import TooLargeError, WhowroteError
from whowrote.io import FORMATS, Limits, Options, Reader, Source
from whowrote.io.blob import Blob

SEEDS = [
    *samples.documents().values(),
    samples.xlsx([("author", "text"), ("a", "b")]),
    samples.zipped({"A/a.txt": "a", "B/é.csv": "author,text\na,b"}),
    samples.tarred({"A/é.txt": "a"})[:3072],
    gzip.compress(b'{"text": "a"}\n{"text": "b"}'),
    b'[{"author": "a", "text": "b"}, {"text": "\\u00e9"}]',
    b'author;text\r\na;"b ""c"""\r\n',
    samples.PROSE.encode("utf-16"),
]
EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.integers(0, 9), st.binary(max_size=6)), max_size=4
)
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)


def read_all(files, *, labelled=True, limits=None):
    reader = Reader(Options(), limits or Limits(), labelled=labelled)
    sources = [Source(io.BytesIO(data), path) for path, data in files.items()]
    return [record[:3] for record in reader.read_all(sources)], reader.warnings


def test_files_sent_together_are_labelled_like_a_zip():
    files = {"all/Austen/emma.txt": b"a", "all/Eliot/x/b.md": b"b", "all/Thumbs.db": b"\0\0\0"}
    assert read_all(files) == ([("Austen", "emma", "a"), ("Eliot", "x/b.md", "b")], [])
    assert rows_of(samples.zipped(files)) == read_all(files)[0]


def test_texts_to_attribute_keep_their_paths():
    assert read_all({"x/my_a.txt": b"a"}, labelled=False)[0] == [(None, "x/my_a.txt", "a")]


def test_a_preview_shows_rows_without_an_author():
    reader = Reader(Options(), Limits(), labelled=True, preview=True)
    [record] = reader.read(Source(io.BytesIO(b"name,text\na,b")))
    assert record[:3] == (None, "a", "b")


def test_a_doubtful_layout_is_reported():
    _, [notice] = read_all({"British/Austen_Emma.txt": b"a", "British/Eliot_Romola.txt": b"b"})
    assert notice.code == "author_guessed"


def test_the_name_option_names_one_text():
    assert rows_of("a", "b.txt", name="Emma") == [(None, "Emma", "a")]
    assert refusal(samples.zipped({"a": "a", "b": "b"}), name="Emma").code == "conflicting_name"


def test_limits_count_over_all_sources():
    files = {f"{number}.txt.gz": gzip.compress(b"a" * 60) for number in range(2)}
    with pytest.raises(TooLargeError, match=r"1\.txt\.gz"):
        read_all(files, limits=Limits(unpacked_bytes=100))


@pytest.mark.parametrize("data", samples.documents().values(), ids=list(samples.documents()))
def test_every_document_is_held_to_the_text_limit(data):
    assert refusal(data, limits=Limits(text_characters=100)).code == "text_too_long"


def test_warnings_are_summarised():
    _, warnings = read_all({f"A/{number}.txt": b"<html>a" for number in range(1500)})
    warnings = [warning for warning in warnings if warning.code == "format_guessed"]
    assert len(warnings) == 11
    assert "1,490 more" in warnings[-1].detail


@pytest.mark.parametrize("ending", ["html", "xml", "docx", "epub"])
def test_a_file_that_was_read_does_not_wait_for_the_garbage_collector(ending):
    gc.collect()
    gc.disable()
    try:
        assert read(gzip.compress(samples.documents()[ending]), "left-over")[0]
        assert "left-over" not in [each.origin for each in gc.get_objects() if type(each) is Blob]
    finally:
        gc.enable()


def test_plain_text_loads_no_heavy_library():
    script = (
        "import io, sys; from whowrote.io import *\n"
        "list(Reader(Options(), Limits(), labelled=True).read(Source(io.BytesIO('é'.encode()))))\n"
        "print({'chardet', 'lxml', 'pypdf', 'openpyxl', 'markdown_it', 'olefile', 'xlrd'}"
        " & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def edited(data, edits):
    for position, removed, inserted in edits:
        position %= len(data) + 1
        data = data[:position] + inserted + data[position + removed :]
    return data


def check_read_or_refused(data, **options):
    with contextlib.suppress(WhowroteError):
        records, _ = read(data, **options)
        assert records
        assert all(isinstance(record.text, str) for record in records)


@seeded
@given(st.binary(), st.sampled_from([None, *FORMATS]), st.sampled_from([None, "utf-16", "gbk"]))
def test_any_bytes_are_read_or_refused(data, form, encoding):
    check_read_or_refused(data, format=form, encoding=encoding)


@seeded
@given(st.sampled_from(range(len(SEEDS))), EDITS)
def test_damaged_files_are_read_or_refused(seed, edits):
    check_read_or_refused(edited(SEEDS[seed], edits))


@seeded
@given(st.sampled_from([n for n, seed in enumerate(SEEDS) if seed[:2] == b"PK"]), st.data(), EDITS)
def test_damaged_parts_are_read_or_refused(seed, choices, edits):
    parts = samples.unzipped(SEEDS[seed])
    path = choices.draw(st.sampled_from(sorted(parts)))
    check_read_or_refused(samples.zipped(parts | {path: edited(parts[path], edits)}))
