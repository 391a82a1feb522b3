"""Authors and names from paths: a folder for each author, or `Author_Title` file names."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile

from whowrote.io.paths import split_path, text_name
from whowrote.names import key_of

AuthorAndName = tuple[str | None, str]

ID = re.compile(r"[A-Za-z]{0,6}[-_]?\d{3,}([-_.]\w+)*[a-z]?|\d+")
_ABOUT = re.compile(r"(readme|licen[cs]e|copying)(\.\w+)?", re.IGNORECASE)
# Folders that group texts and are nobody's name.
_COLLECTION = re.compile(
    r"(.*[\W_\d])?("
    r"\w*corpus|corpora|korpus|data|datasets?|texts|txt|files|docs|documents|downloads|desktop"
    r"|archive|uploads?|export|authors|known|samples|train|training|(primary|secondary|test)[ _]set"
    r"|novels|books|letters|essays|poems|plays|stories|papers|posts|emails|works|drafts|folder"
    r"|unknown|questioned|set|batch"
    r")([\W_\d].*)?|test|text",
    re.IGNORECASE,
)
# Folders that an edition, a mail program or a course site makes.
_MADE_BY_A_PROGRAM = re.compile(
    r"tei|plain|cur|new|\..+|TEI|(?i:tei[-_ ]?\w*xml|xml|html|pdf|docx|plain_?text|level ?\d"
    r"|maildir|mail|mailbox|inbox|outbox|_?sent([-_ ](items|mail|messages))?|takeout|chats"
    r"|messages|submissions|trash|junk|spam|deleted[-_ ]items|all[-_ ](mail|documents))"
)
# Folders for what a class was set. A numbered one is known in more languages.
_ASSIGNMENT = re.compile(
    r"(?i:(.*[\W_\d])?(essay|assignment|assessment|homework|coursework|hw|week|wk|task|exercise"
    r"|lesson|module|unit|mid-?term|final|exam|quiz|draft|project|report|response|reflection"
    r"|review|analysis|semester|term)([\W_\d].*)?"
    r"|(paper|lab|session|aufgabe|aufsatz|woche|devoir|semaine|tarea|ensayo|semana"
    r"|compito|settimana|opdracht|задание|неделя)[\W_]*\d.*)"
    r"|\d{4}-[01]\d(-[0-3]\d)?"
)
_GENRE = re.compile(
    r"articles|blogs?|chapters|correspondence|diaries|drama|(non-?)?fiction|misc|notes|others?"
    r"|poetry|prose|reviews|sermons|speeches|tweets|verse",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]+")
_YEAR = re.compile(r"(1[5-9]|20)\d\d")
# Words that open a title or a numbered file, where Author_Title would have a name.
_NOT_A_NAME = re.compile(
    r"the|my|chapter|part|letter|essay|poem|post|text|file|doc|document|draft|sample|page|vol"
    r"|book|scan|email|mail|note|notes|paper|story|article",
    re.IGNORECASE,
)


@lru_cache(maxsize=1024)
def is_collection(folder: str) -> bool:
    """Whether a folder's name is one that groups texts, and is nobody's."""
    return bool(_COLLECTION.fullmatch(folder) or _MADE_BY_A_PROGRAM.fullmatch(folder))


def is_made_by_a_program(folder: str) -> bool:
    """Whether a folder is part of an edition or an export, such as `tei` or `inbox`."""
    return _MADE_BY_A_PROGRAM.fullmatch(folder) is not None


def is_assignment(folder: str) -> bool:
    """Whether a folder is called after a task, a week or a date, as `Essay 1` is."""
    return _ASSIGNMENT.fullmatch(folder[:200]) is not None


def may_be_a_name(word: str) -> bool:
    """Whether the first part of a file's name may be an author's, unlike `chapter` or `the`."""
    return not _NOT_A_NAME.fullmatch(word)


def label_paths(paths: Sequence[str], author: str | None = None) -> list[AuthorAndName]:
    """The author (None if nothing says) and the name of each file. `author` is everyone's."""
    files = [split_path(path) for path in paths]
    texts = [parts for parts in files if not _ABOUT.fullmatch(parts[-1])] or files
    shared = shared_folders(texts)
    if author:
        labels = [_label_as(author, parts, len(shared)) for parts in files]
    else:
        level = _author_level(texts, shared)
        labels = [_label_at(level, parts) for parts in files]
    uses = Counter(_key(label) for label in labels)
    return [
        label if uses[_key(label)] == 1 else (label[0], "/".join(parts))
        for label, parts in zip(labels, files, strict=True)
    ]


