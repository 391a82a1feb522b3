"""Taking questioned texts from a request, within the service's limits."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from pydantic import BaseModel

from app.api import queries
from app.api.bodies import Body, validated
from app.corpora.known_texts import stored_background
from whowrote import names
from whowrote.comparison.background import Background, background_of
from whowrote.errors import InvalidError, Notice, TooLargeError, WhowroteError
from whowrote.io import Reader, Record, Source, is_json_request
from whowrote.schemas.attribution import AttributionRequest
from whowrote.schemas.common import BackgroundOptions
from whowrote.schemas.segmentation import SegmentationRequest

# A text of a batch with its name, or why it could not be read.
Item = tuple[str | None, str | WhowroteError]
_NOT_ONE = "This question takes one text or one file. Ask about several as a batch, or in turn."


class Submission[Query: queries.Reading]:
    """What a question was sent: the route's own JSON, or else files or a raw text.

    `fields` are those of the JSON. A form gives its files under the names in `apart` as the same
    lists of texts, and its other fields join the `query`.
    """

    def __init__(self, body: Body, query: Query, apart: Sequence[str] = ("background",)) -> None:
        self.body, self.query = body, query
        self.registry, self._config = body.runtime.registry, body.runtime.config
        self.is_json = not body.is_form and is_json_request(body.source, query.options)
        self.fields: Any = {}
        if self.is_json:
            self.fields = body.json(query.options)
            return
        files = {name: list[Source]() for name in apart}
        self.sources, self.query = body.parts(query, files)
        # A verification's `author` is the suspect, and no label for what is read.
        self._reader = body.reader(replace(self.query.options, author=None, pattern=None))
        for name in filter(files.get, apart):
            self.fields[name] = [each.text for each in self.read_batch(self._reader, files[name])]

    @property
    def warnings(self) -> list[Notice]:
        """What reading the files has had to guess or leave out."""
        return [] if self.is_json else self._reader.warnings

    def count(self, field: str) -> int:
        """Return the length of a list in the JSON, so that too long a one is not validated."""
        items = self.fields.get(field) if isinstance(self.fields, dict) else None
        return len(items) if isinstance(items, list) else 0

    def options[Model: BaseModel](self, model: type[Model], **more: object) -> Model:
        """Return the fields as a model, with the query's options where they are silent."""
        if not isinstance(self.fields, dict):
            return validated(model, self.fields)
        in_query = ((name, vars(self.query).get(name)) for name in model.model_fields)
        given = {name: value for name, value in in_query if value is not None}
        return validated(model, given | self.fields | more)

    def one_text[Model: (AttributionRequest, SegmentationRequest)](
        self, model: type[Model]
    ) -> tuple[Model, str | None]:
        """Return the request about one text, and that text's name if it came in a file."""
        if self.is_json:
            asked = self.options(model)
            self.check_lengths(asked.text)
            return asked, None
        # A wrong option is refused before a long file is read.
        asked, record = self.options(model, text=""), self.only_record()
        asked.text = record.text
        return asked, record.name

    def only_record(self) -> Record:
        """Return the one text of the files, or raise an error if there are more or none."""
        records = list(islice(self._reader.read_all(self.sources), 2))
        if len(records) != 1:
            raise InvalidError("several_texts" if records else "no_texts", _NOT_ONE)
        names.encoded(records[0].text, records[0].origin)
        return records[0]

    def read_batch(self, reader: Reader, sources: list[Source]) -> list[Record]:
        """Return some files' texts, as far as one past the limit of a batch."""
        return list(islice(reader.read_all(sources), self._config.max_batch_texts + 1))

    def items(self) -> list[Item]:
        """Return the files' texts. A form's unreadable file fails alone, unless by a limit."""
        items, most = list[Item](), self._config.max_batch_texts
        for source in self.sources:
            try:
                records = list(islice(self._reader.read(source), most + 1 - len(items)))
                items += [(record.name, record.text) for record in records]
            except WhowroteError as error:
                is_limit = isinstance(error, TooLargeError) and error.code != "text_too_long"
                if is_limit or not self.body.is_form:
                    raise
                items.append((source.filename, error))
            self.check_count(len(items))
        return items

    def background(
        self, options: BackgroundOptions, batch: Sequence[str] = ()
    ) -> Background | None:
        """Return the background, if any. `batch` has the texts that are judged together."""
        self.check_count(len(options.background or ()))
        self.check_lengths(*options.background or ())
        batch = [text for text in batch if text.strip()]
        if options.background_corpus is None:
            return background_of(options.background, batch)
        if options.background is not None or batch:
            detail = "Give `background_corpus` alone, without `background` or `together`."
            raise InvalidError("invalid_request", detail)
        return stored_background(self.registry, names.corpus_name(options.background_corpus))

    def too_long(self, *texts: str) -> TooLargeError | None:
        """Return `text_too_long` if one of the texts is past the limit."""
        limit = self._config.max_text_characters
        length = next((len(text) for text in texts if len(text) > limit), None)
        if length is None:
            return None
        detail = f"The text has {length:,} characters, and the limit is {limit:,}. Split it."
        return TooLargeError("text_too_long", detail)

    def check_lengths(self, *texts: str) -> None:
        """Raise `text_too_long` if one of the texts is past the limit."""
        if error := self.too_long(*texts):
            raise error

    def check_count(self, count: int) -> None:
        """Raise `too_many_texts` if a batch is past the limit."""
        if count > (most := self._config.max_batch_texts):
            limit = f"A batch may hold {most:,} texts (WHOWROTE_MAX_BATCH_TEXTS)."
            raise TooLargeError("too_many_texts", f"{limit} Send it in parts.")
