#!/usr/bin/env bash
# run.sh [PYTEST-OPTION...]: installs the package, unoptimised, in an environment under the target
# folder, checks its types, and tests it. SEEDGROW_PROGRAM names the command-line program.
set -euo pipefail
root=$(CDPATH='' cd -- "$(dirname -- "$0")/../.." && pwd)
folder=${CARGO_TARGET_DIR:-$root/target}/python
export SEEDGROW_PROGRAM=${SEEDGROW_PROGRAM:-${folder%/*}/release/seedgrow}

[ -x "$folder/env/bin/pip" ] || python3 -m venv "$folder/env"
export PATH="$folder/env/bin:$PATH"
# From here the source folder cannot be imported, and caches stay out of it.
cd "$folder"

install() { python -m pip install --quiet --disable-pip-version-check --no-compile "$@"; }
install --requirement "$root/python/tests/requirements.txt"
CARGO_TARGET_DIR="$folder/build" CARGO_PROFILE_DEV_OPT_LEVEL=0 MATURIN_PEP517_ARGS='--locked --profile dev' \
    install --no-build-isolation --no-deps --force-reinstall "$root"

mypy --strict "$root/python/tests"
stubtest seedgrow._native
pytest --quiet -p no:cacheprovider "$@" "$root/python/tests"
