PYTHON ?= python3
VENV ?= .venv
PORT ?= 5000
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
# The tests start Python hundreds of times, and it may be set to keep no bytecode by itself.
PYTEST := $(BIN)/python -m compileall -q mec_experiments && \
	$(BIN)/python -m pytest --dist loadgroup --no-loadscope-reorder
# ARGS goes to the shell as it was typed, so make must not expand a $ in it.
unexport ARGS

.DEFAULT_GOAL := help
.PHONY: help install sweep paper benchmark ui test test-slow test-all lint bench docs lock

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-9s %s\n", $$1, $$2 }' Makefile

# The other targets do not wait for this: each compiles only what it runs.
install: $(VENV)/.base ## Set up .venv with mec-sweep, mec-rank, mec-report, mec-cache and mec-ui, and compile
	@$(BIN)/python -m mec_experiments.cli.precompile

sweep: $(VENV)/.base ## Run a sweep: ARGS="key=value ..." CLUSTER=local|existing|slurm
	@$(BIN)/mec-sweep $(if $(CLUSTER),cluster=$(CLUSTER)) $(value ARGS)

paper: $(VENV)/.base ## Make every table and figure of the paper: ARGS="key=value ..."
	@$(BIN)/python -m mec_experiments.cli.paper $(if $(CLUSTER),cluster=$(CLUSTER)) $(value ARGS)

benchmark: $(VENV)/.base ## Rank all centralities on many networks: ARGS="key=value ..."
	@$(BIN)/mec-sweep experiment=benchmark $(if $(CLUSTER),cluster=$(CLUSTER)) $(value ARGS)

ui: $(VENV)/.base ## Serve the MLflow UI on loopback: PORT=5000
	@$(BIN)/python -m mec_experiments.cli.ui $(PORT)

test: $(VENV)/.dev ## Run the quick tests: ARGS="pytest's arguments"
	$(PYTEST) --numprocesses 2 -m "not slow" $(value ARGS)

# These often wait for a server or a node, so a third process keeps two cores busy.
test-slow: $(VENV)/.dev ## Run the others: clusters, browsers, S3 and published results
	$(PYTEST) --numprocesses 3 -m slow $(value ARGS)

test-all: $(VENV)/.dev ## Run the quick and the slow tests
	$(PYTEST) --numprocesses 3 $(value ARGS)

lint: $(VENV)/.dev ## Check style, types and the layers of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench ## Measure against the peers: ARGS="benchmark ..."
	@$(BIN)/python -m tests.benchmarks $(value ARGS)

docs: $(VENV)/.base ## Generate docs/reference.md, and draw the manual's pictures
	$(BIN)/python docs/scripts/reference.py
	$(BIN)/python docs/scripts/pictures.py

lock: ## Pin the dependencies anew (needs uv)
	uv pip compile pyproject.toml $(LOCK) --extra dev --output-file requirements/dev.txt
	uv pip compile pyproject.toml $(LOCK) --constraint requirements/dev.txt --output-file requirements/base.txt

LOCK := --universal --python-version 3.11 --no-header --no-annotate --no-python-downloads --quiet

$(VENV)/.base: pyproject.toml requirements/base.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 14) else "Python 3.11 to 3.13 is needed. Name one, as in: make PYTHON=python3.12 sweep")'
	@echo "Setting up $(VENV), which takes a few minutes the first time." >&2
	@test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	@$(PIP) install --no-deps --requirement requirements/base.txt
	@$(PIP) install --no-deps --editable .
	@touch $@

$(VENV)/.dev: $(VENV)/.base requirements/dev.txt
	@$(PIP) install --no-deps --requirement requirements/dev.txt
	@touch $@

$(VENV)/.bench: $(VENV)/.base
	@echo "Installing the peers. PyNetIM compiles for a few minutes." >&2
	@$(PIP) install --constraint requirements/base.txt --editable '.[bench]'
	@touch $@
