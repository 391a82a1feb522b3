"""Taking questioned texts from a request, within the service's limits."""

from collections.abc import Mapping, Sequence
from itertools import islice

from pydantic import BaseModel

from app.api import queries
from app.api.bodies import Body
from app.api.runtime import Runtime
from app.corpora import backgrounds
from whowrote import names
from whowrote.comparison.background import Background
from whowrote.errors import InvalidError, TooLargeError, WhowroteError
from whowrote.io import Reader, Record, Source, is_json_request
from whowrote.schemas.common import BackgroundOptions
from whowrote.settings import Json

# A text of a batch with its name, or why it could not be read.
Item = tuple[str | None, str | WhowroteError]


def is_json(body: Body, query: queries.Reading) -> bool:
    """Return whether a body is the route's own JSON, and not files or a raw text."""
    return not body.is_form and is_json_request(body.source, query.options)


def with_query(fields: object, query: BaseModel, options: type[BaseModel]) -> object:
    """Return a body's fields, with the query's `options` where the body is silent."""
    if not isinstance(fields, dict):
        return fields
    in_query = ((name, vars(query).get(name)) for name in options.model_fields)
    return {name: value for name, value in in_query if value is not None} | fields


def texts_apart(reader: Reader, apart: Mapping[str, list[Source]], most: int) -> Json:
    """Return the texts of those of a form's fields that have files, as the same fields of JSON."""
    fields = {}
    for name, sources in apart.items():
        if sources:
            fields[name] = [record.text for record in islice(reader.read_all(sources), most + 1)]
    return fields


def background_for(
    runtime: Runtime, options: BackgroundOptions, batch: Sequence[str] = ()
) -> Background | None:
    """Return the background that a request gives or names, within the limits of a batch."""
    check_count(len(options.background or ()), runtime.config.max_batch_texts)
    for text in options.background or ():
        check_length(text, runtime.config.max_text_characters)
    return backgrounds.background_for(runtime.registry, options, batch)


def only_text(reader: Reader, sources: list[Source]) -> Record:
    """Return the one text of some files, or raise an error if there are more or none."""
    records = list(islice(reader.read_all(sources), 2))
    if len(records) != 1:
        detail = (
            "This question takes one text or one file. Ask about several as a batch, or in turn."
        )
        raise InvalidError("several_texts" if records else "no_texts", detail)
    names.encoded(records[0].text, records[0].origin)
    return records[0]


def items_of_files(reader: Reader, sources: list[Source], is_form: bool, most: int) -> list[Item]:
    """Return the files' texts. A form's file that can't be read fails alone, unless by a limit."""
    items: list[Item] = []
    for source in sources:
        try:
            records = list(islice(reader.read(source), most + 1 - len(items)))
            items += [(record.name, record.text) for record in records]
        except WhowroteError as error:
            if not is_form or (isinstance(error, TooLargeError) and error.code != "text_too_long"):
                raise
            items.append((source.filename, error))
        check_count(len(items), most)
    return items


def check_length(text: str, limit: int) -> None:
    """Raise `text_too_long` if a text is past the limit."""
    if len(text) > limit:
        detail = f"The text has {len(text):,} characters, and the limit is {limit:,}. Split it."
        raise TooLargeError("text_too_long", detail)


def check_count(count: int, most: int) -> None:
    """Raise `too_many_texts` if a batch is past the limit."""
    if count > most:
        detail = f"A batch may hold {most:,} texts (WHOWROTE_MAX_BATCH_TEXTS). Send it in parts."
        raise TooLargeError("too_many_texts", detail)
