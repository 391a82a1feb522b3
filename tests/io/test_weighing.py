"""Who wrote each file, where its header, its path and a table all have a say."""

import io

import pytest

from tests.io import samples
from tests.io.samples import edition, read_tree
from whowrote.io import Limits, Options, Reader, Source


def authors(files, **options):
    found = [record.author for record in read_tree(files, **options)[0]]
    backwards = read_tree(dict(reversed(files.items())), **options)[0]
    assert sorted(record.author for record in backwards) == sorted(found)
    return found


def novels(*headers):
    return {f"level1/ENG1870{n}_Mill_T{n}.xml": edition(each) for n, each in enumerate(headers)}


def with_id(name, number):
    names = f'<name type="short">no</name><name type="full">{name}</name>'
    return f'<idno type="viaf">{number}</idno>{names}'


@pytest.mark.parametrize(
    "other",
    [
        "Mill, Ann (1801-1870).",
        "Mill, Ann, 1801-1870.",
        "MILL, ANN.",
        "Ann Mill",
        "Mill, Ann Mary (1801–1870)",
        "Mill, Anne [1801 - 1870]",
        "Mill, Ann (1802?-1870)",
        "Mill, A. <birth>1801</birth><death>1870</death>",
    ],
)
def test_one_person_however_a_header_spells_her(other):
    usual = "Mill, Ann (1801-1870)"
    assert authors(novels(usual, other, usual)) == ["Mill, Ann"] * 3


def test_identifiers_and_years_outweigh_spellings():
    assert (
        authors(novels(with_id("Ann Mill", 123), with_id("Mrs A. Weir", 123))) == ["Ann Mill"] * 2
    )
    assert authors(novels(with_id("Ann Mill", 123), with_id("Ann Mill", 456))) == [
        "Ann Mill (viaf:123)",
        "Ann Mill (viaf:456)",
    ]
    elder, younger = "Mill, Ann (1801-1870)", "Mill, Ann (1830-1899)"
    assert authors(novels(elder, younger)) == [elder, younger]
    assert len(set(authors(novels(elder, "Weir, Ann (1801-1870)")))) == 2


def test_an_id_counts_however_it_is_written_unless_a_template_gave_it():
    address = edition("Mrs Weir").replace("<author>", '<author ref="https://viaf.org/viaf/123/">')
    assert authors({"tei/a.xml": address, "tei/b.xml": edition(with_id("Ann", 123))}) == ["Ann"] * 2
    names = ["Ann Mill", "Bob Weir", "Cy Oak"]
    assert authors(novels(*(with_id(name, 123) for name in names))) == names


def test_names_that_only_may_be_one_persons_stay_apart_with_a_warning():
    records, warnings = read_tree(novels("Mill, Ann", "Mill, Ann Mary"))
    assert (len({record.author for record in records}), warnings) == (2, ["author_guessed"])


@pytest.mark.parametrize("is_zipped", [False, True])
def test_aozora_has_one_author_for_each_card(is_zipped):
    files = {}
    for number, (card, name) in enumerate([(7, "川辺花子"), (7, "川邊はな子"), (8, "森一")]):
        text = f"水車\n{name}\n\n朝。\n\n底本：「水車」\n入力：某\n"
        path = f"cards/00000{card}/files/{number}00_ruby_1"
        packed = samples.zipped({"a.txt": text})
        files |= {f"{path}.zip": packed} if is_zipped else {f"{path}/a.txt": text}
    files["cards/000008/files/900_1.html"] = samples.html()
    assert authors(files) == ["川辺花子", "川辺花子", "森一", "森一"]


@pytest.mark.parametrize("missing", ["NA", "N/A", "nan", "NULL"])
@pytest.mark.parametrize("ending", ["xml", "txt"])
def test_a_tables_missing_value_is_nobody(missing, ending):
    rows = [("Mill", "Ann Mill"), ("Mill", missing), ("Weir", missing), ("Weir", "Bob Weir")]
    headers = {"Mill": "Mill, A.", "Weir": "Weir, Robert"}
    files = {
        f"c/ENG1870{n}_{name}_T.{ending}": edition(headers[name]) if ending == "xml" else "Words."
        for n, (name, _) in enumerate(rows)
    }
    table = "id,author\n" + "\n".join(f"ENG1870{n},{cell}" for n, (_, cell) in enumerate(rows))
    assert authors(files | {"c/metadata.csv": table}) == ["Ann Mill"] * 2 + ["Bob Weir"] * 2


def test_na_is_a_name_where_nothing_else_gives_one():
    files = {"stuff/a.txt": "a", "stuff/b.txt": "b", "stuff/m.csv": "file,author\na,JB\nb,NA"}
    assert (authors(files), read_tree(files)[1][0]) == (["JB", "NA"], "not_listed")


def test_a_table_that_repeats_the_headers_is_weighed_with_them():
    names = ["Mill, Ann", "Mill, Ann Mary", "Mill, Ann"]
    files = novels(*(f"{name} (1801-1870)" for name in names))
    rows = "".join(f"ENG1870{n}\t{name}\n" for n, name in enumerate(names))
    assert authors(files | {"m.tsv": "id\tauthor\n" + rows}) == ["Mill, Ann"] * 3
    own = {"m.csv": "id,author\nENG18700,Early\nENG18701,Late\nENG18702,Late"}
    assert authors(files | own) == ["Early", "Late", "Late"]


