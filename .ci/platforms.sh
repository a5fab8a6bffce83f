#!/usr/bin/env bash
# Compiles for Windows and macOS, and with the oldest Rust, with warnings denied. Nothing is linked or
# run. The compilers and actionlint are conda-forge's, so it needs micromamba.
set -euo pipefail

readonly tools=${CARGO_TARGET_DIR:-$PWD/target}/platforms
readonly linux=x86_64-unknown-linux-gnu

# conda FOLDER PACKAGE...
conda() {
    [[ -d $tools/$1 ]] || micromamba create --yes --quiet --no-deps --prefix "$tools/$1" --channel conda-forge "${@:2}"
}

# use_rust VERSION TARGET...
use_rust() {
    local -a libraries=()
    for target in "$linux" "${@:2}"; do
        libraries+=("rust-std-$target=$1")
    done
    conda "$1" "rust=$1" "${libraries[@]}"
    rust=$tools/$1
}

compile() {
    RUSTC=$rust/bin/rustc RUSTFLAGS='-D warnings -C linker=true' \
        "$rust/bin/cargo" "$@" --quiet --locked --target-dir "$rust/target"
}

# A check does not assemble `asm!`. Unoptimised, and with few copies of each loop, a build is quick.
build_for() {
    compile build -p harness --target "$1" --config=profile.dev.{opt-level=0,debug-assertions=true,strip=false}
}

use_rust "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml).0" x86_64-pc-windows-msvc
# Clippy holds the rest of the code for Linux to this version.
compile check -p sjt-core --target "$linux"
compile check --workspace --all-targets --target x86_64-pc-windows-msvc
build_for x86_64-pc-windows-msvc

# conda-forge has no library for this target at 1.89.
use_rust 1.90.0 aarch64-apple-darwin
build_for aarch64-apple-darwin

# Nor for this one after 1.85, which is too old for all but the one file that differs there.
use_rust 1.85.0 aarch64-pc-windows-msvc
echo '#[path = "harness/subjects/src/isa/pad.rs"] mod pad; pub static PAD: fn() = || { pad::pad::<1>(); println!() };' |
    "$rust/bin/rustc" - --edition 2024 --target aarch64-pc-windows-msvc --crate-type lib --emit obj -D warnings -o "$tools/pad.obj"

conda actionlint actionlint
"$tools/actionlint/bin/actionlint" .github/workflows/*.yml

# Git on Windows turns line endings into CRLF unless it is told not to.
rm -rf "$tools/checkout"
git -c core.autocrlf=true checkout-index --all --prefix="$tools/checkout/"
if grep --recursive --files-with-matches --binary-files=without-match $'\r$' "$tools/checkout"; then
    echo "error: a checkout on Windows would have CRLF in these files" >&2
    exit 1
fi
