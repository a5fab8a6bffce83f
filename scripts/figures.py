#!/usr/bin/env python3
"""Reruns the tables of docs/benchmarks.md on this machine, and writes them into that page under its name.

    scripts/figures.py                   all of them, in about 30 minutes
    scripts/figures.py jobs stall        only these

It measures the last commit, and needs Linux and gcc. Run nothing else meanwhile.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

Row = list[str]

ROOT: Path = Path(__file__).resolve().parent.parent
PAGE: Path = ROOT / "docs/benchmarks.md"

# The dev profile has the very code that a sweep times. The loops that call it need optimising too.
BENCH_AS_SWEPT: str = "cargo bench --quiet --profile dev --config profile.dev.package.harness.opt-level=3"


def output(command: str) -> str:
    print(command, file=sys.stderr, flush=True)
    done: subprocess.CompletedProcess[str] = subprocess.run(
        command.split(), cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"{done.stdout[-4000:]}\nerror: `{command}` failed")
    return done.stdout


def rows(text: str) -> list[Row]:
    """Those of the one Markdown table in `text`, without its header."""
    lines: list[str] = [line for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


def table(header: Row, body: list[Row]) -> str:
    if not body:
        sys.exit(f"error: no figure came for the table of {header[0]}")
    header_line, *lines = (f"| {' | '.join(row)} |" for row in [header, *body])
    return "\n".join([header_line, "|---|" + "--:|" * (len(header) - 1), *lines])


def races(text: str) -> list[Row]:
    """Job, ours, rival and ratio. A race that never had a lone core is marked with the state that it had."""
    best: dict[tuple[str, str], Row] = {}
    for job, core, ours, rival, ratio, _ in rows(text):
        # Two races of one name differ in their rival.
        if ratio and not (core == "shared" and any(name == job for name, _ in best)):
            best[job, rival] = [job + ("" if core == "alone" else f", core {core}"), ours, rival, ratio]
    return list(best.values())


def machine() -> str:
    fields: dict[str, str] = dict(re.findall(r"^(.+?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    if "cpu family" in fields:
        name: str = f"{fields['model name']} (family {fields['cpu family']}, model {fields['model']})"
    else:
        name = f"implementer {fields['CPU implementer']}, part {fields['CPU part']}"
    return f"*{len(os.sched_getaffinity(0))} CPUs of {name}, with Rust {output('rustc -V').split()[1]}*"


def jobs() -> str:
    *as_printed, built = re.findall(r"(?:^\|.*\n)+", output("scripts/check-packaging.sh jobs"), re.MULTILINE)
    return "\n".join([*as_printed, table(["arrangements built", "ours", "the fastest rival", "ratio (95% interval)"], races(built))])


def merged() -> str:
    return table(["21 cities", "the C", "ours, one CPU", "ours, all CPUs"], rows(output("scripts/race_tsp.py")))


def digest() -> str:
    found: list[Row] = races(output(f"{BENCH_AS_SWEPT} -p harness --bench digest_ceiling"))
    return table(["under `digest`", "built", "digested", "ratio (95% interval)"], found)


def against_c() -> str:
    ratios: dict[str, dict[int, float]] = {}
    for job, _, rival, ratio in races(output("scripts/race-c.sh")):
        algorithm, sink, size, *shared = job.split(", ")
        kind: str = "constant" if "constant" in rival else "run-time"
        name: str = ", ".join([f"`{algorithm}`", f"`{sink}`", f"over C with a {kind} n", *shared])
        ratios.setdefault(name, {})[int(size.split()[-1])] = float(ratio.split()[0].rstrip("~?"))

    def cells(by_n: dict[int, float]) -> Row:
        span: str = f"{min(by_n.values()):.2f} to {max(by_n.values()):.2f}" if len(by_n) > 2 else ""
        return [f"{by_n[n]:.2f}" if n in by_n else "" for n in (12, 14)] + [span]

    return table(["our speed", "n = 12", "n = 14", "n = 8 to 16"], [[name, *cells(by_n)] for name, by_n in ratios.items()])


def stall() -> str:
    text: str = output("cargo bench --quiet -p sjt-trace --bench stall")
    ((_, words, of_bytes, _),) = races(text)
    blocked: list[tuple[str, str]] = re.findall(r"Storing (\w+): (\d+)", text)
    body: list[Row] = [[*counted, rate.split(",")[0]] for counted, rate in zip(blocked, [words, of_bytes], strict=True)]
    return table(["a word is loaded after storing", "blocked loads in 1,000 turns", "turns"], body)


def uneven() -> str:
    text: str = output("cargo bench --quiet -p sjt-core --bench uneven")
    waits: list[tuple[str, str, str]] = re.findall(r"^(.+), n = 12: median (\S+), longest (\S+)", text, re.MULTILINE)
    speedups: list[str] = sorted(re.findall(r"two threads.*median (\S+),", text))
    body: list[Row] = [[f"a {name} at n = 12: the median, and the longest of 20", f"{usual}, {longest}"] for name, usual, longest in waits]
    return table(["uneven work", ""], [*body, ["two threads over one at n = 10, for six prefixes", f"{speedups[0]} to {speedups[-1]}"]])


def repeatability() -> str:
    return "|" + output("scripts/repeatability.py --builds").partition("\n|")[2].rstrip()


def build_time() -> str:
    outside: list[tuple[str, str]] = re.findall(r"^(.+) (\S+ s)$", output("scripts/check-packaging.sh git"), re.MULTILINE)
    in_a_clone: list[Row] = rows(output("scripts/build_times.py HEAD"))
    return table(["waiting for", "takes"], in_a_clone + [[f"in an outside crate, {what}", seconds] for what, seconds in outside])


TABLES: dict[str, Callable[[], str]] = {
    function.__name__.replace("_", "-"): function
    for function in (jobs, merged, digest, against_c, stall, uneven, repeatability, build_time)
}


def write(name: str, text: str) -> None:
    """Replaces what lies between the page's two marks for `name`."""
    before, start, rest = PAGE.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
    _, end, after = rest.partition("<!-- end -->")
    if not end:
        sys.exit(f"error: {PAGE.name} has no marks for {name}")
    PAGE.write_text(f"{before}{start}\n{text}\n\n{end}{after}", encoding="utf-8")


def main() -> None:
    parser: argparse.ArgumentParser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    names: list[str] = parser.parse_args().names
    if unknown := set(names) - set(TABLES):
        parser.error(f"no table is called {', '.join(sorted(unknown))}")
    here: str = machine()
    for name in names or TABLES:
        write(name, f"{here}\n\n{TABLES[name]()}")


if __name__ == "__main__":
    main()
