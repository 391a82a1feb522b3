import csv

from tests.prose import passage

CHATTY = "Chatty letter-writer"


def test_markers_by_zeta_with_their_plot(whowrote, sample, tmp_path):
    files = ("--figure", "z.pdf", "--csv", "z.csv", "--report", "z.html")
    done = whowrote("markers", CHATTY, "--measure", "zeta", "--questioned", "unknown.txt", *files)
    first = sample.get(f"/authors/{CHATTY}/markers", measure="zeta")["items"][0]
    assert done.out.splitlines()[2].split()[::4] == [
        f'"{first["token"]}"',
        f"{first['weight']:.3f}",
    ]
    assert (tmp_path / "z.pdf").read_bytes().startswith(b"%PDF")
    assert (tmp_path / "z.csv").read_text().splitlines()[0].endswith("weight,share,others_share")
    assert "unknown.txt" in (tmp_path / "z.html").read_text()


def test_the_concordance_and_the_frequencies(whowrote, sample, tmp_path):
    lines = whowrote("concordance", "so", "--word", "--author", CHATTY).out.splitlines()
    assert len(lines) == sample.get("/concordance", word="so", author=CHATTY)["total"]
    assert {line[40:44].lower() for line in lines} == {"[so]"}

    assert whowrote("frequencies", "--words", "7", "--csv", "f.csv").code == 0
    served = sample.request("GET", "/frequencies", {"words": 7, "output": "csv"})
    assert (tmp_path / "f.csv").read_bytes() == served.content
    assert whowrote("frequencies").out.splitlines()[1].split()[:3] == ["author", "text", "the"]


def test_a_pile_takes_its_authors_from_its_paths(whowrote, write, tmp_path):
    write({f"corpus/{who}_{at}.txt": passage(who, at) for who in ("Ash", "Birch") for at in "xy"})
    options = ("--labelled", "--masked-words", "a,b", "--csv", "g.csv", "--svg", "g.svg")
    assert whowrote("group", "corpus", *options).code == 0
    with (tmp_path / "g.csv").open() as lines:
        assert [row["author"] for row in csv.DictReader(lines)] == ["Ash", "Ash", "Birch", "Birch"]
    assert "Birch: x" in (tmp_path / "g.svg").read_text()
    assert "SVG, PNG or PDF" in whowrote("group", "corpus", "--svg", "g.jpg").error(2)


def test_no_text_in_a_questioned_folder_is_overwritten(whowrote, sample, write, tmp_path):
    write({"asked/letters.csv": "text\nSome words of mine."})
    asked = "markers", CHATTY, "--measure", "zeta", "--questioned", "asked"
    assert "overwrite" in whowrote(*asked, "--csv", "asked/letters.csv").error(2)
    assert (tmp_path / "asked/letters.csv").read_text() == "text\nSome words of mine."
