PYTHON ?= python3
CORES ?= all
SEED ?= 4
SIZE ?= 1000
BIN := .venv/bin
# pip compiles bytecode, without which every import takes twice as long.
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run install test test-lowest test-snakemake test-slurm lint docs benchmark mutants

run: install
	$(BIN)/snakemake --cores $(CORES)

install: .venv/installed

test: .venv/installed-test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup

test-lowest: .venv-lowest/installed
	.venv-lowest/bin/pytest --numprocesses 2 --dist loadgroup $(ARGS)

# The workflow's tests on the lowest and the newest Snakemake, with the other libraries of .venv.
# The pinned release is left to `make test`.
OTHER := .venv-snakemake/bin/python
PACKAGES := -c 'import sysconfig; print(sysconfig.get_path("purelib"))'
WORKFLOW_TESTS := $(addprefix tests/workflow/test_,module.py reruns.py interruptions.py)
test-snakemake: .venv/installed-test
	$(PYTHON) -m venv --clear .venv-snakemake
	$(BIN)/python $(PACKAGES) > "$$($(OTHER) $(PACKAGES))/others.pth"
	for version in $$(grep '^snakemake==' constraints-lowest.txt) 'snakemake<10'; do \
	    $(OTHER) -m pip install --quiet --upgrade --editable . "$$version" || exit; \
	    found=$$($(OTHER) -m snakemake --version) && echo "Snakemake $$found"; \
	    grep -qx "snakemake==$$found" constraints.txt || \
	    $(OTHER) -m pytest --quiet --numprocesses 2 --dist loadgroup $(WORKFLOW_TESTS) || exit; \
	done

test-slurm: .venv/installed-test
	$(INSTALL) --editable '.[slurm]'
	tests/start-slurm
	$(BIN)/pytest -m slurm

benchmark: install
	$(BIN)/python benchmarks/run.py $(ARGS)

mutants: .venv/installed-mutants
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python tests/mutants.py --seed $(SEED) --size $(SIZE) $(ARGS)

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint
	$(BIN)/lint-imports

docs: .venv/installed-docs
	$(BIN)/python docs/generate.py
	$(BIN)/mkdocs build --strict

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mitransfer needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/installed-test: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[test,deep]'
	touch .venv/installed $@

.venv/installed-docs: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[docs]'
	touch .venv/installed $@

.venv/installed-mutants: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[test,deep,mutants]'
	touch .venv/installed .venv/installed-test $@

.venv-lowest/installed: pyproject.toml constraints-lowest.txt
	$(PYTHON) -m venv .venv-lowest
	.venv-lowest/bin/python -m pip install --quiet --constraint constraints-lowest.txt --editable '.[test,deep]'
	touch $@
