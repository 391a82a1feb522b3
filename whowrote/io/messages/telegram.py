"""Telegram Desktop's export of one chat or of all, as JSON or as HTML."""

from whowrote.io.blob import Blob
from whowrote.io.documents.markup import Attributes, Walker
from whowrote.io.encodings.decoding import preview, read_text
from whowrote.io.messages.exports import Fields, Messages, objects_of, part, string, with_words
from whowrote.io.model import Message
from whowrote.io.place import Place

_NOT_OWN = {"forwarded", "reply_to", "media_wrap", "reactions", "service", "page_header"}


@with_words
def read_telegram(blob: Blob) -> Messages:
    """The messages, less service notices, forwards, quotations and what bots wrote."""
    if preview(blob, 1000).lstrip().startswith("<"):
        return _Page(blob).walk_html(read_text(blob, blob.limits.markup_characters)).messages
    return (_message(*each) for each in objects_of(blob, "chats", "left_chats", "list", "messages"))


def _message(fields: Fields, origin: str) -> Message | None:
    if fields.get("type") != "message" or {"forwarded_from", "via_bot"} & fields.keys():
        return None
    text = fields.get("text")
    pieces = [
        piece if isinstance(piece, str) else string(part(piece), "text")
        for piece in (text if isinstance(text, list) else [text])
        if part(piece).get("type") != "blockquote"
    ]
    sender, account = string(fields, "author", "from"), string(fields, "from_id")
    return Message("".join(pieces), sender, account, string(fields, "date", "id"), origin)


class _Page(Walker):
    """A page's messages. One that follows its sender's last has no name of its own."""

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self.messages: list[Message | None] = []
        self._sender = self._stamp = ""
        self._field: tuple[str, int] | None = None  # its class, and its depth

    def enter(self, tag: str, attributes: Attributes) -> bool:
        classes = set(attributes.get("class", "").split())
        if classes & _NOT_OWN or tag == "blockquote":
            return False
        if "date" in classes:
            self._stamp = attributes.get("title", "")
        if tag == "br":
            self.line_break()
        elif not self._field and (fields := classes & {"from_name", "text"}):
            self._field = min(fields), len(self.path)
            self.start_anew()
        return not (self._field and "details" in classes)

    def leave(self, tag: str) -> None:
        if not self._field or self._field[1] != len(self.path):
            return
        if self._field[0] == "from_name":
            self._sender = self.text()
        else:
            origin = f"{self.place}, message {len(self.messages) + 1}"
            self.messages.append(Message(self.text(), self._sender, None, self._stamp, origin))
        self._field = None

    def characters(self, text: str) -> None:
        if self._field:
            self.write_flowing(text)
