"""The figures and tables that the page, the command and the routes save."""

import csv
import io
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.prose import passage
from whowrote import group_texts
from whowrote.figures.drawing import labels_of
from whowrote.reports.findings import Findings
from whowrote.reports.tables import as_csv

NAMES = ["<script>x</script>", "a & b ]]>", "李白", r"$\bad{ $", "bell\x07\uffff", "x" * 200, None]
DRAWING = {"svg", "defs", "g", "clipPath", "rect", "path", "use", "text", "title"}


def texts_of(svg):
    """Returns a figure's elements by their words. It must hold nothing but a drawing."""
    elements = list(ElementTree.fromstring(svg).iter())
    assert {element.tag.rpartition("}")[2] for element in elements} <= DRAWING
    return {element.text: element for element in elements if element.text}


def drawn(pile, figure, output="svg", **options):
    grouping = group_texts(pile, **options).model_dump()
    return Findings("group", [grouping], options).file(output, figure)


@pytest.mark.parametrize("figure", ["dendrogram", "map"])
def test_any_name_stays_text_in_a_figure(figure):
    pile = [{"name": name, "text": passage(at % 2, at, 400)} for at, name in enumerate(NAMES)]
    shown = texts_of(drawn(pile, figure, groups=2))
    assert {*NAMES[:4], "bell  ", "text 7", "Group A", "Group B"} <= set(shown)
    assert drawn(pile, figure, "pdf").startswith(b"%PDF")


def test_the_trees_names_stand_in_its_order():
    pile = [passage(at % 3, at, 400) for at in range(9)]
    shown = texts_of(drawn(pile, "dendrogram"))
    heights = [float(shown[f"text {item + 1}"].get("y")) for item in group_texts(pile).tree.order]
    assert heights == sorted(set(heights))


@pytest.mark.parametrize("figure", ["dendrogram", "map"])
def test_a_pile_of_copies_and_one_of_many_groups_can_be_drawn(figure):
    assert "Group A" in texts_of(drawn(["same"] * 3, figure))
    many = drawn([passage(at, 0) for at in range(15)], figure, groups=15)
    assert {"O", "Group O"} & set(texts_of(many))


@given(st.sets(st.text("ab", max_size=6), min_size=1), st.integers(0, 40), st.integers(60, 400))
def test_names_that_differ_keep_labels_that_differ(middles, padding, room):
    names = [f"{'A long title ' * padding}{middle}{' and its end' * padding}" for middle in middles]
    assert len(set(labels_of(names, room))) == len(names)


def test_no_text_is_a_formula_in_a_table():
    table = as_csv(["=a", "b"], [[" +1", -1.5], ['x;"=2', None], ["a-b", "＠c"]])
    rows = list(csv.reader(io.StringIO(table.removeprefix("\ufeff"))))
    assert rows == [["'=a", "b"], ["' +1", "-1.5"], ["x;'\"=2", ""], ["a-b", "'＠c"]]


def test_a_start_loads_neither_matplotlib_nor_jinja():
    program = "import sys, app.api.application, app.cli.program; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout
    assert {"fastapi", "matplotlib", "jinja2"} & set(loaded.split()) == {"fastapi"}
