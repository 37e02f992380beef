#!/bin/bash
# Usage: shards.sh OUT N [ARGUMENTS OF run...]
# Runs a plan as N shards, and merges them into OUT/merged. Prints the merge job's number.
# SBATCH_PARTITION and SBATCH_CONSTRAINT choose the nodes, which must be of one kind.
set -euo pipefail
here=$(dirname "$0")
out=${1:?Usage: shards.sh OUT N [ARGUMENTS OF run...]}
count=${2:?Give the number of shards}
mkdir -p "$out"

array=$(sbatch --parsable --array="1-$count" --output="$out/shard-%a.log" "$here/shard.sbatch" "$@")
# afterany, since a shard with a failed case exits 3 and still has a result.
sbatch --parsable --dependency="afterany:${array%%;*}" --output="$out/merge.log" "$here/merge.sbatch" "$out"
