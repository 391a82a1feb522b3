"""The ways in which well-known sites and corpora put an author into a path."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from whowrote.io.authors.folders import (
    ID,
    is_assignment,
    is_collection,
    may_be_a_name,
    shared_folders,
)
from whowrote.io.authors.people import listed
from whowrote.io.context import Context
from whowrote.io.model import Label
from whowrote.io.paths import split_path, stem, text_name

# A course site's download. `id` is the student's, where two may share a name.
_COURSE_SITES = (
    # Moodle, as folders or as files.
    re.compile(r"(?:^|/)(?P<author>[^/]+?)_(?P<name>(?P<id>\d+)_assignsubmission_.+)"),
    # Blackboard.
    re.compile(r"_(?P<author>[^/_]+)_attempt_(?P<name>\d{4}(?:-\d\d){5}_[^/]+)\Z"),
    # Brightspace.
    re.compile(r"(?:^|/)(?P<id>\d{3,})-\d{3,} - (?P<author>[^/]+?) ?- (?P<name>[^/]*\d{4}.+)"),
)
_CANVAS = re.compile(
    r"(?P<author>[^\W\dA-Z][^\dA-Z]*?)_"
    r"(?P<name>(?:LATE_|late_)?(?!(?:19|20)\d\d_[01]\d[0-3]\d_)(?P<id>\d+)_"
    r"(?:\d{3,}_.+|(?:text|link)\.html))"
)
_ID_FIRST = re.compile(r"(?P<id>[A-Za-z]{0,5}\d{2,}[a-z]?)_(?P<author>[^\W\d_][^_]*)(_(?P<t>.+))?")
_ELTEC_ID = re.compile(r"[A-Z]{2,3}\d{3,}[a-z]?")
_DASHED = re.compile(r"(?P<author>[^_]+?) [-–—] (?P<title>.+)")
_SLUG = re.compile(r"(?P<author>[a-z]{3,})-(?P<title>[a-z][a-z\d-]*)")
_A_PART = re.compile(r"(?i:(?:chapter|chap|ch|part|vol|volume|book|draft|copy|act)\b.*)|[\d\W]+")
_OF_A_TITLE = re.compile(r"\b(?:and|of|the|in|on|to)\b|\d")
_DOTTED = (
    re.compile(r"([^.]+)\.(?P<work>[^.]+)(?:\..+)?\.tess", re.IGNORECASE),
    re.compile(r"(\d{4}[a-z]\w+)\.(?P<work>\w+)\.\w+-(?:[a-z]{3}\d+)+(?:\.\w+)?", re.I),  # OpenITI
    re.compile(r"(\d+)\.(?:fe)?male\.\d+\..+\.xml", re.IGNORECASE),  # The Blog Authorship Corpus
)
_NAME_WORD = r"[^\W\d_a-z][^\W\d_]*(?:[-'’.][^\W\d_]*)*+"
_FULL_NAME = re.compile(rf"(?!The ){_NAME_WORD}(?:,?[ _](?:[a-z]{{2,3}} )?{_NAME_WORD}){{1,3}}")
# A name, a numbered person or a user name, and not "Topic 1".
_MAY_BE_A_PERSON = re.compile(
    r"\D+|.*(?:student|pupil|author|writer|candidate|participant).*|\w{1,2}\d+|\w+\d\d", re.I
)
_PAN_CANDIDATE = re.compile(r"(?:^|/)(problem\d+)/(candidate\d+)/(.+)")


def course_labels(paths: Sequence[str]) -> dict[str, Label]:
    """The students in a download from Moodle, Canvas, Blackboard or Brightspace."""
    found = {}
    for path in paths:
        if "_assignsubmission_" in path or "_attempt_" in path or " - " in path:
            whole = "/".join(split_path(path))[-1000:]
            if match := next(filter(None, (site.search(whole) for site in _COURSE_SITES)), None):
                found[path] = match
    if not found:
        names = ((path, split_path(path)[-1][:300]) for path in paths if "_" in path)
        found = {path: match for path, name in names if (match := _CANVAS.fullmatch(name))}
        if len(found) < 0.8 * len(paths) or not _tell_authors_apart(found):
            return {}
    # Moodle numbers its students anew for each assignment, so namesakes show only within one.
    ids = defaultdict(set)
    for match in found.values():
        ids[_namesakes(match)].add(match.groupdict().get("id"))
    labels = {}
    for path, match in found.items():
        suffix = f" ({match['id']})" if len(ids[_namesakes(match)]) > 1 else ""
        labels[path] = Label(match["author"] + suffix, text_name(match["name"]), source="given")
    return labels


def _namesakes(match: re.Match[str]) -> tuple[str, str]:
    """The assignment and the name that two students would share."""
    return "" if match.re is _CANVAS else match.string[: match.start()], match["author"]


def _tell_authors_apart(found: dict[str, re.Match[str]]) -> bool:
    """`Austen/letter_1811_0423_a.txt` has the shape of a name from Canvas, but no student's."""
    names = {match["author"] for match in found.values()}
    places = {(match["author"], *split_path(path)[:-1]) for path, match in found.items()}
    folders = {place[1:] for place in places}
    ids = {match["id"] for match in found.values()}
    recurs = len(places) > len(names) == len(ids) > 1  # The same students, in several folders.
    is_likely = len(names) >= len(folders) and min(map(len, ids), default=0) > 2
    return all(map(may_be_a_name, names)) and len(ids) <= 1.2 * len(names) and (recurs or is_likely)


