# Every target sets up what it needs, in .venv. It takes Python 3.10 or later and a C++17 compiler.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
PIP := $(BIN)/python -m pip install --quiet
NATIVE := $(shell find ext -type f) setup.py pyproject.toml

.PHONY: install demo test test-oldest test-arm lint data speed benchmarks sanitize fuzz check-sdist clean

install: .venv/.built

demo: install
	SBC_OFFLINE=1 $(BIN)/sbc bench --config demo --out build/demo

test: .venv/.extra-test
	$(BIN)/pytest -n auto --maxprocesses 8

# The reader's tests against the oldest version of each dependency that pyproject.toml allows.
test-oldest: .venv/.built
	$(PYTHON) -m venv build/oldest
	$(BIN)/python .ci/extra.py --oldest formats > build/oldest/pins.txt
	build/oldest/bin/pip install --quiet --no-compile -r build/oldest/pins.txt pytest pytest-xdist xlwt
	PYTHONPATH=$(CURDIR) build/oldest/bin/pytest -n auto --maxprocesses 8 tests/graph tests/table \
		$(addprefix tests/io/test_,formats.py exports.py folder.py receipt.py published.py)

ARM_CXX ?= aarch64-linux-gnu-g++
ARM_RUN ?= qemu-aarch64
test-arm:
	mkdir -p build/arm
	$(ARM_CXX) -std=c++17 -O2 -static -Iext -o build/arm/check tests/native/check_engine.cpp ext/engine/bindings/*.cpp
	$(ARM_RUN) build/arm/check

lint: .venv/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint ext
	clang-format --dry-run --Werror $(filter %.hpp %.cpp,$(NATIVE)) tests/native/*.cpp
	$(BIN)/python .ci/includes.py
	$(BIN)/mypy
	$(BIN)/lint-imports

# The real graphs for the tests and benchmarks. SBC_TEST_DATA may name a folder of them instead.
data: install
	$(BIN)/sbc fetch senate house astro bonanza review drugs

# SECTIONS picks a part, as in: make speed SECTIONS=suite
speed: install
	$(BIN)/python benchmarks/speed.py $(SECTIONS)

benchmarks: .venv/.extra-test
	for script in cliffs read_speed analyses coverage groups_and_camps projections decisions long_runs; do \
		$(BIN)/python benchmarks/$$script.py || exit 1; done

# A copy of the package with bounds checks, AddressSanitizer and UBSan. It needs GCC on Linux.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-wrapv -g1
SANITIZED := cd build/sanitized && ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$(g++ -print-file-name=libasan.so) $$(g++ -print-file-name=libstdc++.so)"
SANITIZED_PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 8 --capture=sys

build/sanitized/.built: $(NATIVE) | .venv/.extra-test
	rm -rf $(@D) && mkdir -p $(@D)/sbc/_native && cp -r ext setup.py $(@D)
	$(PIP) cython setuptools
	cd $(@D) && SBC_CHECKED=1 CC=gcc CXX=g++ CXXFLAGS="$(SANITIZERS)" LDFLAGS="$(SANITIZERS)" \
		$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

sanitize fuzz: build/sanitized/.built
	tar c --exclude '*.so' sbc tests benchmarks configs examples datasets.yaml pyproject.toml | tar x -C build/sanitized
	$(SANITIZED) $($@_SETTINGS) $(SANITIZED_PYTEST) $($@_TESTS)

sanitize_TESTS := tests/counting/test_algorithms.py tests/counting/test_kernels.py \
	tests/counting/test_planning.py tests/analysis tests/io/test_files.py tests/graph
fuzz_TESTS := tests/io/test_splitter.py
fuzz_SETTINGS := SBC_FUZZ_ROUNDS=3000

# Installs the source distribution in a clean environment, and runs it away from the checkout.
check-sdist:
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; cd "$$away"; mkdir source; \
	git -C $(CURDIR) ls-files | tar c -C $(CURDIR) -T - | tar x -C source; \
	$(PYTHON) -m venv env; env/bin/pip install --quiet build; \
	env/bin/python -m build --sdist --outdir . source > /dev/null; rm -rf source; \
	SBC_OPTIMIZATION=-O0 env/bin/pip install --quiet --no-compile *.tar.gz; \
	export SBC_OFFLINE=1 SBC_CACHE="$$away/cache"; \
	env/bin/sbc count $(CURDIR)/examples/council.csv; env/bin/sbc fetch --list; \
	env/bin/sbc bench --config demo --quiet

clean:
	rm -rf .venv build dist *.egg-info sbc/_native/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.built: $(NATIVE) | $(BIN)/python
	$(PIP) --editable '.[formats]'
	$(BIN)/python -m compileall -q sbc
	touch $@

# Installs an extra's packages alone, since pip would compile the extensions again for ".[test]".
.venv/.extra-%: pyproject.toml | .venv/.built
	$(BIN)/python .ci/extra.py $* > $@.txt
	$(PIP) --requirement $@.txt
	touch $@

test lint benchmarks: .venv/.built
.venv/.extra-lint: | .venv/.extra-test
