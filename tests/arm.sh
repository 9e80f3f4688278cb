#!/usr/bin/env bash
# Builds for 64-bit ARM Linux, tests that build under qemu against known answers and the native
# build, and type-checks for macOS on ARM. Usage: arm.sh NATIVE_BUILD_FOLDER
set -euo pipefail

native=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

linux=aarch64-unknown-linux-gnu macos=aarch64-apple-darwin
export CARGO_TARGET_DIR=${native%/*}/arm
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
build=$CARGO_TARGET_DIR/$linux/debug

fail() {
    echo "$*" >&2
    exit 1
}

if ! command -v qemu-aarch64 >/dev/null || [ ! -d $QEMU_LD_PREFIX/include ]; then
    fail "install qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross"
fi

targets=$(rustc --print sysroot)/lib/rustlib
if [ ! -d "$targets/$linux" ] || [ ! -d "$targets/$macos" ]; then
    rust=$CARGO_TARGET_DIR/rust
    if [ ! -e "$rust/whole" ]; then
        command -v micromamba >/dev/null || fail "run 'rustup target add $linux $macos', or install micromamba"
        rm -rf "$rust"
        # Its dependencies are a C toolchain, which the system has.
        micromamba create --quiet --yes --prefix "$rust" --override-channels --channel conda-forge --no-deps \
            {rust,rust-std-{x86_64-unknown-linux-gnu,$linux,$macos}}=1.94.0
        touch "$rust/whole"
    fi
    PATH=$rust/bin:$PATH
fi

# Optimising would take longer than it saves, and would inline the intrinsics that show NEON below.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false
export CARGO_PROFILE_DEV_CODEGEN_UNITS=4 CARGO_INCREMENTAL=0
cargo build --quiet --locked --target $linux
cargo check --quiet --locked --target $macos
echo "built for $linux, and type-checked for $macos"

cat >"$scratch/seedgrow" <<'END'
#!/bin/sh
exec qemu-aarch64 "$ARM_PROGRAM" "$@"
END
chmod +x "$scratch/seedgrow"
export ARM_PROGRAM=$build/seedgrow
arm=$scratch/seedgrow

# Between them, these pages have a known answer of each subcommand that computes.
python3 tests/docs.py "$scratch" docs/{command-line,constraints,relations,ring,clusters}.md

# agree ARGUMENT...: both builds print the same.
agree() {
    "$arm" "$@" >"$scratch/answer"
    "$native/seedgrow" "$@" | cmp - "$scratch/answer" || fail "the builds differ on: $*"
}

# expect COUNT QUESTION...: the builds have the same shards, and a mixture of theirs is the answer.
expect() {
    for index in 0 1; do
        agree generators "${@:2}" --shard $index/3 --threads 2 --format json
        mv "$scratch/answer" "$scratch/$index.json"
    done
    "$native/seedgrow" generators "${@:2}" --shard 2/3 --format json >"$scratch/2.json"
    agree merge "$scratch"/[012].json
    [ "$(wc -l <"$scratch/answer")" -eq "$1" ] || fail "there are not $1 generators for: ${*:2}"
}

agree man
agree completions bash
agree series --orders 101,101 --weights '84 56 95 41; 61 37 41 91'
agree relations --weights '1/11(1,2,3,4)' --groebner
expect 467 --orders 29,29 --weights '1 0 0 1 1; 1 1 0 0 0' # the paper
expect 7935 --orders 19 --all-weights # OEIS A096337
expect 1358 --orders 100003 --weights '1 31416 27183 14142' # Normaliz 3.11.1
expect 64 --orders 0,0 --weights '3 -1 2 -4 1 -2 0; 1 2 -3 1 -2 0 1' # the same
expect 210 --orders 0 --weights '1 2 3 4 5 6 -1 -2 -3 -4 -5 -6' # the same
expect 301 --orders 0 --weights '1 1 -300' # z x^j y^(300-j)
expect 1891 --orders 0,0 --weights '1 1 1 0; 0 1 2 -1' --character 60,0 # degree 60 in three variables
echo "the builds have the same answers and shards"

# Whether a question runs an intrinsic on 128 bits, by the functions that qemu translates.
uses_neon() {
    qemu-aarch64 -d in_asm -D "$scratch/log" "$ARM_PROGRAM" "$1" --weights '1/11(1,2,3,5)' >/dev/null ||
        fail "$1 failed"
    grep -Eq '^IN: .*neon.*generated[0-9]+v[a-z0-9]+q_' "$scratch/log"
}

! uses_neon seeds || fail "NEON shows without a walk, so that says nothing of the walks"
for walk in combinations subsums boxes; do
    SEEDGROW_WALK=$walk uses_neon count || fail "the walk by $walk does not use NEON"
done
echo "the walks use NEON"

# The test of leaks finds nothing without valgrind.
GLOBIGNORE=tests/c/leaks.c
SEEDGROW_UNOPTIMISED=1 SEEDGROW_EMULATOR=qemu-aarch64 CC=aarch64-linux-gnu-gcc tests/c/run.sh "$build" invariants tests/c/*.c
