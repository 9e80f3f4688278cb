#!/usr/bin/env bash
# scripts/with-m2.sh on a system without apt, and with a mirror that is missing or unsigned: it must
# say how to install Macaulay2, run nothing and leave nothing behind. With M2 on PATH and no Normaliz,
# `make demo` must not try to fetch.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -R "$(dirname "$0")"/../{scripts,Makefile} "$scratch"
cd "$scratch"

# refused CAUSE VARIABLE=VALUE...
refused() {
    if env "${@:2}" scripts/with-m2.sh --pinned touch ran 2>message || [ -e ran ] ||
        ! grep -q "could not be fetched: .*$1" message || ! grep -q '^Install it (' message ||
        [ -n "$(ls target/debian)" ]; then
        echo "with ${*:2}, expected a refusal for \"$1\", and got: $(cat message)" >&2
        exit 1
    fi
}

mkdir tools
for tool in cat chmod dirname mkdir mktemp rm touch uname; do
    ln -s "$(command -v $tool)" tools
done
refused 'no apt' PATH="$scratch/tools"

refused 'Release file' SEEDGROW_DEBIAN_MIRROR="file:$scratch/missing"
mkdir -p unsigned/dists/unstable
printf 'Suite: unstable\nComponents: main\n' >unsigned/dists/unstable/Release
refused 'not signed' SEEDGROW_DEBIAN_MIRROR="file:$scratch/unsigned"

ln -s "$(command -v make)" tools
printf '#!/bin/sh\necho ran\n' >tools/M2
chmod +x tools/M2
rm -r target
PATH=$scratch/tools scripts/with-m2.sh M2 2>&1 | grep 'without Normaliz.*no apt' >/dev/null
rm -r target
env -i PATH="$scratch/tools" make --silent CARGO=: demo 2>&1 | diff <(echo ran) -
test ! -e target
echo "a failed fetch says how to install Macaulay2, and the demo fetches nothing beside one"
