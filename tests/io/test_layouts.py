import pytest

from tests.io import samples
from tests.io.samples import edition, read_tree
from whowrote.errors import WhowroteError

# Each path's author and work.
LAYOUTS = {
    "Author_Title": {
        "corpus/Austen_Emma.txt": ("Austen", "Emma"),
        "corpus/Jay_fed_2.txt": ("Jay", None),
    },
    "works in folders": {
        "all/Austen/novels/Emma/1.txt": ("Austen", "Emma"),
        "all/Eliot/letters/1.txt": ("Eliot", None),
        "all/Eliot/Poetry/1.txt": ("Eliot", None),
        "all/Dickens/The Pickwick Papers/1.txt": ("Dickens", "The Pickwick Papers"),
        "all/Eliot/1871/1.txt": ("Eliot", None),
    },
    "author_-_title": {
        "train/conan_doyle_-_the_sign.txt": ("conan doyle", "the_sign"),
        "train/eliot_-_romola.txt": ("eliot", "romola"),
    },
    "Author - Title": {
        "Victorians/George Eliot - Romola.txt": ("George Eliot", "Romola"),
        "Victorians/Thomas Hardy – Tess.txt": ("Thomas Hardy", "Tess"),
    },
    "Title - Chapter": {
        "Austen/Emma - Chapter 1.txt": ("Austen", None),
        "Austen/Emma - Chapter 2.txt": ("Austen", None),
        "Austen/Sanditon - Chapter 1.txt": ("Austen", None),
    },
    "Title - Kind": {
        "Austen/Lady Susan - a novel.txt": ("Austen", None),
        "Austen/Mansfield Park - a novel.txt": ("Austen", None),
    },
    "ELTeC as text": {
        "eltec/IT18830_Collodi_Pinocchio.txt": ("Collodi", "Pinocchio"),
        "eltec/IT18810_Verga_I-Malavoglia.txt": ("Verga", "I-Malavoglia"),
    },
    "students' numbers": {
        "corpus/S001_Rain.txt": ("S001", "Rain"),
        "corpus/S001_Snow.txt": ("S001", "Snow"),
        "corpus/S002_Rain.txt": ("S002", "Rain"),
    },
    "DraCor as text": {
        "txt/lessing-emilia-galotti.txt": ("lessing", "emilia-galotti"),
        "txt/lessing-nathan.txt": ("lessing", "nathan"),
        "txt/goethe-faust.txt": ("goethe", "faust"),
    },
    "Moodle": {
        "week/Ann Mill_51_assignsubmission_file/my_essay.txt": ("Ann Mill", None),
        "week/Bob Weir_52_assignsubmission_file_essay.txt": ("Bob Weir (52)", None),
        "week/Bob Weir_53_assignsubmission_file_essay.txt": ("Bob Weir (53)", None),
    },
    "Canvas": {
        "Essay 1/millann_LATE_4411_998877_essay.txt": ("millann", None),
        "Essay 1/weirbob_4412_998878_Bob - essay.txt": ("weirbob", None),
        "Essay 2/weirbob_4412_999001_essay.txt": ("weirbob", None),
    },
    "Blackboard": {"Essay_amill_attempt_2024-04-03-09-01-00_a.txt": ("amill", None)},
    "Brightspace": {"123-456 - Ann Mill - Apr 3, 2024 901 AM/a.txt": ("Ann Mill", None)},
    "PAN's problems": {
        "pan/problem00001/candidate00001/known00001.txt": ("problem00001 candidate00001", None),
        "pan/problem00002/candidate00001/known00001.txt": ("problem00002 candidate00001", None),
    },
}


def labels(files, **options):
    return [(record.author, record.work) for record in read_tree(files, **options)[0]]


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=list(LAYOUTS))
def test_layouts(layout):
    files = dict.fromkeys(layout, "Words.")
    assert labels(files) == labels({"all.zip": samples.zipped(files)}) == list(layout.values())


def test_files_beside_a_chat_in_an_authors_folder_are_hers():
    assert len(labels(dict.fromkeys(["Ann/_chat.txt", "Ann/a.txt", "Bob/a.txt"], "a"))) == 3


def test_a_pattern():
    files = {"x/1871/07-Eliot-Middle-march.md": "a", "x/1815/08-Austen-Emma.TXT": "b"}
    expected = [("Eliot", "Middle-march"), ("Austen", "Emma")]
    assert labels(files, pattern="{id}-{author}-{work}") == expected
    assert labels(files, pattern="{author}/*") == [("1871", None), ("1815", None)]
    for pattern, code in [("{author}_{work}", "pattern_mismatch"), ("{id}", "invalid_pattern")]:
        with pytest.raises(WhowroteError) as caught:
            labels(files, pattern=pattern)
        assert caught.value.code == code


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("metadata.csv", "filename,author,title\nt1_a.txt,Ann,Mill\nt2_b.txt,Bob,Weir"),
        ("list.TSV", "xml:id\tyear\tau-name\ttitle\nT1\t1\tAnn\tMill\nT2\t2\tBob\tWeir"),
        ("load.csv", "Ann,C:\\a\\texts\\t1_a.txt,Mill\r\nBob,/a/t2_b.txt,Weir\r\n"),
        (
            "x.json",
            '[{"file": "t1_a", "author": "Ann", "work": "Mill"},'
            '{"file": "t2_b", "author": "Bob", "work": "Weir"}]',
        ),
        (
            "files.xlsx",
            samples.xlsx(
                [("File", "Author", "Title"), ("t1", "Ann", "Mill"), ("t2", "Bob", "Weir")]
            ),
        ),
    ],
    ids=["csv", "ids", "jgaap", "json", "xlsx"],
)
def test_a_metadata_table(name, table):
    files = {f"a/{name}": table, "a/texts/t1_a.txt": "a", "a/texts/t2_b.txt": "b"}
    for sent in (files, {"a.zip": samples.zipped(files)}):
        records, warnings = read_tree(sent)
        assert [(r.author, r.work) for r in records] == [("Ann", "Mill"), ("Bob", "Weir")]
        assert warnings == []


