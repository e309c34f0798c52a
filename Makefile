# Every target first creates the virtual environment and builds the package, if it needs to.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(wildcard tsmodels/_kernels/*.pyx tsmodels/_kernels/*.pxd)

.PHONY: demo test test-checked test-packages lint bench install clean

demo: $(VENV)/.built
	@$(BIN)/python examples/airline.py

test: $(VENV)/.with-test
	$(BIN)/python -m pytest

# The same tests on a copy with bounds-checked kernels, and on the older pandas.
test-checked:
	rm -rf build/checked && mkdir -p build/checked
	git ls-files --cached --others --exclude-standard | tar -cf - -T - | tar -xf - -C build/checked
	$(PYTHON) -m venv .venv-checked
	TSMODELS_CHECKED=1 .venv-checked/bin/python -m pip install --quiet --disable-pip-version-check \
		--editable "build/checked[test]" "pandas<3"
	cd build/checked && ../../.venv-checked/bin/python -m pytest

# A wheel, an sdist and a git URL, each installed afresh outside the checkout.
test-packages:
	PYTHON=$(PYTHON) bash .ci/packages

lint: $(VENV)/.with-test $(VENV)/.with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The peers pin an older pandas, so they get an environment of their own.
bench:
	$(MAKE) VENV=.venv-bench .venv-bench/.with-bench
	.venv-bench/bin/python benchmarks/run_all.py $(ONLY)

install: $(VENV)/.built

clean:
	rm -rf .venv .venv-* build *.egg-info tsmodels/_kernels/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	@echo "Installing tsmodels into $(VENV). Compiling takes about a minute."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

# An extra's packages alone, so that the kernels are not compiled again.
$(VENV)/.with-%: $(VENV)/.built
	@$(BIN)/python -c "import tomllib; extras = tomllib.load(open('pyproject.toml', 'rb'))\
	['project']['optional-dependencies']; print(*extras['$*'], sep='\n')" > $@.txt
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement $@.txt
	@touch $@
