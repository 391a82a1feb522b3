"""Files through the real server: every way in gives the clean text's result, or names the cause."""

import gzip
import io
import json
import lzma
import sys
from contextlib import ExitStack

import psutil
import pytest

from app.api.multipart import split_form
from tests.api.problems import assert_problem
from tests.io import exports, samples
from tests.io.samples import LANGUAGES, PROSE
from tests.servers import Corpus, Server
from whowrote.errors import TooLargeError
from whowrote.io import Source

FORM = {"content-type": "application/x-www-form-urlencoded"}
FILES = {f"mill.{ending}": data for ending, data in samples.documents().items()} | {
    "utf16.txt": PROSE.encode("utf-16"),
    "windows.txt": PROSE.replace("\n", "\r\n").encode("cp1252"),
    "mill.txt.gz": gzip.compress(PROSE.encode()),
}
KNOWN = [
    {"author": "NA", "name": "one", "text": PROSE},
    {"author": "007", "name": "two", "text": "Nobody came to the mill; we went home, at last."},
]
MEBIBYTE = 1 << 20
MEMORY_CAP = 500 * MEBIBYTE
CPU_SECONDS_CAP = 40


def stored(corpus):
    lines = corpus.request("GET", "/export").content.splitlines()
    return [{key: row[key] for key in KNOWN[0]} for row in map(json.loads, lines)]


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


@pytest.mark.parametrize("filename", FILES)
def test_a_document_is_stored_alike_by_every_way_in(corpus, filename):
    data = FILES[filename]
    corpus.call("POST", "/texts", {"author": "raw"}, content=data, headers=FORM)
    corpus.call("POST", "/texts", data={"author": "form"}, files={"file": (filename, data)})
    corpus.call("POST", "/texts", files={"file": (f"folder/Ann/{filename}", data)})
    corpus.call("POST", "/texts", content=samples.zipped({f"Bob/{filename}": data}))
    texts = stored(corpus)
    assert [text["author"] for text in texts] == ["raw", "form", "Ann", "Bob"]
    assert len({text["name"] for text in texts[1:]}) == 1
    assert [text["text"].split() for text in texts] == [PROSE.split()] * 4


def test_a_document_is_attributed_as_its_clean_text(corpus):
    corpus.add(KNOWN)
    expected = corpus.attribute(PROSE)["ranking"]
    for filename, data in FILES.items():
        raw = corpus.call("POST", "/attribute", content=data, headers=FORM)
        form = corpus.call("POST", "/attribute", files={"file": (filename, data)})
        assert raw["ranking"] == form["ranking"] == expected, filename
    batch = corpus.call("POST", "/attribute/batch", files=[("file", f) for f in FILES.items()])
    assert [(r["name"], r["ranking"]) for r in batch["results"]] == [(f, expected) for f in FILES]


def collections():
    rows = [list(KNOWN[0]), *(list(text.values()) for text in KNOWN)]
    lines = "\n".join(map(json.dumps, KNOWN)).encode()
    folder = {f"corpus/{text['author']}/{text['name']}.txt": text["text"] for text in KNOWN}
    titles = {f"{text['author']}_{text['name']}.txt": text["text"] for text in KNOWN}
    table = "\r\n".join(";".join(f'"{cell}"' for cell in row) for row in rows)
    return {
        "known.json": json.dumps(KNOWN, indent=2).encode("utf-16"),
        "known.jsonl.xz": lzma.compress(lines),
        "known.csv": f"Known texts\r\n\r\n{table}\r\n;;\r\n".encode("cp1252"),
        "known.xlsx": samples.xlsx(rows),
        "folders.zip": samples.zipped(folder | {"__MACOSX/corpus/._NA": b"\0\5\x16\7"}),
        "titles.tar.gz": gzip.compress(samples.tarred(titles)),
    }


@pytest.mark.parametrize(("filename", "data"), collections().items(), ids=list(collections()))
def test_tables_and_archives(corpus, filename, data):
    corpus.call("POST", "/texts", content=data, headers=FORM)
    assert stored(corpus) == KNOWN
    assert corpus.call("POST", "/texts", files={"file": (filename, data)})["unchanged"] == 2


def test_short_texts_in_other_scripts(corpus):
    files = [
        ("file", (f"{name}_a.txt", text.encode("utf-16-le"))) for name, text in LANGUAGES.items()
    ]
    corpus.call("POST", "/texts", files=files)
    assert {text["author"]: text["text"] for text in stored(corpus)} == LANGUAGES
    for text in LANGUAGES.values():
        answer = corpus.call("POST", "/attribute", content=text[:30].encode("utf-16-be"))
        assert answer["ranking"] == corpus.attribute(text[:30])["ranking"]


def test_a_guess_is_reported_and_can_be_overridden(corpus):
    data, named = LANGUAGES["polish"].encode("cp1250"), {"author": "a", "name": "b"}
    assert codes(corpus.call("POST", "/texts", named, content=data)) == ["encoding_guessed"]
    assert stored(corpus)[0]["text"] == LANGUAGES["polish"]
    assert codes(corpus.call("POST", "/texts", named | {"encoding": "cp1251"}, content=data)) == []
    assert stored(corpus)[0]["text"] == data.decode("cp1251")


