#!/usr/bin/env bash
# Runs the kernel tests and a small sweep on an emulated CPU: Nehalem, Haswell or aarch64.
# This shows that the code is right there, and nothing about its speed.
set -euo pipefail

case $1 in
Nehalem) fastest=portable lacking=avx2 ;;
Haswell) fastest=avx2 lacking=avx512 ;;
aarch64) fastest=neon lacking=avx2 ;;
*) echo "error: unknown CPU '$1'" >&2 && exit 2 ;;
esac

options=(--quiet)
if [[ $1 == aarch64 ]]; then
    export RUSTC=/usr/bin/rustc CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/aarch64
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
    emulator=(qemu-aarch64)
    options+=(--target aarch64-unknown-linux-gnu)
    # The tests below build it.
    harness=$CARGO_TARGET_DIR/aarch64-unknown-linux-gnu/debug/harness
else
    emulator=(qemu-x86_64 -cpu "$1,check=off")
    export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER=${emulator[*]}
    harness=${HARNESS:?set it to an optimised harness}
fi

# The whole workspace, so that x86-64 reuses the build of `cargo test`. All of n = 10 is too slow to
# emulate, and the windows cover its kernel.
SJT_EXPECT_BACKEND=$fastest cargo test "${options[@]}" --workspace --test main -- kernels:: dual_lane:: --skip whole_set_of_10
cargo test "${options[@]}" --workspace --test main arrangements::repeated_items

out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
"${emulator[@]}" "$harness" --sweep --quick --n 8 --threads 1..2 --out "$out" >/dev/null
grep -q "^auto,digest,8,1,.*,$fastest," "$out/samples.csv"
# Probes cannot work here, so nothing may pass for a lone core.
grep -q 'No verdicts' "$out/README.md"
if grep -q ,alone, "$out/samples.csv"; then
    echo "error: $1 passed for a real core" >&2
    exit 1
fi
if grep -q "^$lacking," "$out/samples.csv" || "${emulator[@]}" "$harness" run 8 --algorithm "$lacking" 2>"$out/error"; then
    echo "error: $1 ran $lacking" >&2
    exit 1
fi
grep -q 'this CPU lacks' "$out/error"
