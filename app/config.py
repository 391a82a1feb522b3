"""The service's settings, each from the environment variable WHOWROTE_<NAME>."""

from typing import Annotated

from platformdirs import user_data_path
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

CommaSeparated = Annotated[tuple[str, ...], NoDecode]


def _local_database() -> str:
    return f"sqlite:///{user_data_path('whowrote', appauthor=False) / 'whowrote.db'}"


class Config(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="WHOWROTE_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    database_url: str = Field(default_factory=_local_database, repr=False)
    api_keys: CommaSeparated = Field(default=(), repr=False)
    read_keys: CommaSeparated = Field(default=(), repr=False)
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

    @property
    def has_keys(self) -> bool:
        return bool(self.api_keys or self.read_keys)
