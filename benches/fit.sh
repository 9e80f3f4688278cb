#!/bin/sh
# Fits the planner's constants, and prints them as they stand in the source. Other constants
# choose other walks, and so need a new SPLIT.
#   fit.sh        the finite walks' costs, to this machine: src/grow/finite/estimate/mod.rs.
#   fit.sh tori   the shares of a torus's walks, to counted work: src/grow/torus/tuning/mod.rs.
#                 The cases are those of the last `make bench ARGS="planner peers"`.
set -eu
cd "$(dirname "$0")/.."
if [ "${1-}" = tori ]; then
    results=${CARGO_TARGET_DIR:-target}/bench/seed-1
    cat "$results/planner.jsonl" "$results/peers.jsonl" |
        cargo test --release --lib tuning::fit -- --ignored --nocapture
else
    cargo test --release --lib estimate::fit -- --ignored --nocapture
fi
