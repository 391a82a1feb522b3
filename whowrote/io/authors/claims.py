"""Settling authors where files name their own: an edition's header, a message's sender.

Whether a path's author stands depends on the other files, so such texts wait on the disk until
all are read.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from hashlib import blake2b
from typing import IO

from whowrote.errors import InvalidError
from whowrote.io.authors.people import is_short_for, listed, presentable, resembles, words_of
from whowrote.io.authors.weighing import is_translation, weigh
from whowrote.io.context import Context
from whowrote.io.model import Claim, Document, Label, Message, Record
from whowrote.io.paths import split_path
from whowrote.names import key_of, quoted

_HEADER, _ROW = "header", "row"

_Sender = tuple[str | None, str | None]  # a name and an address


@dataclass(slots=True)
class _Held:
    kind: str  # a message's kind, _HEADER, or _ROW for a finished record that keeps its place
    label: Label
    origin: str
    size: int
    person: str | None = None
    address: str | None = None
    stamp: str | None = None  # a message's date
    author: str | None = None
    dropped: bool = False
    claim: Claim[Document] | None = None


class Claims:
    """Holds texts in `spool`, and gives them back in order under their settled authors."""

    def __init__(self, context: Context, spool: IO[bytes]) -> None:
        self._context = context
        self._spool = spool
        self.held: list[_Held] = []

    def hold(self, item: Record | Document | Message, label: Label, origin: str) -> None:
        if len(self.held) >= self._context.limits.texts:
            raise self._context.too_many_texts(origin)
        size = self._spool.write(item.text.encode(errors="surrogatepass"))
        if isinstance(item, Message):
            held = _Held(item.kind, label, item.origin, size, item.sender, item.address, item.stamp)
        elif isinstance(item, Document):
            claim = Claim(item._replace(text=""), label, origin)
            held = _Held(_HEADER, label, origin, size, claim=claim)
        else:
            held = _Held(_ROW, Label(item.author, item.name, item.work), item.origin, size)
        self.held.append(held)

    def settled(self) -> Iterator[Record]:
        context = self._context
        messages = [held for held in self.held if held.kind not in (_HEADER, _ROW)]
        _settle_headers([held for held in self.held if held.claim], context)
        addresses = _name_senders(messages, context)
        if context.options.author:
            _keep_one_sender(messages, addresses, context)
        elif context.labelled:
            _settle_senders(messages, context)
        joiner = _Joiner(context)
        self._spool.seek(0)
        for held in self.held:
            text, label = self._spool.read(held.size).decode(errors="surrogatepass"), held.label
            if held.kind == _ROW:
                yield Record(label.author, label.name, text, held.origin, label.work)
            elif held.claim and not held.dropped:
                document = held.claim.item._replace(text=text)
                yield document_record(document, held.author, label, held.origin, context)
            elif not held.dropped:
                yield from joiner.add(held, text)
        yield from joiner.rest()


def document_record(
    document: Document, author: str | None, label: Label, origin: str, context: Context
) -> Record:
    """A document under its author, with the name and the work that its label and title give."""
    options = context.options
    name = None if options.name else label.name and label.name.removesuffix("/")
    title = document.title and presentable(document.title)
    work = None if options.work or not context.labelled else label.work or title or label.title
    return context.record(author or label.fallback, name, document.text, origin, work)


def _settle_headers(documents: list[_Held], context: Context) -> None:
    claims = [held.claim for held in documents if held.claim]
    translated = [is_translation(claim.item, claim.origin) for claim in claims]
    for held, claim, author, is_translated in zip(
        documents, claims, weigh(claims, context), translated, strict=True
    ):
        held.author = author
        # A folder or a table may name the translator, whose words they are.
        is_the_originals = claim.label.weak or resembles(author or "", claim.item.author or "")
        if is_translated and is_the_originals:
            held.dropped = False in translated
            warn_of_translation(held.origin, context, is_skipped=held.dropped)


def warn_of_translation(origin: str, context: Context, *, is_skipped: bool) -> None:
    """A translation is left out where there are originals, and else taken as it was sent."""
    context.warn(
        "translation",
        f"{origin} is marked as a translation, whose words are the translator's. It was "
        f"{'skipped' if is_skipped else 'kept'}. To store it as theirs, name them in `author`.",
    )


def _name_senders(messages: list[_Held], context: Context) -> dict[str, set[str]]:
    """Gives each sender one name, and returns all that each is known by."""
    senders = dict.fromkeys((held.person, held.address) for held in messages)
    names = _one_name_each(senders, context.accounts)
    in_chats = {(held.person, held.address) for held in messages if held.kind == "chat"}
    accounts = {(names[each], each[1]) for each in in_chats if each[1] and each[1].isprintable()}
    namesakes = Counter(name for name, _ in accounts)
    for sender in in_chats:  # Two accounts with one name are two people.
        if sender[1] and namesakes[names[sender]] > 1:
            names[sender] = presentable(f"{(names[sender] or '')[:100]} ({sender[1]})")
    known_by: dict[str, set[str]] = defaultdict(set)
    for sender, name in names.items():
        if name:
            known_by[name] |= {name, *filter(None, sender)}
    for held in messages:
        held.person = names[held.person, held.address]
    return known_by


def _one_name_each(
    senders: Collection[_Sender], accounts: Mapping[str, str]
) -> dict[_Sender, str | None]:
    """A mailing list sends many people's words from one address, so a name counts for more.

    `accounts` holds names by id, where an export lists them. A sender without a name is called by
    their address, unless that opens with U+0000.
    """
    at_address = defaultdict[str | None, list[str]](list)
    for name, address in senders:
        if name and address and len(at_address[address]) < 20:
            at_address[address].append(presentable(name))
    names, spellings = dict[_Sender, str | None](), dict[str, str]()
    for written, address in senders:
        known = [each for each in at_address.get(address, []) if each]
        name = presentable(accounts.get(address or "") or written or "")
        if not name:
            name = known[0] if known else presentable((address or "").partition("\0")[0])
        fuller = (each for each in known if is_short_for(name, each))
        name = max(fuller, key=lambda each: len(words_of(each)), default=name)
        family, _, given = name.partition(", ")  # "Fenwick, Ada" is Ada Fenwick.
        key = f"{given} {family}".strip().casefold()
        names[written, address] = spellings.setdefault(key, name) or None
    return names


def _keep_one_sender(messages: list[_Held], senders: dict[str, set[str]], context: Context) -> None:
    author = context.options.author or ""
    if len(senders) < 2:
        return
    key = key_of(author)
    own = {name for name, forms in senders.items() if key in map(key_of, forms)}
    if not own:
        own = {name for name, forms in senders.items() if _is_one_of(author, forms)}
        own = own if len({words_of(name) for name in own}) == 1 else set()
    if own:
        for held in messages:
            held.dropped = held.person is not None and held.person not in own
        if dropped := sum(held.dropped for held in messages):
            context.warn(
                "senders_left_out",
                f"Only the messages of {listed(own)} were kept. Those of other senders were "
                f"left out ({dropped:,}).",
            )
    elif all(map(_is_loose, messages)):
        context.warn(
            "senders_mixed",
            f"The messages were all given to {quoted(author)}, but have several senders: "
            f"{listed(senders)}.",
        )
    else:
        raise InvalidError(
            "unknown_sender",
            f"{messages[0].origin}: `author` must be one of the senders, to keep that sender's "
            f"messages. They are {listed(senders)}. Leave it out to store them all.",
        )


def _is_one_of(author: str, forms: set[str]) -> bool:
    if "@" in author:
        return False
    return any(is_short_for(author, form) or is_short_for(form, author) for form in forms)


def _settle_senders(messages: list[_Held], context: Context) -> None:
    """A path's author stands for one sender's mail. Elsewhere it is at most one sender's name."""
    aliases: dict[str | None, str] = {}
    groups = defaultdict(list)
    for held in messages:
        groups[held.label.author].append(held)
    for owner, group in groups.items():
        senders = Counter(held.person for held in group if held.person)
        if not owner:
            continue
        if len(senders) < 2 and all(_trusts_path(held, len(groups)) for held in group):
            for held in group:
                held.author = owner
            aliases |= dict.fromkeys(senders, owner)
            continue
        own = next((name for name, _ in senders.most_common() if is_short_for(owner, name)), None)
        if own and any(held.kind != "chat" or held.label.source == "folder" for held in group):
            aliases[own] = owner
        if len(senders) > 1 and all(held.kind == "mail" for held in group):
            context.warn(
                "senders_mixed",
                f"The mail under {quoted(owner)} has several senders, so each message went to "
                "its sender.",
            )
    for held in messages:
        held.author = held.author or aliases.get(held.person) or held.person or held.label.author


