#!/bin/sh
# Builds each C test and the example against the shared and the static library, and runs them, both
# directly and under valgrind. With SEEDGROW_REQUIRE_VALGRIND set, a missing valgrind is a failure.
# With SEEDGROW_EMULATOR set, the build is for another processor, and that program runs the tests.
#
#   run.sh BUILD_FOLDER [NAME...]
#
# Each test "release-COMMIT" is a release's example, with that release's header. The test "exports"
# compares the shared library with all the headers.
set -eu

build=$(CDPATH='' cd -- "$1" && pwd)
shift
cd "$(dirname "$0")/../.."
[ $# -gt 0 ] || set -- exports tests/c/release-* invariants header tests/c/*.c
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM HUP

needs='-ldl -lm'
[ "$(uname -s)" != Darwin ] || needs=-liconv

runners='directly under_valgrind'
if [ -n "${SEEDGROW_EMULATOR-}" ]; then
    runners=emulated
elif ! command -v valgrind >/dev/null; then
    echo "valgrind is not installed: the C tests will not be checked for leaks or bad memory use"
    [ -z "${SEEDGROW_REQUIRE_VALGRIND-}" ] || exit 1
    runners=directly
fi

directly() {
    "$1"
}

under_valgrind() {
    UNDER_VALGRIND=1 valgrind --quiet --error-exitcode=1 --leak-check=full --fair-sched=try "$1"
}

# An emulator, like valgrind, is slow and cannot live within the tests' limits on memory and threads.
emulated() {
    UNDER_VALGRIND=1 "$SEEDGROW_EMULATOR" "$1"
}

declared() {
    sed 's|//.*||' "$1" | grep -o 'seedgrow_[a-z0-9_]*(' | tr -d '(' | sort
}

exports() {
    if [ "$(uname -s)" = Darwin ]; then
        nm -gU "$build/libseedgrow.dylib" | sed 's/.* _//'
    else
        nm -D --defined-only "$build/libseedgrow.so" | sed 's/.* //'
    fi | sort >"$scratch/exported"
    declared include/seedgrow.h | diff - "$scratch/exported"
    # C allows a second declaration only if it agrees with the first.
    for released in tests/c/release-*/seedgrow.h; do
        { echo '#include <seedgrow.h>' && sed -n '/^extern "C" {/,/^}/p' "$released" |
            grep -v '^extern\|^}\|^#'; } | ${CC:-cc} -Iinclude -Werror -fsyntax-only -xc -
        declared "$released" | comm -23 - "$scratch/exported" | diff /dev/null -
    done
    echo "the library exports exactly the header, which has every released function"
}

for name; do
    name=$(basename "$name" .c)
    compiler="${CC:-cc} -std=c99" source=tests/c/$name.c expected=/dev/null include=include
    case $name in
    exports)
        exports
        continue
        ;;
    release-*) include=tests/c/$name source=$include/invariants.c expected=$include/invariants.expected ;;
    invariants) source=examples/$name.c expected=tests/c/$name.expected ;;
    header) compiler="${CXX:-c++} -std=c++11" source=tests/c/$name.cpp ;;
    esac
    if ! command -v "${compiler%% *}" >/dev/null && [ "$name" = header ]; then
        echo "there is no C++ compiler: the header will not be checked as C++"
        continue
    fi
    $compiler -pedantic-errors -Wall -Wextra -Werror -O2 -g -pthread -I"$include" -c "$source" -o "$scratch/test.o"
    $compiler "$scratch/test.o" -pthread -L"$build" -lseedgrow -Xlinker -rpath -Xlinker "$build" -o "$scratch/shared"
    libraries=shared
    # The two libraries hold the same code, so the slow runners need not try both.
    if [ "$runners" != emulated ] || [ "$name" = invariants ]; then
        # shellcheck disable=SC2086 # a list of words
        $compiler "$scratch/test.o" -pthread "$build/libseedgrow.a" $needs -o "$scratch/static"
        libraries='shared static'
    fi

    for library in $libraries; do
        for runner in $runners; do
            [ "$library $runner" != "static under_valgrind" ] || continue
            printf 'C test %s, %s, %s ... ' "$name" "$library" "$runner"
            status=0
            $runner "$scratch/$library" >"$scratch/output" 2>&1 || status=$?
            if ! diff "$expected" "$scratch/output" || [ $status -ne 0 ]; then
                echo "FAILED, with exit status $status"
                exit 1
            fi
            echo ok
        done
    done
done
