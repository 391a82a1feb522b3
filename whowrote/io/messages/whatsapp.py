"""WhatsApp's "Export chat", from Android and iOS."""

import re

from whowrote.io.blob import Blob
from whowrote.io.messages.exports import Messages, headed_messages, with_words, without_quotes
from whowrote.io.model import Message
from whowrote.io.openings import DIRECTION_MARKS, WHATSAPP_LINE

_LINE = re.compile(r"[\u200e\u200f\u061c\u202a-\u202e]*" + WHATSAPP_LINE)
_SENDER = re.compile(r"([^:\n]{1,80}):(?: |\Z)")
# A notice has no sender, but may quote a group's name that holds a colon.
_QUOTATION = re.compile(r'^[^"]*"[^"]*$|^[^”]*“[^”]*$|^[^“”]*„[^“”]*$|«[^»]*$')
_NOTICE_WORDS = re.compile(
    r" (changed (the|this|their|to)|created group|added|removed|left|joined using)\b|\.\s.{30}"
)
# In any language, Android puts what it left out between angle brackets.
_LEFT_OUT = re.compile(r"<[^<>\n\d=/][^<>\n]{2,100}>")
_EDITED = re.compile(
    r" ?[\u200e\u200f]?<[^<>\n\d=/]*(?:[^\W\d] [^\W\d]|[\u3040-\ud7a3])[^<>\n]*>\Z"
)
_ATTACHMENT = re.compile(r"[^\n]{1,200}\.[A-Za-z\d]{2,5} \([^()\n\d]{3,40}\)(?:\n|\Z)")
_PLACEHOLDER = re.compile(
    r"""null | (?:image|video|audio|sticker|GIF|document|Contact[ ]card)[ ]omitted
    | Missed[ ](?:group[ ])?(?:voice|video)[ ]call | Waiting[ ]for[ ]this[ ]message
    | (?:live[ ])?location[ ]shared | \w+:[ ]https://maps\.google\.com/\?q=\S+ | (?-i:POLL):\n.*
    | This[ ]message[ ]was[ ]deleted | You[ ]deleted[ ]this[ ]message
    | Diese[ ]Nachricht[ ]wurde[ ]gelöscht | Du[ ]hast[ ]diese[ ]Nachricht[ ]gelöscht
    | Verpasster[ ](?:Sprach|Video)anruf | Appel[ ](?:vocal|vidéo)[ ]manqué
    | Ce[ ]message[ ]a[ ]été[ ]supprimé | Vous[ ]avez[ ]supprimé[ ]ce[ ]message
    | Se[ ]eliminó[ ]este[ ]mensaje | Eliminaste[ ]este[ ]mensaje
    | Este[ ]mensaje[ ]fue[ ]eliminado | (?:Video)?llamada[ ](?:de[ ]voz[ ])?perdida
    | Questo[ ]messaggio[ ]è[ ]stato[ ]eliminato | Hai[ ]eliminato[ ]questo[ ]messaggio
    | (?:Es[st]a[ ])?mensagem[ ](?:foi[ ])?apagada | Você[ ]apagou[ ]es[st]a[ ]mensagem
    | Chamada[ ]de[ ](?:voz|vídeo)[ ]perdida
    | Dit[ ]bericht[ ]is[ ]verwijderd | (?:U|Je)[ ]hebt[ ]dit[ ]bericht[ ]verwijderd
    | Ta[ ]wiadomość[ ]została[ ]usunięta | Usun[ąę]ł[ae]ś[ ]tę[ ]wiadomość
    | (?:Данное|Это)[ ]сообщение[ ]удалено | Вы[ ]удалили[ ](?:данное|это)[ ]сообщение
    | Bu[ ]mesaj[ ]silindi | Bu[ ]mesajı[ ]sildiniz | Pesan[ ]ini[ ](?:telah[ ])?dihapus
    | تم[ ]حذف[ ]هذه[ ]الرسالة | הודעה[ ]זו[ ]נמחקה | このメッセージは削除されました""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_MARKS = ("\u200e", "\u200f")


@with_words
def read_whatsapp(blob: Blob) -> Messages:
    """One message for each dated line and the undated lines below it."""
    return (_message(*each) for each in headed_messages(blob, _dated_line))


def _dated_line(line: str) -> re.Match[str] | None:
    """Arabic and Hebrew dates have direction marks between their numbers."""
    if (match := _LINE.match(line)) or line.isascii():
        return match
    head, colon, rest = line.partition(": ")
    mark = line[0] if line.startswith(_MARKS) else ""
    return _LINE.match(mark + DIRECTION_MARKS.sub("", head) + colon + rest)


def _message(opening: re.Match[str], lines: list[str], origin: str) -> Message | None:
    first = opening.string[opening.end() :]
    sender, body = _SENDER.match(first), "\n".join([first, *lines])
    if not sender or _QUOTATION.search(sender[1]) or _NOTICE_WORDS.search(sender[1]):
        return None
    text, is_ios = body[sender.end() :].strip(), opening[1] is not None
    if is_ios and text.startswith(_MARKS) and not _is_right_to_left(text, opening.string):
        return None  # iOS marks all that the sender did not type so, in any language.
    if is_ios and opening.string.startswith(_MARKS) and "\u200e" in text:
        text = text.partition("\u200e")[0]  # A caption, and then the attachment.
        text = "" if re.search(r"\.\w{2,5}( •.*)?\s*\Z", text[-200:]) else text
    text = text.lstrip("\u200e\u200f")
    if left_out := _LEFT_OUT.fullmatch(text.partition("\n")[0]) or _ATTACHMENT.match(text):
        text = text[left_out.end() :]
    if text.endswith(">") and (edited := _EDITED.search(text, max(0, len(text) - 80))):
        text = text[: edited.start()]
    if _PLACEHOLDER.fullmatch(text.rstrip(".")):
        return None
    name = DIRECTION_MARKS.sub("", sender[1]).removeprefix("~").strip()
    stamp = opening[opening.lastindex or 0]
    return Message(without_quotes(text), name, None, stamp, origin)


def _is_right_to_left(text: str, line: str) -> bool:
    """A typed message may open with the right-to-left mark alone."""
    return text[0] == "\u200f" and not line.startswith(_MARKS) and text[1:2] != "\u200e"
