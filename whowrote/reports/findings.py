"""The answers to one question, with all that is needed to show them and to repeat them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, get_args

from whowrote import verdicts
from whowrote.errors import ConflictError
from whowrote.settings import Json

if TYPE_CHECKING:
    from whowrote.figures.drawing import Chart

Question = Literal["attribute", "verify", "segment", "group", "evaluate", "tune"]
FigureFormat = Literal["svg", "png", "pdf"]
Output = Literal["html", "csv", FigureFormat]
FigureName = Literal["ranking", "timeline", "tippett", "hands", "dendrogram", "map"]

FIGURE_FORMATS = get_args(FigureFormat)


@dataclass
class Findings:
    """`results` are as the API gives them, each with its questioned `text` if that is at hand.

    `options` are those of their request. `known` has the `name` and `text` of the case's other
    texts. `settings` and `provenance` describe the `corpus`, and are None if they can't be read.
    """

    question: Question
    results: Sequence[Json]
    options: Json = field(default_factory=dict)
    known: Sequence[Json] = ()
    corpus: str | None = None
    settings: Json | None = None
    provenance: Json | None = None

    def __post_init__(self) -> None:
        self.options = {name: value for name, value in self.options.items() if value is not None}
        self.options.pop("background", None)  # an answer says how many texts it had
        self.results = [self._completed(dict(result)) for result in self.results]

    def _completed(self, result: Json) -> Json:
        result["text"] = result.get("text") or (result.get("evidence") or {}).get("text")
        if "error" in result or "withheld" in result:
            return result
        # A service of an earlier release gave no verdict.
        is_ranked = self.question == "attribute"
        return (
            verdicts.decide(result)
            if is_ranked
            else result | {"withheld": verdicts.withheld(result)}
        )

    def suspect(self, result: Json) -> str | None:
        """Return whom a verification is about, if they have a name."""
        name: str | None = result.get("author") or self.options.get("author")
        return name

    def verdict(self, result: Json) -> verdicts.Verdict:
        """Return what one of the results says."""
        if self.question == "verify":
            return verdicts.of_verification(result, self.suspect(result))
        if self.question == "group":
            return verdicts.of_grouping(result, asked=self.options.get("groups") is not None)
        is_whole = self.question == "attribute"
        return (verdicts.of_attribution if is_whole else verdicts.of_segmentation)(result)

    def figures(self, result: Json) -> list[FigureName]:
        """Return the figures that one of the results has, the main one first."""
        if "error" in result or (self.question != "group" and verdicts.withheld(result)):
            return []
        has: dict[FigureName, object] = {
            "ranking": self.question == "attribute" and verdicts.chances_of(result),
            "tippett": self.question == "verify" and result["validation"].get("tippett"),
            "hands": self.question == "segment",
            "dendrogram": self.question == "group",
            "map": self.question == "group",
            "timeline": len((result.get("evidence") or {}).get("timeline", ())) > 1,
        }
        return [name for name, present in has.items() if present]

    def evidence(self, result: Json) -> Json | None:
        """Return a result's evidence, with its two sides named for a reader."""
        evidence: Json | None = result.get("evidence")
        if evidence and self.question == "verify":
            author = self.suspect(result) or "the known writer"
            return evidence | {"author": author, "against": "the other authors"}
        return evidence

    def chart(self, result: Json, name: FigureName, width: int | None = None) -> "Chart":
        """Return one of a result's `figures`."""
        from whowrote.figures import drawing, groups, texts  # Matplotlib takes a second to load.

        draw = {
            "ranking": texts.ranking,
            "timeline": texts.timeline,
            "tippett": texts.tippett,
            "hands": texts.hands,
            "dendrogram": groups.dendrogram,
            "map": groups.plane,
        }[name]
        shown = self.evidence(result) if name == "timeline" else result
        return draw(shown or {}, min(width or drawing.FULL_WIDTH, drawing.FULL_WIDTH))

    def file(self, output: Output, figure: FigureName | None = None) -> bytes:
        """Return the report, the table, or a figure of the one result: by default its main one."""
        if output == "csv":
            from whowrote.reports.tables import as_csv, table_of

            return as_csv(*table_of(self)).encode(errors="replace")
        if output == "html":
            from whowrote.reports.pages import report

            return report(self).encode(errors="replace")
        from whowrote.figures.files import file_of

        if len(self.results) != 1:
            raise ConflictError("no_figure", "A figure is of one text. Ask about one at a time.")
        (result,) = self.results
        names = self.figures(result)
        if not names or figure not in (None, *names):
            why = f"It has: {', '.join(names)}." if names else _why_none(self, result)
            raise ConflictError("no_figure", f"This answer has no such figure. {why}")
        return file_of(self.chart(result, figure or names[0]), output)


def _why_none(findings: Findings, result: Json) -> str:
    if findings.question == "verify" and result.get("background") and not result["withheld"]:
        return "A background gives no Tippett plot. A longer text's evidence has a `timeline`."
    return str(result["error"]["detail"] if "error" in result else findings.verdict(result))
