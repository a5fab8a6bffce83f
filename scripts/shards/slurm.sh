#!/usr/bin/env bash
# Submits the missing shards of a job as a Slurm job array, waits, and prints the merged answer.
#
#   scripts/shards/slurm.sh shards 64 16 t8 --sink derangements
#
# Options for sbatch go in its own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
# shellcheck source=scripts/shards/common.sh
source "$(dirname "$0")/common.sh"

command -v sbatch >/dev/null || fail "sbatch is not installed"
open_job "$@"
threads=1
[[ ${4:-} =~ ^[tT]?([0-9]+)$ ]] && threads=${BASH_REMATCH[1]}
if ((${#missing[@]} > 0)); then
    # finish_job reports the shards that failed.
    sbatch --wait --job-name sjt --array "$(IFS=,; echo "${missing[*]}")" --cpus-per-task "$threads" \
        --chdir "$folder" --output 'shard-%a.log' "${worker[@]}" >&2 || true
fi
finish_job
