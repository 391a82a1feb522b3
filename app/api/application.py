"""The app, put together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

from app import __version__
from app.api.access import Access
from app.api.gate import Gate
from app.api.openapi import complete_openapi
from app.api.problems import handle_errors
from app.api.routes import attribution, authors, corpora, jobs, service, texts
from app.api.runtime import Runtime
from app.config import Config
from app.corpora.service import Service

_DESCRIPTION = """Says who wrote a text.

Post texts of known authors to `/texts`, then an anonymous one to `/attribute`. The authors come
back ranked by exact CP2D log-probabilities. Every route about texts takes `?corpus=NAME`.
"""


def create_app(config: Config, *, embedded: bool = False) -> FastAPI:
    """Opens and migrates the database. `embedded` is for a command that calls it in process."""
    runtime = Runtime(Service(config, embedded=embedded))

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        runtime.service.start()
        try:
            yield
        finally:
            runtime.close()
            runtime.service.stop()

    app = FastAPI(
        title="whowrote",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.runtime = runtime
    for routes in (attribution, service, texts, authors, corpora, jobs):
        app.include_router(routes.router)
    service.mount_files(app)
    handle_errors(app)
    complete_openapi(app)
    access = None if embedded else Access(config)
    app.add_middleware(
        Gate, access=access, metrics=runtime.metrics, most_requests=config.max_requests
    )
    return app
