#!/usr/bin/env bash
# Submits the missing shards of a job as Slurm job arrays, waits, and prints the merged answer.
#
#   scripts/shards/slurm.sh shards 64 16 t8 --sink derangements
#
# Options for sbatch go in its own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
# shellcheck source=scripts/shards/common.sh
source "$(dirname "$0")/common.sh"

command -v sbatch >/dev/null || fail "sbatch is not installed"
# The most tasks in one array. Indices start at 0, and must stay below MaxArraySize.
array_limit() {
    local -i limit=1001
    local config
    config=$(scontrol show config 2>/dev/null) || true
    [[ $config =~ MaxArraySize\ *=\ *([0-9]+) ]] && limit=${BASH_REMATCH[1]}
    [[ $config =~ max_array_tasks=([0-9]+) ]] && ((BASH_REMATCH[1] < limit)) && limit=${BASH_REMATCH[1]}
    # The list of an array's shards is one argument, which Linux limits to 128 KiB.
    echo $((limit < 10000 ? limit : 10000))
}

open_job "$@"
limit=$(array_limit)
((limit > 0)) || fail "this Slurm has job arrays turned off (MaxArraySize is 0)"
# An array is always one range, whichever shards are missing: its indices pick from a list.
for ((first = 0; first < ${#missing[@]}; first += limit)); do
    batch=("${missing[@]:first:limit}")
    # finish_job reports the shards that failed.
    sbatch --wait --job-name sjt --array "0-$((${#batch[@]} - 1))" --cpus-per-task "$threads" \
        --chdir "$folder" --output 'task-%A-%a.log' \
        "$worker" "array:$(IFS=,; echo "${batch[*]}")" "${job_arguments[@]}" >&2 || true
done
finish_job
