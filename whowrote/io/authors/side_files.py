"""Files that lie among texts and are none: catalogues, schemas, the rest of an export."""

import re
from collections import defaultdict
from collections.abc import Container, Sequence

from whowrote.io.paths import holds_several, split_path, without_rendition

_ALWAYS = re.compile(
    r"""(?i:
        __cts__\.xml | __capitains__\.xml | .*\.tracking\.json | readme(\.(md|txt|rst|markdown))?
        | (problem|collection|fandom)-info\.json | ground-truth\.json | citation\.cff
        | .*[-_.]metadata\.(csv|tsv|json|xml) | meta-?data\.\w+ | dovecot[-.].* | maildirfolder
        | text_questionnaire\.md
        | .*_attempt_\d{4}(-\d\d){5}\.txt | .*\.(msf|md5|sha256)
        | \d{8}-(photo|video|audio|sticker|gif)-.* | [a-z]{3}-\d{8}-wa\d+\.\w+
    ) | (LICEN[CS]E|COPYING|CHANGELOG|CONTRIBUTING|CITATION)(\.md|\.txt)? | Makefile""",
    re.VERBOSE,
)
# Side files if they are few, since a corpus may also consist of them.
_SUPPORT = re.compile(
    r".*\.(css|xslt?|dtd|ent|rn[gc]|xsd|sch|odd|conf|cfg|ini|toml|ya?ml|xpr|opf|ncx|svg|ico|woff2?"
    r"|[ot]tf|bib|bst|sty|cls|aux|bbl|blg|toc|synctex\.gz)",
    re.IGNORECASE,
)
# Side files if they stand above the texts' folders, or among far more texts.
_ABOVE = re.compile(
    r"corpus\.(xml|md)|index\.html?|(truth|manifest|requirements)\.txt|build\.xml"
    r"|subscriptions|.*\.(py|sh|r|pl|rb|xq[lm]?|ipynb)",
    re.IGNORECASE,
)
_DESCRIPTION = re.compile(
    r"(readme|licen[cs]e|copying|copyright|about|info|description|sources|credits|authors|contents"
    r"|index|catalog(ue)?|notice)(\.\w+)?",
    re.IGNORECASE,
)
_QUESTIONED = re.compile(r"(?:^|/)unknown/unknown\d+\.txt\Z|(?:^|/)[A-Z]{2}\d+/unknown\.txt\Z")
_PAN_CANDIDATE = re.compile(r"(?:^|/)candidate\d+/")
# A file that marks an export, whose folder is in the first group; and the export's messages.
_EXPORTS = (
    (r"(.*whatsapp[^/]*/|)_chat\.txt", r"_chat\.txt"),
    (r"(.*whatsapp[^/]*/|)[^/]*(?:whatsapp[ -]| whatsapp)[^/]*\.txt", r".*\.(txt|zip)"),
    (r"(.*chatexport[^/]*/|.*dataexport[^/]*/)result\.json", r"result\.json"),
    (r"(.*/)?css/style\.css", r"(.*/)?messages\d*\.html"),
    (r"(.*/)?channels\.json", r"users\.json|[^/]+/\d{4}-\d\d-\d\d\.json"),
    (r"(.*/)?data/tweets?\.js", r"data/(account|tweets?(-part\d+)?)\.js"),
    (r"(.*/)?messages/inbox/[^/]+/message_1\.json", r".*/message_\d+\.json"),
    (r"(.*/)?messages/c?\d+/messages\.(?:json|csv)", r"messages/c?\d+/messages\.(json|csv)"),
)
_MARKS = [(re.compile(mark, re.I), re.compile(kept, re.I)) for mark, kept in _EXPORTS]
_MAY_MARK = re.compile(r"(chat\.txt|\.json|\.js|\.css|\.csv)\Z|whatsapp", re.IGNORECASE)
_PART = re.compile(r"/[^/]+\.part\.[^/]+\Z")
_EDITION = re.compile(r"\.(?:xml|tess)\Z", re.IGNORECASE)
_PLAIN = re.compile(r"\b(?:tei|level1)/", re.IGNORECASE)
_MOST_EXPORTS = 1000


def side_files(paths: Sequence[str]) -> dict[str, str]:
    """The paths that are not to be read, each with what it is."""
    if len(paths) < 2:
        return {}
    whole = {path: "/".join(split_path(path))[-1000:] for path in paths}
    names = {path: name.rpartition("/")[2] for path, name in whole.items()}
    found = [path for path in paths if _ALWAYS.fullmatch(names[path])]
    support = [path for path in paths if _SUPPORT.fullmatch(names[path])]
    if len(support) + len(found) < len(paths):
        found += support
    top = min(name.count("/") for name in whole.values())
    above = [p for p in paths if whole[p].count("/") == top and _ABOVE.fullmatch(names[p])]
    if any(name.count("/") > top for name in whole.values()) or 10 * len(above) < len(paths):
        found += above
    reasons = dict.fromkeys(found, "is a side file")
    reasons |= dict.fromkeys(_rest_of_exports(whole), "is no part of the export's messages")
    if any(map(_QUESTIONED.search, whole.values())):
        reasons |= {path: "is a side file" for path in paths if names[path] == "contents.txt"}
    is_a_problem = any(_PAN_CANDIDATE.search(name) for name in whole.values())
    for path, name in whole.items():
        if _QUESTIONED.search(name) or (is_a_problem and "/unknown/" in f"/{name}"):
            reasons[path] = "is by an unknown author, to be attributed"
    return reasons if len(reasons) < len(paths) else {}


def copies(paths: Sequence[str], listed: Container[str]) -> dict[str, str]:
    """An edition's texts in further formats, and Tesserae's parts of a work that is there whole."""
    found, renditions = dict[str, str](), defaultdict(list)
    for path in paths if any(map(_EDITION.search, paths)) else []:
        renditions[_PART.sub("", without_rendition(path))].append(path)
    for same in renditions.values():
        if len(same) > 1 and any(_EDITION.search(p) and ".part." not in p for p in same):
            # XML has the author in its header, and the plainest XML has the text as it was spaced.
            *_, kept = min(
                (p not in listed, ".part." in p, not _EDITION.search(p), not _PLAIN.search(p), p)
                for p in same
            )
            others = (path for path in same if split_path(path)[:-1] != split_path(kept)[:-1])
            found |= dict.fromkeys(others, f"repeats {kept}")
    return found


def is_a_description(path: str) -> bool:
    """Whether a document that has no author is likely about the texts beside it."""
    return not holds_several(path) and bool(_DESCRIPTION.fullmatch(split_path(path)[-1]))


def _rest_of_exports(whole: dict[str, str]) -> list[str]:
    """Attachments and settings. Nothing says who wrote a document that was sent in a chat."""
    roots: dict[str, re.Pattern[str]] = {}
    for name in filter(_MAY_MARK.search, whole.values()):
        for mark, kept in _MARKS:
            if (match := mark.fullmatch(name)) and len(roots) < _MOST_EXPORTS:
                roots[match[1] or ""] = kept
    if not roots:
        return []
    inside: dict[str, dict[str, bool]] = {}
    for path, name in whole.items():
        ends = [0, *(slash.end() for slash in re.finditer("/", name))]
        root = next((name[:end] for end in reversed(ends) if name[:end] in roots), None)
        if root is not None:
            is_kept = roots[root].fullmatch(name[len(root) :]) is not None
            inside.setdefault(root, {})[path] = is_kept
    return [
        path
        for files in inside.values()
        if any(files.values())
        for path, is_kept in files.items()
        if not is_kept
    ]
