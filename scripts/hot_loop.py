#!/usr/bin/env python3
"""Shows a kernel's hot loop in assembly, or checks the loops of all kernels.

    scripts/hot_loop.py avx2 14
    scripts/hot_loop.py avx512 12 --sink digest | llvm-mca -mcpu=native
    scripts/hot_loop.py --check

It builds the harness as `cargo run` does, and reads the compiler's own listing, in which the
`observe` sink leaves a comment for each register that it is handed.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

Block = list[str]

SIZES: range = range(6, 17)
OURS: tuple[str, ...] = ("avx512", "avx2", "neon", "portable")
PAPERS: tuple[str, ...] = ("paper-const", "paper-runtime")

# Pieces of v0-mangled names.
SINKS: dict[str, str] = {
    "observe": "7CountedKb1_",
    "last-only": "7CountedKb0_",
    "digest": "6DigestK",
    "derangements": "(11FoldColumns|12Derangements)",
}
INTRINSIC: re.Pattern[str] = re.compile(r"9core_arch(?!.*cpuid)|3isa\d+(avx2|avx512|xmm|neon)\d+[a-z]")

OBSERVED: re.Pattern[str] = re.compile(r"(?:#|//|/\*) observe ([^*]+)")
BUILDS: re.Pattern[str] = re.compile(r"(vpshufb|vpalignr|v?p?xor|vpternlog|tbl|eor)")
CALL: re.Pattern[str] = re.compile(r"(callq?|blr?)\s")


def built() -> Path:
    build: subprocess.CompletedProcess[str] = subprocess.run(
        "cargo rustc -p harness --bin harness --message-format json-render-diagnostics"
        " -- --emit asm -C symbol-mangling-version=v0".split(),
        cwd=Path(__file__).resolve().parent.parent, stdout=subprocess.PIPE, text=True, check=False,
    )
    if build.returncode != 0:
        sys.exit("error: the harness did not build")
    paths: list[str | None] = [json.loads(line).get("executable") for line in build.stdout.splitlines()]
    return Path([path for path in paths if path][-1])


def listing(harness: Path) -> dict[str, Block]:
    """The lines of every function in the harness, by symbol."""
    folder: Path = harness.parent / "deps"
    newest: Path = max(folder.glob("harness-*.s"), key=lambda path: path.stat().st_mtime)
    functions: dict[str, Block] = {}
    lines: Block = []
    for path in sorted(folder.glob(newest.name.split(".")[0] + "*.s")):
        for line in map(str.strip, path.read_text(errors="replace").splitlines()):
            if re.fullmatch(r"_+R\S+:", line):
                lines = functions[line[:-1]] = []
            elif line.endswith(":") or OBSERVED.match(line) or line[:1].isalpha():
                lines.append(line)
    return functions


def kernel(functions: dict[str, Block], algorithm: str, n: int, sink: str) -> Block:
    """Empty if the build has no such kernel."""
    job: str = {
        "paper-const": f"5enter.*5Paper.*7EmittedKj{n:x}_",
        "paper-runtime": f"5enter.*5Paper.*5TableKj{6 if n < 12 else 12:x}_",
    }.get(algorithm, rf"3isa\d+{algorithm}.*5enter.*8OnKernelKj{n:x}_")
    pattern: re.Pattern[str] = re.compile(f"{job}.*{SINKS[sink]}")
    return next((lines for name, lines in functions.items() if pattern.search(name)), [])


def observed(line: str) -> list[str]:
    match: re.Match[str] | None = OBSERVED.match(line)
    return match[1].split() if match else []


def hot_loop(function: Block) -> Block:
    """The straight run of code that observes the most, or else has the most vector instructions."""
    blocks: list[Block] = [[]]
    for line in function:
        if line.endswith(":") or re.match(r"j[a-z]+\s|b\.|b\s|[ct]bn?z\s", (blocks[-1] or [""])[-1]):
            blocks.append([])
        blocks[-1].append(line)

    def weight(block: Block) -> tuple[int, int, int]:
        wide: int = sum(bool(re.search(r"%[yz]mm|\bv\d+\.", line)) for line in block)
        return sum(bool(observed(line)) for line in block), wide, len(block)

    return max(blocks, key=weight)


def written(line: str) -> str:
    """The register that an instruction writes: last on x86-64, first on aarch64."""
    operands: list[str] = re.findall(r"%\w+|\b[vqx]\d+", line) or [""]
    return operands[-1].lstrip("%") if "%" in line else operands[0].replace("q", "v")


def faults(loop: Block, rungs: int) -> list[str]:
    """What is wrong with a loop that should build and observe at least `rungs` registers."""
    found: list[str] = [f"a call in the loop: {line}" for line in loop if CALL.match(line)]
    seen: int = sum(bool(observed(line)) for line in loop)
    made: int = sum(bool(BUILDS.match(line)) for line in loop)
    if seen < rungs or made < seen:
        found.append(f"{made} registers built and {seen} observed, where {rungs} are due")
    unchanged: set[str] = set()
    for line in loop:
        if unchanged & set(observed(line)):
            found.append(f"observed twice with nothing built between: {line}")
        unchanged = unchanged | set(observed(line)) if observed(line) else unchanged - {written(line)}
    return found


def damaged(loop: Block) -> list[Block]:
    """The loop with each fault that the check exists to find."""
    return [
        [line for index, line in enumerate(loop) if not observed(line) or index < len(loop) // 2],
        [line for line in loop if not BUILDS.match(line)],
        [*loop, "callq _mm256_shuffle_epi8"],
    ]


def misplaced(harness: Path) -> list[str]:
    """Copies of a loop are the same code after their padding, so their ends show where each lies."""
    symbols: str = subprocess.run(["nm", "-CS", harness], stdout=subprocess.PIPE, text=True, check=True).stdout
    ends: dict[str, dict[str, int]] = {}
    for start, size, name in re.findall(r"^(\w{16}) (\w{16}) [tT] (.*(?:::enter|::consume).*)$", symbols, re.M):
        if copy := re.fullmatch(r"(.*, )([0-3])([,>].*)", name):
            ends.setdefault(copy[1] + copy[3], {})[copy[2]] = (int(start, 16) + int(size, 16)) % 64
    copied: dict[str, list[int]] = {name: list(places.values()) for name, places in ends.items() if len(places) > 1}
    # Both sides of each gain, under both sinks.
    sides: list[str] = [side for n in SIZES for side in (f"Kernel{n}, .*Placed", f"Optimised.*Constant<{n}>")]
    sides += ["visit_with_run_time_n.*Placed", "Optimised.*Variable"]
    sides += [rf"Emitted<{n}," for n in SIZES] + ["Table<6>", "Table<12>"] if "Paper<" in symbols else []
    print(f"checked the places of {len(copied)} loops")
    return [
        f"no copies of {side} under {sink}" for side in sides for sink in ("Counted<true>", "Digest")
        if not any(re.search(side, name) and sink in name for name in copied)
    ] + [f"its copies end at {at} in their lines: {name}" for name, at in copied.items() if len({end // 16 for end in at}) != 4]


def check(harness: Path) -> None:
    functions: dict[str, Block] = listing(harness)
    problems: list[str] = misplaced(harness) + [
        f"an intrinsic was left as a call: {name}" for name in functions if INTRINSIC.search(name)
    ]
    is_x86: bool = any("%rsp" in line for lines in functions.values() for line in lines)
    for algorithm in ("avx512", "avx2", "portable", *PAPERS) if is_x86 else ("neon", "portable"):
        for n in SIZES:
            # Ours take four registers of seeds a turn, in six orders. The run-time ladder goes
            # straight until it could end.
            rungs: int = {"paper-const": n, "paper-runtime": 4 if n < 12 else 10}.get(algorithm, 24)
            loop: Block = hot_loop(kernel(functions, algorithm, n, "observe"))
            found: list[str] = faults(loop, rungs)
            if not all(faults(copy, max(rungs, sum(map(bool, map(observed, loop))))) for copy in damaged(loop)):
                found.append("the check passed a loop that was damaged on purpose")
            problems += [f"{algorithm}, n = {n}: {fault}" for fault in found]
        print(f"checked {algorithm}, n = {SIZES[0]}..{SIZES[-1]}")
    if problems:
        sys.exit("\n".join(f"error: {problem}" for problem in problems))


def show(function: Block) -> None:
    if not function:
        sys.exit("error: this build has no such kernel with that sink")
    loop: Block = hot_loop(function)
    counts: Counter[str] = Counter(line.split()[0] for line in loop if line[0].isalpha() and line[-1] != ":")
    print("\n".join(line if line.endswith(":") else f"\t{line}" for line in loop))
    print(", ".join(f"{count} {name}" for name, count in counts.most_common()), file=sys.stderr)


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("algorithm", nargs="?", choices=OURS + PAPERS)
    parser.add_argument("n", nargs="?", type=int, choices=SIZES, default=14, metavar="n")
    parser.add_argument("--sink", choices=SINKS, default="observe")
    parser.add_argument("--check", action="store_true", help="fail if a rung was dropped, an intrinsic is a call, or a copy is misplaced")
    arguments: argparse.Namespace = parser.parse_args()
    if arguments.check == bool(arguments.algorithm):
        parser.error("give an algorithm, or --check")
    if arguments.check:
        check(built())
    else:
        show(kernel(listing(built()), arguments.algorithm, arguments.n, arguments.sink))


if __name__ == "__main__":
    main()
