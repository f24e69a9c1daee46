PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
READY := .venv/.ready
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt

# Byte code is written on first use: for less than pip would compile, and once for all processes.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint docs benchmark mutate lock

demo: $(INSTALLED)
	$(BIN)/divpath max-paths topohub:sndlib/nobel-eu --disks 100 -s Madrid -t Stockholm

# By default the long searches are left out, a quarter of the random instances are drawn, and a
# loop is compiled only where that pays.
ifndef FULL
test: export DIVPATH_COMPILE ?= auto
test: export DIVPATH_TEST_SCALE ?= 0.25
test: SELECTION := -m "not slow"
endif
test: $(READY)
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal $(SELECTION) $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python -m manual

mutate: $(READY)
	$(INSTALL) -e '.[mutate]'
	nice -n 19 $(BIN)/python -m tests.mutation $(ARGS)

benchmark: $(READY)
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "divpath needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv

# The package with what it needs, and then with the tools for tests and docs too.
$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

$(READY): pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	touch $(INSTALLED) $@

# Pins what is installed now. Run it after adding or upgrading a dependency in .venv.
lock:
	$(BIN)/python -m pip list --format=freeze --exclude divpath --exclude pip --exclude setuptools > constraints.txt
