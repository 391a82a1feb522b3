import base64
import struct

import pytest
from asn1crypto.cms import ContentInfo

from tests.io.binaries import msg
from tests.io.samples import PROSE, mail, mbox, read, read_tree, refusal, text_of
from whowrote.io.blob import HEAD_BYTES

ANN, BOB = "Ann Mill <ann@example.org>", "Bob Weir <bob@example.org>"


def authors(files, **options):
    return [record.author for record in read_tree(files, **options)[0]]


@pytest.mark.parametrize(
    "rest",
    [
        f"Lähettäjä: {BOB}\nLähetetty: 2. huhtikuuta 2024 18.05\nAihe: Mylly\n\nNo",
        f"Nuo\xa0: {BOB}\nIšsiųsta\xa0: 2024 18:05\nKam\xa0: Ann\n\nNo",
        f"________________\nKutoka: {BOB}\nImetumwa: 2024 18:05\nKwa: Ann\n\nNo",
        "보낸 사람: Bob\n보낸 날짜: 2024년 4월 2일\n\nNo",
        "------------------ 原始邮件 ------------------\nNo",
        "Début du message réexpédié\xa0:\n\nNo",
        "Bob Weir\n04/02/2001 06:05 PM\nTo: Ann Mill/HQ\ncc:\nSubject: Mill\n\nNo",
        f"{BOB} on 04/02/2001 06:05:01 PM\nTo: Ann\ncc:\nSubject: Mill\n\nNo",
        '>>> "Bob" <b@example.org> 04/02/01 06:05PM >>>\nNo',
        "Le 2 avr. 2024 à 18:05, Bob Weir\n<bob@example.org>\na écrit :\n\n> No",
        f"2024年4月2日(火) 18:05 {BOB}:\n> No",
        f"вт, 2 апр. 2024 г. в 18:05, {BOB}:\n\nNo",
        f"{BOB} kirjoitti\n2.4.2024 kello 18.05:\n\n> No",
        f"--- {BOB} wrote:\nNo",
        "Am 02.04.2024 um 18:05 schrieb Bob Weir:\n\nNo",
        "Von meinem iPhone gesendet",
        "Envoyé de mon iPad",
        "Sent from my Samsung Galaxy smartphone.",
        "Get Outlook for Android<https://example.org/a>",
        "iPhoneから送信",
    ],
)
def test_other_peoples_words_are_left_out(rest):
    assert text_of(mail(ANN, f"{PROSE}\n\n{rest}")) == PROSE


@pytest.mark.parametrize(
    "body",
    [
        "When: 10:30\nWhere: the mill\nWho: bob@example.org",
        "Ask: bob@example.org\nWhen: 10:30\nWhere: the mill",
        "Sent from my heart, with love.",
        "On Monday at 10:30 we bought these:\nflour",
    ],
)
def test_own_words_that_look_like_others_stay(body):
    assert text_of(mail(ANN, body)) == body


def test_outlooks_html_reply():
    page = '<p>Yes.</p><hr><div id="divRplyFwdMsg"><b>Kutoka:</b> Bob</div><div>No</div>'
    assert text_of(mail(ANN, page, "Content-Type: text/html\n")) == "Yes."


def test_a_stuffed_line_is_no_quotation():
    flowed = "Content-Type: text/plain; format=flowed\n"
    assert text_of(mail(ANN, "It is\n > 5.\n> No", flowed)) == "It is\n> 5."


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("iso-8859-8-i", "cp1255", "שלום"),
        ("ks_c_5601-1987", "cp949", "똠방"),
        ("x-mac-cyrillic", "mac-cyrillic", "Мельник"),
        ("big5", "cp950", "這裏€"),
        ("gb2312", "gbk", "镕"),
        ("iso-8859-1", "cp1252", "“a”"),
    ],
)
def test_charsets_as_browsers_read_them(label, codec, text):
    assert (
        text_of(mail(ANN, text, f"Content-Type: text/plain; charset={label}\n").encode(codec))
        == text
    )


@pytest.mark.parametrize(("end", "codec"), [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "utf-8")])
def test_a_mailbox(end, codec):
    box = mbox(
        mail(ANN, "One.\n>From here on.\n\nFrom then on, at 10:30\nwe left."),
        mail("=?iso-8859-1?q?Zo=EB?= <z@example.org>", "Two."),
        mail(BOB, "> Only a quotation"),
        mail("ann@example.org", "Three."),
        mail("Mill, Ann <mill@example.com>", "Four."),
    )
    for name in ("Takeout/Mail/All.MBOX", "Inbox", None):
        records, warnings = read(box.replace("\n", end).encode(codec), name)
        assert [(record.author, record.text) for record in records] == [
            ("Ann Mill", "One.\nFrom here on.\n\nFrom then on, at 10:30\nwe left."),
            ("Zoë", "Two."),
            ("Ann Mill", "Three."),
            ("Ann Mill", "Four."),
        ]
        assert warnings == ["items_skipped"]


