"""The pages of Telegram Desktop's HTML export."""

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.documents.markup import Attributes, Walker, markup_limit, slices
from whowrote.io.encodings.decoding import read_text
from whowrote.io.model import Message

_NOT_OWN = {"forwarded", "reply_to", "media_wrap", "reactions", "service", "page_header"}


def page_messages(blob: Blob, context: Context) -> list[Message | None]:
    """A page's messages. One that follows its sender's last has no name of its own."""
    page = _Page(blob.origin, context)
    page.walk_html(slices(read_text(blob, context, markup_limit(context))))
    return page.messages


class _Page(Walker):
    def __init__(self, origin: str, context: Context) -> None:
        super().__init__(origin, context)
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
            origin = f"{self.origin}, message {len(self.messages) + 1}"
            self.messages.append(Message(self.text(), self._sender, None, self._stamp, origin))
        self._field = None

    def characters(self, text: str) -> None:
        if self._field:
            self.write_flowing(text)
