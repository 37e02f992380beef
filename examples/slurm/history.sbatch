#!/bin/bash
# Draws a lab's page. The job fails if a host needs attention, so Slurm's mail on failure can tell of it.
#SBATCH --job-name=hashbench-history
exec npx --no hashbench history "$1" --strict
