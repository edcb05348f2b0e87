#!/bin/bash
# One node: sbatch configs/slurm.sh configs/night.yaml, with qscscan on the PATH. For several, see docs/cluster.md.
#SBATCH --job-name=qscscan
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=1G
#SBATCH --time=08:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# Stop ten minutes before Slurm would.
qscscan run "${1:?give a config}" --jobs "${SLURM_CPUS_PER_TASK:-1}" --max-time 7h50m
status=$?

# 75 means that points are left and nothing is lost. Queue the job again, up to five times.
if [ "$status" -eq 75 ] && [ "${SLURM_RESTART_COUNT:-0}" -lt 5 ]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
