#!/usr/bin/env python3
"""Races the tsp example against plain Held-Karp in C, on seeded problems of 21 cities.

Both are whole processes, run by turns, and the least time counts. Their tours must be the
same. It needs Linux and gcc.
"""

import math
import os
import random
import subprocess
import tempfile
import time
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
CITIES: range = range(21)
# Another program may share the core for a minute, so each round goes through all the problems.
ROUNDS: int = 40

Matrix = list[list[int]]


def problems() -> dict[str, Matrix]:
    rng = random.Random(21)
    points: list[tuple[int, int]] = [(rng.randrange(1000), rng.randrange(1000)) for _ in CITIES]
    zones: list[int] = [rng.randrange(5) for _ in CITIES]
    return {
        "points in a square": [[round(math.dist(a, b)) for b in points] for a in points],
        "one-way distances": [[rng.randrange(1000) for _ in CITIES] for _ in CITIES],
        "five zones, with many ties": [[1 + 6 * abs(a - b) for b in zones] for a in zones],
    }


def timed(command: list[str], text: str, cpus: set[int]) -> tuple[float, list[str]]:
    started: float = time.perf_counter()
    done = subprocess.run(
        command,
        input=text,
        text=True,
        capture_output=True,
        check=True,
        preexec_fn=lambda: os.sched_setaffinity(0, cpus),
    )
    return time.perf_counter() - started, done.stdout.split()


def race(matrix: Matrix, example: Path, scratch: Path) -> list[float]:
    """The seconds of the C, of ours on one CPU, and of ours on all."""
    rows: str = "\n".join(" ".join(map(str, row)) for row in matrix)
    file: Path = scratch / "problem.atsp"
    file.write_text(
        f"TYPE: ATSP\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}\nEOF\n"
    )
    every: set[int] = os.sched_getaffinity(0)
    ours: list[str] = [str(example), str(file)]
    sides = [([str(scratch / "held_karp")], {min(every)}), (ours, {min(every)}), (ours, every)]
    runs = [timed(command, f"{len(matrix)}\n{rows}", cpus) for command, cpus in sides]
    if any(words != runs[0][1] for _, words in runs):
        raise SystemExit(f"error: the tours differ: {runs}")
    return [seconds for seconds, _ in runs]


def main() -> None:
    build: str = "cargo build --quiet --release -p sjt-core --example tsp"
    subprocess.run(build.split(), cwd=ROOT, check=True)
    example: Path = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/examples/tsp"
    with tempfile.TemporaryDirectory() as folder:
        source: Path = ROOT / "scripts/held_karp.c"
        subprocess.run(["gcc", "-O3", "-march=native", source, "-o", "held_karp"], cwd=folder, check=True)
        rounds: list[list[list[float]]] = [
            [race(matrix, example, Path(folder)) for matrix in problems().values()] for _ in range(ROUNDS)
        ]
    print("| 21 cities | the C | ours, one CPU | ours, all CPUs |\n|---|--:|--:|--:|")
    for name, *times in zip(problems(), *rounds):
        print(f"| {name} | " + " | ".join(f"{min(side):.2f} s" for side in zip(*times)) + " |")


if __name__ == "__main__":
    main()
