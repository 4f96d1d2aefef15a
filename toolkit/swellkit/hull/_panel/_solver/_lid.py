"""Panels across the inside of a hull, just below the waterplane.

Sources on the hull alone also set the water inside it moving, and fail at that water's natural
frequencies, the irregular ones. A rigid lid takes away its free surface.
"""

import numpy as np

from swellkit.core._types import Array
from swellkit.hull._panel._surface import Surface

_DEPTH = 0.03  # in panel radii; the layer above the lid resonates in waves too short to resolve
_MARGIN = 0.2  # of a small square's side: how far it keeps from the hull
_SQUARE = np.array([[0, 0, 0], [0, 1, 0], [1, 1, 0], [1, 0, 0]])


def lid_panels(surface: Surface, middle: Array) -> Array:
    """Corners (panel, 4, 3) of squares that face down, on a grid through the point `middle`.

    The strip of free surface between lid and hull has irregular frequencies of its own. Small
    squares along the rim keep it narrow, so that they are too high for the mesh to resolve.
    """
    line = surface.waterline
    if not line.panel.size:
        return np.empty((0, 4, 3))
    radius = np.median(surface.radius)
    waterplane = abs(np.cross(line.middle, line.tangent)[:, 2].sum()) / 2
    perimeter = np.linalg.norm(line.tangent, axis=1).sum()
    side = np.clip(waterplane / perimeter / 2, radius / 2, radius)
    z = max(-_DEPTH * radius, surface.centre[line.panel, 2].max() / 2)
    section = _section(surface.corners - middle, z)
    counts = 2 * np.ceil(np.abs(section).max(axis=(0, 1)) / side / 2)
    x, y = (side * np.arange(-count, count) for count in counts)
    probes = side * np.array([-_MARGIN, 0.5, 1 + _MARGIN])
    inside = enclosed(section, np.add.outer(x, probes).ravel(), np.add.outer(y, probes).ravel())
    small = np.asarray(inside.reshape(x.size, 3, y.size, 3).all(axis=(1, 3)))
    large = np.asarray(small.reshape(x.size // 2, 2, y.size // 2, 2).all(axis=(1, 3)))
    small &= ~large.repeat(2, axis=0).repeat(2, axis=1)

    def squares(kept: Array, size: int) -> Array:
        i, j = size * np.array(np.nonzero(kept))
        return np.column_stack([x[i], y[j], np.full(i.size, z)])[:, None] + size * side * _SQUARE

    return middle + np.concatenate([squares(large, 2), squares(small, 1)])


def _section(corners: Array, z: float) -> Array:
    """Segments (segment, end, 2) in which the plane at `z` cuts the panels."""
    following = np.roll(corners, -1, axis=1)
    cut = (corners[..., 2] > z) != (following[..., 2] > z)
    start, end = corners[cut], following[cut]
    points = start + (end - start) * ((z - start[:, 2:]) / (end - start)[:, 2:])
    return points[:, :2].reshape(-1, 2, 2)


def enclosed(section: Array, x: Array, y: Array) -> Array:
    """Whether each point of the grid (x, y) has an odd number of segments to starboard of it."""
    inside = np.empty((x.size, y.size), bool)
    for row, at in zip(inside, x, strict=True):
        start, end = section[(section[:, 0, 0] > at) != (section[:, 1, 0] > at)].transpose(1, 2, 0)
        crossings = start[1] + (end - start)[1] * (at - start[0]) / (end - start)[0]
        row[:] = np.searchsorted(np.sort(crossings), y) % 2
    return inside
