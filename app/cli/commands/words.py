"""`whowrote markers`, `concordance` and `frequencies`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from app.cli import terminal
from app.cli.failures import UsageError
from app.cli.options import AsJson, Corpus, Csv, Cues, Figure, Key, Report, Url

if TYPE_CHECKING:
    from app.cli.client import Client
    from whowrote.reports.findings import Findings, Question

Top = Annotated[int, Option(metavar="N", min=1, help="How many to list.")]

_WORDS_SHOWN = 10


def markers(
    author: Annotated[str, Argument(metavar="AUTHOR", help="An author of the corpus.")],
    against: Annotated[
        str | None, Option(metavar="NAME", help="Compare with this rival, not with everyone.")
    ] = None,
    measure: Annotated[
        Literal["g2", "words", "zeta"] | None,
        Option(help="G² on tokens (the default), G² on whole words, or Craig's Zeta."),
    ] = None,
    segment_words: Annotated[
        int | None, Option(metavar="N", help="The length of Zeta's segments (2,000).")
    ] = None,
    questioned: Annotated[
        list[Path] | None, Option(metavar="PATH", help="Texts to place in Zeta's plot. Repeat it.")
    ] = None,
    cues: Cues = None,
    top: Top = 20,
    csv: Csv = None,
    figure: Figure = None,
    report: Report = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """List the tokens or words that most set an author apart."""
    from app.cli.client import connect
    from app.cli.reporting import check_files
    from whowrote.client.bodies import in_path

    check_files(report, (csv, figure), questioned or [])
    query = {"against": against, "measure": measure, "cues": cues, "segment_words": segment_words}
    with connect(url, key, corpus) as client:
        answer = client.page(f"/authors/{in_path(author)}/markers", query, top)
        if questioned:
            from whowrote.exploration.zeta import place

            place(answer, questioned)
        page = {"author": author, "against": against, "measure": "g2"} | answer
        _save(
            client,
            "markers",
            page,
            query,
            report,
            csv,
            figure,
        )
    if as_json:
        terminal.print_json(answer)
        return
    if not answer["items"]:
        terminal.note(f"{author} uses no token more often than {against or 'other authors'}.")
        return
    decimals = 3 if measure == "zeta" else 1
    terminal.print_table(
        ["token", author, against or "others", "times as often", "weight"],
        (
            [
                f'"{item["token"]}"',
                f"{item['count']:,}",
                f"{item['others']:,}",
                f"{item['ratio']:,.1f}",
                f"{item['weight']:,.{decimals}f}",
            ]
            for item in answer["items"]
        ),
    )
    terminal.warn(answer.get("warnings", []))
    if measure is None and page["measure"] == "g2":
        terminal.note(
            "These are the corpus's tokens. For whole words, add --measure zeta or words."
        )


def concordance(
    phrase: Annotated[str, Argument(metavar="PHRASE", help="Words and marks to look up.")],
    author: Annotated[str | None, Option(metavar="NAME", help="Only this author's texts.")] = None,
    token: Annotated[bool, Option("--token", help="It is a token, as markers count it.")] = False,
    word: Annotated[bool, Option("--word", help="It is a word, as markers count it.")] = False,
    partial: Annotated[bool, Option("--partial", help="Also match inside words.")] = False,
    context: Annotated[int, Option(metavar="N", help="The characters on either side.")] = 40,
    top: Top = 100,
    csv: Csv = None,
    figure: Figure = None,
    report: Report = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Show each use of a phrase in the stored texts, with the words around it."""
    from app.cli.client import connect
    from app.cli.reporting import check_files

    if token + word + partial > 1:
        raise UsageError("Give only one of --token, --word and --partial.")
    check_files(report, (csv, figure), [])
    query: dict[str, Any] = {"token" if token else "word" if word else "q": phrase}
    query |= {"author": author, "partial": partial or None, "context": context}
    with connect(url, key, corpus) as client:
        answer = client.page("/concordance", query, top)
        findings = _save(client, "concordance", answer, query, report, csv, figure)
    if as_json:
        terminal.print_json(answer)
        return
    for line in answer["items"]:
        before, match, after = (_flat(line[part]) for part in ("before", "match", "after"))
        source = f"{line['author']}: {line['name'] or line['id']}"
        terminal.say(f"{before:>{context}}[{match}]{after:<{context}}  {source}")
    terminal.note(str(findings.verdict(answer)))


def frequencies(
    words: Annotated[int, Option(metavar="N", help="How many of the commonest words.")] = 100,
    cues: Cues = None,
    csv: Csv = None,
    figure: Figure = None,
    report: Report = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Give the rates of the commonest words in each stored text, per 1,000 words."""
    from app.cli.client import connect
    from app.cli.reporting import check_files

    check_files(report, (csv, figure), [])
    query = {"words": words, "cues": cues}
    with connect(url, key, corpus) as client:
        answer = client.call("GET", "/frequencies", query=query)
        findings = _save(client, "frequencies", answer, query, report, csv, figure)
    if as_json:
        terminal.print_json(answer)
        return
    terminal.say(str(findings.verdict(answer)))
    if not csv:
        rows = (
            [row["author"], row["name"] or str(row["id"])]
            + [f"{rate:.1f}" for rate in row["rates"][:_WORDS_SHOWN]]
            for row in answer["items"]
        )
        terminal.print_table(["author", "text", *answer["words"][:_WORDS_SHOWN]], rows, words=2)
        if len(answer["words"]) > _WORDS_SHOWN:
            terminal.note("--csv FILE and --json have all the words.")


def _save(
    client: Client,
    question: Question,
    answer: dict[str, Any],
    options: dict[str, Any],
    *files: Path | None,
) -> Findings:
    from app.cli.reporting import save_findings
    from whowrote.reports.findings import Findings

    findings = Findings(question, [answer], options, corpus=client.corpus)
    save_findings(findings, client, *files)
    return findings


def _flat(words: str) -> str:
    return "".join(" " if letter.isspace() else letter for letter in words)
