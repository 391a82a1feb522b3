"""A grouping, as a person reads it."""

import sys
from collections.abc import Iterator

from app.cli import terminal
from whowrote.reports.findings import Findings
from whowrote.schemas.grouping import Grouping
from whowrote.settings import Json
from whowrote.wording import counted, group_label

_MOST_MISPLACED = 20


def print_grouping(answer: Json, findings: Findings, *, as_tree: bool) -> None:
    """Print the answer of `/group` or `/map`."""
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
    rows = []
    for at, item in sorted(enumerate(grouping.items), key=lambda pair: pair[1].group):
        near = item.nearest[0]
        rows.append([group_label(item.group), names[at], names[near.item], f"{near.distance:.3f}"])
    terminal.print_table(["group", "item", "nearest", "distance"], rows, words=3)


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
    terminal.add_table(["item", "largely a copy of"], copies, words=2)
