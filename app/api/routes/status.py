"""The routes about the service itself: its health, its metrics and its static files."""

import mimetypes
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from app.api.runtime import response_of, run, runtime_of
from whowrote import __version__
from whowrote.schemas.common import Health

router = APIRouter(tags=["Service"])

_STATIC = Path(str(files("app"))) / "web" / "static"
_ANSWER_STYLES = Path(str(files("whowrote"))) / "reports" / "styles"
# Python asks the system, and Windows' registry may call a script plain text, which no browser runs.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".mjs": "text/javascript",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
}


@router.get("/health", response_model=Health)
async def health(request: Request) -> Response:
    """200 once the service can answer and the database does."""
    await run(request, "quick", runtime_of(request).service.check_database)
    return response_of({"status": "ok", "version": __version__})


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
async def metrics(request: Request) -> Response:
    """Prometheus text."""
    return Response(runtime_of(request).metrics.text(), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/", include_in_schema=False)
async def page() -> Response:
    """Serve the web page."""
    return FileResponse(_STATIC / "index.html")


@router.get("/docs", include_in_schema=False)
async def docs() -> Response:
    """Serve the reference of the API."""
    return FileResponse(_STATIC / "docs.html")


def mount_files(app: FastAPI) -> None:
    """Serve the page's files, and Swagger UI's from its package, so /docs needs no other host."""
    for extension, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)
    swagger = find_spec("fastapi_offline")
    if swagger is not None and swagger.origin is not None:
        app.mount("/static/swagger", StaticFiles(directory=Path(swagger.origin).parent / "static"))
    app.mount("/static/answers", StaticFiles(directory=_ANSWER_STYLES))
    app.mount("/static", StaticFiles(directory=_STATIC))
