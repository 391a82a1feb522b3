"""The answers to one question, with all that is needed to show them and to repeat them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, Self, get_args

from whowrote import verdicts
from whowrote.errors import ConflictError
from whowrote.settings import Json
from whowrote.wording import counted

if TYPE_CHECKING:
    from whowrote.figures.drawing import Chart

Question = Literal[
    "attribute", "verify", "segment", "group", "evaluate", "tune",
    "markers", "concordance", "frequencies", "growth", "list",
]  # fmt: skip
FigureFormat = Literal["svg", "png", "pdf"]
Output = Literal["html", "csv", FigureFormat]
FigureName = Literal[
    "ranking", "timeline", "tippett", "hands", "dendrogram", "map",
    "confusion", "accuracy", "zeta", "markers", "uses", "rates", "growth",
]  # fmt: skip

FIGURE_FORMATS = get_args(FigureFormat)
# A larger corpus takes too long to measure unasked, for a report.
MOST_MEASURED_TEXTS = 3000


@dataclass
class Findings:
    """`results` are as the API gives them, each with its questioned `text` if that is at hand.

    `options` are those of their request. `known` has the `name` and `text` of the case's other
    texts. `settings` and `provenance` describe the `corpus`, and are None if they can't be read.
    `describe` fetches those two, and `is_batch` tells a batch of one from a single answer.
    """

    question: Question
    results: Sequence[Json]
    options: Json = field(default_factory=dict)
    known: Sequence[Json] = ()
    corpus: str | None = None
    settings: Json | None = None
    provenance: Json | None = None
    describe: Callable[[Findings], None] | None = None
    is_batch: bool = False

    def __post_init__(self) -> None:
        self.options = {name: value for name, value in self.options.items() if value is not None}
        for texts in ("background", "known", "texts", "cases"):  # The report counts or lists them.
            self.options.pop(texts, None)
        self.results = [self._completed(dict(result)) for result in self.results]

    def _completed(self, result: Json) -> Json:
        result["text"] = result.get("text") or (result.get("evidence") or {}).get("text")
        result.setdefault("warnings", [])
        if "error" in result or "withheld" in result:
            return result
        # A service of an earlier release gave no verdict.
        if self.question == "attribute":
            return verdicts.decide(result)
        return result | {"withheld": verdicts.withheld(result)}

    @property
    def cites_accuracy(self) -> bool:
        """Whether the report says how often the corpus is right."""
        return self.question in ("attribute", "segment")

    def described(self) -> Self:
        """Return the findings with what a report says of their corpus."""
        if self.describe:
            self.describe(self)
        return self

    def listed(self, result: Json) -> list[Json]:
        """Return the rows of an answer that is mainly one list."""
        lists = (result.get(name) for name in ("items", "texts", "trials", "points"))
        return next(rows for rows in lists if isinstance(rows, list))

    def accuracy(self, check: Json) -> tuple[verdicts.Answer, str, str]:
        """Return an evaluation's one figure to go by, its sentence and a note."""
        unknown = {"tuned": False, "revision": None, "estimate": None}
        return verdicts.of_accuracy(check, self.provenance or unknown)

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
        if self.question == "attribute":
            return verdicts.of_attribution(result)
        if self.question == "segment":
            return verdicts.of_segmentation(result)
        if self.question == "evaluate":
            sentence = " ".join(self.accuracy(result)[1:])
        elif self.question == "tune":
            sentence = verdicts.of_tuning(result)
        else:
            return self._of_list(result)
        return verdicts.Verdict(sentence, sentence)

    def _of_list(self, result: Json) -> verdicts.Verdict:
        shown = len(self.listed(result))
        noun = {"markers": "marker", "concordance": "use", "frequencies": "text"}
        brief = counted(total := result.get("total", shown), noun.get(self.question, "item"))
        sentence, names = brief if shown == total else f"{shown:,} of {brief}", []
        if self.question == "markers":
            names = [result["author"], result["against"] or "all the others"]
            measure = "Zeta" if result["measure"] == "zeta" else "G²"
            sentence += " of {0} against {1}, by " + measure
        if self.question == "frequencies":
            sentence = f"The rates of {counted(len(result['words']), 'word')} in {sentence}"
            sentence += ", per 1,000 words"
        return verdicts.Verdict(brief, f"{sentence}.", names)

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
            "confusion": self.question == "evaluate" and result["texts"],
            "accuracy": self.question == "tune" and (result["estimate"] or {}).get("interval"),
            "zeta": result.get("zeta"),
            "markers": self.question == "markers" and result["items"],
            "uses": result.get("uses"),
            "rates": self.question == "frequencies" and result["items"] and result["words"],
            "growth": self.question == "growth",
        }
        return [name for name, present in has.items() if present]

    def evidence(self, result: Json) -> Json | None:
        """Return a result's evidence, with its two sides named for a reader."""
        evidence: Json | None = result.get("evidence")
        if evidence and self.question == "verify":
            author = self.suspect(result) or "the known writer"
            return evidence | {"author": author, "against": "the other authors"}
        return evidence

    def chart(self, result: Json, name: FigureName, width: int | None = None) -> Chart:
        """Return one of a result's `figures`."""
        from whowrote.figures import drawing, groups, overviews, texts  # They take a second.

        draw = {
            "ranking": texts.ranking,
            "timeline": texts.timeline,
            "tippett": texts.tippett,
            "hands": texts.hands,
            "growth": texts.growth,
            "dendrogram": groups.dendrogram,
            "map": groups.plane,
            "confusion": overviews.confusion,
            "accuracy": overviews.accuracy,
            "zeta": overviews.zeta,
            "markers": overviews.markers,
            "uses": overviews.uses,
            "rates": overviews.rates,
        }[name]
        shown = self.evidence(result) if name == "timeline" else result
        usual = drawing.FULL_WIDTH // 2 if name == "growth" else drawing.FULL_WIDTH
        return draw(shown or {}, min(width or usual, drawing.FULL_WIDTH))

    def main_chart(self, figure: FigureName | None = None, width: int | None = None) -> Chart:
        """Return a batch at a glance, or a figure of the one result: by default its main one."""
        if self.is_batch and self.results and figure is None:
            from whowrote.figures import drawing, overviews

            draw = (
                overviews.attributions if self.question == "attribute" else overviews.verifications
            )
            return draw(self.results, width or drawing.FULL_WIDTH)
        if len(self.results) != 1:
            raise ConflictError("no_figure", "A figure is of one text. Ask about one at a time.")
        (result,) = self.results
        names = self.figures(result)
        if not names or figure not in (None, *names):
            why = f"It has: {', '.join(names)}." if names else _why_none(self, result)
            raise ConflictError("no_figure", f"This answer has no such figure. {why}")
        return self.chart(result, figure or names[0], width)

    def file(self, output: Output, figure: FigureName | None = None) -> bytes:
        """Return the report, the table, or a figure."""
        if output == "csv":
            from whowrote.reports.tables import as_csv, table_of

            table = as_csv(*table_of(self), mark=self.question != "frequencies")
            return table.encode(errors="replace")
        if output == "html":
            from whowrote.reports.pages import report

            return report(self.described()).encode(errors="replace")
        from whowrote.figures.files import file_of

        return file_of(self.main_chart(figure), output)


def _why_none(findings: Findings, result: Json) -> str:
    if findings.question == "verify" and result.get("background") and not result["withheld"]:
        return "A background gives no Tippett plot. A longer text's evidence has a `timeline`."
    return str(result["error"]["detail"] if "error" in result else findings.verdict(result))
