"""A class's table, as a person reads it."""

from app.cli import terminal
from app.cli.habits import print_differences
from app.cli.terminal import say
from whowrote.reports.classes import NOTHING, ClassReport, how_rare


def print_class(found: ClassReport, *, explain: bool) -> None:
    """Print the table, and with `explain` what each flagged essay is flagged for."""
    rows = [
        [
            row["author"] or row.get("name") or "-",
            "yes" if row["flagged"] else "-" if row["is_unchecked"] else "no",
            how_rare(row["rarity"]),
            row["why"],
        ]
        for row in found.rows
    ]
    rows += [[name, "-", "-", NOTHING] for name in found.missing]
    terminal.print_table(["student", "flagged", "honest as unusual", "why"], rows, words=4)
    say()
    say(found.verdict)
    say(found.false_alarms)
    say("A flag is a reason to talk with the student, and no proof.")
    for row in found.rows:
        if explain and (row["flagged"] or row["copies"]):
            say()
            say(f"{row['author'] or row.get('name')}: {row['why']}")
            for copy in row["copies"]:
                for passage in copy["passages"]:
                    words = " ".join(passage["text"]["match"].split())
                    say(f'  Shared with {copy["author"] or "another text"}: "{words}"')
            print_differences(row.get("differences"))
    terminal.warn(found.answer["warnings"])
    if row := next((row for row in found.rows if row["is_unmatched"]), {}):
        old = row["name"] if row["needs_file"] else row["author"]
        terminal.note(f'To correct a name, add --rename "{old}=NAME", and so for each.')
