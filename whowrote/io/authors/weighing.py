"""Deciding who wrote each document, from what the headers, paths and tables of all of them claim.

The headers' authors are first sorted into people: by identifier, then by years of life, and last
by spelling. Each person is then weighed against the paths and the table.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import permutations

from whowrote.io.authors.folders import ID
from whowrote.io.authors.people import is_short_for, listed, presentable, resembles, words_of
from whowrote.io.authors.plausibility import NOBODY, WAY_OUT
from whowrote.io.context import Context
from whowrote.io.model import Claim, Document, Label
from whowrote.io.paths import split_path, stem
from whowrote.names import quoted

_AOZORA_CARD = re.compile(r"(?<!\w)(\d{6})[/\\]files[/\\]")
_PERSEUS_LANGUAGE = re.compile(r"\b(?:phi|tlg|stoa)\d+\w?\.\w+\.\w+-([a-z]{3})\d+\.xml\Z", re.I)
# Reference works differ by a few years on one person's birth or death.
_YEARS_APART = 5
_MOST_COMPARED = 20


@dataclass(eq=False)
class _Person:
    ids: set[str]
    years: tuple[int, int] | None = None
    spellings: Counter[str] = field(default_factory=Counter)
    name: str = ""


def id_in_path(label: Label, origin: str) -> str | None:
    """The number under which Perseus or Aozora Bunko files one person, however they are spelt."""
    if label.weak and label.author and split_path(label.path)[-1].startswith(f"{label.author}."):
        return label.author
    card = _AOZORA_CARD.search(origin)
    return card[1] if card else None


def is_translation(document: Document, origin: str) -> bool:
    """Perseus names each file's language. Its originals may credit a facing translation."""
    language = _PERSEUS_LANGUAGE.search(origin[-100:])
    return language[1].lower() not in ("lat", "grc") if language else document.is_translation


def weigh(claims: Sequence[Claim[Document]], context: Context) -> list[str | None]:
    """Each document's author."""
    people = _identify(claims, context)
    in_table, folders_of = defaultdict[str, Counter[str]](Counter), defaultdict(set)
    groups = defaultdict(list)
    for at, ((_, label, _), person) in enumerate(zip(claims, people, strict=True)):
        if person and label.author and label.is_listed:
            in_table[person][label.author] += 1
        elif not label.is_listed:
            groups[label.author].append(at)
            folders_of[person].add(label.author)
    authors = [_commonest(in_table[p]) if p and p in in_table else p for p in people]
    for at, (document, label, _) in enumerate(claims):
        # A table that only repeats a header's spelling says no more than the header does.
        if label.is_listed and words_of(label.author or "") != words_of(document.author or ""):
            authors[at] = label.author
    for owner, group in groups.items():
        named = Counter(filter(None, (people[at] for at in group)))
        agreeing = sum(n for person, n in named.items() if owner and resembles(owner, person))
        main = _commonest(named)
        is_mixed = any(not resembles(main, person) for person in named)
        is_mixed &= 2 * agreeing < named.total() if len(groups) == 1 else not agreeing
        is_shared = len(groups) == 1 or len(folders_of[main]) > 1
        if named and not agreeing and is_shared and _is_nobodys([claims[at].label for at in group]):
            is_mixed = True
            _doubt(
                f"The headers' authors were taken over the folder {quoted(owner or '')}", context
            )
        for at in group:
            _, label, origin = claims[at]
            gives_way = label.weak and not (agreeing and label.source)
            if not (is_mixed or gives_way or id_in_path(label, origin)):
                authors[at] = owner or authors[at]
            authors[at] = authors[at] or owner
        kept = sorted({authors[at] or "" for at in group})[:_MOST_COMPARED] if owner else []
        for short, full in permutations(kept, 2):
            if "(" not in full and words_of(short) < words_of(full) and "&" not in full:
                _doubt(f"{listed([short, full])} may be one person, but were kept apart", context)
    stored_as = defaultdict(set)
    for person, author in zip(people, authors, strict=True):
        stored_as[person].add(author or "")
    for person, names in stored_as.items():
        if person and len(names) > 1:
            _doubt(f"Files whose headers name {quoted(person)} went to {listed(names)}", context)
    return authors


