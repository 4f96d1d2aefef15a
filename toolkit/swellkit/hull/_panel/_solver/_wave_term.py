"""The part of the Green function that depends on frequency, integrated over the panels.

It is a function of the distance R in plan and of z + zeta, plus one of R and z - zeta if there is a
sea bed. Each frequency gets one table of both, which is read by cubic interpolation at four Gauss
points on every panel. One point would not do: in short waves this term all but cancels the exact
integrals of 1 / r, and the strong sources of a lid magnify whatever is left of them.
"""

from dataclasses import astuple, dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.special import wrightomega

from swellkit import _kernels
from swellkit.core._dispersion import wavenumber
from swellkit.core._memory import fits_in_memory
from swellkit.core._parallel import blocks, parallel_for, stop_if_abandoned
from swellkit.core._types import Array
from swellkit.hull._panel._solver._deep_water import deep_water_term
from swellkit.hull._panel._solver._near_surface import gauss_rule
from swellkit.hull._panel._solver._seabed import SeabedTerm
from swellkit.hull._panel._surface import Surface

_PER_FOLD = 10.0  # entries while R or -(z + zeta) grows by the factor e
_PER_RADIAN = 4.0  # entries in R per radian of the wave's phase
_PER_DEPTH = 32  # entries in z - zeta per water depth
_START = 1.5  # where an axis has its origin: a cubic needs an entry before it, and R = 0 is avoided
_BYTES_PER_ENTRY = 400  # while a table is made
_PAIRS_AT_ONCE = 2**14


@dataclass(frozen=True)
class Grid:
    """Where lengths fall among the entries of a table, which are closest by the singularity."""

    shift: float  # the least value of -(z + zeta), in m
    per_fold: float
    per_metre: float
    span: float  # the largest value of z - zeta, in m
    per_step: float

    @classmethod
    def for_waves(cls, k: float, shift: float, span: float, depth: float) -> "Grid":
        """One that resolves the wavenumber `k`."""
        per_step = _PER_DEPTH / min(depth, _PER_DEPTH * span)
        return cls(shift, _PER_FOLD, _PER_RADIAN * k, span, per_step)

    def row(self, distance: Array | float) -> Array:
        return _START + self.per_fold * np.log1p(distance / self.shift) + self.per_metre * distance

    def sum_level(self, below: Array | float) -> Array:
        return _START + self.per_fold * np.log(below / self.shift)

    def difference_level(self, across: Array | float) -> Array:
        return _START + self.per_step * np.add(across, self.span)

    def axes(self, reach: float) -> tuple[Array, Array, Array]:
        """The entries' values of R, of -(z + zeta) and of z - zeta."""
        ends = self.row(reach), self.sum_level(2 * self.span), self.difference_level(self.span)
        rows, sums, differences = (np.arange(int(end + 3.5)) - _START for end in ends)
        ratio = self.per_metre * self.shift / self.per_fold
        stretched = wrightomega(np.log(ratio) + ratio + rows / self.per_fold) / ratio
        return (
            self.shift * (stretched - 1),
            self.shift * np.exp(sums / self.per_fold),
            differences / self.per_step - self.span,
        )


