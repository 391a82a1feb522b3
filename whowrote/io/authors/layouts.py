"""Labelling a tree of paths: who wrote each file, what it is called, and which work it is of."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from whowrote.io.authors import namings
from whowrote.io.authors.folders import (
    ID,
    doubtful_folder,
    folder_work,
    is_made_by_a_program,
    label_paths,
)
from whowrote.io.authors.patterns import Pattern
from whowrote.io.authors.people import resembles
from whowrote.io.context import Context
from whowrote.io.model import Label
from whowrote.io.paths import holds_several, split_path, stem, text_name
from whowrote.names import key_of

# Numbered files may be chapters of one work or texts of their own, so their title is no work.
_NUMBERED = re.compile(r"(?<!\d)(\d{1,3}|\d{5,})\W?\Z|\A[\d\W_]*\Z|[-_ ][IVX]{1,5}\Z")


def label_tree(
    paths: Sequence[str], outer: Label, listed: Mapping[str, Label], context: Context
) -> dict[str, Label]:
    """Each path's label. `outer` is the archive's, and `listed` is from metadata tables."""
    author, prefix = context.options.author or outer.author, outer.name or ""
    documents = [path for path in paths if path and not holds_several(path)]
    stated = _stated(paths, listed, context)
    unstated = [path for path in documents if path not in stated]
    if listed and unstated and not author:
        labels = _completed(_by_layout(documents, None, context), listed)
    else:
        labels = _by_layout(unstated, author, context)
    owned = dict(zip(documents, label_paths(documents, "\0"), strict=True)) if stated else {}
    for path, label in stated.items():
        name = label.name or (owned[path][1] if path in owned else split_path(path)[-1])
        labels[path] = label._replace(author=author or label.author, name=name)
    if outer.author and not context.options.author:
        labels = {
            path: label._replace(source=outer.source, weak=outer.weak)
            for path, label in labels.items()
        }
    labels = _with_distinct_names(labels)
    labels |= _of_containers(paths, labels, author, outer)
    return {
        path: label._replace(
            name=label.name and prefix + label.name,
            work=label.work or outer.work,
            fallback=label.fallback or outer.fallback,
            path=path,
        )
        for path, label in labels.items()
    }


def _stated(
    paths: Sequence[str], listed: Mapping[str, Label], context: Context
) -> dict[str, Label]:
    """The labels that leave no doubt: by the pattern, a metadata table or a site's naming."""
    options = context.options
    stated = {} if options.author else namings.problem_labels(paths) | namings.course_labels(paths)
    if not (options.author or options.pattern):
        stated = namings.corpus_labels(paths) | stated
        if not (stated or listed):
            stated = namings.assignment_labels([p for p in paths if not holds_several(p)], context)
    stated |= {path: label for path, label in listed.items() if label.author}
    if options.pattern and (pattern := Pattern(options.pattern)).gives_author:
        for path in paths:
            if fields := pattern.match(path):
                stated[path] = Label(fields["author"], fields.get("name"), source="given")
    return stated


def _completed(labels: dict[str, Label], listed: Mapping[str, Label]) -> dict[str, Label]:
    """Where a table lacks an author, its other rows show what the path's author is worth."""
    in_table = defaultdict(set)
    for path, label in labels.items():
        if path in listed and (name := listed[path].author):
            in_table[label.author].add(name)
    for path, label in labels.items():
        row, names = listed.get(path, Label()), in_table[label.author]
        if len(names) == 1 and label.author and resembles(label.author, min(names)):
            label = label._replace(author=min(names), weak=True, source=None)
        elif names and row.fallback:
            label = Label(name=label.name)
        labels[path] = label._replace(work=row.work or label.work, fallback=row.fallback)
    return labels