def test_a_folder_that_is_nobodys_gives_way_to_the_headers():
    text = edition("Ann Mill")
    assert authors({"Master/it001.xml": text, "Master/it002.xml": text}) == ["Ann Mill"] * 2
    assert authors({"c/early/a.xml": text, "c/late/b.xml": text}) == ["Ann Mill"] * 2
    assert authors({"Miller/a.xml": text}) == ["Miller"]
    files = {"c/Ann Mill/it001.xml": text, "c/disputed/it002.xml": text}
    assert authors(files) == ["Ann Mill", "disputed"]
    assert "author_guessed" in read_tree(files)[1]


@pytest.mark.parametrize("table", [{}, {"c/metadata.csv": "idno,author\nn001,Ann\nn002,Bob"}])
def test_an_edition_in_several_formats_is_stored_once(table):
    files = dict(table)
    for key, name in [("n001", "Ann"), ("n002", "Bob")]:
        files[f"c/annotated/{key}.xml"] = edition(name, body="<w>No</w>")
        files |= {f"c/txt_id/{key}.txt": "No", f"c/tei/{key}.xml": edition(name)}
    assert [r[0:3:2] for r in read_tree(files)[0]] == [("Ann", "Words."), ("Bob", "Words.")]


def test_files_of_one_name_are_not_always_copies():
    files = {f"{folder}/1.xml": edition("Ann") for folder in ("level1", "level2", "tei_a", "b")}
    assert len(authors(files)) == 4


@pytest.mark.parametrize(
    ("path", "translation"),
    [
        ("c/b.xml", edition("Ann", body='<div type="translation"><p>No</p></div>')),
        ("c/b.xml", edition('Ann</author><editor role="transl">Bob</editor><author>')),
        ("c/phi1.phi001.perseus-eng1.xml", edition("Ann")),
    ],
    ids=["division", "header", "name"],
)
def test_a_translation_is_left_out_beside_originals(path, translation):
    records, warnings = read_tree({"c/a.xml": edition("Ann", body="Mola"), path: translation})
    assert ([record.text for record in records], "translation" in warnings) == (["Mola"], True)
    assert len(authors({path: translation})) == 1
    assert authors({path: translation}, author="Bob") == ["Bob"]


@pytest.mark.parametrize(
    "folders",
    [
        ("Essay 1", "Essay 2"),
        ("Midterm", "Book review"),
        ("Úkol 1", "Úkol 2"),
        ("2024-01", "2024-02"),
    ],
)
@pytest.mark.parametrize("layout", ["class/{}/{}/essay.txt", "{}/{}.txt"])
def test_folders_that_hold_the_same_people_are_assignments(folders, layout):
    people = ["Ann Mill", "Zoë van Weir"]
    files = {layout.format(folder, name): "a" for folder in folders for name in people}
    assert authors(files) == people * 2
    assert len({record[:2] for record in read_tree(files)[0]}) == 4


def test_the_warning_of_assignments_names_the_first_of_the_commonest_people():
    paths = [f"Essay {n}/Ann {letter}ill.txt" for n in (1, 2) for letter in "WTSRPNMKJHGFDB"]
    reader = Reader(Options(), Limits(), labelled=True)
    assert len(list(reader.read_all([Source(io.BytesIO(b"a"), path) for path in paths]))) == 28
    assert "names such as Ann Bill," in reader.warnings[0].detail


@pytest.mark.parametrize(
    ("people", "below"),
    [
        (["Ann Mill", "Bob Weir"], ["Essay 1", "Essay 2"]),
        (["Garnett", "Maude"], ["Anna Karenina", "Ivan Ilyich"]),
        (["ann mill", "bob_weir"], ["Anna Karenina", "Ivan Ilyich"]),
        (["S01", "S02"], ["Personal Narrative", "Book Review"]),
        (["Student 1", "Student 2"], ["Personal Narrative", "Book Review"]),
    ],
)
def test_authors_may_have_the_same_subfolders(people, below):
    files = {f"class/{name}/{folder}/a.txt": "a" for name in people for folder in below}
    assert authors(files) == sorted(people * 2)


@pytest.mark.parametrize(
    "name",
    [
        "{0}_{1}_77{2}_draft.txt",
        "{0}_LATE_{1}_77{2}_a.txt",
        "{0}_essay.txt",
        "{0}/a.txt",
        "{0}.txt",
    ],
)
def test_a_folder_for_each_week(name):
    files = {
        f"seminar/Week {week} response/{name.format(student, number, week)}": "a"
        for week in (1, 2, 3)
        for number, student in enumerate(["millann", "weirbob"], 41)
    }
    assert authors(files) == ["millann", "weirbob"] * 3


def test_corpora_whose_names_open_with_the_author():
    line = "<a. 1.1>\tMola"
    files = {
        "la/ann.de_mola.tess": line,
        "la/ann.de_mola/ann.de_mola.part.1.tess": line,
        "la/bob_minor.aqua/bob_minor.aqua.part.1.TESS": line,
        "la/cyrus.tess": line,
    }
    works = [(record.author, record.work) for record in read_tree(files)[0]]
    assert works == [("ann", "de_mola"), ("bob_minor", "aqua"), ("cyrus", None)]
    books = {f"0700Ann/0700Ann.{b}/0700Ann.{b}.JK01-ara1": "######OpenITI#\n# a" for b in "AB"}
    assert authors(books | {"0700Ann/0700Ann.A/text_questionnaire.md": "No"}) == ["0700Ann"] * 2
    blog = "<Blog><date>No</date><post>a</post><POST>b</POST></Blog>"
    assert authors({"blogs/123.female.25.Arts.Leo.xml": blog}) == ["123"] * 2
    assert authors({"Ann/a.xml": blog, "Bob/a.xml": blog}) == ["Ann", "Ann", "Bob", "Bob"]
