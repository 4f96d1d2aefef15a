"""Run the benchmarks on a quiet machine: `python benchmarks/run.py [NAME...]`."""

import importlib
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np

from harness import Row, Unavailable
from swellkit import _kernels

HERE = Path(__file__).resolve().parent


def seconds(value: float) -> str:
    for size, units in ((1.0, "s"), (1e-3, "ms"), (1e-6, "us")):
        if value >= size:
            return f"{value / size:,.{0 if value >= 100 * size else 2}f} {units}"
    return f"{value * 1e9:.1f} ns"


def describe(row: Row) -> str:
    lines = [row.job, f"  ours    {seconds(row.ours)}"]
    if row.peer_time is not None:
        ratio = row.peer_time / row.ours
        lines.append(f"  peer    {seconds(row.peer_time)}, {ratio:,.1f} times ours: {row.peer}")
    if row.floor_time is not None:
        ratio = row.ours / row.floor_time
        lines.append(
            f"  floor   {seconds(row.floor_time)}, ours {ratio:,.2f} times it: {row.floor}"
        )
    if row.memory is not None:
        lines.append(f"  memory  {row.memory / 1e6:,.0f} MB at the peak")
    if row.growth is not None:
        lines.append(f"  growth  {row.growth:.1f} times the time at ten times the size")
    if row.target:
        verdict = {True: "met", False: "MISSED", None: "not judged"}[row.met and bool(row.met)]
        lines.append(f"  target  {row.target}: {verdict}")
    if row.note:
        lines.append(f"  note    {row.note}")
    return "\n".join(lines)


def run_one(name: str) -> None:
    try:
        for row in importlib.import_module(f"bench_{name}").run():
            print(describe(row), end="\n\n", flush=True)
    except Unavailable as reason:
        print(f"{name}: skipped, as {reason}\n")
    except ModuleNotFoundError as error:
        print(f"{name}: skipped, as {error.name} is missing; install the `benchmark` extra\n")


def main(names: list[str]) -> int:
    known = sorted(file.stem.removeprefix("bench_") for file in HERE.glob("bench_*.py"))
    if unknown := set(names) - set(known):
        sys.exit(f"No benchmark {min(unknown)!r}. Choose from: {', '.join(known)}.")
    if len(names) == 1:
        run_one(names[0])
        return 0
    print(f"{platform.machine()}, {os.cpu_count()} cores, NumPy {np.__version__}")
    print(f"Kernels: {'compiled' if _kernels.available() else 'NumPy'}\n", flush=True)
    # A process each, so that one benchmark's threads and memory cannot slow the next.
    return max(subprocess.call([sys.executable, __file__, name]) for name in names or known)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
