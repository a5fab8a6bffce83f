#!/usr/bin/env bash
# Runs the shard that SHARD or the Slurm array index names. Its file appears whole or not at all.
# Slurm copies this script elsewhere, so it depends on no other.
set -euo pipefail

readonly harness=$1 folder=$2 shards=$3
shift 3
declare -ri shard=${SHARD:-$SLURM_ARRAY_TASK_ID}

partial=$folder/.partial-$shard-$HOSTNAME-$$
trap 'rm -f "$partial"' EXIT
# Pinned, the shards on one machine would all start from the same core.
"$harness" run "$@" --shard "$shard/$shards" --unpinned --csv >"$partial"
mv "$partial" "$folder/shard-$shard.csv"
