#!/usr/bin/env bash
# The committed report must be what the committed records give, byte for byte.
set -euo pipefail

rebuilt=$(mktemp -d)
trap 'rm -rf "$rebuilt"' EXIT
cp results/{machine,plan,samples,probes,instructions}.csv "$rebuilt"
"$HARNESS" report "$rebuilt"
diff --recursive --brief --exclude .lock --exclude earlier results "$rebuilt"
if grep -q '^counter,simulated' results/machine.csv; then
    echo "error: the committed results are simulated" >&2
    exit 1
fi
