"""Grouping from Python, without a service."""

from collections.abc import Iterable

from whowrote.grouping.answer import group_pile
from whowrote.grouping.limits import check_most
from whowrote.inputs import as_items, as_names, plain, validated
from whowrote.schemas.answers import Origin
from whowrote.schemas.grouping import DELTA_WORDS, Distance, Grouping, GroupingOptions
from whowrote.settings import Cues, Json


def group_texts(
    texts: Iterable[object],
    *,
    groups: int | None = None,
    cues: Cues = "all",
    distance: Distance = "blend",
    words: int = DELTA_WORDS,
    masked_words: Iterable[str] | None = None,
    distances: bool = False,
) -> Grouping:
    """Sort unlabelled texts into groups by likely author, with their tree and their map.

    Parameters
    ----------
    texts : iterable
        From 2 to 5,000 strings, paths, or rows with `text` and perhaps `name` and `author`, as
        `read_texts` gives or a data frame has. Authors only colour the figures.
    groups : int, optional
        The number of groups. By default it is found.
    cues : {"all", "style", "words"}
        `style` is blind to layout, salutations and topic, and `words` to an editor's choices.
    distance : {"blend", "delta"}
        A blend of many views of the texts, or cosine Delta alone.
    words : int
        How many of the most frequent words Delta uses.
    masked_words : list of str, optional
        Words that Delta and style never see, such as names or pronouns.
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
    pile = as_items(texts, ("author", "name", "text"))
    check_most(len(pile))
    options: Json = {"groups": groups, "cues": cues, "distance": distance, "words": words}
    options["masked_words"] = as_names(masked_words, "masked_words")
    asked = validated(GroupingOptions, options | {"distances": distances}, strict=False)
    answer = group_pile(pile, asked)
    answer["distances"] = plain(answer["distances"])
    return Grouping.model_validate(answer)._from(Origin(plain(options), known=pile))