def _by_layout(paths: list[str], author: str | None, context: Context) -> dict[str, Label]:
    labels = {}
    for path, (owner, name) in zip(paths, label_paths(paths, author), strict=True):
        *folders, filename = split_path(path)
        is_titled = bool(owner) and not name.endswith(text_name(filename))
        work = folder_work(name) if name != "/".join([*folders, filename]) else None
        labels[path] = Label(
            owner,
            name,
            None if work and ID.fullmatch(work) else work,
            "given" if author else "folder" if owner in folders else "filename" if owner else None,
            not author and ID.fullmatch(owner or "") is not None,
            stem(name) if is_titled and not work else work,
        )
    if not author:
        labels |= _by_filenames(labels, context)
    return {
        path: label._replace(title=_work_of(label)) if label.title else label
        for path, label in labels.items()
    }


def _work_of(label: Label) -> str | None:
    title = label.title or ""
    return None if "/" in title or (_NUMBERED.search(title) and not ID.fullmatch(title)) else title


def _by_filenames(labels: dict[str, Label], context: Context) -> dict[str, Label]:
    """New labels where the folders do not tell the authors apart."""
    folders = {label.author or "" for label in labels.values() if label.source == "folder"}
    if len(folders) > 1 and not any(map(is_made_by_a_program, folders)):
        return {}
    paths = list(labels)
    is_an_export = any(is_made_by_a_program(f) for path in paths for f in split_path(path)[:-1])
    folder = min(folders) if len(folders) == 1 else None
    is_deep = len({path.count("/") for path in paths}) > 1 and len(folders) < 2
    named = namings.filename_labels(paths, None if is_an_export and not is_deep else folder)
    if not named and (not folders or "dracor" in (folder or "").lower()):
        named = namings.slug_labels(paths)
    if (doubtful := doubtful_folder(paths)) or (named and folder and not is_an_export):
        chosen = "its name" if folder and not named else "the file names"
        if not all(label.weak for label in named.values()) or not named:
            context.warn(
                "author_guessed",
                f"The folder {doubtful or folder} may be one author's or may hold Author_Title "
                f"files. The authors were taken from {chosen}, unless the files name their own. "
                "If that is wrong, set `author` or `pattern`, or call the folder corpus.",
            )
    if named:
        return named
    prefixes = Counter(label.author for label in labels.values() if label.source == "filename")
    is_sparse = prefixes.total() < 0.8 * len(labels) or len(prefixes) >= 0.9 * len(labels)
    return {
        path: label._replace(weak=True)
        for path, label in labels.items()
        if (label.source == "filename" and is_sparse and (label.author or "")[0].islower())
        or (label.source == "folder" and is_made_by_a_program(label.author or ""))
        or (label.source == "folder" and folder and is_an_export and not is_deep)
    }


def _with_distinct_names(labels: dict[str, Label]) -> dict[str, Label]:
    """Two files that would get one name both keep their whole path."""
    keys = {path: (key_of(label.author or ""), label.name) for path, label in labels.items()}
    uses = Counter(keys.values())
    return {
        path: label if uses[keys[path]] == 1 else label._replace(name="/".join(split_path(path)))
        for path, label in labels.items()
    }


def _of_containers(
    paths: Sequence[str], labels: dict[str, Label], author: str | None, outer: Label
) -> dict[str, Label]:
    """An archive, a table or an export is an author's if it lies in an author's folder."""
    containers = [path for path in paths if not path or holds_several(path)]
    if not containers:
        return {}
    owners = {label.author: label for label in labels.values()}
    guesses = dict(zip(paths, label_paths(paths), strict=True))
    found = {}
    for path in containers:
        *folders, filename = split_path(path)
        if path in labels:
            found[path] = labels[path]._replace(name=f"{labels[path].name}/")
            continue
        owner = author or next((name for name in folders if name in owners), None)
        like = outer._replace(source=outer.source or "given") if author else owners.get(owner)
        guess = guesses[path][0]
        found[path] = Label(
            owner,
            f"{filename}/" if owner and path and len(paths) > 1 else None,
            source=like.source if owner and like else None,
            weak=bool(owner and like and like.weak),
            fallback=guess if guess in folders else None,
        )
    return found
