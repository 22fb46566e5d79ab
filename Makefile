PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: demo test lint bench mutate fuzz

demo: $(READY)
	$(BIN)/lockwright plan example:loop

test: $(READY)
	$(BIN)/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m compileall -q engine
	for benchmark in tests/benchmarks/bench_*.py; do PYTHONPATH=tests $(BIN)/python $$benchmark || exit 1; done

mutate: $(READY)
	$(BIN)/python tests/mutation/mutate_rules.py

fuzz: $(READY)
	PYTHONPATH=tests $(BIN)/python -m robustness.fuzzing
	PYTHONPATH=tests $(BIN)/python -m robustness.oversized

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