def test_a_broken_request_is_an_error_but_prose_may_open_with_a_bracket(corpus):
    broken = corpus.request("POST", "/texts", {"author": "a"}, content='{"text": "a', headers=FORM)
    assert (broken.status_code, broken.json()["code"]) == (422, "invalid_json")
    corpus.call("POST", "/texts", {"author": "a"}, content="[Enter] the miller", headers=FORM)
    assert stored(corpus)[0]["text"] == "[Enter] the miller"


@pytest.mark.parametrize(
    ("filename", "data", "status", "code"),
    [
        ("more.rar", b"Rar!\x1a\x07\0", 415, "unsupported_format"),
        ("cut.docx", samples.docx()[:200], 422, "damaged_file"),
        ("rows.csv", b"who,what\na,b", 422, "missing_column"),
    ],
    ids=["rar", "cut", "columns"],
)
def test_one_bad_file_is_named_and_nothing_is_stored(corpus, filename, data, status, code):
    archive = samples.zipped({"Ann/good.txt": PROSE, f"Ann/{filename}": data})
    response = corpus.request("POST", "/texts", content=archive)
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert filename in response.json()["detail"]
    assert corpus.request("GET", "/texts").status_code == 404


def test_damaged_files_are_skipped_on_request(corpus):
    files = [("file", ("Ann/good.txt", PROSE)), ("file", ("Ann/cut.docx", samples.docx()[:200]))]
    answer = corpus.call("POST", "/texts", data={"skip_damaged": "true"}, files=files)
    assert (answer["added"], codes(answer)) == (1, ["damaged_skipped"])
    assert "Ann/cut.docx" in answer["warnings"][0]["detail"]


def test_a_chat_is_stored_by_sender_and_a_later_export_adds_only_what_is_new(corpus):
    chat = exports.whatsapp()
    assert corpus.call("POST", "/texts", files={"file": ("a.txt", chat)})["added"] == 3
    later = chat + "04/04/2024, 10:00 - Bob Weir: Later.\n"
    answer = corpus.call("POST", "/texts", files={"file": ("b.txt", later)})
    assert (answer["added"], answer["unchanged"]) == (1, 3)
    batch = corpus.call("POST", "/attribute/batch", {"join": 9999}, files={"file": ("a", chat)})
    assert [result["name"].split(",")[0] for result in batch["results"]] == ["Ann Mill", "Bob Weir"]


def test_a_part_of_a_folder_is_labelled_by_the_listing_of_the_whole(corpus):
    paths = ["all/Ann/Emma/1.txt", "all/Ann/Emma/2.txt", "all/Bob/1.txt"]
    form = {"data": {"listing": "\r\n".join(paths)}, "files": {"file": (paths[0], PROSE)}}
    [text] = corpus.call("POST", "/texts/preview", **form)["texts"]
    assert (text["author"], text["name"], text["work"]) == ("Ann", "Emma/1", "Emma")


def post_part(corpus, path, parameters):
    form = f"--b\r\nContent-Disposition: form-data; name=file; {parameters}\r\n\r\nA text.\r\n--b--"
    headers = {"content-type": "multipart/form-data; boundary=b"}
    return corpus.request("POST", path, {"author": "Ash"}, content=form, headers=headers)


@pytest.mark.parametrize(
    "name",
    ["undefined''a", "punycode''%FF", "utf-7''+2AA-", "utf-8''%FF", "a\0''a", "a; filename*0=b"],
)
def test_a_files_name_that_is_not_in_its_charset_is_refused(corpus, name):
    for path in ("/texts", "/verify"):
        assert_problem(post_part(corpus, path, f"filename*={name}"), 422, "invalid_form")


@pytest.mark.parametrize("names", ["filename*1=b; filename*=a", "FILENAME*=a;filename*0*=b"])
def test_a_files_name_that_is_given_whole_and_in_sections_is_refused(corpus, names):
    assert_problem(post_part(corpus, "/texts", names), 422, "invalid_form", "sections")


@pytest.mark.parametrize(
    ("names", "expected"),
    [("filename*0=a; filename*1=b.txt", "ab"), ('filename="a; b*=c; b*0=d.txt"', "a; b*=c; b*0=d")],
)
def test_a_files_name_may_be_in_sections_or_look_so(corpus, names, expected):
    (text,) = post_part(corpus, "/texts/preview", names).json()["texts"]
    assert text["name"] == expected


@pytest.mark.parametrize("name", ["UTF-8''%C3%A9", "iso-8859-1'fr'%E9", "idna''xn--9ca"])
def test_a_files_name_is_read_in_its_charset(corpus, name):
    (text,) = post_part(corpus, "/texts/preview", f"filename*={name}.txt").json()["texts"]
    assert text["name"].startswith("é")


def test_a_form_is_counted_before_it_is_parsed():
    def sources(*paths):
        part = '--b\r\nContent-Disposition: form-data; name="file"; filename="{}"\r\n\r\n{}\r\n'
        form = "".join(part.format(path, "a" * 999) for path in paths) + "--b--\r\n"
        body = Source(io.BytesIO(form.encode()), None, "multipart/form-data; boundary=b")
        return split_form(body, 600, ExitStack(), {})[0]

    assert len(sources(*range(600), ".DS_Store")) == 601
    with pytest.raises(TooLargeError, match="600"):
        sources(*range(601))