def assignment_labels(paths: Sequence[str], context: Context) -> dict[str, Label]:
    """Folders that hold the same people, each as a folder or a file, are assignments."""
    files = {path: split_path(path) for path in paths}
    level = len(shared_folders(list(files.values())))
    below = {path: parts[level:] for path, parts in files.items() if len(parts) > level + 1}
    folders = {parts[0] for parts in below.values()}
    if len(folders) < 2 or all(map(is_collection, folders)):
        return {}
    who = {path: parts[1] if parts[2:] else stem(parts[1]) for path, parts in below.items()}
    places = {(name, below[path][0]) for path, name in who.items()}
    seen = Counter(name for name, _ in sorted(places))  # Every process gives the same example.
    are_tasks = 2 * sum(map(is_assignment, folders)) >= len(folders)
    recur = sum(count > 1 for count in seen.values()) >= max(2, len(seen) / 2)
    if not (recur or are_tasks):
        return {}
    people = [n for n in seen if may_be_a_name(n) and not (is_assignment(n) or is_collection(n))]
    are_named = sum(bool(_FULL_NAME.fullmatch(name)) for name in people) >= 0.75 * len(seen)
    is_ones_own = level and _FULL_NAME.fullmatch(files[min(below)][level - 1])
    are_people = len(people) == len(seen) and not (is_ones_own or any(map(str.isdigit, seen)))
    are_people &= all(map(is_assignment, folders))
    # With underscores, names that do not recur may be Author_Title.
    if not ((are_named or are_people) if recur else (are_named and "_" not in "".join(seen))):
        return {}
    # Garnett/Anna Karenina, beside Maude/Anna Karenina, has the same shape.
    are_tasks |= not any(ID.fullmatch(each) or _MAY_BE_A_PERSON.fullmatch(each) for each in folders)
    context.warn(
        "author_guessed",
        f"The folders {listed(folders)} hold names such as {seen.most_common(1)[0][0]}, and were "
        f"taken for {'assignments' if are_tasks else 'authors'}. If that is wrong, set `pattern`, "
        "as in {author}/*/* or */{author}/*.",
    )
    return {
        path: Label(who[path], text_name("/".join([top, *(rest[1:] or rest)])), source="given")
        for path, (top, *rest) in below.items()
        if are_tasks
    }


def corpus_labels(paths: Sequence[str]) -> dict[str, Label]:
    """The corpora that open a file's name with its author and a full stop."""
    names = ((path, split_path(path)[-1][:300]) for path in paths if path.count(".") > 1)
    found = {path: m for path, name in names for form in _DOTTED if (m := form.fullmatch(name))}
    labels = {
        path: Label(match[1], match[0], match.groupdict().get("work"), "given")
        for path, match in found.items()
    }
    # Among Tesserae's other files, tibullus.tess is all that Tibullus wrote.
    alone = (path for path in paths if found and path.lower().endswith(".tess"))
    return {path: Label(stem(split_path(path)[-1]), source="given") for path in alone} | labels


