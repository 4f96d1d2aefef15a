"""A quadrature rule for the free surface round a hull.

The surface is shared among overlapping rings, by smooth weights that add up to one. Each ring is a
square grid with twice the spacing of the one before, and reaches twice as far from the hull. The
midpoint rule on such a grid is very accurate down to three points a wavelength. A pair of waves
uses the rings that resolve its shorter wave, so its integral fades out a few wavelengths away.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from swellkit.core._memory import fits_in_memory
from swellkit.core._types import Array
from swellkit.hull._panel._solver._lid import enclosed
from swellkit.hull._panel._solver._symmetry import Symmetry
from swellkit.hull._panel._surface import Surface

_FINEST = 0.7  # the first ring's spacing, in mean lengths of the waterline's edges
_REACH = 24  # of a ring, in its own spacings
_FADING = 0.75  # the outer share of the reach over which a ring fades out
_FARTHEST = 12.0  # in sizes of the hull: the last ring is the first to reach as far
_PER_WAVE = 3.0  # points in the shortest wave that a ring resolves
_PARTS = 6  # each side of a cell that the waterline cuts is sampled this many times


@dataclass(frozen=True)
class Ring:
    """Points of one grid, on the first side of the hull's planes of symmetry."""

    highest: float  # the largest wavenumber that it serves
    points: Array  # (point, 3)
    distance: Array  # (point,) from the hull
    area: Array  # (point,) of water, times the ring's weight
    fading: Array  # (point, 2): that area times the gradient of the weight's outer fall

    def part(self, rows: slice | Array) -> "Ring":
        names = ("points", "distance", "area", "fading")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})


def rings_round(surface: Surface, symmetry: Symmetry) -> list[Ring]:
    """From the finest outwards. Those that lie too near for a submerged hull are left out."""
    edges = np.linalg.norm(surface.waterline.tangent, axis=1)
    finest = _FINEST * (edges.mean() if edges.size else np.sqrt(surface.area.mean()))
    size = np.ptp(surface.corners, axis=(0, 1)).max()
    farthest = _FARTHEST * size - 2 * surface.corners[..., 2].max()  # a hull may lie deep
    count = max(int(np.ceil(np.log2(farthest / (_REACH * finest)))), 0) + 1
    hull = KDTree(np.concatenate([surface.corners.reshape(-1, 3), surface.waterline.middle]))
    rings = [_ring(surface, symmetry, hull, finest * 2**n, first=n == 0) for n in range(count)]
    return [ring for ring in rings if ring.distance.size]


def _ring(surface: Surface, symmetry: Symmetry, hull: KDTree, spacing: float, first: bool) -> Ring:
    reach = _REACH * spacing
    points, wet = _cells(surface, symmetry, spacing, reach, _PARTS if first else 1)
    distance, nearest = hull.query(points)
    area, slope = spacing**2 * wet * _fading(distance, reach)
    if not first:
        area -= spacing**2 * _fading(distance, reach / 2)[0]
    fading = (slope / np.maximum(distance, spacing))[:, None] * (points - hull.data[nearest])[:, :2]
    highest = np.inf if first else 2 * np.pi / (_PER_WAVE * spacing)
    return Ring(highest, points, distance, area, fading).part(area > 0)


def _fading(distance: Array, reach: float) -> Array:
    """A weight that falls smoothly from 1 to 0 at the reach, and its slope: (2, point)."""
    width = _FADING * reach
    angle = np.pi * np.clip((reach - distance) / width, 0.0, 1.0)
    return np.stack([1 - np.cos(angle), -np.pi / width * np.sin(angle)]) / 2


def _wet(waterline: Array, x: Array, y: Array) -> Array:
    """Whether each point of the grid (x, y) is in the water, by a vote of three rays from it.

    One ray alone may pass through a crack between two panels.
    """
    votes = enclosed(waterline, x, y).astype(np.int8) + enclosed(waterline * [1, -1], x, -y)
    return np.asarray(votes + enclosed(waterline[..., ::-1], y, x).T < 2)


def _cells(
    surface: Surface, symmetry: Symmetry, spacing: float, reach: float, parts: int
) -> tuple[Array, Array]:
    """The centre (cell, 3) of the water in each cell that has any, and its share of the cell."""
    half = np.abs(surface.corners - symmetry.middle).max(axis=(0, 1))[:2]
    counts = np.ceil((half + reach) / spacing).astype(int)
    fits_in_memory(
        "The grid on the free surface",
        4.0 * counts.prod(dtype=float) * (2 * parts**2 + 100),
        "Pass free_surface=False, or use longer panels at the waterline.",
    )
    mirrored = symmetry.flips.min(axis=0)[:2] < 0
    x, y = (
        spacing * (np.arange(0 if one_side else -parts * count, parts * count) + 0.5) / parts
        for count, one_side in zip(counts, mirrored, strict=True)
    )
    line = surface.waterline
    ends = line.middle[:, None] + line.tangent[:, None] * [[-0.5], [0.5]] - symmetry.middle
    x, y, water = x.reshape(-1, parts), y.reshape(-1, parts), _wet(ends[..., :2], x, y)
    water = water.reshape(len(x), parts, len(y), parts).swapaxes(1, 2)
    share = water.mean(axis=(2, 3))
    points = np.stack(np.broadcast_arrays(x.mean(axis=1)[:, None], y.mean(axis=1), 0.0), axis=-1)
    # The water's centroid can be dry, as at a corner of the hull. The nearest wet sample is not.
    i, j = np.nonzero((share > 0) & (share < 1))
    samples = np.stack(np.broadcast_arrays(x[i, :, None], y[j, None], 0.0), axis=-1)
    samples, wet = samples.reshape(i.size, parts**2, 3), water[i, j].reshape(i.size, parts**2)
    centroid = np.einsum("cs,csx->cx", wet, samples) / wet.sum(axis=1)[:, None]
    gap = np.linalg.norm(samples - centroid[:, None], axis=-1)
    dry = ~wet[np.arange(i.size), gap.argmin(axis=1)]
    nearest = samples[np.arange(i.size), np.where(wet, gap, np.inf).argmin(axis=1)]
    points[i, j] = np.where(dry[:, None], nearest, centroid)
    return symmetry.middle + points[share > 0], share[share > 0]
