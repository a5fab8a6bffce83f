#!/usr/bin/env bash
# Runs one shard. Its file appears whole or not at all.
#
#   one-shard.sh SHARD HARNESS FOLDER SHARDS ARGUMENTS...
#
# SHARD is a number, or `array:` and a list such as 4,9,10, from which the Slurm array index picks.
# Slurm copies this script elsewhere, so it depends on no other.
set -euo pipefail

shard=$1
readonly harness=$2 folder=$3 shards=$4
shift 4
if [[ $shard == array:* ]]; then
    IFS=, read -ra listed <<<"${shard#array:}"
    shard=${listed[SLURM_ARRAY_TASK_ID]}
    echo "shard $shard of $shards"
fi

partial=$folder/.partial-$shard-$HOSTNAME-$$
trap 'rm -f "$partial"' EXIT
# Pinned, the shards on one machine could be held to the same core.
"$harness" run "$@" --shard "$shard/$shards" --unpinned --csv >"$partial"
mv "$partial" "$folder/shard-$shard.csv"