def test_a_separator_may_lie_across_two_blocks():
    for length in range(HEAD_BYTES - 170, HEAD_BYTES - 100, 3):
        box = mbox(mail(ANN, "a" * length), mail(BOB, "b")).replace("\n", "\r\n")
        assert [len(record.text) for record in read(box)[0]] == [length, 1]


def test_the_option_author_may_be_an_address():
    records, _ = read(mbox(mail(ANN, "One."), mail(BOB, "Two.")), author="bob@example.org")
    assert [record.text for record in records] == ["Two."]


def test_a_damaged_message_fails_its_mailbox_unless_it_may_be_skipped():
    box = mbox(mail(ANN, "\0" * 99), mail(BOB))
    assert "message 1" in refusal(box).detail
    records, warnings = read(box, skip_damaged=True)
    assert (len(records), warnings) == (1, ["damaged_skipped"])


def test_a_folder_of_one_senders_mail_keeps_its_name():
    assert authors({"all/A/1.eml": mail(ANN), "all/B/1.eml": mail(BOB)}) == ["A", "B"]


def test_an_inbox_holds_other_peoples_mail():
    files = {
        "maildir/mill-a/inbox/1.": mail(BOB, "One."),
        "maildir/mill-a/inbox/2.": mail("Cy Mill <cy@example.org>"),
        "maildir/mill-a/sent/1.": mail(ANN),
        "maildir/weir-b/sent/1.": mail(BOB),
    }
    assert authors(files) == ["weir-b", "Cy Mill", "mill-a", "weir-b"]


def test_a_maildir():
    files = {
        "Maildir/.Sent/cur/1712.M1P2.host:2,S": mail(ANN),
        "Maildir/cur/1713.M1P2.host:2,S": mail(BOB),
        "Maildir/dovecot-uidlist": "3 V1712 N2",
    }
    assert authors(files) == ["Ann Mill", "Bob Weir"]
    assert authors(files, author="Ann Mill") == ["Ann Mill"]


def test_outlook_messages():
    [record], _ = read(msg(p1000="Yes.\r\n\r\nVon: Bob\r\nGesendet: Montag\r\n\r\nNo"), "a.msg")
    assert (record.author, record.text) == ("Ann Mill", "Yes.")
    assert text_of(msg(1251, p1000="Мельник".encode("cp1251"))) == "Мельник"
    assert text_of(msg(p1013=b"<p>caf\xe9</p><blockquote>No</blockquote>")) == "café"
    # Eleven bytes from the start of the dictionary, five literals, and the end.
    packed = b"\x41\x00\x09 Yes}" + struct.pack(">H", (207 + 16) << 4)
    assert text_of(msg(p1009=struct.pack("<II4sI", 0, 16, b"LZFu", 0) + packed)) == "Yes"


def alternatives(*parts):
    body = "".join(f"--b\nContent-Type: text/{kind}\n\n{text}\n" for kind, text in parts)
    return mail(ANN, body + "--b--", "Content-Type: multipart/alternative; boundary=b\n")


def signed_data(content):
    inner = {"content_type": "data", "content": content}
    fields = {
        "version": 1,
        "digest_algorithms": [],
        "encap_content_info": inner,
        "signer_infos": [],
    }
    signed = ContentInfo({"content_type": "signed_data", "content": fields}).dump()
    headers = "Content-Type: application/pkcs7-mime\nContent-Transfer-Encoding: base64\n"
    return mail(ANN, base64.encodebytes(signed).decode(), headers)


@pytest.mark.parametrize(
    "message",
    [
        alternatives(("html", "<p>Yes.</p>"), ("calendar", "BEGIN:VCALENDAR")),
        alternatives(("plain", " "), ("html", "<p>Yes.</p>")),
        mail(ANN, "Yes. \n-- \nNo", "Content-Type: text/plain; format=flowed\n"),
        mail(
            ANN,
            "-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\nYes.\n"
            "-----BEGIN PGP SIGNATURE-----\n\nNo\n-----END PGP SIGNATURE-----",
        ),
        signed_data(b"Content-Type: text/plain\r\n\r\nYes."),
    ],
    ids=["invitation", "blank", "flowed", "pgp", "smime"],
)
def test_the_body_is_found_among_what_wraps_it(message):
    assert text_of(message, "a.eml") == text_of(message.replace("\n", "\r\n"), "a.eml") == "Yes."


def test_a_senders_name_with_a_language():
    assert authors({"a.eml": mail("=?koi8-r*ru?q?=E1=CE=CE=C1?= <a@example.org>")}) == ["Анна"]


def test_vendors_characters_in_japanese_mail():
    message = mail(ANN, "\x1b$B-j-!\x1b(B", "Content-Type: text/plain; charset=ISO-2022-JP\n")
    assert text_of(message, "a.eml") == "㈱①"
