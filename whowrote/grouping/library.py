"""Grouping from Python, without a service."""

from collections.abc import Iterable

from pydantic import ValidationError

from whowrote.client.bodies import listed, text_fields
from whowrote.errors import InvalidError
from whowrote.grouping.answer import Label, group
from whowrote.grouping.limits import check_most, check_not_blank
from whowrote.schemas.grouping import DELTA_WORDS, Distance, Grouping, GroupRequest
from whowrote.settings import Cues


def group_texts(
    texts: Iterable[object],
    *,
    groups: int | None = None,
    cues: Cues = "all",
    distance: Distance = "blend",
    words: int = DELTA_WORDS,
    distances: bool = False,
) -> Grouping:
    """Sort unlabelled texts into groups by likely author, with their tree and their map.

    Parameters
    ----------
    texts : iterable
        From 2 to 5,000 strings, or mappings or objects with `text` and `name`, such as
        `read_texts` gives.
    groups : int, optional
        The number of groups. By default it is found.
    cues : {"all", "style"}
        `style` is blind to layout, salutations and topic.
    distance : {"blend", "delta"}
        A blend of many views of the texts, or cosine Delta alone.
    words : int
        How many of the most frequent words Delta uses.
    distances : bool
        Whether to return the whole table of distances.

    Returns
    -------
    Grouping
        What `POST /group` answers. Its `items` are in the order given.

    Examples
    --------
    >>> [item.group for item in group_texts(read_texts("essays/")).items]  # doctest: +SKIP
    [0, 1, 0, 2, 1]
    """
    given = listed(texts, "texts")
    check_most(len(given))
    options = {"groups": groups, "cues": cues, "distance": distance, "words": words}
    fields = [text_fields(text, ("name", "text")) for text in given]
    try:
        asked = GroupRequest.model_validate({**options, "texts": fields}, strict=False)
    except ValidationError as error:
        fault = error.errors(include_input=False)[-1]
        place = ".".join(str(part) for part in fault["loc"] if part != "NamedText")
        raise InvalidError("invalid_request", f"`{place}`: {fault['msg']}.") from None
    names, bodies = asked.names_and_texts()
    check_not_blank(bodies, names)
    labels = [Label(name, len(text)) for name, text in zip(names, bodies, strict=True)]
    answer = group(bodies, labels, asked.model_copy(update={"distances": distances}))
    if distances:
        answer["distances"] = answer["distances"].tolist()
    return Grouping.model_validate(answer)
