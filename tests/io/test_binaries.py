import py7zr
import pytest
import zstandard

from tests.io import exports
from tests.io.binaries import DOC, compound, ods, ods_row, seven_zip, xls
from tests.io.samples import PROSE, read, refusal, rows_of, tarred, text_of, zipped
from whowrote.io import Limits

ROWS = [("Known",), ("author", "name", "text"), ("007", "", "Żółć"), ("NA", "b", "two")]
FOLDER = {"Zoë/a.txt": PROSE * 50, "Zoë/.DS_Store": "No", "李/b.txt": "b"}


def test_doc_gives_the_body_alone():
    assert text_of(DOC, "a.DOC") == (
        "The Mill\nThe miller’s café stood by the weir.\n"
        "Мельник ушёл. 粉屋は出かけた。 Żółć 😀\nleft\nright\nHe slept."
    )
    assert refusal(DOC[:5000]).code == "damaged_file"
    assert refusal(DOC, limits=Limits(text_characters=50)).code == "text_too_long"
    assert ".ppt" in refusal(compound({"PowerPoint Document": b"a"})).detail


@pytest.mark.parametrize(
    "data",
    [
        xls([*ROWS[:2], (7, "", "Żółć"), ROWS[3]]),
        ods(*map(ods_row, ROWS), ods_row([], 'table:number-rows-repeated="1048570"')),
        ods(*map(ods_row, ROWS), flat=True),
    ],
    ids=["xls", "ods", "fods"],
)
def test_sheets(data):
    assert rows_of(data) == rows_of(data, "a.xls") == [("007", None, "Żółć"), ("NA", "b", "two")]


def test_repeated_rows_count_against_the_limits():
    data = ods(ods_row(ROWS[1]), ods_row(ROWS[3], 'table:number-rows-repeated="9999999"'))
    assert refusal(data, limits=Limits(texts=99)).code == "too_many_texts"


def test_quotes_as_r_escapes_them():
    assert rows_of('"author"\t"text"\n"1"\t"A"\t"a"\n', "a.tsv") == [("A", None, "a")]
    assert text_of('"author"\t"text"\n"A"\t"a \\"b\\" c:\\d"\n', "a.tsv") == 'a "b" c:\\d'
    assert text_of('"author","text"\n"A","c:\\"\n', "a.csv") == "c:\\"


@pytest.mark.parametrize(
    "methods", ["LZMA2", "LZMA", "COPY", "DEFLATE", "BZIP2", "X86 LZMA2", "DELTA LZMA2"]
)
def test_7z_is_read_like_a_zip(methods):
    filters = [{"id": getattr(py7zr, f"FILTER_{method}")} for method in methods.split()]
    assert rows_of(seven_zip(FOLDER, filters=filters)) == rows_of(zipped(FOLDER))


def test_7z_that_cannot_be_read():
    data = seven_zip(FOLDER, filters=[{"id": py7zr.FILTER_COPY}])
    assert refusal(data.replace(b"miller", b"killer")).code == "damaged_file"
    assert refusal(data, limits=Limits(files=1)).code == "too_many_files"
    assert refusal(data, limits=Limits(unpacked_bytes=999)).code == "unpacked_too_large"
    assert refusal(seven_zip(FOLDER, password="a")).code == "encrypted_file"


def test_zstandard():
    data = zstandard.compress(exports.reddit().encode())
    assert len(read(data, "RC_2024-04.zst")[0]) == 3
    assert refusal(data[:-5]).code == "damaged_file"


@pytest.mark.parametrize(("page", "given"), [("cp857", "cp857"), ("cp857", "cp1254")])
def test_names_in_a_zip_follow_the_given_encoding(page, given):
    raw = "Ayşe Doğan".encode(page)
    data = zipped({"X" * len(raw) + "/a.txt": "a"}).replace(b"X" * len(raw), raw)
    assert rows_of(data, encoding=given) == [("Ayşe Doğan", "a", "a")]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_counting_ahead_leaves_out_junk_and_is_exact(pack):
    data = pack({f"A/{number}": "a" for number in range(10_001)} | {"A/.DS_Store": "a"})
    assert refusal(data, limits=Limits(files=10_000)).code == "too_many_files"
    assert refusal(data, limits=Limits(files=10_002, texts=1)).code == "too_many_texts"


def test_long_ids_in_an_ods_sheet_keep_their_digits():
    ids = ["123456789012345", "123456789012346"]
    typed = '<table:table-cell office:value-type="float" office:value="{}">'
    row = ods_row(["1.23E+14", "a"])
    rows = (row.replace("<table:table-cell>", typed.format(each), 1) for each in ids)
    records, _ = read(ods(ods_row(["author", "text"]), *rows), "a.ods")
    assert [record.author for record in records] == ids
