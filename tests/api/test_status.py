"""The routes about the service itself."""

import mimetypes

import pytest
from fastapi import FastAPI
from starlette.responses import FileResponse

from app.api.application import create_app
from app.api.routes.status import mount_files
from app.config import Config


def test_health_answers_head_and_any_host(server):
    for path in ("/health", "/", "/docs"):
        answer = server.client.head(path)
        assert (answer.status_code, answer.content) == (200, b"")
    assert server.client.get("/health", headers={"host": "10.0.0.7:8000"}).status_code == 200


def test_a_script_is_a_script_whatever_the_system_says():
    mimetypes.add_type("text/plain", ".js")  # as Windows' registry may
    mount_files(FastAPI())
    assert FileResponse("main.js").media_type == "text/javascript"


def test_each_problem_has_an_example_of_its_own_status(server):
    responses = server.client.get("/openapi.json").json()["paths"]["/texts"]["post"]["responses"]
    for key, status in (("4XX", 404), ("503", 503), ("507", 507)):
        assert responses[key]["content"]["application/problem+json"]["example"]["status"] == status


@pytest.mark.filterwarnings("error::fastapi.exceptions.FastAPIDeprecationWarning")
def test_the_app_is_built_without_a_warning_for_the_command_to_show(sqlite_url):
    app = create_app(Config(database_url=sqlite_url), embedded=True)
    app.state.runtime.service.stop()
    assert "/attribute" in app.openapi()["paths"]
