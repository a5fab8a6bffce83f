#!/usr/bin/env python3
"""Draws docs/states.svg, the probes' readings in results/probes.csv."""

import csv
from collections import Counter
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
BIN: int = 10
LEFT, RIGHT, TOP, BOTTOM = 40, 620, 80, 230


def text(x: float, y: float, words: str, colour: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="middle" fill="{colour}">{words}</text>'


def picture(readings: Counter[int]) -> str:
    """`readings` are by bin. The last bin that holds 1% of them is the lone core's."""
    ceiling: int = max(index for index, count in readings.items() if count >= readings.total() / 100)
    commonest: int = max(range(ceiling), key=readings.__getitem__)
    step: float = (RIGHT - LEFT) / (ceiling + 8)
    scale: float = (BOTTOM - TOP) / max(readings.values())
    parts: list[str] = [text(320, 24, "How many instructions a cycle does the core issue?")]
    for index in range(ceiling + 8):
        height: float = readings[index] * scale
        colour: str = "#0072b2" if index == ceiling else "#d55e00"
        parts.append(
            f'<rect x="{LEFT + (index - 0.45) * step:.1f}" y="{BOTTOM - height:.1f}" '
            f'width="{0.9 * step:.1f}" height="{height:.1f}" fill="{colour}"/>'
        )
        if index * BIN % 100 == 0:
            parts.append(text(LEFT + index * step, BOTTOM + 18, str(index * BIN // 100)))
    for index, name, note, colour in (
        (commonest, "shared", "about half, and smeared", "#d55e00"),
        (ceiling, "alone", "sharp, nothing above", "#0072b2"),
    ):
        top: float = BOTTOM - readings[index] * scale
        parts += [text(LEFT + index * step, top - 24, name, colour), text(LEFT + index * step, top - 8, note, colour)]
    parts.append(text(320, BOTTOM + 40, f"instructions a cycle, in {readings.total():,} probes"))
    return "\n".join([
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 284" font-family="sans-serif" font-size="14">',
        '<rect width="640" height="284" fill="#fff"/>',
        f'<path d="M{LEFT} {BOTTOM}H{RIGHT}" stroke="#222"/>',
        *parts,
        "</svg>\n",
    ])


def main() -> None:
    readings: Counter[int] = Counter()
    for row in csv.DictReader((ROOT / "results/probes.csv").read_text().splitlines()):
        if row["kind"] == "1":
            readings[(int(row["width"]) + BIN // 2) // BIN] += int(row["readings"])
    (ROOT / "docs/states.svg").write_text(picture(readings))


if __name__ == "__main__":
    main()
