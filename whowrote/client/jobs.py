"""The client's methods that start jobs and wait for their results."""

from collections.abc import Mapping
from typing import Any

from whowrote.client.asking import Asking
from whowrote.client.following import OnProgress, follow
from whowrote.client.transport import parsed
from whowrote.inputs import given
from whowrote.schemas.answers import Items
from whowrote.schemas.attribution import Calibration
from whowrote.schemas.jobs import Evaluation, Job, Scheme, Space, Tuning
from whowrote.schemas.settings import Settings
from whowrote.settings import Cues


class JobMethods(Asking):
    """Evaluations, tunings and calibrations, and the routes under `/jobs`.

    While a method waits, it calls `progress` with the share done, and Ctrl-C cancels the job.
    """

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
        return parsed(Evaluation, follow(self, job, progress))._from(self._origin(body))

    def tune(
        self, space: Space = "all", *, apply: bool = True, progress: OnProgress = None
    ) -> Tuning:
        """Find the settings that suit the corpus, and by default apply them."""
        job = self.request("POST", "/tunings", {"space": space, "apply": apply})
        return parsed(Tuning, follow(self, job, progress))._from(self._origin({"space": space}))

    def calibrate(self, *, progress: OnProgress = None) -> Calibration | None:
        """Bring the probabilities up to date now. None means too few texts to learn them from."""
        rests_on = follow(self, self.request("POST", "/calibrations"), progress)["calibration"]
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
