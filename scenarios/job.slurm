#!/usr/bin/env bash
# A run that survives pre-emption and time limits. Usage: sbatch job.slurm SCENARIO.toml 1e12
#SBATCH --job-name=fissura
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=USR1@120
#SBATCH --open-mode=append
set -u

scenario=${1:?give a scenario file}
realisations=${2:?give the number of realisations}
archive=${scenario%.toml}.h5

srun --mpi=pmix fissura run "$scenario" -n "$realisations" -o "$archive" --continue
status=$?

# 75 means that the signal came first and the archive is saved.
if ((status == 75)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
