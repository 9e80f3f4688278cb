#!/bin/sh
# Installs the package in a scratch home, and tests it there with the M2 on PATH.
#
#   SEEDGROW_LIBRARY=target/release/libseedgrow.so tests/m2/run.sh [TEST...]
#
# A TEST is a file in this folder. The default is all of them.
set -eu

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM HUP
export HOME="$scratch"
version=$(M2 --version)

echo "Macaulay2 $version: installPackage"
if ! "$here/../../scripts/install-m2.sh" "${SEEDGROW_LIBRARY:?must be the path of the library}" \
    >"$scratch/log" 2>&1 || grep -Eiq 'warning|error' "$scratch/log"; then
    cat "$scratch/log"
    exit 1
fi
unset SEEDGROW_LIBRARY
cd "$scratch"

[ $# -gt 0 ] || set -- "$here"/*.m2 "$here"/*.py
for test; do
    test=${test##*/}
    echo "Macaulay2 $version: $test"
    case $test in
    # Not --script, which leaves out the packages in the home folder.
    *.m2) M2 --silent --stop --no-debug "$here/$test" -e 'exit 0' </dev/null ;;
    *) python3 -B "$here/$test" ;;
    esac
done
