"""The exact integral of 1 / r over a flat panel, for chosen pairs of points and panels."""

import numpy as np

from swellkit.core._types import Array
from swellkit.hull._panel._surface import Surface


def rankine(points: Array, sources: Surface, index: Array) -> tuple[Array, Array]:
    """The integral of 1 / r over panels `index` (n,) at points (n, point, 3), and its gradient."""
    normal, corners = sources.normal[index], sources.corners[index]
    edge = np.roll(corners, -1, axis=1) - corners
    length = np.linalg.norm(edge, axis=-1)
    outward = np.cross(edge, normal[:, None]) / np.where(length > 0, length, 1.0)[..., None]
    arms = corners[:, None] - points[:, :, None]  # (n, point, corner, 3)
    reach = np.sqrt(_dot(arms, arms))
    both, length = reach + np.roll(reach, -1, axis=2), length[:, None]
    floor = 1e-14 * sources.radius[index, None, None]  # on an edge, whose own term is 0 log 0
    line = np.log((both + length + floor) / np.maximum(both - length, floor))
    angle = np.zeros(points.shape[:2])  # solid, by Van Oosterom and Strackee's formula
    for triangle in ([0, 1, 2], [0, 2, 3]):
        (a, b, c), (ra, rb, rc) = (np.moveaxis(v[:, :, triangle], 2, 0) for v in (arms, reach))
        spread = ra * rb * rc + _dot(a, b) * rc + _dot(a, c) * rb + _dot(b, c) * ra
        angle += 2 * np.arctan2(_dot(a, np.cross(b, c)), spread)
    height = _dot(points - sources.centre[index, None], normal[:, None])
    potential = np.sum(_dot(arms, outward[:, None]) * line, axis=-1) - np.abs(height * angle)
    return potential, angle[..., None] * normal[:, None] - line @ outward


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...x,...x->...", a, b)
