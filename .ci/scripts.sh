#!/usr/bin/env bash
# Tries the GNU parallel driver for real, and the check for a quiet machine on made-up settings.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# fails_with MESSAGE COMMAND...
fails_with() {
    if "${@:2}" &>"$scratch/log"; then
        echo "error: this should have failed: ${*:2}" >&2
        exit 1
    fi
    grep -- "$1" "$scratch/log"
}

readonly folder="$scratch/it's a \$(folder) {}"
readonly job=(scripts/shards/parallel.sh "$folder" 5 13 --sink derangements)
"${job[@]}" | grep ',2290792932,'
kept=$(<"$folder/shard-1.csv")
rm "$folder"/shard-{2,5}.csv
"${job[@]}" 2>"$scratch/log" | grep ',2290792932,'
grep '2 of 5 shards to run' "$scratch/log"
[[ $(<"$folder/shard-1.csv") == "$kept" ]]
fails_with 'holds another job' scripts/shards/parallel.sh "$folder" 5 12
fails_with 'from 0 to 20' scripts/shards/parallel.sh "$scratch/bad" 2 99

export CPU_ROOT=$scratch/cpu
mkdir -p "$CPU_ROOT"/{cpu0/cpufreq,cpufreq}
echo powersave >"$CPU_ROOT/cpu0/cpufreq/scaling_governor"
echo 1 >"$CPU_ROOT/cpufreq/boost"
fails_with 'UNFIT *governor: powersave' scripts/full-run.sh --check
grep 'UNFIT *turbo' "$scratch/log"
