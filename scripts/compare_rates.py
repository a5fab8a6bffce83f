#!/usr/bin/env python3
"""Shows how the one-thread rates of some sweeps differ from those of earlier ones on the same machine.

    scripts/compare_rates.py --earlier DIR... --later DIR...

Rates are for each core cycle, on a core that was alone. Scalar rates differ by 5% between two sweeps
of one build, so give several of each. It exits with 1 if any rate fell by over 3%.

A branchy loop also depends on its address, by a tenth and more. So link each sweep's program in another
order, here with lld and the seed 1:

    cargo rustc -p harness --bin harness -- -C 'link-arg=-Wl,--shuffle-sections=.text*=1'
    target/debug/harness --sweep --threads 1..1 --out DIR
"""

from __future__ import annotations

import argparse
import csv
import statistics
import sys
from pathlib import Path

# Algorithm, sink, n, and the number of ranks.
Case = tuple[str, str, int, int]

LEAST_RATIO: float = 0.97
LEAST_ROUNDS: int = 3


def middle_mean(values: list[float]) -> float:
    """Without the highest and lowest fifth. A median would leap between a loop's two speeds."""
    trimmed: int = (len(values) + 2) // 5
    return statistics.mean(sorted(values)[trimmed : len(values) - trimmed])


def rates(folders: list[Path]) -> dict[Case, float]:
    """The geometric mean over the four places of the code, of the mean of the middle rounds at each."""
    rounds: dict[Case, dict[str, list[float]]] = {}
    for folder in folders:
        for row in csv.DictReader((folder / "samples.csv").read_text().splitlines()):
            if (row["setup"], row["core"]) == ("burst", "alone"):
                case: Case = (row["algorithm"], row["sink"], int(row["n"]), int(row["count"]))
                rate: float = int(row["generated"]) / int(row["cycles"])
                rounds.setdefault(case, {}).setdefault(row["place"], []).append(rate)
    return {
        case: statistics.geometric_mean(map(middle_mean, places.values()))
        for case, places in rounds.items()
        if sum(map(len, places.values())) >= LEAST_ROUNDS
    }


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("--earlier", "--later"):
        parser.add_argument(name, type=Path, nargs="+", required=True, metavar="DIR")
    arguments: argparse.Namespace = parser.parse_args()
    try:
        earlier, later = rates(arguments.earlier), rates(arguments.later)
    except (OSError, KeyError, ValueError) as error:
        sys.exit(f"error: these are not sweeps in format 3 or later: {error!r}")
    ratios: dict[Case, float] = {case: later[case] / earlier[case] for case in sorted(earlier.keys() & later.keys())}
    if not ratios:
        sys.exit("error: the sweeps have no case in common on a lone core")
    for algorithm, sink in dict.fromkeys(case[:2] for case in ratios):
        cells: list[str] = [f"{case[2]}:{ratio:.2f}" for case, ratio in ratios.items() if case[:2] == (algorithm, sink)]
        print(f"{algorithm:14}{sink:16}{' '.join(cells)}")
    fallen: list[Case] = [case for case, ratio in ratios.items() if ratio < LEAST_RATIO]
    print(f"{len(ratios)} cases, median {statistics.median(ratios.values()):.3f}, {len(fallen)} below {LEAST_RATIO}")
    for case in fallen:
        print(f"fell to {ratios[case]:.3f}: {case[0]}, {case[1]}, n = {case[2]}")
    sys.exit(bool(fallen))


if __name__ == "__main__":
    main()
