"""Timing, peak memory and the table of results, for every benchmark.

A benchmark is a module `bench_NAME.py` with a function `run()` that yields `Row`s. It first checks
that the sides it compares give the same answer. `python benchmarks/run.py [NAME...]` prints them.
"""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"


class Unavailable(Exception):
    """A benchmark lacks a reference file."""


@dataclass(frozen=True)
class Row:
    """One job. Times are in seconds, and memory in bytes."""

    job: str
    ours: float
    peer: str = ""
    peer_time: float | None = None
    floor: str = ""
    floor_time: float | None = None
    memory: float | None = None
    growth: float | None = None  # time at ten times the size, over `ours`
    target: str = ""
    met: bool | None = None
    note: str = ""


def reference_file(name: str) -> Path:
    """A file of another program's output, read in place."""
    if not (SHARED / name).is_file():
        raise Unavailable(f"../shared/data/{name} is not present")
    return SHARED / name


def best_time(job: Callable[[], object], *, repeats: int = 7, budget: float = 4.0) -> float:
    """The shortest of up to `repeats` runs; none starts once `budget` seconds are spent."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < budget:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(*jobs: Callable[[], object], rounds: int = 4) -> list[float]:
    """Each job's best time. They take turns, so that a slow spell of the machine hits them all."""
    times = [[best_time(job, repeats=25, budget=0.4) for job in jobs] for _ in range(rounds)]
    return np.min(times, axis=0).tolist()


def peak_memory(job: Callable[[], object]) -> int:
    """The most that Python and NumPy allocate at one time during the job, result included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def require_same(what: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float) -> float:
    """The RMS difference relative to the RMS of `theirs`; stops the benchmark above `tolerance`."""
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    difference = float(np.linalg.norm(ours - theirs) / np.linalg.norm(theirs))
    if not difference <= tolerance:
        raise AssertionError(
            f"{what}: the two sides differ by {difference:.2g}, over {tolerance:g}"
        )
    return difference
