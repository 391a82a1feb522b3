"""Warnings about readings of a folder that are possible but seldom meant."""

import re
from collections import Counter

from whowrote.io.context import Context
from whowrote.names import quoted

_FEWEST_FILES = 4
WAY_OUT = "If that is wrong, set `author` or `pattern`, or add a metadata table."
NOBODY = re.compile(
    r"(unknown|questioned|disputed|anon(ym(ous)?)?|unattributed|unlabell?ed)([\W_\d].*)?", re.I
)


def warn_of_odd_authors(files: Counter[tuple[str | None, str | None]], context: Context) -> None:
    """`files` counts documents by their author and by what gave it: a label's `source`."""
    guessed = {author: n for (author, source), n in files.items() if author and source != "given"}
    count = sum(guessed.values())
    for author in sorted(guessed):
        if NOBODY.fullmatch(author):
            context.warn(
                "author_doubtful",
                f"Files were stored under the author {quoted(author)}. If they are texts of "
                "unknown authors, delete that author and attribute them instead.",
            )
    if unsure := [author for author, source in files if author and source is None]:
        context.warn(
            "author_guessed",
            f"Authors such as {quoted(unsure[0])} were guessed from a part of the file names. "
            + WAY_OUT,
        )
    is_one_folder = count > 1 and [source for _, source in files] == ["folder"]
    if count >= _FEWEST_FILES and len(guessed) >= 0.9 * count:
        context.warn(
            "author_doubtful",
            f"The paths give {count:,} files {len(guessed):,} authors, so nearly every file has "
            f"an author of its own, such as {quoted(min(guessed))}. {WAY_OUT}",
        )
    elif is_one_folder and all(notice.code != "author_guessed" for notice in context.warnings):
        context.warn(
            "author_doubtful",
            f"All {count:,} files went to one author, {quoted(min(guessed))}, who is called after "
            f"their folder. {WAY_OUT}",
        )
