"""The four hottest loops in C, as functions of plain arrays.

Each has a twin in NumPy beside its caller, which runs where `available` is false. The precision of
the first complex argument is that of the work. The fields passed to `call` are those of the `job`
in the C file of the same name.
"""

from collections.abc import Sequence
from math import prod
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from swellkit._kernels._library import (
    TILE,
    available,
    call,
    fft_plan,
    lanes,
    packs,
    roots,
    row_addresses,
    transformable,
)

__all__ = ["available", "can_synthesise", "lanes", "squares", "synthesis", "triads", "windows"]

Array: TypeAlias = NDArray[Any]

_SUMS = 4000  # packs of the runs that are summed together, which stay in the second-level cache
_LONGEST = 2**19  # samples, beyond which the lanes' scratch space would be a burden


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
        *fft_plan(length, real),
        *(records, components, channels, nodes, len(runs), loads, lines, sum_frequency, batch),
        np.ascontiguousarray(amplitudes),
        *(np.ascontiguousarray(whole, np.int64) for whole in (slots, hats.index)),
        hats.fraction.astype(real),
        np.ascontiguousarray(runs, np.int64),
        np.ascontiguousarray(weights, amplitudes.dtype),
        harmonics,
        packs(components * channels, real),
        packs((length + TILE) * nodes * channels, real),
        packs(TILE * nodes, real),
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
    tiles = np.zeros((nodes * channels, -(-values.size // TILE), TILE), amplitudes.dtype)
    tiles.reshape(nodes * channels, -1)[:, : values.size] = vectors
    harmonics = np.empty((records, lines), amplitudes.dtype)
    call(
        "squares",
        real,
        *fft_plan(length, real),
        *(records, components, channels, nodes, values.size, lines),
        np.ascontiguousarray(amplitudes),
        *(np.ascontiguousarray(whole, np.int64) for whole in (slots, hats.index)),
        hats.fraction.astype(real),
        values.astype(real),
        np.ascontiguousarray(tiles.swapaxes(0, 1)),
        harmonics,
        packs(components * channels, real),
        packs(TILE * length, real),
        packs(length, real),
        packs(TILE * channels, real),
    )
    return harmonics


def can_synthesise(samples: int) -> bool:
    """Whether `synthesis` can make rows of this many samples."""
    return available() and samples % 2 == 0 and samples <= _LONGEST and transformable(samples)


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
        *fft_plan(length, real),
        *(prod(rows), count, roots(length // 2 + 1, 2 * length, real)),
        row_addresses(amplitudes, (*rows, count)),
        factors,
        row_addresses(out, out.shape),
        packs(length, real),
    )


def triads(x: Array, y: Array, lines: int, *, difference: bool) -> Array:
    """Triple products of transforms (segment, line), summed, on (p, q) where q <= p < `lines`."""
    (segments, width), real = x.shape, x.real.dtype
    groups = -(-segments // lanes(real))
    sums, thirds = np.zeros((lines, lines), x.dtype), packs(min(width, 2 * lines) * groups, real)
    firsts = thirds if y is x else packs(lines * groups, real)
    call("triads", real, segments, width, lines, difference, x, y, sums, firsts, thirds)
    return sums
