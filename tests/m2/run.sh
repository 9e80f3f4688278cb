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

library=${SEEDGROW_LIBRARY:?must be the path of the library}
case $library in /*) ;; *) library=$PWD/$library ;; esac
unset SEEDGROW_LIBRARY
cd "$scratch"
[ $# -gt 0 ] || set -- "$here"/*.m2 "$here"/*.py

# Installing is slow, so the other tests use what the test of it leaves.
echo "Macaulay2 $version: installing"
case $* in
*install.py*) LIBRARY=$library python3 -B "$here/install.py" ;;
*) "$here/../../scripts/install-m2.sh" "$library" ;;
esac

for test; do
    test=${test##*/}
    [ "$test" != install.py ] || continue
    echo "Macaulay2 $version: $test"
    case $test in
    # Not --script, which leaves out the packages in the home folder.
    *.m2) M2 --silent --stop --no-debug "$here/$test" -e 'exit 0' </dev/null ;;
    *) python3 -B "$here/$test" ;;
    esac
done
