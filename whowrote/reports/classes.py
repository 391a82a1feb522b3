"""A class's answer for people: the teacher's table and report, and the page for one student."""

from collections import Counter
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from whowrote.errors import ConflictError, NotFoundError
from whowrote.io.authors.people import words_of
from whowrote.names import key_of, quoted
from whowrote.reports.tables import as_csv
from whowrote.settings import Json
from whowrote.wording import counted, given, percent

COLUMNS = "rank author text flagged why rarity log10_likelihood_ratio withheld notes".split()  # noqa: SIM905
NOTHING = "Handed in nothing."
# The warnings that are about one student's texts alone, and name nobody.
_FOR_A_STUDENT = ("short_text", "short_known")


class ClassReport:
    """`answer` is that of a batch with `together`, as the API gives it."""

    def __init__(self, answer: Json) -> None:
        self.answer, self.missing = answer, answer["missing"]
        self.rows = sorted(map(dict, answer["results"]), key=lambda result: result["rank"])
        essays_of = Counter(row["author"] for row in self.rows)
        for row in self.rows:
            code = row.get("error", {}).get("code")
            row["is_unchecked"] = code not in (None, "small_background")
            row["is_unmatched"] = code in ("author_not_found", "invalid_request")
            row["why"] = self._why(row)
            # Only its file tells such an essay from the others.
            row["needs_file"] = not row["author"] or essays_of[row["author"]] > 1

    @property
    def verdict(self) -> str:
        """How many essays are flagged, and for what."""
        flagged = [row for row in self.rows if row["flagged"]]
        copies = sum(bool(row["copies"]) for row in flagged)
        essays = counted(len(self.rows), "essay")
        if not flagged:
            return f"Of {essays}, none is flagged."
        parts = (copies, "for copied text"), (len(flagged) - copies, "for an unusual style")
        reasons = " and ".join(f"{count:,} {words}" for count, words in parts if count)
        verb = "is" if len(flagged) == 1 else "are"
        return f"Of {essays}, {len(flagged):,} {verb} flagged: {reasons}."

    @property
    def false_alarms(self) -> str:
        """How many flags to expect if everybody is honest."""
        expected, rate = self.answer["expected_false_alarms"], self.answer["false_alarm_rate"]
        if not expected:
            return "Only copies are flagged: this class can't show how honest essays vary in style."
        return (
            f"Up to {given(rate)} of honest essays may be flagged for their style. In a class of "
            f"this size, expect about {round(expected, 2):g} such false alarms."
        )

    @property
    def loose_ends(self) -> str:
        """What the last rows of the table ask of the teacher."""
        unread = sum(row["is_unchecked"] for row in self.rows)
        parts = (
            (unread, "essay", "could not be compared"),
            (len(self.missing), "student", "handed in nothing"),
        )
        told = " and ".join(
            f"{counted(count, noun)} {what}" for count, noun, what in parts if count
        )
        return told and f"{told}: see the end of the table."

    def table(self) -> tuple[list[str], list[list[object]]]:
        """Return the columns and the rows, most unusual first. Those with no essay come last."""
        rows = [
            row
            | {"text": row.get("name"), "notes": " ".join(w["detail"] for w in row["warnings"])}
            | ({"log10_likelihood_ratio": None} if row.get("withheld") else {})
            for row in self.rows
        ]
        rows += [{"author": name, "flagged": False, "why": NOTHING} for name in self.missing]
        return COLUMNS, [[row.get(column) for column in COLUMNS] for row in rows]

    def fragment(self) -> str:
        """Return the answer for the web page, which shows one essay's details at a time."""
        return _render("class.html", found=self, live=True)

    def summary(self) -> str:
        """Return the table alone, for a notebook."""
        return _render("class.html", found=self, is_brief=True)

    def file(self, output: str, student: str | None = None) -> bytes:
        """Return the table, the teacher's report, or the page for one student."""
        if output == "csv":
            return as_csv(*self.table()).encode(errors="replace")
        if output != "html":
            raise ConflictError("no_figure", "A class has a table and a report, and no figure.")
        shown = {"found": self} if student is None else self._for_student(student)
        return _render("class_report.html", **shown).encode(errors="replace")

    def _for_student(self, student: str) -> Json:
        """Only what is listed here reaches the page. A copy's own words are somebody else's."""
        own = [row for row in self.rows if key_of(row["author"] or "") == key_of(student)]
        if not own:
            detail = f"No essay of this class is by {quoted(student)}. Check the spelling."
            raise NotFoundError("author_not_found", detail)
        names = [*self.missing, *(row["author"] or "" for row in self.rows)]
        others = frozenset[str]().union(*map(words_of, names)) - words_of(student)
        essays = [
            {
                "flagged": row["flagged"],
                "rarity": row["rarity"],
                "is_unchecked": row["is_unchecked"],
                "copied": [copy["share"] for copy in row["copies"] if not copy["own"]],
                "reused": any(copy["own"] for copy in row["copies"]),
                "differences": [
                    _naming_none(others, each) for each in row.get("differences") or ()
                ],
                "warnings": [each for each in row["warnings"] if each["code"] in _FOR_A_STUDENT],
            }
            for row in own
        ]
        figures = {"size": len(self.rows), "rate": self.answer["false_alarm_rate"]}
        return {"student": own[0]["author"], "essays": essays, **figures}

    def _why(self, result: Json) -> str:
        reasons = [_copying(result["copies"])] if result["copies"] else []
        if result["flagged"] and not reasons:
            reasons.append("Unlike their earlier work.")
        if result["is_unmatched"]:
            reasons.append(_unmatched(result["author"], self.missing))
        elif result["is_unchecked"]:
            reasons.append(f"Not checked. {result['error']['detail']}")
        usual = "No copied text." if result["rarity"] is None else "Nothing to flag."
        return " ".join(reasons) or usual


