"""One process's share of the service: its database, its corpora in memory and its threads."""

from app.config import Config
from app.corpora.registry import DEFAULT_CORPUS, Registry
from app.jobs.queue import Jobs
from app.jobs.refit import Refitter
from app.jobs.runner import Runner
from app.jobs.upkeep import Upkeep
from app.store import corpora
from app.store.database import Database
from app.store.migrating import migrate


class Service:
    """The database, the corpora in memory, and the threads that run jobs and learn.

    `embedded` is for one command's work: nothing is prepared for requests that won't come.
    """

    def __init__(self, config: Config, *, embedded: bool = False) -> None:
        self.config = config
        self.embedded = embedded
        self._database = Database(config.database_url)
        try:
            migrate(self._database)
        except BaseException:
            self._database.close()
            raise
        self.registry = Registry(
            self._database,
            config.memory_budget_bytes,
            is_strict="memory_budget_bytes" in config.model_fields_set,
        )
        self.runner = Runner(self.registry, config.job_lease_seconds, only_own=embedded)
        self.jobs = Jobs(self.registry, self.runner, config.max_queued_jobs)
        self.refitter = Refitter(
            self.registry,
            config.settle_seconds,
            self.jobs.rebuild_if_outdated,
            self.jobs.tune_if_due,
        )
        self._upkeep = Upkeep(self.registry)

    def preload(self) -> bool:
        """Begin to load the corpus that was written last, and return whether any has texts.

        That one is the likeliest to be asked.
        """
        with self._database.autocommit() as connection:
            name = corpora.last_written(connection)
        self.registry.load_meanwhile(name or DEFAULT_CORPUS)
        return name is not None

    def start(self) -> None:
        """Start the background threads."""
        if not self.embedded:
            self.refitter.start()
            self._upkeep.start()
        self.runner.start()

    def stop(self) -> None:
        """Hand unfinished jobs back, stop the threads and close the database."""
        self.refitter.stop()
        self.runner.stop()
        self._upkeep.stop()
        self._database.close()

    def check_database(self) -> None:
        """Raise unless the database answers a query."""
        with self._database.autocommit() as connection:
            self.registry.require(connection, DEFAULT_CORPUS)
