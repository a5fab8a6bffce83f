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
open_job "$@"
if ((${#missing[@]} > 0)); then
    # finish_job reports the shards that failed.
    printf '%s\n' "${missing[@]}" |
        parallel --quote env "SHARD={}" "${worker[@]}" || true
fi
finish_job