def _is_nobodys(labels: list[Label]) -> bool:
    """Whether a folder is more like a corpus's than a person's: in lower case, or full of ids."""
    folder = labels[0].author or ""
    if labels[0].source != "folder" or labels[0].weak or NOBODY.fullmatch(folder):
        return False
    return folder.islower() or all(ID.fullmatch(stem(split_path(e.path)[-1])) for e in labels)


def _identify(claims: Sequence[Claim[Document]], context: Context) -> list[str | None]:
    """The one name of the person whom each document gives."""
    mentions: dict[object, _Person] = {}
    own, bearers = [], defaultdict[str | None, Counter[str]](Counter)
    for document, _, _ in claims:
        bearers[document.author_id][document.author or ""] += 1
    # An id may cover a pen name. One that covers more strangers was copied from a template.
    trusted = {
        key: key
        for key, names in bearers.items()
        if key
        and sum(not resembles(_commonest(names), n) for n in list(names)[:_MOST_COMPARED]) < 2
    }
    for document, label, origin in claims:
        key = id_in_path(label, origin) or trusted.get(document.author_id or "")
        name = presentable(document.author or "")
        mention = mentions.setdefault(
            key or (words_of(name), document.author_years), _Person({key} if key else set())
        )
        mention.spellings.update([name] if name else [])
        mention.years = mention.years or document.author_years
        own.append(mention)
    people: dict[_Person, _Person] = {}
    known = defaultdict[object, list[_Person]](list)  # by the words of a name, and by years
    for mention in sorted(mentions.values(), key=lambda each: (not each.years, not each.ids)):
        mention.name = _commonest(mention.spellings) or min(mention.ids, default="")
        near = (
            known[words_of(mention.name)][:_MOST_COMPARED] + known[mention.years][:_MOST_COMPARED]
        )
        same = {person for person in near if mention.name and _are_one(mention, person)}
        people[mention] = person = same.pop() if len(same) == 1 else mention
        if person is not mention:
            person.spellings += mention.spellings
            person.ids |= mention.ids
            person.name = _commonest(person.spellings)
        for shared in filter(None, {mention.years, *map(words_of, mention.spellings)}):
            known[shared].append(person)
    distinct = list(dict.fromkeys(people.values()))
    namesakes = Counter(words_of(person.name) for person in distinct)
    for person in distinct:
        clue = "-".join(map(str, person.years or sorted(person.ids)[:1]))
        if len(set(map(words_of, person.spellings))) > 1:
            _doubt(f"{listed(person.spellings)} were taken for one person, by {clue}", context)
        if clue and namesakes[words_of(person.name)] > 1:
            _doubt(f"{quoted(person.name)} ({clue}) was kept apart from a namesake", context)
            person.name = presentable(f"{person.name[:100]} ({clue})")
    return [people[mention].name or None for mention in own]


def _are_one(one: _Person, other: _Person) -> bool:
    """Of two with the same name or the same years."""
    if one.years and one.years == other.years:
        shorter, longer = sorted((one.name, other.name), key=len)
        return is_short_for(shorter, longer) or _surname(shorter) == _surname(longer)
    if one.years and other.years:
        return min(abs(a - b) for a, b in zip(one.years, other.years, strict=True)) <= _YEARS_APART
    schemes = [{re.sub(r"\d", "", key) for key in person.ids} for person in (one, other)]
    return not schemes[0] & schemes[1]  # Two numbers in one register are two people.


def _surname(name: str) -> frozenset[str]:
    return words_of(name.partition(",")[0] if "," in name else name.rpartition(" ")[2])


def _commonest(names: Counter[str]) -> str:
    return min(names, key=lambda name: (-names[name], len(name), name), default="")


def _doubt(what: str, context: Context) -> None:
    context.warn("author_guessed", f"{what}. {WAY_OUT}")
