PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test lint bench pins messages

# Where Python is told to write no bytecode, every command would compile the project again.
install: .venv/.installed
	@$(BIN)/python -m compileall -q atr maestras reclamaciones

# The pins are complete; --no-deps keeps gestionatr, which only development needs, from pulling lxml back to 4.9.
.venv/.installed: requirements.txt requirements-dev.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements-dev.txt
	touch $@

demo: install
	$(BIN)/python manage.py demo

test: install
	$(BIN)/python -m pytest -n auto --dist loadgroup

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run

bench: install
	$(BIN)/python -m bench $(ARGS)

pins:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --extra dev -c requirements.txt pyproject.toml -o requirements-dev.txt

messages:
	for po in atr/sitio/idiomas/es/LC_MESSAGES/*.po; do msgfmt -o $${po%.po}.mo $$po; done
