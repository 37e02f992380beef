#!/bin/bash
# One night on a node of its own. Arguments: the path of examples/nightly.sh, and that script's own.
#SBATCH --job-name=hashbench-night
#SBATCH --exclusive
# An exclusive node's memory is not granted with it.
#SBATCH --mem=0
#SBATCH --time=1:00:00
exec bash "$@"
