#!/bin/bash
# Usage: kinds.sh OUT FEATURE,FEATURE,... [ARGUMENTS OF run...]
# Runs one plan on a node with each feature (sinfo -o %f lists them), and compares them in OUT/machines.html.
set -euo pipefail
here=$(dirname "$0")
out=${1:?Usage: kinds.sh OUT FEATURE,FEATURE,... [ARGUMENTS OF run...]}
IFS=, read -ra kinds <<<"${2:?Name the kinds of node}"
shift 2

after=afterany
results=()
for kind in "${kinds[@]}"; do
  job=$(SBATCH_CONSTRAINT=$kind bash "$here/shards.sh" "$out/$kind" 1 "$@")
  after+=:${job%%;*}
  results+=("$out/$kind/merged")
done
sbatch --parsable --dependency="$after" --output="$out/report.log" "$here/report.sbatch" "${results[@]}" --out "$out/machines.html"
