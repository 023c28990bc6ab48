# make        builds every result; ARGS go to Snakemake, as in ARGS="--config source=synthetic"
# make test   lints, builds the manual, runs the workflow on config/quick.yaml, and runs the tests
# make docs   builds the manual into build/manual/; a broken link or anchor fails it
# make train  trains the network of `neural` again; see docs/neural.md
PYTHON ?= python3
BIN := .venv/bin
# Many containers set this. Every job would then compile what it imports anew.
unexport PYTHONDONTWRITEBYTECODE

# Tests never reach the internet, and they leave the results of `make` alone.
TEST_SOURCE := $(if $(PHYSIONET_MIRROR),physionet,synthetic)
QUICK := --configfile config/quick.yaml --config results_dir=results/quick source=$(TEST_SOURCE)

# The logger is the plug-in in workflow/. Snakemake looks at every input again once in each span of
# its limit on submissions, so the usual 100 a second are spread over 5 s.
RUN := PYTHONPATH=workflow$(if $(PYTHONPATH),:$(PYTHONPATH)) $(BIN)/snakemake --max-jobs-per-timespan 500/5s
QUIET := --logger progress --quiet rules

.PHONY: all train test lint docs quick format pins platforms

# .venv is made anew if its Python is gone, or is not the one asked for. A finished .venv is kept
# when no PYTHON is named.
IDENTIFY := -c 'import sys; print(sys.base_prefix, sys.version)' 2>/dev/null
HAVE := $(shell $(BIN)/python $(IDENTIFY))
KEEP := $(and $(HAVE),$(filter file,$(origin PYTHON)),$(wildcard .venv/.workflow))
ifneq ($(HAVE),$(if $(KEEP),$(HAVE),$(or $(shell $(PYTHON) $(IDENTIFY)),none)))
.PHONY: $(BIN)/pip .venv/.workflow .venv/.dev
endif

all: .venv/.workflow
	$(RUN) --cores all $(ARGS) $(QUIET)

# The two settings stop glibc from returning memory after each step, which costs a sixth of the time.
train: .venv/.workflow
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[train]'
	MALLOC_TRIM_THRESHOLD_=2000000000 MALLOC_MMAP_THRESHOLD_=1000000000 \
		$(RUN) --cores 1 $(ARGS) $(QUIET) -- train

test: lint docs quick
	STEADYTRACE_RESULTS=results/quick/$(TEST_SOURCE) $(BIN)/pytest -n auto --dist loadfile --no-loadscope-reorder

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint $(QUICK)
	$(BIN)/mypy

docs: .venv/.dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	@echo "The manual is build/manual/index.html"

quick: .venv/.dev
	$(RUN) --cores all $(QUIET) $(QUICK)

format: .venv/.dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv --clear .venv

.venv/.workflow: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[workflow,formats]'
	touch $@

# Most of these packages' files are never imported, so compiling them all would waste a minute.
.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[workflow,formats,dev,docs]'
	touch .venv/.workflow $@

# After upgrading packages in .venv, record their versions.
pins:
	$(BIN)/python .ci/pins.py write

# Do the pins resolve, without a compiler, on every Python and platform that is promised?
platforms: .venv/.dev
	$(BIN)/python .ci/pins.py check
