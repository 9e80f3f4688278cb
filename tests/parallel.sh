#!/usr/bin/env bash
# Runs the GNU parallel line of docs/clusters.md as it is printed there. Usage: parallel.sh PROGRAM
set -euo pipefail

line=$(grep -m1 '^parallel ' "$(dirname "$0")/../docs/clusters.md")
PATH=$(cd "$(dirname "$1")" && pwd):$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export PARALLEL_HOME=$work

bash -c "$line"
seedgrow merge --by-degree part-*.json >merged
seedgrow count --all-weights --orders 40 --by-degree | cmp - merged

bash -c "${line/count --all-weights --orders 40/generators --stream --all-weights --orders 19}"
seedgrow merge part-*.json >merged
seedgrow generators --all-weights --orders 19 | cmp - merged
test "$(wc -l <merged)" -eq 7935 # OEIS A096337

rm part-5.json
if seedgrow merge part-*.json 2>refusal; then
    echo "merge overlooked a missing shard" >&2
    exit 1
fi
grep -q 'shard 5/8 is missing' refusal
echo "GNU parallel: the merged shards equal the whole answer"
