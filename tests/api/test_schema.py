"""Generated requests against the service's own OpenAPI document."""

import subprocess
import sys

from tests.prose import library
from tests.servers import Corpus

CHECKS = (
    "not_a_server_error,status_code_conformance,"
    "content_type_conformance,response_schema_conformance"
)


def test_no_request_gets_a_500_or_an_answer_outside_the_schema(serve, sqlite_url, tmp_path):
    server = serve(sqlite_url, max_queued_jobs=100_000)
    Corpus(server.client, "default").add(library(["Austen", "Birch"]))
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"]
    options = [
        "--seed",
        "1",
        "--max-examples",
        "25",
        "--checks",
        CHECKS,
        "--phases",
        "examples,coverage,fuzzing",
    ]
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr
    assert '"level":"error"' not in server.log
