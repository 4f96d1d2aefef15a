"""A bispectrum of 400 segments of 1024 samples on 257 x 257 frequencies, against PyBispectra."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from pybispectra import Bispectrum
from scipy import fft, signal

import swellkit as sk
from harness import Row, best_time, in_turns, peak_memory, require_same

SEGMENT, SEGMENTS, LINES = 1024, 400, 257
WINDOW = signal.get_window("hann", SEGMENT)


def record(segments: int) -> xr.DataArray:
    """Skewed noise, sampled so that the lines are 1 Hz apart."""
    noise = np.random.default_rng(1).normal(size=segments * SEGMENT)
    return xr.DataArray(noise + 0.3 * noise**2, {"time": np.arange(noise.size) / SEGMENT})


def ours(x: xr.DataArray) -> xr.DataArray:
    return sk.quadratic.bispectrum(x, segment=SEGMENT, highest=2 * np.pi * (LINES - 1))


def theirs(transforms: np.ndarray) -> np.ndarray:
    """PyBispectra's mean triple products. It spreads only channel combinations over processes."""
    peer = Bispectrum(transforms[:, None], np.arange(SEGMENT // 2 + 1.0), SEGMENT, verbose=False)
    peer.compute(indices=((0,), (0,), (0,)), f1s=(0, LINES - 1), f2s=(0, LINES - 1))
    return peer.results.get_results()[0]


def run() -> Iterator[Row]:
    x, longer = record(SEGMENTS), record(10 * SEGMENTS)
    transforms = fft.rfft((x - x.mean()).values.reshape(-1, SEGMENT) * WINDOW)
    density = 2 / (2 * np.pi * SEGMENT) ** 2 / (WINDOW**3).sum()
    triangle = np.triu_indices(LINES)  # PyBispectra leaves the other one empty
    difference = require_same(
        "bispectrum", ours(x).values[triangle], density * theirs(transforms)[triangle], 1e-12
    )
    time, peer_time = in_turns(lambda: ours(x), lambda: theirs(transforms))
    growth = best_time(lambda: ours(longer)) / time
    memory, more = peak_memory(lambda: ours(x)), peak_memory(lambda: ours(longer))

    # Two complex products for each triad of one triangle are as many as in this matrix product.
    left = np.ascontiguousarray(transforms[:, :LINES].T)
    right = left.conj().T

    yield Row(
        f"Bispectrum, {SEGMENTS} segments of {SEGMENT}, {LINES} x {LINES} frequencies",
        time,
        peer="PyBispectra",
        peer_time=peer_time,
        floor="as many complex products in BLAS, on all cores",
        floor_time=best_time(lambda: left @ right, repeats=25),
        memory=memory,
        growth=growth,
        target="100 times PyBispectra",
        met=peer_time / time >= 100,
        note=(
            f"Equal to {difference:.0e}. PyBispectra is given the transforms and compiled "
            "beforehand; it has no way to use a second core on one record. At ten times the "
            f"segments our peak memory is {more / memory:.2f} times as much."
        ),
    )