def problem_labels(paths: Sequence[str]) -> dict[str, Label]:
    """Several of PAN's problems at once. Each calls its own candidates by the same numbers."""
    whole = ((path, "/".join(split_path(path))) for path in paths if "candidate" in path)
    found = {path: match for path, name in whole if (match := _PAN_CANDIDATE.search(name))}
    if len({match[1] for match in found.values()}) < 2:
        return {}
    return {
        path: Label(f"{match[1]} {match[2]}", text_name(match[3]), source="given")
        for path, match in found.items()
    }


def filename_labels(paths: Sequence[str], folder: str | None) -> dict[str, Label]:
    """Authors in file names other than `Author_Title`. `folder` may be the author of them all."""
    names = {path: split_path(path)[-1] for path in paths}
    for naming in (_underscored, _id_first, _dashed):
        labels = naming(names, folder)
        if labels and (len(labels) >= 0.8 * len(paths) or not folder):
            return labels
    return {}


def _underscored(names: dict[str, str], folder: str | None) -> dict[str, Label]:
    """`conan_doyle_-_a_study_in_scarlet.txt`"""
    labels = {}
    for path, name in names.items():
        author, _, title = name.partition("_-_")
        if author.strip("_") and title:
            labels[path] = _label(author.replace("_", " "), title)
    return labels if _outweigh(folder, labels) else {}


def _dashed(names: dict[str, str], folder: str | None) -> dict[str, Label]:
    """`Conan Doyle - A Study in Scarlet.txt`"""
    labels = {}
    for path, name in names.items():
        match = _DASHED.fullmatch(name[:300])
        if match and match["author"][0].isalpha() and not _A_PART.fullmatch(match["author"]):
            labels[path] = _label(match["author"], match["title"])
    return labels if _outweigh(folder, labels) else {}


def _outweigh(folder: str | None, labels: dict[str, Label]) -> bool:
    """Tells Victorians/Eliot - Romola.txt from Austen/Emma - Chapter 1.txt, as far as names can."""
    if not folder:
        return True
    authors = Counter(label.author or "" for label in labels.values())
    parts = sum(bool(_A_PART.fullmatch(stem(label.name or ""))) for label in labels.values())
    if len(authors) < 2 or 2 * parts >= len(labels):
        return False
    if not all(may_be_a_name((author.split() or [""])[0]) for author in authors):
        return False
    if len({label.name for label in labels.values()}) < 2:
        return False
    are_full_names = all(2 <= len(a.split()) <= 4 and not _OF_A_TITLE.search(a) for a in authors)
    return are_full_names or max(authors.values()) > 1 or not folder[0].isupper()


def _id_first(names: dict[str, str], folder: str | None) -> dict[str, Label]:
    """ELTeC's `IT18830_Collodi_Pinocchio.xml`. An id that recurs is an author's own."""
    found = {path: m for path, name in names.items() if (m := _ID_FIRST.fullmatch(stem(name)))}
    authors = Counter(match["author"] for match in found.values())
    files = {match[0] for match in found.values()}
    if len({match["id"] for match in found.values()}) < 0.9 * len(files):
        return {}
    if not found or not all(author[0].isupper() and may_be_a_name(author) for author in authors):
        return {}
    is_eltec = all(_ELTEC_ID.fullmatch(match["id"]) for match in found.values())
    is_titled = all(match["t"] for match in found.values())
    recurs = len(authors) > 1 and max(authors.values()) > 1
    is_long = all(len(match["id"]) >= 7 for match in found.values())
    if not (is_eltec and (recurs or (is_titled and is_long))) and (
        folder or not (is_titled and recurs)
    ):
        return {}
    # With no source, the label gives way to any header: two novelists may share a surname.
    return {
        path: Label(match["author"], text_name(names[path]), weak=True, title=match["t"])
        for path, match in found.items()
    }


def slug_labels(paths: Sequence[str]) -> dict[str, Label]:
    """DraCor's `lessing-emilia-galotti.xml`, if the first words recur as authors do."""
    names = {path: split_path(path)[-1] for path in paths}
    found = {path: m for path, name in names.items() if (m := _SLUG.fullmatch(stem(name)))}
    authors = Counter(match["author"] for match in found.values())
    if len(authors) < 2 or len(found) < max(len(authors) + 1, 0.8 * len(paths)):
        return {}
    if not all(map(may_be_a_name, authors)):
        return {}
    return {
        path: Label(match["author"], text_name(names[path]), weak=True, title=match["title"])
        for path, match in found.items()
    }


def _label(author: str, title: str) -> Label:
    return Label(author.strip(), text_name(title).strip(), source="filename", title=stem(title))
