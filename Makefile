# QGIS's Python is the system's, which may not be the first on PATH.
QGIS_PYTHON := /usr/bin/python3
BIN := .venv/bin
TYPED := build/typing
export QT_QPA_PLATFORM := offscreen
# A file's tests share their costly fixtures, so they stay together. Files start in the order given.
WORKERS ?= auto
SIDE_BY_SIDE := -n $(WORKERS) --dist loadfile --no-loadscope-reorder

.PHONY: field demo test test-long lint test-newest test-conda zip bench docs screenshots run-tools test-tools

run-tools:
	scripts/setup.sh run

test-tools:
	scripts/setup.sh test

demo: run-tools
	rm -rf demo
	$(QGIS_PYTHON) scripts/demo.py demo

# The slowest first, so that no worker is left with one of them at the end.
test: lint
	$(BIN)/python -m pytest -q $(SIDE_BY_SIDE) --doctest-modules \
		tests/desktop/test_*.py tests/plugin tests/core rating_core

test-long:
	WEIR_RATING_LONG=1 $(MAKE) test

# The checks need the checkout under the name that QGIS gives it.
lint: test-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(TYPED) && mkdir -p $(TYPED)/weir_rating
	cp -r __init__.py plugin rating_core $(TYPED)/weir_rating && cp -r scripts/* pyproject.toml $(TYPED)
	cd $(TYPED) && ../../$(BIN)/mypy --cache-dir ../mypy --explicit-package-bases .
	cd $(TYPED) && PYTHONPATH=. ../../$(BIN)/lint-imports --no-cache
	$(BIN)/flake8 __init__.py plugin
	rm -rf build/zip && $(BIN)/python scripts/build_zip.py build/zip
	$(BIN)/python -m zipfile -e build/zip/weir_rating.zip build/zip && $(BIN)/bandit -q -r build/zip

test-newest: test-tools
	scripts/test_newest.sh $(SIDE_BY_SIDE)

test-conda:
	scripts/test_conda.sh $(SIDE_BY_SIDE) tests/plugin

zip:
	@$(QGIS_PYTHON) -c 'import markdown' 2>/dev/null || scripts/setup.sh run
	$(QGIS_PYTHON) scripts/build_zip.py dist

bench: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m benchmarks

docs: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.validation
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.reference
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.concepts
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.verdict_rates

field: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.field "$(FOLDER)"

screenshots: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.screenshots
