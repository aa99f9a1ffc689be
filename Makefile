PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
RUST := Cargo.toml Cargo.lock $(shell find rust -name '*.rs' -o -name Cargo.toml)
PLUGINS := $(wildcard plugins/*)
EXTRAS := cluster,formats,web
LOWEST := $(CURDIR)/.venv/lowest
JOBS ?= auto
export PATH := $(BIN):$(PATH)

.PHONY: demo test test-quick test-lowest lint docs bench wheel wheel-check

demo: .venv/.built
	$(BIN)/hullslam run examples/ship.toml -o build/demo
	$(BIN)/hullslam seaway examples/ship.toml -o build/demo-seaway

test: .venv/.tools
	cargo test --release --workspace --locked
	$(BIN)/pytest -n $(JOBS)

test-quick: .venv/.tools
	$(BIN)/pytest -n $(JOBS) -m 'not slow'

# The tests again, with every dependency at the lower bound that pyproject.toml gives it.
test-lowest: wheel
	rm -rf $(LOWEST)
	$(PYTHON) -m venv $(LOWEST)
	$(PYTHON) .ci/lower-bounds.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet 'pip>=25.1'
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/constraints.txt --group test \
		"$$(ls dist/*.whl)[$(EXTRAS)]" $(PLUGINS:%=./%)
	PATH=$(LOWEST)/bin:$$PATH $(LOWEST)/bin/pytest -n $(JOBS) $(TESTS)

docs: .venv/.tools
	$(BIN)/mkdocs build --strict

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings

# BENCH picks some, as in `make bench BENCH="-k 'not calculix'"`.
bench: .venv/.tools
	env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE $(BIN)/pytest tests/benchmarks $(BENCH)

wheel: .venv/.built
	rm -rf dist
	$(BIN)/maturin build --out dist

wheel-check: wheel
	PYTHON=$(PYTHON) .ci/try-install dist/*.whl

.venv/.created:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet 'pip>=25.1' 'maturin>=1.9,<2'
	touch $@

.venv/.built: .venv/.created pyproject.toml $(RUST)
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[$(EXTRAS)]"
	touch $@

.venv/.tools: .venv/.built $(PLUGINS:%=%/pyproject.toml)
	$(BIN)/pip install --quiet --group dev $(PLUGINS:%=--editable %)
	touch $@
