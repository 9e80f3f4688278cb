#!/bin/sh
#SBATCH --job-name=seedgrow
#SBATCH --ntasks=1
#SBATCH --output=seedgrow-%A-%a.log
#
# One shard for each task of a Slurm job array; see docs/clusters.md.
#
#   sbatch --array=0-63 shards.sbatch 64 results count --all-weights --orders 64
#   seedgrow merge results/*.json
#
# The number of shards is an argument, so that --array=17 runs just that shard again.
# SEEDGROW names the program, if it is not on PATH.
set -eu

if [ $# -lt 4 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
    echo "usage: sbatch --array=0-(N-1) shards.sbatch N FOLDER count|generators ARGUMENT..." >&2
    exit 2
fi
shard=$SLURM_ARRAY_TASK_ID/$1
result=$2/$SLURM_ARRAY_TASK_ID.json
mkdir -p -- "$2"
shift 2

# A result gets its name only once it is whole.
partial=$result.$SLURM_JOB_ID.partial
trap 'rm -f -- "$partial"' EXIT
trap 'exit 143' TERM
"${SEEDGROW:-seedgrow}" "$@" --shard "$shard" --format json \
    --threads "${SLURM_CPUS_PER_TASK:-1}" >"$partial"
mv -- "$partial" "$result"
