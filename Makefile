# Needs the Python that .python-version names, or a later one. Everything is installed into .venv.
PYTHON_VERSION := $(shell cat .python-version)
PYTHON ?= $(shell command -v python$(PYTHON_VERSION) || echo python3)
HOST ?= 127.0.0.1
PORT ?= 8000
DATA ?= ../shared/data

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PIN := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version $(PYTHON_VERSION) \
	--no-annotate --custom-compile-command "make pins"
KERNELS := $(shell grep -rlE --include='*.py' 'numba|_native\.kernel' whowrote)

# The tests start many processes, which would each compile our modules again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install install-dev test test-installations lint format pins clean

run: install
	$(BIN)/whowrote serve --host $(HOST) --port $(PORT)

install: .venv/installed .venv/compiled

install-dev: .venv/installed-dev .venv/compiled

test: install-dev
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile -ra $(TESTS)

test-installations: install-dev
	WHOWROTE_TEST_DATA="$(abspath $(DATA))" $(BIN)/python -m pytest --numprocesses 2 --dist loadfile -ra \
		tests/deployment/check_packages.py tests/deployment/check_image.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	@if command -v hadolint >/dev/null; then hadolint Dockerfile; fi

format: .venv/installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

# Keeps the versions that still fit. `make pins UPGRADE=--upgrade` takes the newest.
pins: .venv/installed-dev
	$(PIN) $(UPGRADE) --output-file requirements.txt
	$(PIN) $(UPGRADE) --extra dev --constraints requirements.txt --output-file requirements-dev.txt

clean:
	rm -rf .venv build dist

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing into .venv"
	$(INSTALL) --constraint requirements.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml requirements-dev.txt .venv/installed
	$(INSTALL) --constraint requirements-dev.txt --editable '.[dev]'
	@touch $@

.venv/compiled: $(KERNELS) requirements.txt | .venv/installed
	@echo "Compiling the kernels: a minute or two, once"
	$(BIN)/python -m whowrote.warmup
	@touch $@
