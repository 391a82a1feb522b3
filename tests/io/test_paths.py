import pytest

from whowrote.io.authors.folders import label_paths
from whowrote.io.paths import is_junk

LAYOUTS = {
    "a folder for each author": {
        "Austen/emma.txt": ("Austen", "emma"),
        "Eliot/mill_on_the_floss.TXT": ("Eliot", "mill_on_the_floss"),
    },
    "wrapped, with subfolders": {
        "thesis/Austen/novels/emma.txt": ("Austen", "novels/emma"),
        "thesis/Austen/emma.txt": ("Austen", "emma"),
        "thesis/Austen/emma.docx": ("Austen", "emma.docx"),
        "thesis\\007\\007_report.txt": ("007", "report"),
        "thesis/stray.txt": (None, "stray"),
    },
    "one author": {"corpus/Austen/emma.txt": ("Austen", "emma")},
    "one author with a subfolder": {
        "Austen/emma.txt": ("Austen", "emma"),
        "Austen/1811/march.txt": ("Austen", "1811/march"),
    },
    "one author, one year": {"Austen/1811/march.txt": ("Austen", "1811/march")},
    "one author by genre": {
        "Austen/novels/emma.txt": ("Austen", "novels/emma"),
        "Austen/letters/1.txt": ("Austen", "letters/1"),
    },
    "one author with underscores": {
        "Austen/Mansfield_Park.txt": ("Austen", "Mansfield_Park"),
        "Austen/Lady_Susan.txt": ("Austen", "Lady_Susan"),
    },
    "stylo": {
        "corpus/Austen_Emma.txt": ("Austen", "Emma"),
        "corpus/Eliot_Romola_1863.txt": ("Eliot", "Romola_1863"),
    },
    "stylo in any folder": {
        "Victorians/eliot_romola.txt": ("eliot", "romola"),
        "Victorians/eliot_bede.txt": ("eliot", "bede"),
        "Victorians/hardy_tess.txt": ("hardy", "tess"),
    },
    "stylo's two sets": {
        "primary_set/Austen_Emma.txt": ("Austen", "Emma"),
        "secondary_set/Eliot_Romola.txt": ("Eliot", "Romola"),
    },
    "the same name twice": {
        "train/Austen/1.txt": ("Austen", "train/Austen/1.txt"),
        "test/Austen/1.txt": ("Austen", "test/Austen/1.txt"),
    },
    "loose": {
        "Bronte\u0308_Villette.txt": ("Brontë", "Villette"),
        "chapter_1.txt": (None, "chapter_1"),
        "emma.txt.gz": (None, "emma"),
    },
    "climbing": {"../../Austen/emma.txt": ("Austen", "emma"), "/Eliot/a.txt": ("Eliot", "a")},
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=list(LAYOUTS))
def test_layouts(layout):
    assert label_paths(list(layout)) == list(layout.values())


@pytest.mark.parametrize(
    "path", ["Emma.txt", "Austen_Emma.txt", "Austen/Emma.txt", "all/austen/Emma.txt", "x/Emma.txt"]
)
def test_a_file_has_one_name_by_every_way_in(path):
    assert label_paths([path], "Austen") == [("Austen", "Emma")]


def test_junk():
    junk = [
        "__MACOSX/A/._a.txt",
        "A/.DS_Store",
        "A\\Thumbs.db",
        "A/~$a.docx",
        ".git/x",
        "Desktop.ini",
    ]
    assert all(map(is_junk, junk))
    assert not any(map(is_junk, ["./A/a.txt", "../a.txt", "A/...and then.txt", "A/_a.txt", ""]))