def _trusts_path(held: _Held, groups: int) -> bool:
    label = held.label
    if held.kind == "chat" or label.weak or "/inbox/" in f"/{label.path.lower()}":
        return False
    is_an_authors_folder = label.source == "folder" and groups > 1
    return held.kind == "mail" or label.source == "given" or is_an_authors_folder


def _is_loose(held: _Held) -> bool:
    """Whether a message is from a meeting, or is a mail file that lies in no mailbox."""
    folders = split_path(held.label.path.lower())[:-1]
    return held.kind in ("mail", "speech") and {"cur", "new", "inbox"}.isdisjoint(folders)


class _Joiner:
    """Makes records of messages: one of each, or one of every `join` characters of a sender."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._open: dict[str | None, tuple[_Held, list[str]]] = {}
        self._lengths: Counter[str | None] = Counter()
        self._uses: Counter[tuple[str | None, str]] = Counter()

    def add(self, held: _Held, text: str) -> Iterator[Record]:
        size = self._context.options.join
        if not size:
            yield self._record(held, [text])
            return
        who = self._context.options.author or held.author or held.person
        self._open.setdefault(who, (held, []))[1].append(text)
        self._lengths[who] += len(text) + 1
        if self._lengths[who] > size:
            del self._lengths[who]
            yield self._record(*self._open.pop(who))

    def rest(self) -> Iterator[Record]:
        return (self._record(*each) for each in self._open.values())

    def _record(self, first: _Held, texts: list[str]) -> Record:
        context, label = self._context, first.label
        author = context.options.author or first.author or label.fallback
        if context.options.name:
            name = None
        elif first.kind == "mail" and len(texts) == 1 and label.author in (None, author):
            name = label.name
        else:
            name = self._name(first, texts[0])
        return context.record(author, name, "\n".join(texts), first.origin)

    def _name(self, held: _Held, text: str) -> str:
        """The checksum tells apart the messages of one minute, and stays in a later export."""
        checksum = blake2b(text.encode(errors="surrogatepass"), digest_size=8).hexdigest()
        who = "" if self._context.labelled or not held.person else f"{held.person}, "
        name = f"{who}{presentable(held.stamp or '')[:60]} #{checksum}".lstrip()
        if self._context.options.join:  # Two joined texts may open with the same message.
            self._uses[held.author, name] += 1
            name += f" ({uses})" if (uses := self._uses[held.author, name]) > 1 else ""
        return name
