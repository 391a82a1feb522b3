"""The option `pattern`: authors and works from paths, as in `{id}_{author}_{work}`."""

import re

from whowrote.errors import InvalidError
from whowrote.io.authors.people import presentable
from whowrote.io.model import Label
from whowrote.io.paths import split_path, stem

_FIELD = re.compile(r"\{(\w*)\}|\*")
_MOST_FIELDS = 20


class Pattern:
    """Matches the end of a path, with or without the file's ending.

    A field holds as little as it can, within one folder's or file's name.
    """

    def __init__(self, pattern: str) -> None:
        self._levels = [_FIELD.split(level) for level in pattern.strip("/").split("/")]
        fields = [field for level in self._levels for field in level[1::2]]
        literals = [literal for level in self._levels for literal in level[::2]]
        if (
            not {"author", "work", "name"} & set(fields)
            or len(fields) > _MOST_FIELDS
            or any(fields.count(field) > 1 for field in ("author", "work", "name"))
            or any("{" in literal or "}" in literal for literal in literals)
            or any("" in level[2:-1:2] for level in self._levels)
        ):
            raise InvalidError(
                "invalid_pattern",
                "`pattern` must hold {author}, {work} or {name}, each at most once and with "
                "something between them, as in {id}_{author}_{work}.",
            )
        self.gives_author = "author" in fields

    def match(self, path: str) -> dict[str, str] | None:
        *folders, filename = split_path(path)
        for last in (stem(filename), filename):
            parts = [*folders, last][-len(self._levels) :]
            if len(parts) == len(self._levels):
                found = list(map(_match_level, self._levels, parts, strict=False))
                if None not in found:
                    return {key: value for each in found for key, value in (each or {}).items()}
        return None

    def apply(self, label: Label, origin: str) -> Label:
        """Adds the pattern's work and name. A file must fit, unless its author is given."""
        if (fields := self.match(label.path)) is not None:
            work = presentable(fields.get("work", "")) or label.work
            return label._replace(work=work, name=fields.get("name", label.name))
        if label.source != "given":
            detail = f"{origin} does not fit `pattern`. Rename it, or change the pattern."
            raise InvalidError("pattern_mismatch", detail)
        return label


def _match_level(level: list[str], part: str) -> dict[str, str] | None:
    """Goes from left to right and never back, so that no pattern can take long."""
    opening = _literal(level[0]).match(part)
    if not opening:
        return None
    found, position = {}, opening.end()
    for index in range(1, len(level), 2):
        is_last = index == len(level) - 2
        after = _literal(level[index + 1], at_end=is_last).search(part, position + 1)
        if not after or after.start() <= position:
            return None
        found[level[index]] = part[position : after.start()].strip()
        position = after.end()
    return found if position == len(part) else None


def _literal(text: str, *, at_end: bool = False) -> re.Pattern[str]:
    return re.compile(re.escape(text) + (r"\Z" if at_end else ""), re.IGNORECASE)