def doubtful_folder(paths: Sequence[str]) -> str | None:
    """The one folder that may be an author's or may hold `Author_Title` files, if there is one."""
    files = [split_path(path) for path in paths]
    shared = shared_folders(files)
    if not shared or is_collection(shared[-1]):
        return None
    if any(len(parts) > len(shared) + 1 for parts in files):
        return None
    prefixes = {key_of(_prefix(parts[-1]) or shared[-1]) for parts in files}
    return None if key_of(shared[-1]) in prefixes else shared[-1]


def folder_work(name: str) -> str | None:
    """The work in the name `Work/chapter`. A folder such as `letters` or `1811` is none."""
    return next(filter(_may_be_a_work, name.split("/")[:-1]), None)


def _may_be_a_work(folder: str) -> bool:
    if sum(word[0].isupper() for word in _WORD.findall(folder)) > 1:
        return not _MADE_BY_A_PROGRAM.fullmatch(folder)  # A title, as The Pickwick Papers.
    return not (is_collection(folder) or _YEAR.fullmatch(folder) or _GENRE.fullmatch(folder))


def _key(label: AuthorAndName) -> tuple[str, str]:
    return key_of(label[0] or ""), label[1].strip()


def shared_folders(files: list[list[str]]) -> list[str]:
    """The folders that all the files lie in, from the top."""
    levels = zip(*(parts[:-1] for parts in files), strict=False)
    return [folders[0] for folders in takewhile(lambda folders: len(set(folders)) == 1, levels)]


def _prefix(filename: str) -> str | None:
    """The author in `Author_Title`."""
    author, _, title = text_name(filename).partition("_")
    return author if author.strip() and title and not _NOT_A_NAME.fullmatch(author) else None


def _author_level(files: list[list[str]], shared: list[str]) -> int | None:
    """How deep the authors' folders lie; None if the authors are in the file names."""
    level = len(shared)
    named = [depth for depth, folder in enumerate(shared) if not is_collection(folder)]
    while len(named) > 1 and _YEAR.fullmatch(shared[named[-1]]):
        named.pop()
    owner = named[-1] if named else None
    folders = {parts[level] for parts in files if len(parts) > level + 1}
    loose = [parts[-1] for parts in files if len(parts) == level + 1]
    if owner is not None and len(folders) == 1 and not all(map(_prefix, loose)):
        return owner  # One author's files, some of them in a subfolder.
    while folders and all(is_collection(each) or is_assignment(each) for each in folders):
        level += 1
        folders = {parts[level] for parts in files if len(parts) > level + 1}
    if folders:
        return level
    if owner is None or _are_author_titles([parts[-1] for parts in files], shared[owner]):
        return None
    return owner


def _are_author_titles(filenames: list[str], folder: str) -> bool:
    """Tells british/Austen_Emma.txt from Austen/Mansfield_Park.txt, as far as names can."""
    prefixes = Counter(filter(None, map(_prefix, filenames)))
    if len(prefixes) < 2 or prefixes.total() < 0.8 * len(filenames):
        return False
    if all(prefix.isdigit() for prefix in prefixes):
        return False  # Years, or a numbering.
    if max(prefixes.values()) > 1:
        return True
    return not folder[0].isupper() and not any(prefix[0].islower() for prefix in prefixes)


def _label_at(level: int | None, parts: list[str]) -> AuthorAndName:
    if level is not None and len(parts) > level + 1:
        return parts[level], _name(parts[level], parts[level + 1 :])
    author = _prefix(parts[-1])
    return author, _name(author, parts[-1:])


def _label_as(author: str, parts: list[str], shared: int) -> AuthorAndName:
    own = [depth for depth, folder in enumerate(parts[:-1]) if key_of(folder) == key_of(author)]
    start = own[0] + 1 if own else min(shared, len(parts) - 1)
    return author, _name(author, parts[start:])


def _name(author: str | None, parts: list[str]) -> str:
    title = text_name(parts[-1])
    prefix, _, rest = title.partition("_")
    if author and rest.strip() and key_of(prefix) == key_of(author):
        title = rest
    return "/".join([*parts[:-1], title])
