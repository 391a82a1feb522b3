"""`whowrote markers`, `concordance` and `frequencies`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from app.cli import terminal
from app.cli.failures import UsageError
from app.cli.options import Cues, Service
from app.cli.saving import Outputs
from whowrote.settings import Json

Top = Annotated[int, Option(metavar="N", min=1, help="How many to list.")]
Saved = Annotated[Outputs, "csv", "figure", "report"]

_WORDS_SHOWN = 10


def markers(
    author: Annotated[str, Argument(metavar="AUTHOR", help="An author of the corpus.")],
    *,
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
    outputs: Saved,
    service: Service,
) -> None:
    """List the tokens or words that most set an author apart."""
    from whowrote.client.bodies import in_path

    texts = []
    if questioned:
        from whowrote.io.disk import find_trees

        texts = [file.path for path in questioned for file in find_trees([path.expanduser()])[0]]
    outputs.check(texts)
    query = {"against": against, "measure": measure, "cues": cues, "segment_words": segment_words}
    with service.connect() as client:
        answer = client.page(f"/authors/{in_path(author)}/markers", query, top)
        if questioned:
            from whowrote.exploration.zeta import place

            place(answer, questioned)
        page = {"author": author, "against": against, "measure": "g2"} | answer
        outputs.save(client.findings("markers", [page], query))
    if service.as_json:
        terminal.print_json(answer)
        return
    if not answer["items"]:
        terminal.note(f"{author} uses no token more often than {against or 'other authors'}.")
        return
    decimals = 3 if measure == "zeta" else 1
    rows = []
    for item in answer["items"]:
        figures = f"{item['ratio']:,.1f}", f"{item['weight']:,.{decimals}f}"
        rows.append([f'"{item["token"]}"', item["count"], item["others"], *figures])
    terminal.print_table(["token", author, against or "others", "times as often", "weight"], rows)
    terminal.warn(answer.get("warnings", []))
    if measure is None and page["measure"] == "g2":
        terminal.note(
            "These are the corpus's tokens. For whole words, add --measure zeta or words."
        )


def concordance(
    phrase: Annotated[str, Argument(metavar="PHRASE", help="Words and marks to look up.")],
    *,
    author: Annotated[str | None, Option(metavar="NAME", help="Only this author's texts.")] = None,
    token: Annotated[bool, Option("--token", help="It is a token, as markers count it.")] = False,
    word: Annotated[bool, Option("--word", help="It is a word, as markers count it.")] = False,
    partial: Annotated[bool, Option("--partial", help="Also match inside words.")] = False,
    context: Annotated[int, Option(metavar="N", help="The characters on either side.")] = 40,
    top: Top = 100,
    outputs: Saved,
    service: Service,
) -> None:
    """Show each use of a phrase in the stored texts, with the words around it."""
    if token + word + partial > 1:
        raise UsageError("Give only one of --token, --word and --partial.")
    outputs.check()
    query: Json = {"token" if token else "word" if word else "q": phrase}
    query |= {"author": author, "partial": partial or None, "context": context}
    with service.connect() as client:
        answer = client.page("/concordance", query, top)
        findings = client.findings("concordance", [answer], query)
        outputs.save(findings)
    if service.as_json:
        terminal.print_json(answer)
        return
    for line in answer["items"]:
        before, match, after = (_flat(line[part]) for part in ("before", "match", "after"))
        source = f"{line['author']}: {line['name'] or line['id']}"
        terminal.say(f"{before:>{context}}[{match}]{after:<{context}}  {source}")
    terminal.note(str(findings.verdict(answer)))


def frequencies(
    *,
    words: Annotated[int, Option(metavar="N", help="How many of the commonest words.")] = 100,
    cues: Cues = None,
    outputs: Saved,
    service: Service,
) -> None:
    """Give the rates of the commonest words in each stored text, per 1,000 words."""
    outputs.check()
    query = {"words": words, "cues": cues}
    with service.connect() as client:
        answer = client.request("GET", "/frequencies", query=query)
        findings = client.findings("frequencies", [answer], query)
        outputs.save(findings)
    if service.as_json:
        terminal.print_json(answer)
        return
    terminal.say(str(findings.verdict(answer)))
    if not outputs.csv:
        rows = (
            [row["author"], row["name"] or str(row["id"])]
            + [f"{rate:.1f}" for rate in row["rates"][:_WORDS_SHOWN]]
            for row in answer["items"]
        )
        terminal.print_table(["author", "text", *answer["words"][:_WORDS_SHOWN]], rows, words=2)
        if len(answer["words"]) > _WORDS_SHOWN:
            terminal.note("--csv FILE and --json have all the words.")


def _flat(words: str) -> str:
    return "".join(" " if letter.isspace() else letter for letter in words)
