"""The first-order flow on the free surface and at the waterline, a patch of points at a time."""

from dataclasses import dataclass

import numpy as np

from swellkit.core._dispersion import wavenumber
from swellkit.core._parallel import blocks, parallel_map, stop_if_abandoned
from swellkit.core._types import Array
from swellkit.hull._panel._body import UP, Body
from swellkit.hull._panel._flow import unpack_sources
from swellkit.hull._panel._free_surface._green import SurfaceGreen
from swellkit.hull._panel._free_surface._rings import Ring, rings_round
from swellkit.hull._panel._solver._symmetry import symmetry_of
from swellkit.hull._panel._solver._wave_term import Table
from swellkit.hull._panel._waves import travel, wave_vectors

_VALUES_AT_ONCE = 2**13  # points times headings, so that one pair's products stay in the cache
_POINTS_AT_ONCE = 1024


@dataclass(frozen=True)
class Patch:
    """Some points, and their flow by the index of its frequency. Waves too short are left out."""

    distance: Array  # (point,) from the hull
    area: Array  # (point,)
    border: Array  # (2, point) in m: the share of the region's border, times its inward normal
    beyond: float  # the region goes on past this patch for wavenumbers up to this one
    waves: dict[int, Array]  # (2, heading, 3, point): eta, u and v, whole and of the incident wave
    radiation: dict[int, Array]  # (dof, 3, point): psi and its horizontal gradient


class SurfaceFlow:
    """The waves at the frequencies `rows`, and the radiation potentials at those in `radiating`.

    These, `headings` and `dofs` are indices. `motion` holds the RAOs of the whole flow.
    """

    def __init__(
        self,
        body: Body,
        motion: Array,
        rows: Array,
        radiating: Array,
        headings: Array,
        dofs: list[int],
    ) -> None:
        self.body, self.motion, self.headings, self.dofs = body, motion, headings, dofs
        self.rows, self.needed, flow = rows, np.union1d(rows, radiating), body.flow
        self.omega, self.depth, self.gravity = flow.omega.values, flow.depth, flow.gravity
        self.k = wavenumber(self.omega, self.depth, gravity=self.gravity)
        self.diffraction, self.radiation, sources = unpack_sources(flow)
        self.symmetry = symmetry_of(sources)
        self.rings = rings_round(body.surface, self.symmetry)

        own = self._radius(sources.corners)
        self.reaches = own + np.array([self._radius(ring.points) for ring in self.rings])
        self.green = SurfaceGreen(sources, self.depth, self.reaches.max())
        served = self.needed[self.k[self.needed] <= max(r.highest for r in self.rings)]
        self.tables = dict(zip(served, parallel_map(self._table, served.tolist()), strict=True))

    def parts(self) -> list[Ring]:
        """The rings, cut into runs of points that make one patch each."""
        size = min(_VALUES_AT_ONCE // self.headings.size, _POINTS_AT_ONCE)
        size //= len(self.symmetry.flips)
        return [ring.part(rows) for ring in self.rings for rows in blocks(len(ring.points), size)]

    def at_waterline(self) -> Patch:
        """The inner border of the region, which has no area."""
        body, line = self.body, self.body.surface.waterline

        def on_top(field: Array) -> Array:
            # The top panels' own velocity is the one that meets the condition on the hull.
            potential, velocity = body.surface.at_waterline(field), field[:, line.panel, 1:3].mT
            return np.concatenate([potential[:, None], velocity], axis=1)

        waves = {}
        for index in self.rows:
            whole = on_top(body.waves(self.motion, index, self.headings).field)
            waves[index] = self._elevations(index, whole, self._incident(index, line.middle))
        radiation = {i: on_top(body.flow.radiation.values[i, self.dofs]) for i in self.needed}
        none = np.zeros(line.panel.size)
        return Patch(none, none, np.cross(UP, line.tangent).T[:2], 0.0, waves, radiation)

    def on(self, ring: Ring) -> Patch:
        """The ring's points on every side. A mirrored point sees the sources mirrored."""
        middle, flips, panels = self.symmetry.middle, self.symmetry.flips, self.symmetry.panels
        points = np.concatenate(middle + (ring.points - middle) * flips[:, None])
        signs = np.vstack([np.ones(len(flips)), flips[:, :2].T])[..., None]  # (3, side, 1)
        sides = np.arange(len(flips))
        images = np.empty((panels.size, sides.size), int)  # of each source, in each side's mirror
        images[panels] = np.moveaxis(panels[sides[:, None] ^ sides], 1, -1)
        field_of, waves, radiation = self.green.at(ring.points), {}, {}
        for index in self.needed[self.k[self.needed] <= ring.highest]:
            stop_if_abandoned()
            strengths = self._strengths(index)[images].reshape(panels.size, -1)
            field = field_of(self.tables[index], self.omega[index] ** 2 / self.gravity, strengths)
            field = field.reshape(*field.shape[:2], sides.size, -1).transpose(3, 1, 2, 0) * signs
            field = field.reshape(len(field), 3, -1)
            radiation[index] = field[: len(self.dofs)].copy()
            if index in self.rows:
                incident = self._incident(index, points)
                waves[index] = self._elevations(index, field[len(self.dofs) :] + incident, incident)
        distance, area = np.tile([ring.distance, ring.area], sides.size)
        border = (ring.fading.T[:, None] * signs[1:]).reshape(2, -1)
        beyond = max([each.highest for each in self.rings if each.highest < ring.highest] or [0.0])
        return Patch(distance, area, border, beyond, waves, radiation)

    def _radius(self, points: Array) -> float:
        return float(np.linalg.norm((points - self.symmetry.middle)[..., :2], axis=-1).max())

    def _table(self, index: int) -> Table:
        """It reaches as far as the rings that serve this frequency."""
        reach = self.reaches[[self.k[index] <= ring.highest for ring in self.rings]].max()
        return self.green.table(self.omega[index] ** 2 / self.gravity, reach)

    def _strengths(self, index: int) -> Array:
        """(source, problem): those of psi, then those of the waves that the moving hull makes."""
        velocity = 1j * self.omega[index] * self.motion[index, self.headings]
        scattered = self.diffraction[index, self.headings] + velocity @ self.radiation[index]
        return np.vstack([self.radiation[index, self.dofs], scattered]).T

    def _incident(self, index: int, points: Array) -> Array:
        """The potential and the horizontal velocity, (heading, 3, point)."""
        omega, heading = self.omega[index], self.body.flow.variables["heading"].values
        vectors = wave_vectors(omega, heading[self.headings], self.depth, self.gravity)
        factors = np.column_stack([np.ones(len(vectors)), -1j * vectors])
        return 1j * self.gravity / omega * factors[..., None] * travel(vectors, points)[:, None]

    def _elevations(self, index: int, whole: Array, incident: Array) -> Array:
        """Both fields, with the elevation in place of the potential."""
        both = np.stack([whole, incident])
        both[:, :, 0] *= -1j * self.omega[index] / self.gravity
        return both
