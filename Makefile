# QGIS's Python is the system's, which may not be the first on PATH.
QGIS_PYTHON := /usr/bin/python3
BIN := .venv/bin
TYPED := build/typing
export QT_QPA_PLATFORM := offscreen

.PHONY: field demo test lint test-newest test-trixie zip bench docs screenshots run-tools test-tools

run-tools:
	scripts/setup.sh run

test-tools:
	scripts/setup.sh test

demo: run-tools
	rm -rf demo
	$(QGIS_PYTHON) scripts/demo.py demo

test: lint
	$(BIN)/python -m pytest -q --doctest-modules rating_core tests/core tests/plugin tests/desktop/test_*.py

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
	scripts/test_newest.sh

test-trixie:
	scripts/in_trixie.sh make test

zip:
	@$(QGIS_PYTHON) -c 'import markdown' 2>/dev/null || scripts/setup.sh run
	$(QGIS_PYTHON) scripts/build_zip.py dist

bench: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m benchmarks

docs: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.validation
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.reference
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.verdict_rates

field: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.field "$(FOLDER)"

screenshots: test-tools
	PYTHONPATH=.:tests:scripts $(BIN)/python -m manual.screenshots
