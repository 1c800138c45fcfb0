# Each target sets up the environment that it needs. PYTHON must be 3.11 or later.
PYTHON ?= python3
# ROSS 3.1 needs a newer Python than Spinward does.
ROSS_PYTHON ?= python3.13
BIN := .venv/bin
# NGSolve has no wheel for some platforms, such as Linux on ARM.
NO_FEM := echo "NGSolve could not be installed, so the tests that need it will be skipped."

.PHONY: demo test test-lowest lint docs benchmark

demo: .venv/.installed
	$(BIN)/spinward demo

test: .venv/.installed-dev
	$(BIN)/python -m compileall -q spinward
	$(BIN)/python -m pytest -n auto --dist worksteal

# pip cannot resolve to the lowest versions, so uv installs them, afresh each time.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/python -m pip install --quiet uv
	.venv-lowest/bin/uv pip install --quiet --python .venv-lowest/bin/python \
		--resolution lowest-direct --editable ".[dev]"
	.venv-lowest/bin/spinward demo --out .venv-lowest/demo
	.venv-lowest/bin/uv pip install --quiet --python .venv-lowest/bin/python \
		--resolution lowest-direct --editable ".[dev,fem]" || $(NO_FEM)
	.venv-lowest/bin/python -m pytest -n auto --dist worksteal

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.installed
	$(BIN)/python docs/write_reference.py

benchmark: .venv/.installed-dev .venv-ross/.installed
	$(BIN)/python -m benchmarks.speed .venv-ross/bin/python

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	$(BIN)/python -m pip install --quiet --only-binary ngsolve --editable ".[fem]" || $(NO_FEM)
	touch $@ .venv/.installed

.venv-ross/.installed:
	$(ROSS_PYTHON) -m venv .venv-ross
	.venv-ross/bin/python -m pip install --quiet "ross-rotordynamics==3.1.*"
	touch $@
