#!/usr/bin/env python3
"""Checks ranks, Spearman's distribution, optima and p-values against published answers in a folder."""

from __future__ import annotations

import csv
import itertools
import os
import subprocess
import sys
import tempfile
from pathlib import Path


def output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True).stdout


def require_equal(ours: object, theirs: object, what: str) -> None:
    if ours != theirs:
        sys.exit(f"error: {what}: {ours} and not {theirs}")


def rows(path: Path) -> list[dict[str, str]]:
    found: list[dict[str, str]] = list(csv.DictReader(path.read_text().splitlines()))
    require_equal(bool(found), True, f"{path} has rows")
    return found


def check_ranks(harness: Path, data: Path) -> None:
    pairs: list[dict[str, str]] = rows(data / "sjt_ranks.csv")
    for row in pairs:
        line: str = output(harness, "list", row["n"], "--from", row["rank"], "--count", 1).strip()
        ours: str = " ".join(str(int(digit, 20)) for digit in line)
        require_equal(ours, row["perm"], f"rank {row['rank']} at n = {row['n']}")
    print(f"{len(pairs)} ranks agree")


def check_spearman(example: Path, data: Path) -> None:
    table: list[dict[str, str]] = rows(data / "spearman_null.csv")
    for n in range(2, 15):
        theirs: list[str] = [
            f"{row['S']},{row['count']}" for row in table if int(row["n"]) == n and int(row["count"])
        ]
        require_equal(output(example, n).split(), ["S,count", *theirs], f"Spearman at n = {n}")
    print("Spearman's distribution agrees for n = 2..14")


def check_qap(example: Path, data: Path, name: str) -> None:
    n, cost, *places = map(int, output(example, data / f"{name}.dat").split())
    require_equal([n, cost], list(map(int, (data / f"{name}.sln").read_text().split()[:2])), name)
    require_equal(sorted(places), list(range(1, n + 1)), f"{name}'s permutation")
    # An optimum need not be unique, so ours is costed and not compared.
    entries: list[int] = list(map(int, (data / f"{name}.dat").read_text().split()[1:]))
    terms: list[int] = [
        entries[i * n + j] * entries[n * n + (p - 1) * n + q - 1]
        for i, p in enumerate(places)
        for j, q in enumerate(places)
    ]
    require_equal(sum(terms), cost, f"the cost of {name}'s permutation")
    print(f"{name} agrees: {cost}")


def check_tsp(example: Path, data: Path, name: str, optimum: int) -> None:
    n, length, *tour = map(int, output(example, data / f"{name}.tsp").split())
    require_equal((length, sorted(tour)), (optimum, list(range(1, n + 1))), name)
    print(f"{name} agrees: {length}")


def check_exact_tests(example: Path, data: Path) -> None:
    for row in rows(data / "exact_tests.csv"):
        with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
            csv.writer(file).writerows(itertools.zip_longest(row["x"].split(), row["y"].split()))
            file.flush()
            lines: list[str] = output(example, row["test"], file.name).splitlines()
        ours: dict[str, str] = dict(line.split() for line in lines[:4])
        for name in ("arrangements", "less", "greater", "two_sided"):
            require_equal(f"{float(ours[name]):.12g}", f"{float(row[name]):.12g}", f"{name} for {row['x']}")
    print("the exact tests agree")


def check_a_noisy_run(harness: Path, data: Path) -> None:
    """Stray readings of jumps, early in this real run, must not void its other samples."""
    with tempfile.TemporaryDirectory() as scratch:
        output("tar", "xf", data / "zen1-gain.tar.xz", "-C", scratch)
        folder: Path = Path(scratch) / "zen1-gain"
        output(harness, "report", folder)
        gains: int = sum(row["core"] == "alone" and bool(row["gain"]) for row in rows(folder / "gain.csv"))
    require_equal(gains >= 55, True, f"{gains} lone gains are at least 55")
    print(f"the run on a Zen 1 gives {gains} lone gains")


def main() -> None:
    data: Path = Path(sys.argv[1])
    harness: Path = Path(os.environ["HARNESS"])
    examples: list[str] = [f"--example={name}" for name in ("spearman", "qap", "tsp", "exact_test")]
    output("cargo", "build", "--quiet", "--workspace", *examples)
    check_ranks(harness, data)
    check_a_noisy_run(harness, data)
    check_spearman(harness.parent / "examples/spearman", data)
    for name in ("nug12", "chr12a", "had14"):
        check_qap(harness.parent / "examples/qap", data, name)
    for name, optimum in (("burma14", 3323), ("gr17", 2085), ("zones21", 64)):
        check_tsp(harness.parent / "examples/tsp", data, name, optimum)
    check_exact_tests(harness.parent / "examples/exact_test", data)


if __name__ == "__main__":
    main()