@dataclass(frozen=True)
class Table:
    """The wave term at one frequency."""

    grid: Grid
    values: Array  # (distance, level, 4): the value, d/dR twice, and d/dz
    second: int  # the level at which those of z - zeta start, or 0 if there are none

    @classmethod
    def of(cls, grid: Grid, values: Array, second: int = 0) -> "Table":
        """From the value and its derivatives in R and z, (distance, level, 3)."""
        values = np.ascontiguousarray(values[..., [0, 1, 1, 2]], np.complex64)
        # Numbers too small for single precision would slow the arithmetic down many times.
        parts = values.view(np.float32)
        parts[np.abs(parts) < 1e-25] = 0.0
        return cls(grid, values, second)

    def add(self, points: Array, nodes: Array, steady: Array, out: Array) -> None:
        """Fill `out` (point, 4, source) with `steady` plus the integral over `source_nodes`."""
        grid, compiled = np.array(astuple(self.grid), np.float32), _kernels.available()

        def fill(rows: slice) -> None:
            stop_if_abandoned()
            if compiled:
                _kernels.panels(
                    points[rows], nodes, self.values, grid, self.second, steady[rows], out[rows]
                )
            else:
                out[rows] = steady[rows] + _looked_up(points[rows], nodes, self)

        pairs = _PAIRS_AT_ONCE * (16 if compiled else 1)
        parallel_for(fill, blocks(len(points), pairs // len(nodes)))


def source_nodes(sources: Surface, origin: Array) -> Array:
    """Four Gauss points on each panel, (source, node, 4): x, y and z from `origin`, and weight."""
    nodes, weights = gauss_rule(sources.corners, 2)
    return np.dstack([nodes - origin, weights / (-4 * np.pi)]).astype(np.float32)


class WaveTerm:
    """The term between `points` (point, 3) and each set of panels in `sides`."""

    def __init__(self, points: Array, sides: list[Surface], depth: float) -> None:
        nodes = np.stack([gauss_rule(side.corners, 2)[0] for side in sides])
        everything = np.concatenate([points, nodes.reshape(-1, 3)])
        # Single precision is enough for lengths that are measured from the middle of the hull.
        middle = everything.mean(axis=0) * [1, 1, 0]
        self.points = np.ascontiguousarray(points - middle, np.float32)
        self.nodes = [source_nodes(side, middle) for side in sides]
        self.reach = float(np.hypot(*np.ptp(everything[:, :2], axis=0)))
        self.shift = -float(points[:, 2].max() + nodes[..., 2].max())
        self.span, self.depth = -float(everything[:, 2].min()), depth
        self.seabed = SeabedTerm(1.3 * self.reach, depth) if np.isfinite(depth) else None

    def table(self, nu: float) -> Table:
        """The table at nu = omega^2 / g."""
        k = float(wavenumber(np.sqrt(nu), self.depth, gravity=1.0))
        grid = Grid.for_waves(k, self.shift, self.span, self.depth)
        levels = grid.sum_level(2 * self.span) + grid.difference_level(self.span)
        fits_in_memory(
            f"The Green function's table for waves {2 * np.pi / k:.2g} m long",
            _BYTES_PER_ENTRY * float(grid.row(self.reach) * levels),
            "Check that omega is in rad/s and the mesh in m.",
        )
        distance, below, across = grid.axes(self.reach)
        values = deep_water_term(distance, below, nu)
        if self.seabed:
            deep, values = values, self.seabed(distance, below, across, nu)
            values[:, : below.size] += deep
        return Table.of(grid, values, below.size if self.seabed else 0)

    def add(self, table: Table, side: int, steady: Array, out: Array) -> None:
        """Fill `out` (point, 4, source) with `steady` plus the term of one side's panels."""
        table.add(self.points, self.nodes[side], steady, out)


def _looked_up(points: Array, nodes: Array, table: Table) -> Array:
    """The twin of the kernel: the term (point, 4, source)."""
    x, y, z = (points[:, axis, None, None] - nodes[..., axis] for axis in range(3))
    distance = np.sqrt(x**2 + y**2 + 1e-30)
    levels = [table.grid.sum_level(-(points[:, 2, None, None] + nodes[..., 2]))]
    if table.second:
        levels.append(table.second + table.grid.difference_level(z))
    rows, row_weights = _stencil(table.grid.row(distance))
    entries = table.values.view(np.float32).reshape(-1, 8)
    starts = np.arange(0, 16 * z.size + 1, 16, dtype=np.int32)
    total = np.zeros((z.size, 8), np.float32)
    for columns, weights in map(_stencil, levels):
        index = (rows[:, None] * table.values.shape[1] + columns).reshape(16, -1).T.ravel()
        products = (row_weights[:, None] * weights).reshape(16, -1).T.ravel()
        total += csr_array((products, index, starts), (z.size, len(entries))) @ entries
    ones = np.ones_like(x)
    factors = np.stack([ones, x / distance, y / distance, ones], axis=-1) * nodes[..., 3:]
    return np.einsum("psnc->pcs", total.view(np.complex64).reshape(factors.shape) * factors)


def _stencil(position: Array) -> tuple[Array, Array]:
    """The four entries round each position, and their weights in Lagrange's cubic, (4, n)."""
    t, below = np.modf(position.ravel())
    inner, outer = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    weights = np.stack([inner * (2 - t), outer * (t - 1), -outer * t, inner * (t + 1)])
    return below.astype(np.int32) + np.arange(-1, 3, dtype=np.int32)[:, None], weights
