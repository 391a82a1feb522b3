"""Reading files at scale: python -m benchmarks.files [FOLDER_OF_CORPORA] [--against CHECKOUT]

A mailbox and a chat are uploaded at two sizes, ten times apart, each to a new server. Growth is
linear if the larger takes at most about ten times the CPU time and the added memory.

With `--against`, the readers alone are timed in turn with those of another checkout.
"""

import argparse
import io
import json
import random
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import psutil

from benchmarks.harness import Corpus, Server, peak_mib, serving, timed

_TOO_MANY = 200_001
_SENDERS = [f"{first} {last}" for first in ("Ann", "Bob", "Cy", "Di") for last in ("Mill", "Weir")]
_READ = """
import sys, time, warnings
sys.path.insert(0, sys.argv[1])
from whowrote import read_texts
warnings.simplefilter("ignore")
for _ in range(3):
    start = time.process_time()
    read_texts(sys.argv[2])
    print(time.process_time() - start)
"""


def _sentences(count: int, words: int) -> Iterator[tuple[str, str]]:
    rng = random.Random(0)
    vocabulary = ["".join(rng.choices("aeioustrnlmd", k=rng.randint(2, 8))) for _ in range(5000)]
    for _ in range(count):
        yield rng.choice(_SENDERS), " ".join(rng.choices(vocabulary, k=words))


def mailbox(messages: int) -> bytes:
    """An mbox of replies, each with a quotation."""
    return "".join(
        f"From - Wed Apr  3 09:00:00 2024\n"
        f"From: {sender} <{sender.replace(' ', '.')}@example.org>\n"
        f"Date: Wed, 3 Apr 2024 09:00:00 +0000\nSubject: Re: {number}\n\n{text}\n\n"
        f"On 2 Apr 2024 at 18:05, Bob wrote:\n> {text[::-1]}\n\n"
        for number, (sender, text) in enumerate(_sentences(messages, 60))
    ).encode()


def chat(lines: int) -> bytes:
    """A WhatsApp export."""
    said = _sentences(lines, 8)
    return "".join(f"03/04/2024, 09:12 - {sender}: {text}\n" for sender, text in said).encode()


def _cpu_seconds(server: Server) -> float:
    return float(sum(psutil.Process(server.process.pid).cpu_times()[:2]))


def _upload_cost(make: Callable[[int], bytes], size: int) -> tuple[float, float]:
    """The server's CPU seconds, and the MiB that its peak rises by."""
    with serving() as server:
        Corpus(server.client).call("POST", "/texts", content=make(100))
        seconds, memory = _cpu_seconds(server), peak_mib(server)
        answer = Corpus(server.client).call("POST", "/texts", content=make(size), timeout=None)
        assert answer["added"] == size
        return _cpu_seconds(server) - seconds, peak_mib(server) - memory


def _crowded() -> Iterator[tuple[str, bytes, str]]:
    paths = [f"all/{number % 100}/{number}.txt" for number in range(_TOO_MANY)]
    part = '--b\r\nContent-Disposition: form-data; name="file"; filename="{}"\r\n\r\na\r\n'
    form = "".join(map(part.format, paths)) + "--b--\r\n"
    yield "form", form.encode(), "multipart/form-data; boundary=b"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in paths:
            archive.writestr(path, "a")
    yield "zip", packed.getvalue(), "application/zip"
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz", compresslevel=1) as tar:
        for path in paths:
            entry = tarfile.TarInfo(path)
            entry.size = 1
            tar.addfile(entry, io.BytesIO(b"a"))
    yield "tar.gz", packed.getvalue(), "application/gzip"


def _collections() -> Iterator[tuple[str, dict[str, str]]]:
    said = list(_sentences(50_000, 150))
    words = [text for _, text in said]
    rows = (json.dumps({"author": author, "text": text}) for author, text in said)
    yield "JSON Lines", {"a.jsonl": "\n".join(rows)}
    yield "CSV", {"a.csv": "author,text\n" + "\n".join(map(",".join, said))}
    yield "text files", {f"{said[n][0]}/{n}.txt": words[n] for n in range(3000)}
    novels = {n: "<p>" + "</p><p>".join(words[n * 200 :][:200]) + "</p>" for n in range(100)}
    yield (
        "long text files",
        {f"{said[n][0]}/{n}.txt": "\n".join(words[n:][:200]) for n in range(500)},
    )
    yield "HTML", {f"{said[n][0]}/{n}.html": body for n, body in novels.items()}
    tei = "<TEI><teiHeader><titleStmt><author>{}</author></titleStmt></teiHeader>"
    tei += "<body>{}</body></TEI>"
    yield "TEI", {f"tei/{n}.xml": tei.format(said[n][0], body) for n, body in novels.items()}
    yield "short TEI", {f"tei/{n}.xml": tei.format(*said[n]) for n in range(2000)}
    yield "LaTeX", {"Ann/a.tex": "\n\n".join(rf"\emph{{A}} {text} $x$" for text in words[:5000])}
    yield "RTF", {"Ann/a.rtf": r"{\rtf1 " + r"\par {\i a} \'e9 ".join(words[:5000]) + "}"}
    yield "mbox", {"a.mbox": mailbox(2000).decode()}
    yield "WhatsApp", {"_chat.txt": chat(30_000).decode()}


def _compare_readers(other: Path) -> None:
    """The least CPU time of nine readings by each, less the imports."""
    for kind, files in _collections():
        with tempfile.TemporaryDirectory() as top:
            folder = Path(top, "corpus")
            for name, text in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(text, encoding="utf-8")
            times: tuple[list[float], list[float]] = [], []
            for _ in range(3):
                for checkout, own in zip((Path(__file__).parents[1], other), times, strict=True):
                    command = [sys.executable, "-B", "-c", _READ, str(checkout), str(folder)]
                    own += map(float, subprocess.check_output(command).split())
        ours, theirs = map(min, times)
        print(f"{kind}: {ours:.3f} s against {theirs:.3f} s (× {ours / theirs:.2f})", flush=True)


def main(arguments: Sequence[str] | None = None) -> None:
    """Prints the cost of large uploads, and of refusing too many files."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.files", description=__doc__)
    parser.add_argument("data", nargs="?", help="not used: the files are generated")
    parser.add_argument("--against", type=Path, help="another checkout of the project")
    if other := parser.parse_args(arguments).against:
        _compare_readers(other)
        return
    for make, size in ((mailbox, 50_000), (chat, 500_000)):
        small, large = _upload_cost(make, size // 10), _upload_cost(make, size)
        print(
            f"{make.__name__} of {size // 10:,} and of {size:,}: "
            f"{small[0]:.1f} and {large[0]:.1f} s of CPU (× {large[0] / small[0]:.1f}), "
            f"{small[1]:.0f} and {large[1]:.0f} MiB (× {large[1] / max(small[1], 1):.1f})",
            flush=True,
        )
    with serving() as server:
        for kind, body, media_type in _crowded():
            before = _cpu_seconds(server)
            request = {"content": body, "headers": {"content-type": media_type}}
            seconds, answer = timed(partial(server.client.post, "/texts", **request))
            assert answer.json()["code"] == "too_many_files"
            used = _cpu_seconds(server) - before
            print(f"refusing {_TOO_MANY:,} files in a {kind}: {seconds:.1f} s, {used:.1f} s of CPU")


if __name__ == "__main__":
    main()
