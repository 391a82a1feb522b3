"""The service's settings, each from the environment variable WHOWROTE_<NAME>."""

from typing import Annotated

from platformdirs import user_data_path
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.permissions import KeyKind

CommaSeparated = Annotated[tuple[str, ...], NoDecode]


class LimitedKey(BaseModel):
    """A key of some kind, for all corpora or bound to some."""

    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)

    key: str = Field(min_length=1, repr=False)
    kind: KeyKind
    corpora: tuple[str, ...] | None = Field(default=None, min_length=1)


def _local_database() -> str:
    return f"sqlite:///{user_data_path('whowrote', appauthor=False) / 'whowrote.db'}"


class Config(BaseSettings):
    """The service's configuration, from WHOWROTE_ variables."""

    model_config = SettingsConfigDict(
        env_prefix="WHOWROTE_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    database_url: str = Field(default_factory=_local_database, repr=False)
    api_keys: CommaSeparated = Field(default=(), repr=False)
    read_keys: CommaSeparated = Field(default=(), repr=False)
    limited_keys: Annotated[tuple[LimitedKey, ...], NoDecode] = Field(default=(), repr=False)
    allow_anonymous: bool = False
    allowed_hosts: CommaSeparated = ("localhost", "127.0.0.1", "[::1]")

    max_text_characters: PositiveInt = Field(default=20_000_000, le=250_000_000)
    max_request_bytes: PositiveInt = 256 << 20
    max_unpacked_bytes: PositiveInt = 1 << 30
    max_files: PositiveInt = 200_000
    max_nesting: PositiveInt = 3
    max_batch_texts: PositiveInt = 10_000
    max_name_characters: PositiveInt = 500
    max_n: PositiveInt = 32
    max_window: PositiveInt = 1_000_000
    max_queued_jobs: PositiveInt = 20
    max_requests: PositiveInt = 128
    stall_seconds: PositiveFloat = 30.0

    memory_budget_bytes: PositiveInt = 4 << 30
    settle_seconds: NonNegativeFloat = 2.0
    job_lease_seconds: PositiveFloat = 15.0

    @field_validator("api_keys", "read_keys", "allowed_hosts", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        items = tuple(item.strip() for item in value.split(",") if item.strip())
        if not items:
            raise ValueError("it is set, but names nothing")
        return items

    @field_validator("limited_keys", mode="before")
    @classmethod
    def _read_limited_keys(cls, value: object, info: ValidationInfo) -> object:
        if not isinstance(value, str):
            return value
        try:
            entries = TypeAdapter(list[LimitedKey]).validate_json(value)
        except ValidationError:
            entries = []
        if not entries:
            raise ValueError(
                'it should be a JSON list like [{"key": "...", "kind": "read", "corpora": '
                '["novels"]}], in which a kind is full, read or verdict'
            )
        keys = [entry.key for entry in entries]
        others = {*info.data.get("api_keys", ()), *info.data.get("read_keys", ())}
        if len(set(keys) - others) < len(keys):
            raise ValueError("a key stands twice, here or among the other keys. Give it one grant")
        return entries

    @property
    def has_keys(self) -> bool:
        """Whether requests need a key."""
        return bool(self.api_keys or self.read_keys or self.limited_keys)
