"""The logarithm in the free-surface Green function, integrated over the panels close to it.

Near the source's image in z = 0, at the distance rho, the wave term is -2 nu log(rho - z - zeta).
Four Gauss points are too few for it on a lid, or on the long, shallow panels at a waterline.
"""

import numpy as np
from scipy.spatial import KDTree

from swellkit.core._parallel import blocks
from swellkit.core._types import Array
from swellkit.hull._panel._surface import Surface

_NEAR = 2.0  # in panel radii
_ORDER = 12  # Gauss points along each side of a panel
_FLIP = np.array([1.0, 1.0, -1.0])


def logarithm_error(points: Array, sources: Surface) -> tuple[Array, Array, Array]:
    """Indices of points and of panels, and what four Gauss points miss (4, pair), over nu."""
    point, panel = pairs_within(points, sources.centre * _FLIP, _NEAR * sources.radius)
    near, place = np.unique(panel, return_inverse=True)
    fine, coarse = (gauss_rule(sources.corners[near], order) for order in (_ORDER, 2))
    nodes, weights = np.hstack([fine[0], coarse[0]]), np.hstack([fine[1], -coarse[1]])
    error = np.empty((4, point.size))
    for block in blocks(point.size, 200):
        at, over = points[point[block]], place[block]
        error[:, block] = np.vecdot(_logarithm(at[:, None], nodes[over]), weights[over])
    return point, panel, error


def pairs_within(points: Array, centres: Array, distance: Array) -> tuple[Array, Array]:
    """Indices of points and of centres, for each point within a centre's own `distance` of it."""
    found = KDTree(points).query_ball_point(centres, distance)
    centre = np.repeat(np.arange(len(centres)), [len(each) for each in found])
    return np.concatenate(found).astype(int), centre


def _logarithm(point: Array, source: Array) -> Array:
    """-2 log(rho - z - zeta) and its gradient at the point, (4, ...)."""
    x, y, z = np.moveaxis(point - source * _FLIP, -1, 0)
    rho = np.sqrt(x**2 + y**2 + z**2)
    radial = 1 / (rho * (rho - z))
    return -2 * np.stack([np.log(rho - z), x * radial, y * radial, -1 / rho])


def gauss_rule(corners: Array, order: int) -> tuple[Array, Array]:
    """Nodes (panel, node, 3) and weights (panel, node) on the bilinear map of each panel."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, v = (grid.reshape(-1, 1) for grid in np.meshgrid((1 + nodes) / 2, (1 + nodes) / 2))
    a, b, c, d = corners.transpose(1, 0, 2)[:, :, None]
    twist = a - b + c - d
    jacobian = np.linalg.norm(np.cross(b - a + v * twist, d - a + u * twist), axis=-1)
    position = a + u * (b - a) + v * (d - a) + u * v * twist
    return position, jacobian * np.outer(weights, weights).ravel() / 4
