# Written for GNU make 3.81, which macOS has. Paths reach recipes through the environment, so they
# may hold spaces. docs/install.md lists the targets.

CARGO ?= cargo
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

CARGO_TARGET_DIR ?= target
ifeq ($(filter /%,$(firstword $(CARGO_TARGET_DIR))),)
override CARGO_TARGET_DIR := $(CURDIR)/$(CARGO_TARGET_DIR)
endif
export CARGO_TARGET_DIR PREFIX LIBDIR DESTDIR CC CXX

RELEASE = $$CARGO_TARGET_DIR/release
PROGRAM = "$(RELEASE)/seedgrow"
LIBRARY = "$(RELEASE)/libseedgrow.$(if $(filter Darwin,$(shell uname -s)),dylib,so)"
WITH_M2 = SEEDGROW_LIBRARY=$(LIBRARY) scripts/with-m2.sh

.PHONY: build demo test test-rust test-c test-docs test-m2 test-python test-arm test-install test-parallel test-slurm \
	test-baseline test-fetch test-writers bench bench-quick install uninstall install-m2 m2-examples header lint \
	lint-extension
# Each step already uses every core.
.NOTPARALLEL:

build:
	$(CARGO) build --release

# It has the features of `build`, so that neither compiles the library again after the other.
demo:
	$(CARGO) build --release --lib
	$(WITH_M2) --alone M2 --script examples/demo.m2

test: test-rust test-c test-docs test-m2 test-python

test-rust: build
	$(WITH_M2) $(CARGO) test

test-c: build
	tests/c/run.sh "$(RELEASE)"

test-docs: build
	python3 tests/docs.py "$(RELEASE)"

test-m2: build
	$(WITH_M2) tests/m2/run.sh

test-python: build
	python/tests/run.sh

test-install: build
	scripts/with-m2.sh tests/install.sh

test-parallel: build
	tests/parallel.sh $(PROGRAM)

test-baseline: build
	tests/baseline.sh "$(RELEASE)"

test-arm: build
	tests/arm.sh "$(RELEASE)"

test-fetch:
	tests/fetch.sh

test-writers: build
	python3 -B tests/writers/check.py $(PROGRAM)

test-slurm: build
	tests/slurm.sh $(PROGRAM)

bench: build
	benches/run.sh $(ARGS)

bench-quick: build
	benches/run.sh --quick $(ARGS)

# Under sudo there is often no cargo, and then what `make` built is installed.
install: $(if $(shell command -v $(CARGO) || true),build)
	scripts/install.sh install "$(RELEASE)"

uninstall:
	scripts/install.sh uninstall

install-m2: build
	scripts/with-m2.sh --alone scripts/install-m2.sh $(LIBRARY)

m2-examples: build
	SEEDGROW_LIBRARY=$(LIBRARY) scripts/with-m2.sh --pinned scripts/save-m2-examples.sh

header:
	SEEDGROW_WRITE_HEADER=1 $(CARGO) test --test c_header

# In the folder and profile of test-python, so that the two share what they can.
lint-extension:
	CARGO_PROFILE_DEV_OPT_LEVEL=0 $(CARGO) clippy --locked --package seedgrow-python \
		--target-dir "$$CARGO_TARGET_DIR/python/build" -- -D warnings

lint: lint-extension
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	git ls-files -z '*.sh' '*.sbatch' .ci/run | xargs -0 shellcheck
	ruff check
	ruff format --check
	git ls-files -z '*.py' '*.pyi' ':!tests' ':!python/tests' | xargs -0 mypy --strict
