#!/usr/bin/env bash
# Lints and type-checks the scripts that are held to it.
set -euo pipefail

readonly scripts=(scripts/build_times.py scripts/compare_rates.py)
readonly tools=${CARGO_TARGET_DIR:-target}/python
python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.14.0 mypy==1.18.2
"$tools/bin/ruff" check --no-cache "${scripts[@]}"
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" "${scripts[@]}"
