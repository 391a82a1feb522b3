"""Printing and saving a grouping."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from app.cli import terminal
from app.cli.client import Client, Json
from app.cli.reporting import check_files, save_figure, save_findings
from app.cli.saving import save
from whowrote.reports.findings import Findings
from whowrote.reports.tables import as_csv
from whowrote.schemas.grouping import Grouping, leaf_names
from whowrote.wording import counted, group_label

_MOST_MISPLACED = 20


class Outputs(NamedTuple):
    """The files to save."""

    report: Path | None
    csv: Path | None
    figure: Path | None
    map_figure: Path | None
    newick: Path | None
    distances: Path | None

    def check(self, texts: list[Path]) -> None:
        """Refuse, before any work, the files that can't or mustn't be written."""
        check_files(self.report, self[1:], texts)


def options_of(
    groups: int | None,
    cues: str | None,
    distance: str,
    words: int,
    masked_words: list[str] | None,
    outputs: Outputs,
) -> Json:
    """Return the options that `/group` and `/map` share."""
    masked = masked_words and " ".join(masked_words).replace(",", " ").split()
    options = {"groups": groups, "cues": cues, "distance": distance, "words": words}
    return options | {"masked_words": masked, "distances": outputs.distances is not None}


def show(
    answer: Json, options: Json, client: Client, outputs: Outputs, *, as_tree: bool, as_json: bool
) -> None:
    """Save the files that were asked for, and print the answer of `/group` or `/map`."""
    corpus = client.corpus if "of" in answer else None
    findings = Findings("group", [answer], options | {"cues": answer["cues"]}, corpus=corpus)
    save_findings(findings, client, outputs.report, outputs.csv, outputs.figure)
    save_figure(findings, outputs.map_figure, "map")
    if outputs.newick:
        save(outputs.newick, answer["tree"]["newick"] + "\n")
    if outputs.distances:
        names = leaf_names(answer)
        rows = zip(names, answer["distances"], strict=True)
        save(outputs.distances, as_csv(["", *names], ([name, *row] for name, row in rows)))
    if as_json:
        terminal.print_json(answer)
        return
    grouping = Grouping.model_validate(answer)
    terminal.say(f"{grouping.method()}: {findings.verdict(findings.results[0])}")
    terminal.say()
    if as_tree:
        for line in _tree_lines(grouping):
            terminal.say(line)
    else:
        _print_items(grouping)
    _print_doubts(grouping)
    terminal.warn(answer["warnings"])


def _print_items(grouping: Grouping) -> None:
    names = grouping.leaf_names()
    by_group = sorted(enumerate(grouping.items), key=lambda pair: pair[1].group)
    terminal.print_table(
        ["group", "item", "nearest", "distance"],
        (
            [
                group_label(item.group),
                names[at],
                names[item.nearest[0].item],
                f"{item.nearest[0].distance:.3f}",
            ]
            for at, item in by_group
        ),
        words=3,
    )


def _tree_lines(grouping: Grouping) -> Iterator[str]:
    """One line for each item. A number before a fork is that branch's support in percent."""
    names, tree = grouping.leaf_names(), grouping.tree
    fork, rule, stem, corner = "┬─│└" if sys.stdout.encoding.lower() == "utf-8" else "+-|`"
    waiting = [(2 * len(names) - 2, "", "")]
    while waiting:
        node, line, indent = waiting.pop()
        if node < len(names):
            yield f"{line}{rule} {names[node]}  [group {group_label(grouping.items[node].group)}]"
            continue
        row = node - len(names)
        label = f"{100 * tree.support[row]:.0f}" if tree.support and line else ""
        label = label.rjust(3 if tree.support else 0, rule)
        indent += " " * len(label)
        first, second = tree.linkage[row][:2]
        waiting += [
            (second, indent + corner, indent + " "),
            (first, line + label + fork, indent + stem),
        ]


def _print_doubts(grouping: Grouping) -> None:
    names = grouping.leaf_names()
    if strays := grouping.misplaced:
        terminal.say()
        terminal.say(f"Nearer another author than their own: {counted(len(strays), 'text')}.")
        rows = (
            [names[each.item], each.author, f"{each.margin:.3f}"]
            for each in strays[:_MOST_MISPLACED]
        )
        terminal.print_table(["text", "nearer to", "margin"], rows, words=2)
        if len(strays) > _MOST_MISPLACED:
            terminal.say("--csv and --json have them all.")
    copies = [
        (names[at], names[item.copy_of])
        for at, item in enumerate(grouping.items)
        if item.copy_of is not None
    ]
    if copies:
        terminal.say()
        terminal.print_table(["item", "largely a copy of"], copies, words=2)
