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
declare -i first=0
while ((first < ${#missing[@]})); do
    batch=("${missing[@]:first:limit}")
    echo "submitting ${#batch[@]} shards, from ${batch[0]}/$shards on" >&2
    # It also fails if a task does, which finish_job reports. Only an array that was taken has a number.
    said=$(sbatch --wait --parsable --job-name sjt --array "0-$((${#batch[@]} - 1))" --cpus-per-task "$threads" \
        --chdir "$folder" --output 'task-%A-%a.log' \
        "$worker" "array:$(IFS=,; echo "${batch[*]}")" "${job_arguments[@]}" 2>&1) || true
    if grep -Eq '^[0-9]+(;.*)?$' <<<"$said"; then
        grep -Ev '^[0-9]+(;.*)?$' <<<"$said" >&2 || true
        first+=${#batch[@]}
    elif [[ $said =~ Submit(Job|Limit)|job\ submit\ limit ]] && ((${#batch[@]} > 1)); then
        # Each task counts against MaxSubmitJobs. Many limits may apply, so the least is found by trial.
        limit=$(((${#batch[@]} + 1) / 2))
        echo "the site limits submitted jobs: going on in arrays of $limit" >&2
    else
        fail "Slurm took no array, and $((${#missing[@]} - first)) shards were not submitted: $said"
    fi
done
finish_job
