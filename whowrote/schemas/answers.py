"""What every answer can do in Python: become a table, a figure and a report."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import BaseModel, PrivateAttr

from whowrote.reports.findings import FigureName, Findings, Question
from whowrote.schemas.common import Warning
from whowrote.settings import Json

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Origin:
    """What a report tells beside the answer itself. It is no part of the answer's value.

    `options`, `known` and `corpus` are as in `Findings`, and `texts` has each result's questioned
    text. `in_full` asks the same again with all the evidence. `describe` gives findings their
    `settings` and `provenance`.
    """

    options: Json = field(default_factory=dict)
    texts: Sequence[str | None] = ()
    known: Sequence[Json] = ()
    corpus: str | None = None
    in_full: Callable[[], Answer] | None = None
    describe: Callable[[Findings], None] | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Origin)

    def __reduce__(self) -> tuple[Any, ...]:
        # The functions hold a connection or a whole model.
        return Origin, (self.options, self.texts, self.known, self.corpus)


class Presented:
    """The methods that all answers share. Each loads its library only when it is called."""

    def _findings(self, *, in_full: bool = False) -> Findings:
        raise NotImplementedError

    def to_frame(self) -> DataFrame:
        """Return the answer as a pandas table, with the columns of its CSV file."""
        from whowrote.reports.notebook import frame_of

        return frame_of(self._findings())

    def plot(self, ax: Axes | None = None, *, figure: FigureName | None = None) -> Axes:
        """Draw the answer's main figure, or the one named, on `ax` or on new Matplotlib axes."""
        from whowrote.figures.files import draw_on

        findings = self._findings()
        if findings.question == "verify" or figure == "timeline":
            findings = self._findings(in_full=True)
        return draw_on(ax, lambda width: findings.main_chart(figure, width))

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the report that the page and the command give, as one HTML file."""
        from whowrote.reports.notebook import save_report

        save_report(path, lambda: self._findings(in_full=True).file("html"))

    def _repr_html_(self) -> str:
        from whowrote.reports.notebook import summary_of

        return summary_of(self._findings())


class Answer(Presented, BaseModel):
    """The base of an answer. `_question` says how it is worded, tabled and drawn."""

    _question: ClassVar[Question] = "list"
    _origin: Origin = PrivateAttr(default_factory=Origin)

    def _from(self, origin: Origin) -> Self:
        """Note where the answer came from. Each result of a batch comes from there too."""
        self._origin = origin
        for at, result in enumerate(getattr(self, "results", ())):
            if isinstance(result, Answer):
                result._from(replace(origin, texts=origin.texts[at : at + 1]))
        return self

    def _findings(self, *, in_full: bool = False) -> Findings:
        origin, fields = self._origin, self.model_dump(exclude={"distances"})
        if in_full and origin.in_full:
            # The corpus may have changed since, and then the evidence is of another answer.
            again = origin.in_full().model_dump()
            is_same = all(again.get(key) == fields.get(key) for key in ("revision", "calibration"))
            fields = again if is_same else fields
        results = fields.get("results", [fields])
        for result, text in zip(results, origin.texts, strict=False):
            result["text"] = text or result.get("text")
        return _findings_of(self._question, results, origin, is_batch="results" in fields)


class Items[Item: BaseModel](Presented, list[Item]):
    """A list of the service's, which may stop short of its `total`."""

    def __init__(
        self,
        model: type[Item],
        page: Json,
        question: Question = "list",
        origin: Origin | None = None,
    ) -> None:
        super().__init__(model.model_validate(item) for item in page["items"])
        self.total: int = page["total"]
        self.warnings = [Warning(**warning) for warning in page.get("warnings", ())]
        self._page = page | {"items": None}
        self._columns = list(model.model_fields)
        self._question, self._origin = question, origin or Origin()

    def model_dump(self) -> Json:
        """Return the list as a dictionary, with all that its route gives beside the `items`."""
        return self._page | {"items": [item.model_dump() for item in self]}

    def _findings(self, *, in_full: bool = False) -> Findings:
        page = self.model_dump() | {"columns": self._columns}
        return _findings_of(self._question, [page], self._origin)


def _findings_of(
    question: Question, results: Sequence[Json], origin: Origin, *, is_batch: bool = False
) -> Findings:
    about = (origin.options, origin.known, origin.corpus)
    return Findings(question, results, *about, describe=origin.describe, is_batch=is_batch)
