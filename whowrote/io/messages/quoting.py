"""Telling a mail's own words from what it quotes, forwards or is signed with."""

import re

_FROM = (
    "From|Von|De|Da|Od|Van|Från|Fra|Frá|Lähettäjä|Saatja|Feladó|Kimden|Gönderen|De la|No|Nuo|Dari"
    "|Từ|Šalje|Από|От|Від|От кого|מאת|من|از|จาก|发件人|寄件者|寄件人|差出人|送信者|보낸 ?사람"
)
_SENT = (
    "Sent|Date|To|Gesendet|Datum|Envoyé|Enviad[oa](?: el| em)?|Inviato|Wysłano|Verzonden|Sendt"
    "|Skickat|Lähetetty|Odesláno|Elküldve|Küldve|Gönderildi|Trimis|Fecha|Data|Dato|Отправлено"
    "|Надіслано|Στάλθηκε|נשלח|发送时间|寄件日期|送信日時|보낸 ?날짜"
)
_FORWARD = (
    "Original|Forwarded|Reply message|Ursprüngliche|Weitergeleitete|Message (?:d['’]origine|transf)"
    "|Mensaje (?:original|reenviado)|Messaggio (?:originale|inoltrato)|Oryginalna|Oorspronkelijk"
    "|Mensagem (?:original|encaminhada)|Wiadomość (?:oryginalna|przekazana)|Treść przekazanej"
    "|Doorgestuurd|Origineel|Oprindelig|Opprinnelig|Ursprungligt|Videresendt|Vidarebefordrat"
    "|Alkuperäinen|Välitetty|Původní|Přeposlaná|Eredeti|Továbbított|Orijinal|Özgün|İletilen"
    "|Исходное|Пересылаемое|Перенаправленное|Αρχικό|Προωθημένο|原始邮件|原始郵件|转发的?邮件|轉寄"
    "|元のメッセージ|転送|원본 ?메|전달된"
)
_BEGIN_FORWARD = (
    "Begin forwarded message|Anfang der weitergeleiteten (?:Nachricht|E.Mail)"
    "|Début du message (?:réexpédié|transféré)|Inicio del mensaje reenviado"
    "|Inizio messaggio inoltrato|Início da mensagem (?:re)?encaminhada|Begin doorgestuurd bericht"
    "|Początek przekazywanej wiadomości|Начало переадресованного (?:сообщения|письма)"
    "|Start på videresendt besked|Vidarebefordrat (?:mejl|brev)|転送されたメッセージ"
)
_DEVICE = (
    r"(?:i(?:Phone|Pad|Pod|OS)|Android|BlackBerry|Samsung|Galaxy|Huawei|Xperia|Windows|Outlook"
    r"|Yahoo|Proton ?Mail|Gmail|AOL|Mail\.ru|smartphone|mobile|phone|tablet|华为手机)"
)
_ADDED = "|".join(
    [
        r"(?:Sent (?:from|via|with|using)|Get(?= Outlook)|Envoyé (?:de|depuis|à partir)"
        r"|Enviad[oa] (?:desde|d[oe])|Inviato da|Verzonden (?:vanaf|met|vanuit)|Verstuurd vanaf"
        r"|Wysłane z|Skickat från|Sendt fra|Lähetetty|Odesláno z|Trimis de pe|Отправлено (?:с|из)"
        r"|Надіслано з|Στάλθηκε από|Gesendet (?:von|mit|über)|Dikirim dari|Được gửi từ|נשלח מה"
        r"|(?:Obtenir|Télécharger|Obtener|Ottieni|Obter|Baixe o|Hent|Hämta)(?= Outlook))"
        rf"[^\n,.!?]{{0,30}}{_DEVICE}[^\n,!?]{{0,45}}",
        rf"Von meinem [^\n,.!?]{{0,20}}{_DEVICE}[^\n,.!?]{{0,30}} gesendet\.?",
        rf"(?:发自|從|从)我的 ?{_DEVICE}[^\n]{{0,12}}|{_DEVICE}から送信|나의 {_DEVICE}에서 보냄",
        rf"{_DEVICE}(?:['’]\w+ gönderildi|-\w+ küldve)|Outlook f(?:ür|or) {_DEVICE} \w+",
    ]
)
_GAP = r"[ \t\xa0\u202f]"
# Everything after one of these is another message, or the signature.
_ENDS = [
    rf"-{{2,80}} ?(?:{_FORWARD})[^\n]{{0,150}}(?:\n[^\n]{{0,80}})?-- *$",
    rf"(?:{_BEGIN_FORWARD}){_GAP}?[:：]",
    rf"(?:_{{10,100}}\n{{1,5}})?\*?(?:{_FROM}){_GAP}?[:：][^\n]+\n\*?(?:{_SENT}){_GAP}?[:：]",
    r"-- $",
    r"Sent from my (?:iPhone|iPad|Android|BlackBerry)[^\n]{0,30}$",
    r">>> .{0,120}\d\d?/\d\d?/\d{2,4} \d\d?:\d\d.{0,9} >>> ?$",  # GroupWise
]
_END = re.compile(rf"^{_GAP}{{0,40}}(?:{'|'.join(_ENDS)})", re.MULTILINE | re.IGNORECASE)
_ADDED_LINE = re.compile(rf"(?:{_ADDED})(?: ?<https?://\S+>)?", re.IGNORECASE)
_FIELD = re.compile(rf"{_GAP}*[\u200e\u200f]*\*?([^\W\d][^:：\n\d]{{0,24}}?){_GAP}?[:：](?!//)")
_FROM_LABEL = re.compile(_FROM, re.IGNORECASE)
_NOTES_LABEL = re.compile("To|An|Para|Pour|A|Aan|Per", re.IGNORECASE)
_RULE = re.compile(r"\s*(?:[_=-]{5,}|-{2,}[^-]{3,60}-{2,})\s*")
_NAMED_ADDRESS = re.compile(r"(?:<|\[mailto:)[^<>@\s]+@")
_CLOCK = re.compile(r"\d[:.h]\d\d")
_DAY_AND_CLOCK = re.compile(r"\d[/.-]\d\d?[/.-]\d{2,4},? +\d\d?[:.]\d\d")
_WROTE = re.compile(
    r"\b(wrote|writes|schrieb|a écrit|escribió|ha scritto|napisał|pisze|schreef|skrev|escreveu"
    r"|Quoting|Zitat von|kirjoitti|napsal|napísal|írta|yazdı|a scris|menulis|đã viết|escriure"
    r"|пишет|написал|пише|έγραψε|כתב|كتب)|写道|寫道|のメール|書きました|작성|\S@\S",
    re.IGNORECASE,
)
_OPENS_WITH_A_DATE = re.compile(
    r"(?:On|Am|Le|El|Il|W dniu|Op|Den|Em|Dne|Pe|På|Στις) .{0,200}\d"
    r"|.{0,20}\d{4}.{0,40}\d[:.]\d\d.{0,20}[^\W\d]"
)
_INTRODUCTION = re.compile(
    r"^On .{0,200}(\d:\d\d|@).{0,200}\swrote: ?$"
    r"|^(?=.{0,100}\d{4})(?=.{0,100}\d[:.]\d\d)"
    r".{0,200}<[^<>@\s]{1,80}@[^<>\s]{1,80}>.{0,30}[:：] ?$"
    r"|^(?:Am|Le|El|Il|W dniu|Op|Den|Em) .{0,80}\d{4}.{0,20}\d[:.]\d\d.{0,120}"
    r"(?:schrieb .{1,80}|a écrit.|escribió|ha scritto|pisze|schreef .{1,80}|skrev .{1,80}|escreveu)"
    r": ?$"
    r"|^--- .{0,160}@.{0,80}\swrote: ?$"
    r"|^In a message dated \d.{0,100}\s.{0,100}\swrites: ?$",
    re.MULTILINE,
)
_SIGNED = re.compile(r"^-----BEGIN PGP SIGNED MESSAGE-----\s*+(?:(?:Hash|Charset):.*\s*+)*+", re.M)
_ESCAPED_DASH = re.compile(r"^- (?=-|From )", re.MULTILINE)
_ARMOURED = re.compile(
    r"^-----BEGIN PGP (?:SIGNATURE|PUBLIC KEY BLOCK)-----.*?(?:-----END PGP [A-Z ]+-----|\Z)",
    re.MULTILINE | re.DOTALL,
)


