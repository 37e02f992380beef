#!/bin/bash
# Joins the shards in a folder. It names any that is missing, and is safe to run again.
#SBATCH --job-name=hashbench-merge
set -euo pipefail
exec npx --no hashbench merge "$1"/shard-*/result.json --out "$1/merged" --overwrite
