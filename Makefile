PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt

.PHONY: run quick test lint benchmark peers kernels chromium

run: .venv/installed
	$(BIN)/greenhaul $(ARGS)

quick: kernels
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile -m "not slow and not browser" $(ARGS)

test: .venv/installed-dev chromium
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev chromium
	$(BIN)/python -m benchmarks $(ARGS)

peers: .venv/installed-benchmark
	$(BIN)/python -m benchmarks.peers $(ARGS)

kernels: .venv/installed-dev
	$(BIN)/python -m tests.kernels

# The system's package where it can be installed without asking, or else Playwright's own download.
chromium: .venv/installed-dev
	@$(BIN)/python tests/browser/chromium.py >/dev/null 2>&1 \
	|| { [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null && apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium fonts-liberation; } \
	|| $(BIN)/python -m playwright install chromium \
	|| true
	@$(BIN)/python tests/browser/chromium.py || echo "Could not install Chromium, so the browser tests cannot run."

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Greenhaul needs Python 3.11 or later. Try: make PYTHON=python3.12 $(MAKECMDGOALS)")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev,samples]'
	@touch $@ .venv/installed

.venv/installed-benchmark: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[benchmark]'
	@touch $@ .venv/installed
