"""The client's methods for corpora, their settings and their jobs, and for the service itself."""

from collections.abc import Collection, Mapping
from typing import Any, TypedDict, Unpack

from whowrote.client.asking import Asking
from whowrote.client.bodies import OnProgress, in_path
from whowrote.client.transport import parsed
from whowrote.inputs import given
from whowrote.schemas.answers import Items
from whowrote.schemas.attribution import Calibration
from whowrote.schemas.common import Health
from whowrote.schemas.jobs import Evaluation, Job, Scheme, Space, Tuning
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
    """`/corpora`, `/settings`, `/health` and `/metrics`, and the routes that start and show jobs.

    While a method waits, it calls `progress` with the share done, and Ctrl-C cancels the job.
    """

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
            answer = self._follow(answer, progress)["settings"]
        return parsed(Settings, answer)

    def health(self) -> Health:
        """Fetch the service's version. This raises unless the service and its database answer."""
        return self._answer(Health, "GET", "/health")

    def metrics(self) -> str:
        """Fetch the service's metrics, as Prometheus text."""
        with self._stream("GET", "/metrics") as response:
            return response.read().decode()

    def evaluate(
        self,
        *,
        scheme: Scheme | None = None,
        folds: int | None = None,
        seed: int | None = None,
        test_corpus: str | None = None,
        settings: Settings | Mapping[str, Any] | None = None,
        tune: Space | None = None,
        cues: Cues | None = None,
        as_tuning: bool | None = None,
        progress: OnProgress = None,
    ) -> Evaluation:
        """Measure how often held-out texts get the right author."""
        body = given(
            scheme=scheme,
            folds=folds,
            seed=seed,
            test_corpus=test_corpus,
            settings=settings,
            tune=tune,
            cues=cues,
            as_tuning=as_tuning,
        )
        job = self.request("POST", "/evaluations", body)
        return parsed(Evaluation, self._follow(job, progress))._from(self._origin(body))

    def tune(
        self, space: Space = "all", *, apply: bool = True, progress: OnProgress = None
    ) -> Tuning:
        """Find the settings that suit the corpus, and by default apply them."""
        job = self.request("POST", "/tunings", {"space": space, "apply": apply})
        return parsed(Tuning, self._follow(job, progress))._from(self._origin({"space": space}))

    def calibrate(self, *, progress: OnProgress = None) -> Calibration | None:
        """Bring the probabilities up to date now. None means too few texts to learn them from."""
        rests_on = self._follow(self.request("POST", "/calibrations"), progress)["calibration"]
        return parsed(Calibration, rests_on) if rests_on else None

    def jobs(self) -> Items[Job]:
        """List the corpus's jobs, newest first, without their results."""
        return self._list(Job, "GET", "/jobs")

    def job(self, id: int) -> Job:
        """Fetch a job's progress, and at its end its result or its error."""
        return self._answer(Job, "GET", f"/jobs/{id:d}")

    def cancel_job(self, id: int) -> Job:
        """Cancel a job. One that has ended stays as it is."""
        return self._answer(Job, "DELETE", f"/jobs/{id:d}")
