#!/bin/bash
# One shard of a plan, on a node of its own. Arguments: the output folder, N, and run's own.
# A requeued job goes on from what it had saved.
#SBATCH --job-name=hashbench
#SBATCH --exclusive
# An exclusive node's memory is not granted with it.
#SBATCH --mem=0
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
out=$1/shard-$SLURM_ARRAY_TASK_ID
count=$2
shift 2

if [[ -e $out/result.json || -e $out/resume.json ]]; then
  exec npx --no hashbench run --resume "$out"
fi
exec npx --no hashbench run "$@" --shard "$SLURM_ARRAY_TASK_ID/$count" --out "$out"
