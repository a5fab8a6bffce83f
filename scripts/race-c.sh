#!/usr/bin/env bash
# Races our baselines against the same designs in plain C, in one process, by the sweep's method.
# It needs gcc. A word picks the races whose names hold it, and --check only checks the C's answers.
set -euo pipefail
cd "$(dirname "$0")/.."

BASELINES=$(mktemp -d)
export BASELINES
trap 'rm -rf "$BASELINES"' EXIT
build() {
    gcc -O3 -march=native -Wall -Wextra -Werror -shared -fPIC "${@:2}" scripts/baselines.c -o "$BASELINES/$1.so"
}
build digest -DDIGEST
# The paper's flags have no -funroll-loops. It helps some baselines, so a race takes the faster build.
build plain
build unrolled -funroll-loops
for n in 12 14; do
    build "constant-$n" -DCONSTANT_N=$n
done
# The dev profile has the very code that a sweep times. The loops that call it need optimising too.
cargo bench --quiet --profile dev --config profile.dev.package.harness.opt-level=3 -p harness --bench against_c -- "$@"
