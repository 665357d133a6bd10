PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install -qq --disable-pip-version-check
KERNELS := $(wildcard bpmkp/kernels/*/*.pyx bpmkp/kernels/*/*.pxd bpmkp/kernels/*/*.pxi)
HEADERS := $(wildcard bpmkp/kernels/*/*.h)
PLUGINS := pricers branchers heuristics
# These check the page's scripts. Only `make lint` needs them, and Node.js.
NODE_TOOLS := @biomejs/biome@2.6.11 typescript@5.9.3
NODE_BIN := .venv/node/node_modules/.bin

.PHONY: install demo test lint distributions lowest portable sanitize clean

install: .venv/compiled
	@$(BIN)/python -m compileall -q bpmkp $(PLUGINS)

# With Cython installed after the build, its newer files would have every kernel compiled again.
.venv/installed: pyproject.toml setup.py
	@echo "Installing into .venv; compiling the kernels takes about a minute." >&2
	@test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@$(INSTALL) --upgrade setuptools cython
	@$(INSTALL) --no-build-isolation --editable ".[dev]"
	@touch $@

# Only the kernels that have changed since.
.venv/compiled: .venv/installed $(KERNELS) $(HEADERS)
	@$(BIN)/python setup.py --quiet build_ext --build-lib .
	@touch $@

.venv/node/installed: Makefile | .venv/installed
	@command -v npm > /dev/null || { echo "make lint needs Node.js and npm." >&2; exit 1; }
	@mkdir -p $(@D) && npm install --silent --no-package-lock --prefix $(@D) $(NODE_TOOLS)
	@touch $@

demo: install
	$(BIN)/python -m bpmkp solve examples/demo.txt --verbose

test: install
	$(BIN)/python -m pytest -q -rfEs --numprocesses auto --maxprocesses 8 --dist worksteal

# mypy and import-linter read a copy with the plug-in folders where they install.
lint: install .venv/node/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $(KERNELS)
	$(NODE_BIN)/biome ci --error-on-warnings
	$(NODE_BIN)/tsc
	rm -rf build/lint && mkdir -p build/lint
	cp -R $(wildcard bpmkp benchmarks examples) pyproject.toml build/lint
	cp -R $(PLUGINS) build/lint/bpmkp
	cd build/lint && ../../$(BIN)/mypy --cache-dir ../../.mypy_cache .
	cd build/lint && ../../$(BIN)/lint-imports --no-cache

distributions: install
	.ci/distributions wheel sdist git

lowest:
	.ci/lowest

portable: install
	.ci/portable

sanitize: install
	.ci/sanitize

clean:
	rm -rf .venv build dist *.egg-info
	find bpmkp/kernels \( -name '*.so' -o -name '*.cpp' \) -delete
