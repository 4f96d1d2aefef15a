"""The flow that sources on panels make at points of the free surface.

With the point at z = 0, the whole Green function depends on the distance R in plan and the source's
depth alone. So one table holds it, its 1 / r included, and Capytaine is not needed. Panels close to
a point get the exact integrals of its singular parts.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.special import j0, j1, y0, y1

from swellkit.core._airy import attenuation
from swellkit.core._dispersion import wavenumber
from swellkit.core._parallel import blocks
from swellkit.core._types import Array
from swellkit.hull._panel._solver._deep_water import deep_water_term
from swellkit.hull._panel._solver._near_surface import gauss_rule, logarithm_error, pairs_within
from swellkit.hull._panel._solver._rankine import rankine
from swellkit.hull._panel._solver._seabed import SeabedTerm
from swellkit.hull._panel._solver._wave_term import Grid, Table, source_nodes
from swellkit.hull._panel._surface import Surface

_NEAR = 2.5  # in panel radii: beyond this, four Gauss points integrate 1 / r well enough
_LOCAL = 7.0  # in water depths: beyond this, all but the travelling wave has died out
_PAIRS_AT_ONCE = 2**17


class SurfaceGreen:
    """The Green function of `sources`, out to the distance `reach` in plan."""

    def __init__(self, sources: Surface, depth: float, reach: float) -> None:
        self.sources, self.depth = sources, depth
        self.origin = sources.centre.mean(axis=0) * [1, 1, 0]
        self.nodes = source_nodes(sources, self.origin)
        local = min(1.3 * reach, _LOCAL * depth)
        self.seabed = SeabedTerm(local, depth) if np.isfinite(depth) else None

    def table(self, nu: float, reach: float) -> Table:
        """The table at nu = omega^2 / g, up to a distance that is at most that of the whole."""
        k = float(wavenumber(np.sqrt(nu), self.depth, gravity=1.0))
        z = self.nodes[..., 2].astype(float)
        grid = Grid.for_waves(k, -z.max(), -z.min() / 2, self.depth)
        distance, below, _ = grid.axes(reach)
        near, far = np.split(distance, [np.searchsorted(distance, _LOCAL * self.depth)])
        values = deep_water_term(near, below, nu) + 2 * _inverse(near, below)
        if self.seabed:
            values += sum(np.split(self.seabed(near, below, below, nu), 2, axis=1))
            values += _inverse(near, 2 * self.depth - below)
            values = np.concatenate([values, _travelling(far, below, k, self.depth)])
        return Table.of(grid, values)

    def at(self, points: Array) -> Callable[[Table, float, Array], Array]:
        """A function from a table, its nu and strengths (source, problem) to a field.

        The field is the potential and the horizontal velocity, (point, 3, problem).
        """
        count = self.sources.area.size
        inverse = _sparse(*_inverse_error(points, self.sources), len(points), count)
        logarithm = _sparse(*logarithm_error(points, self.sources), len(points), count)
        shifted = np.ascontiguousarray(points - self.origin, np.float32)
        rows = blocks(len(points), _PAIRS_AT_ONCE // count)
        nothing = np.zeros((rows[0].stop, 4, count), np.float32)

        def field(table: Table, nu: float, strengths: Array) -> Array:
            values = (inverse @ strengths + nu * (logarithm @ strengths)).reshape(
                len(points), 3, -1
            )
            influence = np.empty(nothing.shape, np.complex64)
            for block in rows:
                size = block.stop - block.start
                table.add(shifted[block], self.nodes, nothing[:size], influence[:size])
                values[block] += np.tensordot(influence[:size, :3].astype(complex), strengths, 1)
            return values

        return field


def _inverse(distance: Array, below: Array) -> Array:
    """1 / r and its derivative in R, (distance, below, 3). That in z is not needed."""
    value = 1 / np.hypot(distance[:, None], below)
    return np.stack([value, -distance[:, None] * value**3, 0 * value], axis=-1)


def _travelling(distance: Array, below: Array, k: float, depth: float) -> Array:
    """The first term of John's series, laid out as by `_inverse`."""
    level = attenuation(np.array([k]), -below, depth)[0][:, 0]
    steep = np.tanh(k * depth)
    level = -2j * np.pi * k * level / (steep + k * depth * (1 - steep**2))
    x = k * distance
    radial = np.stack([j0(x) - 1j * y0(x), -k * (j1(x) - 1j * y1(x)), 0 * x], axis=-1)
    return radial[:, None] * level[:, None]


def _inverse_error(points: Array, sources: Surface) -> tuple[Array, Array, Array]:
    """Indices of points and of panels, and what four Gauss points miss of 2 / r, (4, pair)."""
    point, panel = pairs_within(points, sources.centre, _NEAR * sources.radius)
    potential, gradient = rankine(points[point, None], sources, panel)
    nodes, weights = gauss_rule(sources.corners[panel], 2)
    arms = nodes - points[point, None]
    inverse = 1 / np.linalg.norm(arms, axis=-1)
    summed = np.einsum("pn,pnx->xp", weights * inverse**3, arms)
    error = [potential[:, 0] - np.vecdot(weights, inverse), *gradient[:, 0].T - summed]
    return point, panel, 2 * np.array(error)


def _sparse(point: Array, panel: Array, error: Array, points: int, panels: int) -> csr_array:
    """The errors' part in the field (point, 3), flattened, per unit strength of each panel."""
    index = (3 * point + np.arange(3)[:, None]).ravel(), np.tile(panel, 3)
    return csr_array((error[:3].ravel() / (-4 * np.pi), index), shape=(3 * points, panels))
