#!/bin/bash
# Usage: nightly.sh LAB NODES [ARGUMENTS OF run...]
# One night on each of these nodes (such as 'node[01-16]'), and then LAB/history.html and LAB/morning.txt. Prints the last job's number.
# A node's job may take SBATCH_TIMELIMIT (an hour), and is dropped if it cannot end by DEADLINE (now+6hours).
set -euo pipefail
here=$(dirname "$0")
lab=${1:?Usage: nightly.sh LAB NODES [ARGUMENTS OF run...]}
nodes=$(scontrol show hostnames "${2:?Name the nodes}")
shift 2
mkdir -p "$lab"

after=
for node in $nodes; do
  # The deadline keeps a node that is down from holding back the page. It, and a node that Slurm refuses, show there as missing.
  job=$(sbatch --parsable --nodelist="$node" --deadline="${DEADLINE:-now+6hours}" --output="$lab/$node.log" \
    "$here/night.sbatch" "$here/../nightly.sh" "$lab/$node" "$@" --label "$node") || continue
  after+=:${job%%;*}
done
sbatch --parsable ${after:+--dependency="afterany$after"} --output="$lab/morning.txt" "$here/history.sbatch" "$lab"
