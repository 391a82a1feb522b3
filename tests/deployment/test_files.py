"""The deployment files, as far as they can be checked without a Docker engine."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from app.config import Config

ROOT = Path(__file__).parents[2]
COMPOSE_FILES = ["docker-compose.yml", "docker-compose.replicas.yml"]


def assert_passes(tool, *arguments):
    program = Path(sys.executable).with_name(tool)
    done = subprocess.run([program, *arguments], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_compose_files_follow_their_schema():
    assert_passes("check-jsonschema", "--builtin-schema", "vendor.compose-spec", *COMPOSE_FILES)


def test_the_dockerfile_passes_its_linter():
    assert_passes("hadolint", "Dockerfile")


@pytest.mark.parametrize("name", COMPOSE_FILES)
def test_compose_publishes_on_loopback_and_sets_only_real_settings(name):
    services = yaml.safe_load((ROOT / name).read_text())["services"]
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert ports == ["127.0.0.1:8000:8000"]
    settings = {f"WHOWROTE_{field.upper()}" for field in Config.model_fields}
    assert set(services["whowrote"]["environment"]) <= settings


@pytest.mark.parametrize("name", ["requirements.txt", "requirements-dev.txt"])
def test_every_dependency_is_pinned(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + (project["optional-dependencies"]["dev"] * ("dev" in name))
    lines = (ROOT / name).read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    versions = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in pins}
    stale = [
        str(need)
        for need in map(Requirement, wanted)
        if versions.get(canonicalize_name(need.name), "0") not in need.specifier
        or canonicalize_name(need.name) not in versions
    ]
    assert not stale, "run `make pins`"