def own_words(body: str) -> str:
    """A plain-text body less quotations, their introductions, forwards and the signature.

    A line that opens with U+0000 is known to be no quotation, and loses that mark.
    """
    body = _without_armour(body) if "-----BEGIN PGP" in body else body
    end = _END.search(body)
    body = body[: end.start() if end else None]
    lines = body.split("\n")
    kept: list[str] = []
    quoting = False
    for line in lines[: _header_block(lines)]:
        if line.lstrip().startswith(">") and not line.startswith(">From "):
            if not quoting:
                _drop_introduction(kept)
            quoting = True
        elif len(line) > 160 or not _ADDED_LINE.fullmatch(line.strip()):
            quoting = False
            kept.append(line.removeprefix(">").removeprefix("\0"))
    own = "\n".join(kept)
    # An introduction that is left stands above a quotation without marks.
    unmarked = _INTRODUCTION.search(own)
    return own[: unmarked.start() if unmarked else None].strip()


def _without_armour(body: str) -> str:
    """A clear-signed text as it was typed (RFC 4880, section 7), less signatures and keys."""
    before, *signed = _SIGNED.split(body)
    return _ARMOURED.sub("", before + _ESCAPED_DASH.sub("", "".join(signed)))


def _header_block(lines: list[str]) -> int | None:
    """Where another message's headers begin, known by their shape in any language."""
    for at, line in enumerate(lines):
        if not (first := _FIELD.match(line[:80])):
            continue
        block = _fields_from(lines, at)
        above = [n for n in range(max(0, at - 5), at) if lines[n].strip()]
        is_ruled = bool(above) and _RULE.fullmatch(lines[above[-1]][:200]) is not None
        has_clock, has_address = any(map(_CLOCK.search, block)), "@" in block[0]
        if len(block) >= 3 and (
            (has_clock and _NAMED_ADDRESS.search(block[0]))
            or (has_clock and len(block) >= 4 and (is_ruled or _FROM_LABEL.fullmatch(first[1])))
            or (_FROM_LABEL.fullmatch(first[1]) and (has_address or (has_clock and is_ruled)))
            or (_FROM_LABEL.fullmatch(first[1]) and any("Subject:" in each for each in block))
        ):
            return above[-1] if is_ruled else at
        # Lotus Notes puts the sender and the time above the fields, with no labels.
        dated = [n for n in above if _DAY_AND_CLOCK.search(lines[n][:200])]
        if len(block) >= 2 and dated and _NOTES_LABEL.fullmatch(first[1]):
            start = dated[0]
            if lines[start].strip()[0].isdigit():
                # The time has a line of its own, below the sender's and perhaps a "Sent by".
                while start > max(0, dated[0] - 2) and 0 < len(lines[start - 1].strip()) < 90:
                    start -= 1
                    if not lines[start].lstrip().startswith("Sent by"):
                        break
            return start
    return None


