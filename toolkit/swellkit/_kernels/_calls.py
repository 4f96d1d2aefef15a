"""A function for each kernel, which passes the fields of the `job` in the C file of that name.

The precision of the first argument is that of the work.
"""

from collections.abc import Callable, Sequence
from math import prod
from typing import Protocol

import numpy as np

from swellkit._kernels._library import Array, call, lanes, packs, plan, real_plan, row_addresses

_TILE, _ROWS = 4, 6  # as in lanes.h and courses.c
_SUMS = 4000  # packs of the runs that are summed together, which stay in the second-level cache


class Hats(Protocol):
    """Each component lies `fraction` of the way from node `index` to the next, of `size` nodes."""

    @property
    def index(self) -> Array: ...
    @property
    def fraction(self) -> Array: ...
    @property
    def size(self) -> int: ...


def windows(
    amplitudes: Array,
    slots: Array,
    hats: Hats,
    runs: Array,
    weights: Array,
    *,
    length: int,
    lines: int,
    sum_frequency: bool,
) -> Array:
    """Harmonics (record, load, line) from amplitudes (record, component, channel)."""
    (records, components, channels), nodes = amplitudes.shape, hats.size
    real, loads = amplitudes.real.dtype, weights.shape[1]
    batch = max(_SUMS // (loads * length), 1)
    harmonics = np.empty((records, loads, lines), amplitudes.dtype)
    call(
        "windows",
        real,
        *plan(length, real),
        *(records, components, channels, nodes, len(runs), loads, lines, sum_frequency, batch),
        np.ascontiguousarray(amplitudes),
        *(np.ascontiguousarray(whole, np.int64) for whole in (slots, hats.index)),
        hats.fraction.astype(real),
        np.ascontiguousarray(runs, np.int64),
        np.ascontiguousarray(weights, amplitudes.dtype),
        harmonics,
        packs(components * channels, real),
        packs((length + _TILE) * nodes * channels, real),
        packs(_TILE * nodes, real),
        packs(batch * loads * length, real),
        packs(loads * lines, real),
    )
    return harmonics


def squares(
    amplitudes: Array,
    slots: Array,
    hats: Hats,
    values: Array,
    vectors: Array,
    *,
    length: int,
    lines: int,
) -> Array:
    """Harmonics (record, line) from amplitudes (record, component, channel).

    `vectors` is (node and channel, mode).
    """
    (records, components, channels), nodes = amplitudes.shape, hats.size
    real = amplitudes.real.dtype
    harmonics = np.empty((records, lines), amplitudes.dtype)
    call(
        "squares",
        real,
        *plan(length, real),
        *(records, components, channels, nodes, values.size, lines),
        np.ascontiguousarray(amplitudes),
        *(np.ascontiguousarray(whole, np.int64) for whole in (slots, hats.index)),
        hats.fraction.astype(real),
        values.astype(real),
        _tiled(vectors, _TILE, amplitudes.dtype),
        harmonics,
        packs(components * channels, real),
        packs(_TILE * length, real),
        packs(length, real),
        packs(_TILE * channels, real),
    )
    return harmonics


def synthesis(amplitudes: Array, out: Array, gains: Sequence[Array] | None) -> None:
    """As `core._harmonics.one_period`."""
    real, length, count = amplitudes.real.dtype, out.shape[-1] // 2, amplitudes.shape[-1]
    if out.dtype != np.float64 or not out.flags.writeable or not 0 < count <= length + 1:
        raise ValueError(f"{count} harmonics cannot be sampled into {out.dtype} {out.shape}.")
    amplitudes, rows = np.ascontiguousarray(amplitudes), out.shape[:-1]
    factors: Array | int = 0
    if gains is not None:
        amplitudes, gains = amplitudes[:, None], [np.ascontiguousarray(one, real) for one in gains]
        each = [row_addresses(one, (rows[1], count)) for one in gains]
        factors = np.reshape(each, rows)
    call(
        "synthesis",
        real,
        *real_plan(2 * length, real),
        *(prod(rows), count),
        row_addresses(amplitudes, (*rows, count)),
        factors,
        row_addresses(out, out.shape),
        packs(length, real),
    )


def courses(
    even: Array, odd: Array | None, factors: Array, shifts: Array, columns: Array
) -> Callable[[Array, Array], None]:
    """What turns spectra (record, frequency, direction) into RMS values (record, row, column).

    `even` and `odd` are the weights' Fourier series (harmonic, frequency, row), for an even number
    of directions.
    """
    (harmonics, frequencies, rows), real = even.shape, np.dtype(float)
    count = 2 * (harmonics - 1)
    series = [0 if part is None else _tiled(part, _ROWS, real) for part in (even, odd)]
    places = [np.ascontiguousarray(whole, np.int64) for whole in (shifts % count, columns)]

    def fill(spectra: Array, out: Array) -> None:
        fit = spectra.shape[1:] == (frequencies, count) and out.shape[:2] == (len(spectra), rows)
        if not fit or out.dtype != real or not 0 <= columns.min() <= columns.max() < out.shape[2]:
            raise ValueError(f"Spectra {spectra.shape} cannot fill {out.dtype} {out.shape}.")
        spectra = np.require(spectra, real, ["ALIGNED"])
        call(
            "courses",
            real,
            *plan(count, real),
            *real_plan(count, real),
            *(len(spectra), frequencies, rows, shifts.size),
            spectra.ctypes.data,
            *(stride // real.itemsize for stride in spectra.strides),
            np.ascontiguousarray(factors, complex),
            *series,
            *places,
            row_addresses(out, out.shape),
            packs(count, real),
            packs(harmonics * frequencies, real),
            packs(harmonics * _ROWS, real),
        )

    return fill


def triads(x: Array, y: Array, lines: int, *, difference: bool) -> Array:
    """Triple products of transforms (segment, line), summed, on (p, q) where q <= p < `lines`."""
    (segments, width), real = x.shape, x.real.dtype
    groups = -(-segments // lanes(real))
    sums, thirds = np.zeros((lines, lines), x.dtype), packs(min(width, 2 * lines) * groups, real)
    firsts = thirds if y is x else packs(lines * groups, real)
    call("triads", real, segments, width, lines, difference, x, y, sums, firsts, thirds)
    return sums


def _tiled(values: Array, size: int, dtype: np.dtype) -> Array:
    """Values (..., n) as (tile, ..., place in the tile), with zeros to fill the last tile."""
    tiles = -(-values.shape[-1] // size)
    padded = np.zeros((*values.shape[:-1], tiles * size), dtype)
    padded[..., : values.shape[-1]] = values
    return np.ascontiguousarray(np.moveaxis(padded.reshape(*values.shape[:-1], tiles, size), -2, 0))
