PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard bpmkp/kernels/*.pyx bpmkp/kernels/*.pxd)
PLUGINS := pricers branchers heuristics

.PHONY: install demo test lint clean

install: .venv/installed

.venv/installed: pyproject.toml $(KERNELS)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

demo: install
	$(BIN)/python -m bpmkp solve examples/demo.txt --verbose

test: install
	$(BIN)/python -m pytest -q

# mypy and import-linter read a copy with the plug-in folders where they install.
lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $(KERNELS)
	rm -rf build/lint && mkdir -p build/lint
	cp -R $(wildcard bpmkp benchmarks examples) pyproject.toml build/lint
	cp -R $(PLUGINS) build/lint/bpmkp
	cd build/lint && ../../$(BIN)/mypy --cache-dir ../../.mypy_cache .
	cd build/lint && ../../$(BIN)/lint-imports --no-cache

clean:
	rm -rf .venv build dist *.egg-info bpmkp/kernels/*.so bpmkp/kernels/*.cpp