def test_jgaaps_unknown_texts_are_nobodys():
    files = {"load.csv": ",/a/s.txt,Correct: A\nA,/a/t.txt,\n", "s.txt": "a", "t.txt": "b"}
    records, warnings = read_tree(files)
    assert ([record[:3] for record in records], warnings) == ([("A", "t", "b")], ["file_skipped"])


def test_headers_tell_namesakes_apart_and_lose_their_dates():
    files = {
        "level1/ENG18470_Bronte.xml": edition(
            "Brontë, Emily (1818-1848)", "Heights : ELTeC edition"
        ),
        "level1/ENG18471_Bronte.xml": edition("Brontë, Anne (1820-1849)", "Agnes Grey"),
    }
    assert labels(files) == [("Brontë, Emily", "Heights"), ("Brontë, Anne", "Agnes Grey")]


def test_a_whole_dracor_repository():
    name = (
        "<persName><forename>Anton</forename><surname>Chekhov</surname></persName>"
        "<persName xml:lang='rus'>Чехов</persName><idno>Q5685</idno>"
    )
    files = {
        "rusdracor/README.md": "No",
        "rusdracor/corpus.xml": "<teiCorpus><teiHeader/></teiCorpus>",
        "rusdracor/css/tei.css": "No",
        "rusdracor/tei/chekhov-chaika.xml": edition(name, "Chaika"),
    }
    assert labels(files) == [("Anton Chekhov", "Chaika")]


def test_perseus_has_one_author_for_each_id():
    files = {
        "data/phi0448/__cts__.xml": "<textgroup>No</textgroup>",
        "data/phi0448/phi001/phi0448.phi001.lat2.xml": edition("Julius Caesar", "Gallic"),
        "data/phi0448/phi002/phi0448.phi002.lat2.xml": edition("C. Iulius Caesar", "Civil"),
        "data/phi0690/phi003/phi0690.phi003.lat2.xml": edition("Vergil", "Aeneid"),
    }
    assert labels(files) == [
        ("Julius Caesar", "Gallic"),
        ("Julius Caesar", "Civil"),
        ("Vergil", "Aeneid"),
    ]


def test_an_authors_folder_outranks_the_header_unless_it_mixes_authors():
    own = {"Horace/a.xml": edition("Q. Horatius Flaccus"), "Maro/b.xml": edition("Vergil")}
    assert [author for author, _ in labels(own)] == ["Horace", "Maro"]
    mixed = {"Latin/a.xml": edition("Horace"), "Latin/b.xml": edition("Vergil")}
    assert [author for author, _ in labels(mixed)] == ["Horace", "Vergil"]


def test_a_corpus_in_one_file_is_split_by_its_headers():
    corpus = f"<teiCorpus><teiHeader/>{edition('Ann', 'A')}{edition('Bob', 'B')}</teiCorpus>"
    assert labels({"all.xml": corpus}) == [("Ann", "A"), ("Bob", "B")]


@pytest.mark.parametrize(
    "paths",
    [
        [f"corpus/{word}_a.txt" for word in ("ab", "cd", "ef", "gh")],
        ["stuff/a.txt", "stuff/b.txt"],
        ["all/Ann/a.txt", "all/unknown/b.txt"],
    ],
)
def test_an_unlikely_reading_is_reported(paths):
    assert read_tree(dict.fromkeys(paths, "a"))[1] == ["author_doubtful"]


@pytest.mark.parametrize(
    ("path", "data"),
    [
        ("Ann/cover.png", b"\x89PNG"),
        ("Ann/scan.pdf", samples.pdf([b""])),
        ("Ann/empty.txt", "\n"),
        ("Ann/forward.eml", samples.mail("a@example.org", "> No")),
        ("Ann/info.json", '{"born": 1775}'),
        ("Ann/record.xml", "<mods><title>No</title></mods>"),
        ("sources.txt", "No"),
        ("Ann/style.css", "p {}"),
        ("counts.csv", "author,words\nAnn,1"),
        ("unknown/unknown00001.txt", "No"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_what_has_nothing_to_store_is_skipped(path, data):
    records, warnings = read_tree({"Ann/a.txt": "a", "Bob/a.txt": "b", path: data})
    assert ([r.text for r in records], warnings) == (["a", "b"], ["file_skipped"])


def test_rows_with_nothing_to_store_are_skipped():
    rows = '{"author": "A", "photo": "a.jpg"}\n{"author": "A", "location": [1, 2]}\n'
    rows += '{"author": "A", "text": null}\n{"author": "[deleted]", "text": "No"}\n'
    files = {"a.jsonl": rows + '{"author": "A", "text": "a"}', "b.csv": "author,text\nB,\nB,b"}
    records, warnings = read_tree(files)
    assert ([r.text for r in records], warnings) == (["a", "b"], ["items_skipped"] * 2)


def test_every_damaged_file_is_listed_and_none_is_half_read():
    files = {f"{n}.csv": 'author,text\nA,No\nA,"open' for n in range(12)}
    records, warnings = read_tree(files | {"A_a.txt": "a"}, skip_damaged=True)
    assert ([r.text for r in records], warnings) == (["a"], ["damaged_skipped"] * 12)
    with pytest.raises(WhowroteError, match="quoted cell"):
        read_tree(files, skip_damaged=True)
