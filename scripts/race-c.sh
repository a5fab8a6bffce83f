#!/usr/bin/env bash
# Races our baselines against the same designs in plain C, in one process, by the sweep's method.
# It needs gcc. A word picks the races whose names hold it, and --check only checks the C's answers.
set -euo pipefail
cd "$(dirname "$0")/.."

BASELINES=$(mktemp -d)
export BASELINES
trap 'rm -rf "$BASELINES"' EXIT
declare -a flags=(-O3 -march=native -funroll-loops -Wall -Wextra -Werror -shared -fPIC)
gcc "${flags[@]}" scripts/baselines.c -o "$BASELINES/observe.so"
gcc "${flags[@]}" -DDIGEST scripts/baselines.c -o "$BASELINES/digest.so"
# The dev profile has the very code that a sweep times. The loops that call it need optimising too.
cargo bench --quiet --profile dev --config profile.dev.package.harness.opt-level=3 -p harness --bench against_c -- "$@"
