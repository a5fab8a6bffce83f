#!/usr/bin/env bash
# Runs the missing shards of a job with GNU parallel, and prints the merged answer.
#
#   scripts/shards/parallel.sh shards 16 13 --sink derangements
#
# Options for parallel itself go in PARALLEL, such as PARALLEL='--jobs 4'.
set -euo pipefail
# shellcheck source=scripts/shards/common.sh
source "$(dirname "$0")/common.sh"

command -v parallel >/dev/null || fail "GNU parallel is not installed"
[[ $(parallel --version 2>&1 </dev/null) == *'GNU parallel'* ]] ||
    fail "$(command -v parallel) is not GNU parallel (moreutils has one of that name); install the package 'parallel'"
open_job "$@"
if ((${#missing[@]} > 0)); then
    # The command travels in a variable, where parallel cannot take a {} in it for a placeholder.
    SJT_WORKER=$(printf '%q ' "$worker" "${job_arguments[@]}")
    export SJT_WORKER
    # finish_job reports the shards that failed.
    # shellcheck disable=SC2016 # The inner shell expands these.
    printf '%s\n' "${missing[@]}" |
        parallel --env SJT_WORKER --quote bash -c 'eval "set -- $SJT_WORKER"; exec "$1" "$0" "${@:2}"' || true
fi
finish_job
