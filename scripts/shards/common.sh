# shellcheck shell=bash
# What the two drivers share. Each calls `open_job "$@"`, runs the missing shards, and then
# `finish_job`.

fail() {
    echo "error: $1" >&2
    exit 1
}

open_job() {
    if (($# < 3)); then
        echo "usage: $0 DIR SHARDS N [THREADS] [OPTIONS OF 'harness run'...]" >&2
        exit 2
    fi
    [[ $2 =~ ^[1-9][0-9]{0,4}$ ]] || fail "SHARDS must be from 1 to 99999, not '$2'"
    harness=$(command -v "${HARNESS:-harness}") ||
        fail "no harness found: run 'cargo install --path harness', or set HARNESS to the binary"
    harness=$(realpath "$harness")
    # A shard with no ranks tries the options once, and not in every task.
    local trial
    trial=$("$harness" run "${@:3}" --shard 1/18446744073709551615 --unpinned --csv)
    # The harness knows best which argument is THREADS.
    # shellcheck disable=SC2034 # slurm.sh reads it.
    threads=$(tail -n 1 <<<"$trial" | cut -d, -f4)
    mkdir -p -- "$1"
    folder=$(realpath -- "$1")
    shards=$2
    shift 2

    local job="$shards shards of: run $*"
    if [[ -s $folder/job.txt && -n $(finished_shards) ]]; then
        [[ $(<"$folder/job.txt") == "$job" ]] || fail "$folder holds another job ($(<"$folder/job.txt"))"
    fi
    echo "$job" >"$folder/job.txt"
    # shellcheck disable=SC2034 # The drivers run it.
    worker=$(realpath "$(dirname "$0")/one-shard.sh") job_arguments=("$harness" "$folder" "$shards" "$@")
    find_missing
    echo "${#missing[@]} of $shards shards to run" >&2
}

# NFS remembers that a name was absent, so no file is asked for by name before it has been listed.
# Changing the folder makes the client list it afresh.
finished_shards() (
    cd "$folder" || exit
    : >".listing-$$" && rm ".listing-$$"
    for file in shard-*.csv; do
        if [[ $file =~ ^shard-([1-9][0-9]*)\.csv$ && -s $file ]]; then
            echo "${BASH_REMATCH[1]}"
        fi
    done
)

find_missing() {
    local -i shard
    local -a finished=()
    for shard in $(finished_shards); do
        finished[shard]=1
    done
    missing=()
    for ((shard = 1; shard <= shards; shard++)); do
        [[ -n ${finished[shard]:-} ]] || missing+=("$shard")
    done
}

finish_job() {
    find_missing
    ((${#missing[@]} == 0)) ||
        fail "${#missing[@]} shards did not finish, from ${missing[0]}/$shards on; run the same command again"
    "$harness" merge "$folder"
}
