"""The client's methods for corpora, their settings, and the service itself."""

from collections.abc import Collection, Mapping
from typing import Any, TypedDict, Unpack

from whowrote.client.asking import Asking
from whowrote.client.bodies import in_path
from whowrote.client.following import OnProgress, follow
from whowrote.client.transport import parsed
from whowrote.schemas.answers import Items
from whowrote.schemas.common import Health
from whowrote.schemas.settings import Blend, Settings, Style, Tokens
from whowrote.schemas.texts import Corpus
from whowrote.settings import Base, Cues, Rule


class _Changes(TypedDict, total=False):
    tokens: Tokens | Mapping[str, Any]
    p0: Base
    delta: float
    fragment_size: int | None
    rule: Rule
    blend: Blend | Mapping[str, Any] | None
    style: Style | Mapping[str, Any] | None
    masked_words: Collection[str]
    cues: Cues
    auto_tune: bool


class CorpusMethods(Asking):
    """`/corpora`, `/settings`, `/health` and `/metrics`."""

    def corpora(self) -> Items[Corpus]:
        """List the corpora that this key may use, by name."""
        return self._list(Corpus, "GET", "/corpora")

    def mark_tuned(self, tuned: bool = True) -> Corpus:
        """Say that the corpus's settings come from a tuning, as those of a copy do."""
        return self._answer(Corpus, "PATCH", f"/corpora/{in_path(self.corpus)}", {"tuned": tuned})

    def delete_corpus(self, name: str) -> None:
        """Remove a corpus with its texts, settings and jobs."""
        self.request("DELETE", f"/corpora/{in_path(name)}")

    def settings(self) -> Settings:
        """Fetch the settings that the corpus answers under just now."""
        return self._answer(Settings, "GET", "/settings")

    def change_settings(
        self, *, progress: OnProgress = None, **changes: Unpack[_Changes]
    ) -> Settings:
        """Change some settings, wait until they are in force, and return them all."""
        answer = self.request("PATCH", "/settings", dict(changes))
        if "status" in answer:
            answer = follow(self, answer, progress)["settings"]
        return parsed(Settings, answer)

    def health(self) -> Health:
        """Fetch the service's version. This raises unless the service and its database answer."""
        return self._answer(Health, "GET", "/health")

    def metrics(self) -> str:
        """Fetch the service's metrics, as Prometheus text."""
        with self._stream("GET", "/metrics") as response:
            return response.read().decode()
