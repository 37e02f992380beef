#!/bin/bash
#SBATCH --job-name=hashbench-report
exec npx --no hashbench report "$@"