def how_rare(rarity: float | None) -> str:
    """Return the share of honest essays that look as unusual."""
    return "-" if rarity is None else percent(rarity, 1 if rarity < 0.1 else 0)


def _unmatched(name: str | None, missing: Sequence[str]) -> str:
    """Names are compared by their letters, since sites put their parts in different orders."""
    if name is None:
        return "The file does not say whose it is. Give the student's name."
    letters = {"".join(sorted("".join(words_of(each)))): each for each in missing}
    near = get_close_matches("".join(sorted("".join(words_of(name)))), letters, 1, 0.75)
    guess = f" Is it {quoted(letters[near[0]])}?" if near else ""
    return f"No earlier work has this name.{guess} Correct it, or add their earlier work."


def _copying(copies: Sequence[Json]) -> str:
    first, *others = [copy for copy in copies if not copy["own"]] or copies
    amount = f"{percent(first['share'])} of it is" if first["passages"] else "Much of it is nearly"
    essay = "an earlier essay" if first["earlier"] else "the new essay"
    if first["own"]:
        essay = "their own earlier essay" if first["earlier"] else "another file of theirs"
        return f"{amount} word for word {essay}."
    source = f"{essay} of {quoted(first['author'])}" if first["author"] else "somebody else's essay"
    more = f", and it shares text with {len(others):,} more" if others else ""
    return f"{amount} word for word in {source}{more}."


def _naming_none(names: frozenset[str], difference: Json) -> Json:
    """An essay may mention a classmate."""
    lines = difference["examples"]
    kept = [
        line
        for line in lines
        if names.isdisjoint(words_of("".join(line.values()).replace("@", " ")))
    ]
    return difference | {"examples": kept}


def _render(template: str, **values: Any) -> str:
    from whowrote.reports import pages  # Jinja2 is slow to load.

    return pages.render(template, how_rare=how_rare, **values)
