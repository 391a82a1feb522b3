"""The app, put together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI

from app.api.access import Access
from app.api.gate import Gate
from app.api.openapi import complete_openapi
from app.api.problems import handle_errors
from app.api.routes import (
    attribution,
    authors,
    corpora,
    grouping,
    jobs,
    page,
    segmentation,
    sources,
    status,
    texts,
    verification,
)
from app.api.runtime import Runtime
from app.config import Config
from app.service import Service
from whowrote import __version__

_DESCRIPTION = """Says who wrote a text.

Post texts of known authors to `/texts`, then an anonymous one to `/attribute`. The authors come
back ranked by exact CP2D log-probabilities. Every route about texts takes `?corpus=NAME`.
"""


def create_app(config: Config, *, embedded: bool = False) -> FastAPI:
    """Opens and migrates the database. `embedded` is for a command that calls it in process."""
    return app_for(Service(config, embedded=embedded))


def app_for(service: Service) -> FastAPI:
    """Build the ASGI app of a service, which it starts and stops."""
    runtime = Runtime(service)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        service.start()
        try:
            yield
        finally:
            runtime.close()
            service.stop()

    app = FastAPI(
        title="whowrote",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs=None,
        # Its traces would carry paths and error messages, which hold names and texts.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.runtime = runtime
    for routes in (
        attribution,
        verification,
        segmentation,
        status,
        texts,
        sources,
        authors,
        corpora,
        grouping,
        jobs,
        page,
    ):
        app.include_router(routes.router)
    status.mount_files(app)
    handle_errors(app)
    complete_openapi(app)
    access = None if service.embedded else Access(service.config)
    app.add_middleware(Gate, access=access, metrics=runtime.metrics, config=service.config)
    return app