def _fields_from(lines: list[str], at: int) -> list[str]:
    """The `Label: value` lines that start here. A long value may go on for two more lines."""
    fields, loose = [], 0
    for line in lines[at : at + 12]:
        if _FIELD.match(line[:80]):
            fields.append(line[:300])
            loose = 0
        elif (loose := loose + 1) > 2 or not line.strip():
            break
    return fields


def _drop_introduction(lines: list[str]) -> None:
    """Removes `On Monday, Ann wrote:`, which may be wrapped, from above a quotation."""
    while lines and (not lines[-1] or lines[-1].isspace()):
        lines.pop()
    if not lines or not lines[-1][-400:].rstrip().endswith((":", "：")):
        return
    last = [line[:400].strip() for line in lines[-3:]]
    starts = [n for n in (1, 2, 3) if n <= len(last) and all(last[-n:])]
    dated = [n for n in starts if _OPENS_WITH_A_DATE.match(lines[-n])]
    # Others open with the sender, and have the date at the end.
    named = [n for n in starts if _NAMED_ADDRESS.search(lines[-n][:200])]
    length = max(dated[:1] + named[:1], default=1)
    whole = " ".join(line[-400:] for line in lines[-length:])
    if _WROTE.search(whole) or (dated and _CLOCK.search(whole)):
        del lines[-length:]
        if lines and whole.startswith("<") and 0 < len(lines[-1]) < 60:
            lines.pop()  # The name, which the wrapping parted from its address.
