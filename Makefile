PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo test lint test-pico bench bench-sim

demo: $(VENV)/.with-base
	@$(BIN)/backlit sim bd81a24 --script examples/demo.txt

test: $(VENV)/.with-test
	$(BIN)/pytest -q -n auto

test-pico: $(VENV)/.with-test $(VENV)/.with-pico
	$(BIN)/pytest -q pico_tests

bench: $(VENV)/.with-test $(VENV)/.with-pico
	$(BIN)/python -m benchmarks.pico_bench

lint: $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	@touch $@