def test_no_archive_path_reaches_the_disk(corpus, tmp_path):
    target = tmp_path / "Ann" / "escaped.txt"
    for pack in (samples.zipped, samples.tarred):
        for path in (str(target), "../" * 12 + str(target)[1:]):
            assert corpus.call("POST", "/texts", content=pack({path: PROSE}))["texts"]
    assert list(tmp_path.iterdir()) == []


def repeated(opening, unit, mebibytes=2000):
    return gzip.compress(opening) + gzip.compress(unit * (MEBIBYTE // len(unit))) * mebibytes


def in_a_sheet(*rows):
    parts, path = samples.unzipped(samples.xlsx([("author", "text")])), "xl/worksheets/sheet1.xml"
    before, end, after = parts[path].partition(b"</sheetData>")
    return samples.zipped(parts | {path: [before, *rows, end, after]})


def overstated_zip():
    data = bytearray(samples.zipped({"Ann/a.txt": "a"}))
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (2 << 30).to_bytes(4, "little")
    return bytes(data)


def laughs():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    return f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]><a>&e10;</a>'.encode()


LONG = [b"a" * MEBIBYTE] * 70
BOMBS = {
    "gzip": (lambda: repeated(b"", b"a "), "text_too_long"),
    "xz": (lambda: lzma.compress(b"a " * MEBIBYTE, preset=0) * 1000, "text_too_long"),
    "zip": (lambda: samples.zipped({"Ann/a.txt": LONG}), "text_too_long"),
    "stated size": (overstated_zip, "unpacked_too_large"),
    "zip in zips": (
        lambda: gzip.compress(gzip.compress(repeated(b"", b"\x1f\x8b\x08"))),
        "nested_too_deeply",
    ),
    "docx": (lambda: samples.docx("<w:t>", *LONG, "</w:t>"), "text_too_long"),
    "deep docx": (lambda: samples.docx("<w:p>" * 100_000), "nested_too_deeply"),
    "odt": (lambda: samples.odt("<text:p>", '<text:s text:c="99999"/>' * 99_999), "text_too_long"),
    "epub": (lambda: samples.epub({"OPS/first.xhtml": LONG}), "text_too_long"),
    "xlsx": (lambda: in_a_sheet("<row><c><is><t>", *LONG), "text_too_long"),
    "far cell": (lambda: in_a_sheet('<row r="999999999"><c r="XFD1"/></row>'), "too_many_rows"),
    "pdf": (lambda: samples.pdf([b" " * 80 * MEBIBYTE]), "document_too_large"),
    "entities": (laughs, "invalid_xml"),
    "blank lines": (lambda: repeated(b'{"text": "a"}\n' * 2, b"\n"), "too_many_rows"),
    "cells": (lambda: repeated(b"author,text\n", b"," * 1023 + b"\n"), "document_too_large"),
    "json values": (lambda: repeated(b'[{"text": [', b"[], "), "json_too_large"),
    "deep json": (lambda: b'{"text": ' + b"[" * 100_000, "invalid_json"),
}


@pytest.fixture(scope="module")
def capped_server(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("only Linux can cap a running process")
    with Server(f"sqlite:///{tmp_path_factory.mktemp('bombs') / 'whowrote.db'}") as server:
        corpus = Corpus(server.client, "default")
        corpus.add(KNOWN)
        corpus.attribute(PROSE)
        yield server


def cap(pid):
    """From now on the kernel refuses the process more memory, or ends it for taking more time."""
    process = psutil.Process(pid)
    memory = process.memory_info().data + MEMORY_CAP
    seconds = int(sum(process.cpu_times()[:2])) + CPU_SECONDS_CAP
    process.rlimit(psutil.RLIMIT_DATA, (memory, psutil.RLIM_INFINITY))
    process.rlimit(psutil.RLIMIT_CPU, (seconds, psutil.RLIM_INFINITY))


@pytest.mark.parametrize(("make", "code"), BOMBS.values(), ids=list(BOMBS))
def test_a_bomb_is_refused_under_a_cap_on_memory_and_time(capped_server, make, code):
    corpus = Corpus(capped_server.client, "default")
    cap(capped_server.process.pid)
    response = corpus.request("POST", "/texts", {"author": "Ann"}, content=make())
    assert response.json()["code"] == code
    assert response.status_code in (413, 422)
    assert stored(corpus) == KNOWN


def test_the_last_check_warns_through_the_service(corpus):
    texts = {"a.txt": PROSE, "b.txt": LANGUAGES["greek"] * 3, "c.txt": "mill\tNN\nran\tVBD\n" * 20}
    files = [("file", (name, text.encode())) for name, text in texts.items()]
    answer = corpus.request("POST", "/texts", files=files, params={"author": "Ann"}).json()
    assert answer["added"] == 3
    assert {"languages_mixed", "looks_like_markup"} <= set(codes(answer))
