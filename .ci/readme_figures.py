#!/usr/bin/env python3
"""Holds the README's figures of the sweep to the results in a folder."""

import csv
import sys
from pathlib import Path


def cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.strip("|").split("|")]


def rows_not_in_report(readme: str, report: str) -> list[str]:
    section: str = readme.split("## The paper's figures beside ours")[1].split("\n## ")[0]
    rows: list[str] = [line for line in section.splitlines() if line.startswith("| ")]
    assert len(rows) >= 12, "the README has lost its tables"
    reported: list[list[str]] = [cells(line) for line in report.splitlines()]
    return [row for row in rows if cells(row) not in reported]


def quotations(results: Path) -> list[str]:
    """What the README must say, word for word."""
    with (results / "summary.csv").open() as file:
        rates: dict[tuple[str, str, int], float] = {
            (row["algorithm"], row["sink"], int(row["n"])): float(row["generated_per_second_over_places"]) / 1e9
            for row in csv.DictReader(file)
            if (row["setup"], row["core"]) == ("burst", "alone")
        }
    built: float = rates["avx2", "observe", 14]
    read: float = rates["avx2", "digest", 12]
    scalar: float = max(rates[name, "digest", 12] for name in ("ring-cascade", "p-opt", "position-pro", "permutohedron"))
    report: list[str] = (results / "README.md").read_text().splitlines()
    return [
        next(line for line in report if line.startswith("Of the paper's")),
        f"{built:.0f} billion built a second, against the paper's kernel | {built / rates['paper-runtime', 'observe', 14]:.1f}x |",
        f"the fastest scalar algorithm | {read / scalar:.0f}x |",
        f"with constant masks | {read / rates['paper-const', 'digest', 12]:.1f}x |",
    ]


def main() -> None:
    results: Path = Path(sys.argv[1])
    readme: str = Path("README.md").read_text()
    faults: list[str] = [
        *(f"the report lacks {row}" for row in rows_not_in_report(readme, (results / "README.md").read_text())),
        *(f"the README lacks {text}" for text in quotations(results) if text not in readme.replace("\n", " ")),
    ]
    if faults:
        sys.exit("\n".join(f"error: {fault}" for fault in faults))


if __name__ == "__main__":
    main()
