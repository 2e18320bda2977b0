PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench kernels

demo: .venv/has-base
	$(BIN)/seqalloc solve examples/garden-club.json --agent Greta

test: kernels
	$(BIN)/python -m pytest -q -n 2

kernels: .venv/has-dev
	$(BIN)/python -m seqalloc.engine.native.build

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks.compare $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
