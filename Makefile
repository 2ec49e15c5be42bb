PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SITE ?= jackson

.PHONY: demo test test-all campaign coverage coverage-report lint bench docs clean

demo: $(VENV)/.runtime
	@exec $(BIN)/wayside demo $(SITE)

test: $(VENV)/.dev
	$(BIN)/pytest -n 4 --dist loadgroup -m "not slow"

test-all: $(VENV)/.dev
	$(BIN)/pytest -n 4 --dist loadgroup

campaign: $(VENV)/.dev
	$(BIN)/python -m tests.protocols.campaign

coverage: $(VENV)/.dev
	rm -rf .coverage-data
	COVERAGE_PROCESS_START="$(CURDIR)/pyproject.toml" $(MAKE) test
	$(MAKE) coverage-report

coverage-report: $(VENV)/.dev
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks

docs: $(VENV)/.runtime
	$(BIN)/python docs/generate.py
	$(BIN)/wayside schema schemas

clean:
	rm -rf $(VENV) build dist .coverage-data

$(VENV)/.runtime: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	$(BIN)/python -m compileall -q runtime
	touch $@

$(VENV)/.dev: $(VENV)/.runtime
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@
