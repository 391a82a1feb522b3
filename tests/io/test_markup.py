import pytest

from tests.io import samples
from tests.io.marked_up import AOZORA, CASES
from tests.io.samples import LANGUAGES, PROSE, read, refusal, text_of


@pytest.mark.parametrize("filename", CASES)
def test_only_the_authors_words_are_kept(filename):
    data, expected = CASES[filename]
    assert text_of(data, filename) == text_of(data) == expected
    if isinstance(data, str):
        resaved = data.replace("\r\n", "\n").replace("\n", "\r\n").encode("utf-16")
        assert text_of(resaved, filename.upper()).replace("\r\n", "\n") == expected


def test_aozora_names_its_author_and_work():
    data = samples.zipped({"suisha_goya.txt": AOZORA.encode("cp932")})
    [record], _ = read(data, "123_ruby_456.zip")
    assert (record.author, record.work) == ("川辺花子", "水車小屋")


def test_includes_are_named_and_never_loaded():
    include = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="one.xml"/>'
    assert read(samples.tei(f"<p>a</p>{include}"))[1] == ["include_skipped"]
    assert "one.xml" in refusal(samples.tei(include)).detail
    entity = '<!DOCTYPE TEI [<!ENTITY one SYSTEM "one.xml">]>' + samples.tei("&one;")
    assert "one.xml" in refusal(entity).detail
    assert read(r"a \input{one}", "a.tex")[1] == ["include_skipped"]


def test_running_heads_that_change_with_the_chapter():
    heads = ["{} The Mill", "The Weir {}"] * 2 + ["{} The Mill", "The Frost {}"] * 2
    bodies = [[f"Line {letter} began,", f"and {letter} ended."] for letter in "abcdefgh"]
    pages = [[heads[at].format(at + 11), *body] for at, body in enumerate(bodies)]
    assert text_of(samples.pdf(pages)).split("\n") == [line for body in bodies for line in body]


@pytest.mark.parametrize("shift", [-29, 3, -60])
def test_a_font_with_its_own_codes_is_reported(shift):
    plain = "The miller had gone when we came to the river, and so we waited there until dusk."
    codes = bytes((ord(char) + shift - 33) % 94 + 33 for char in plain).hex().encode()
    assert read(samples.pdf([b"BT /F1 11 Tf <%b> Tj ET" % codes]))[1] == ["garbled_text"]


@pytest.mark.parametrize(
    ("text", "page"),
    [(PROSE[:60], "cp1252"), (LANGUAGES["russian"], "cp1251"), (LANGUAGES["chinese"], "latin-1")],
    ids=["english", "russian", "chinese"],
)
def test_mojibake_is_reported(text, page):
    assert read(text.encode().decode(page))[1] == ["garbled_text"]


def test_sound_text_is_not_called_garbled():
    assert [read(text)[1] for text in LANGUAGES.values()] == [[]] * len(LANGUAGES)


@pytest.mark.parametrize("filename", list(CASES)[:6])
@pytest.mark.parametrize(("line_end", "encoding"), [("\r", "utf-8-sig"), ("\r\n", "utf-16-be")])
def test_annotated_texts_read_alike_however_they_were_saved(filename, line_end, encoding):
    data, expected = CASES[filename]
    resaved = data.replace("\n", line_end).encode(encoding)
    assert text_of(resaved, filename) == text_of(resaved, "renamed.txt") == expected


def test_a_vertical_file_is_split_by_its_authors():
    data = "".join(f'<DOC Author="{name}">\nGo\tV\n!\tP\n</DOC>\n' for name in ("Ann", "Bob"))
    assert [(r.author, r.text) for r in read(data, "a.vrt")[0]] == [("Ann", "Go!"), ("Bob", "Go!")]
    assert "texts_joined" in read(data, "a.vrt", author="Ann")[1]


def test_prose_under_the_name_of_a_treebank_is_refused():
    assert refusal(PROSE, "a.conllu").code == "damaged_file"


@pytest.mark.parametrize("label", ["<v {}>", "<v.loud {}>", "{}: ", "{}\xa0:\xa0"])
def test_each_speaker_of_a_meeting_has_their_own_words(label):
    turns = [
        ("Ann Mill", "One,\nnote: two."),
        ("Dr. Bob Weir (he/him)", "No."),
        ("Ann Mill", "Go."),
    ]
    cues = (f"00:01.000 --> 00:02.000\n{label.format(who)}{words}\n" for who, words in turns)
    meeting = "WEBVTT\n\n" + "\n".join(cues)
    own = "One,\nnote: two.\nGo."
    assert [(r.author, r.text) for r in read(meeting)[0]] == [("Ann Mill", own), turns[1]]
    assert text_of(meeting, author="Mill") == text_of(meeting, author="Mill", labelled=False) == own
    assert read(meeting, labelled=False)[1] == read(meeting, author="Cy")[1] == ["senders_mixed"]
