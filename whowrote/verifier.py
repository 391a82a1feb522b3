"""`Verifier`: authorship verification in Python, with the service's numbers."""

from collections.abc import Iterable
from typing import Any, Self

from whowrote.attribution.known_texts import KnownTexts
from whowrote.comparison.background import Background
from whowrote.dataset import Dataset, in_content_order
from whowrote.errors import ConflictError
from whowrote.inputs import as_texts, as_works, is_missing, validated
from whowrote.schemas.verification import RatioOptions, Verification, VerificationRequest
from whowrote.settings import Cues
from whowrote.verification import Case, Reference, check_suspect, verify, verify_against


class Verifier:
    """Says how much likelier a text is if one person wrote it than if somebody else did.

    Parameters
    ----------
    cues : "all" or "style"
        The default of `verify`. "style" is blind to layout, salutations and topic.

    Examples
    --------
    >>> verifier = Verifier().fit(texts, authors)  # doctest: +SKIP
    >>> verifier.verify(letter, known=[diary, essay]).verdict  # doctest: +SKIP
    'moderate support for the same author'
    """

    def __init__(self, *, cues: Cues = "all") -> None:
        validated(RatioOptions, {"cues": cues})
        self.cues = cues
        self._fitted: tuple[KnownTexts, Reference] | None = None

    def __repr__(self) -> str:
        return f"Verifier(cues={self.cues!r})"

    def fit(
        self, texts: Iterable[str], authors: Iterable[Any], works: Iterable[Any] | None = None
    ) -> Self:
        """Prepare the reference population from texts that are like the cases to come.

        Authors are known by `str` of their labels. Same-author pairs for the validation are made
        across `works`. Too small a reference raises a `WhowroteError` with the code `no_reference`.
        """
        bodies, labels = as_texts(texts), list(authors)
        if len(labels) != len(bodies) or isinstance(authors, str):
            raise ValueError(f"Give one author for each of the {len(bodies):,} texts.")
        if missing := [at for at, label in enumerate(labels) if is_missing(label)]:
            raise ValueError(f"Text {missing[0]} has no author. Give one, or leave the text out.")
        names, titles = [str(label) for label in labels], as_works(works, len(bodies))
        # As the service orders them, so that both draw the same sample.
        order = in_content_order(bodies)
        dataset = Dataset.of(
            [bodies[at] for at in order], [names[at] for at in order], [titles[at] for at in order]
        )
        self._fitted = KnownTexts.of(dataset), Reference(dataset)
        return self

    def verify(
        self,
        text: str,
        *,
        author: Any = None,
        known: Iterable[str] | None = None,
        cues: Cues | None = None,
        prior: float = 0.5,
        explain: bool = False,
        tippett: bool = False,
        background: Iterable[str] | None = None,
    ) -> Verification:
        """Return what `POST /verify` would answer.

        Parameters
        ----------
        text : str
            The questioned text.
        author : label, optional
            The suspect, if they are among the fitted authors. The others are then the reference.
        known : list of str, optional
            Otherwise, the suspect's texts.
        cues : "all" or "style", optional
        prior : float
            The chance of the same author before reading. Only `probability` depends on it.
        explain : bool
            Whether to add `evidence`.
        tippett : bool
            Whether to add `validation.tippett`, the ratios of the validation pairs.
        background : list of str, optional
            Five texts or more by other people, of the questioned text's kind. They take the
            reference's place, so with `known` no fit is needed.
        """
        if self._fitted is None and (background is None or known is None):
            detail = (
                "There is no reference yet. Call `fit` first, or give `known` and `background`."
            )
            raise ConflictError("no_reference", detail)
        stored, reference = self._fitted or (KnownTexts.of(Dataset.of([], [])), None)
        fields = {
            "text": as_texts([text])[0],
            "author": None if author is None else str(author),
            "known": None if known is None else as_texts(known),
            "cues": cues or self.cues,
        }
        asked = validated(
            VerificationRequest, {**fields, "prior": prior, "explain": explain, "tippett": tippett}
        )
        check_suspect(asked)
        case, suspect = Case(asked.text, asked.known or []), None
        if reference and asked.author is not None:
            column = reference.authors.require(asked.author)
            case, suspect = (
                Case(asked.text, stored.read(column), column),
                reference.authors.names[column],
            )
        if background is None:
            assert reference
            answer = verify(reference, stored, case, asked, 0)
        else:
            others = Background(as_texts(background))
            answer = verify_against(others, stored, case, suspect, asked, 0)
        return Verification.model_validate(answer, from_attributes=True)
