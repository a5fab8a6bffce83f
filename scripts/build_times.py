#!/usr/bin/env python3
"""Times what a newcomer waits for, in a fresh clone of each commit, and gives ratios to the first.

    scripts/build_times.py 91500df HEAD

The commits take each step in turn, so that they meet much the same load on the host. Downloads are
not timed. Run nothing else meanwhile.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
BUILD: str = "cargo build -p harness"
TEST: str = "cargo test --workspace"
STEPS: tuple[str, ...] = (f"`{BUILD}`", "the same, after a change to the report", "the same, after a commit", f"`{TEST}`")

# A sentence of the report's code, which every commit since the third release has.
REPORT: str = "harness/src/report/front.rs"
SENTENCE: str = "give the cause"


def run(command: str, folder: Path) -> float:
    """Returns the seconds that it took."""
    environment: dict[str, str] = {**os.environ, "CARGO_TARGET_DIR": str(folder / "target"), "RUSTC_WRAPPER": ""}
    started: float = time.monotonic()
    done: subprocess.CompletedProcess[str] = subprocess.run(
        command.split(), cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"{done.stdout[-4000:]}\nerror: `{command}` failed")
    return time.monotonic() - started


def measure(commit: str) -> Iterator[float]:
    """Yields the seconds of each of `STEPS`."""
    with tempfile.TemporaryDirectory() as scratch:
        clone: Path = Path(scratch)
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        run(f"git checkout --quiet --detach {commit}", clone)
        run("cargo fetch", clone)
        yield run(BUILD, clone)
        text: str = (clone / REPORT).read_text()
        if SENTENCE not in text:
            sys.exit(f"error: {REPORT} at {commit} lacks the sentence that this script changes")
        (clone / REPORT).write_text(text.replace(SENTENCE, "name the cause"))
        yield run(BUILD, clone)
        run("git -c user.name=timing -c user.email=timing@invalid commit --quiet --all --message=timing", clone)
        yield run(BUILD, clone)
        yield run(TEST, clone)


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("commits", nargs="+", metavar="COMMIT")
    commits: list[str] = parser.parse_args().commits
    for commit in commits:
        run(f"git rev-parse --verify {commit}^{{commit}}", ROOT)
    print(f"| | {' | '.join(commits)} |\n|---|{'--:|' * len(commits)}")
    for step, first, *later in zip(STEPS, *map(measure, commits), strict=True):
        cells: list[str] = [f"{first:.0f} s"] + [f"{seconds:.0f} s, {seconds / first:.2f}" for seconds in later]
        print(f"| {step} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
