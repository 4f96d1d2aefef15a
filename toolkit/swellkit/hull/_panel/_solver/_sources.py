"""The flow of constant sources on the panels, for given normal velocities at their centres."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from swellkit.core._memory import free_memory
from swellkit.core._parallel import blocks, worker_count
from swellkit.core._types import Array
from swellkit.hull._panel._solver._influence import Influence, images
from swellkit.hull._panel._solver._lid import lid_panels
from swellkit.hull._panel._solver._sliding import sliding_error
from swellkit.hull._panel._solver._symmetry import Symmetry, split_by_parity, symmetry_of
from swellkit.hull._panel._surface import Surface

_PAIRS_AT_ONCE = 2**15
_SHARED_UP_TO = 1.5e9  # bytes; beyond this the cores work together on one frequency at a time


@dataclass(frozen=True)
class Sources:
    """The panels that carry sources: on each side, those of the hull and then those of its lid."""

    symmetry: Symmetry
    sides: list[Surface]

    @classmethod
    def on(cls, surface: Surface, *, lid: bool) -> "Sources":
        symmetry = symmetry_of(surface)
        corners = surface.corners[symmetry.panels[0]]
        if lid:
            squares = lid_panels(surface, symmetry.middle)
            corners = np.concatenate([corners, squares[symmetry.on_first_side(squares.mean(1))]])
        return cls(symmetry, symmetry.images(corners))

    @property
    def corners(self) -> Array:
        """(source, 4, 3), side after side."""
        return np.concatenate([side.corners for side in self.sides])

    @property
    def count(self) -> int:
        """The panels on one side, with the lid's."""
        return self.sides[0].area.size

    @property
    def wetted(self) -> int:
        """The hull's panels on one side."""
        return self.symmetry.panels.shape[1]

    def memory(self, at_once: int) -> float:
        """The bytes that the solver takes with this many frequencies in hand.

        Each pair of panels has four real steady terms. Each frequency adds four complex terms, and
        the matrix of one parity. All are in single precision.
        """
        sides = len(self.sides)
        return (16.0 * sides + at_once * (32 * sides + 8)) * self.count**2

    def side_by_side(self) -> bool:
        """Whether each core has room for a frequency of its own, which is the faster way."""
        return self.memory(worker_count()) < min(_SHARED_UP_TO, free_memory() / 2)


class SourceSolver:
    """Finds the outgoing potential that has a given normal velocity on the hull."""

    def __init__(self, sources: Sources, depth: float) -> None:
        self.sources, panels = sources, sources.sides[0]
        self.influence = Influence(panels.centre, sources.sides, depth)
        hull = Surface(panels.corners[: sources.wetted])
        for steady, side in zip(self.influence.steady, sources.sides, strict=True):
            for each in (side, *images(side, depth)):
                panel, source, error = sliding_error(hull, each)
                steady[panel, 1:, source] -= error.T / (4 * np.pi)
        own = np.arange(sources.count)
        self.influence.steady[0, own, 1:, own] += panels.normal / 2

    def __call__(self, nu: float, normal_velocity: Array) -> tuple[Array, Array]:
        """The field (problem, panel, 4) and the strengths (problem, source), at nu = omega^2 / g.

        The normal velocities are on (problem, panel).
        """
        symmetry = self.sources.symmetry
        influence = self.influence(nu)
        wanted = normal_velocity.T[symmetry.panels] / len(influence)
        split_by_parity(influence)
        split_by_parity(wanted)
        parts, strengths = map(np.stack, zip(*map(self._solved, influence, wanted), strict=True))
        split_by_parity(parts)
        split_by_parity(strengths)
        parts[:, :, 1:] *= symmetry.flips[:, None, :, None]
        field = np.empty((*normal_velocity.shape, 4), complex)
        field[:, symmetry.panels] = np.moveaxis(parts, -1, 0)
        return field, np.concatenate(strengths).T

    def _solved(self, influence: Array, normal_velocity: Array) -> tuple[Array, Array]:
        """The field (panel, 4, problem) and strengths (source, problem) of one side and parity."""
        count, wetted = self.sources.count, self.sources.wetted
        normals = self.sources.sides[0].normal[:, None].astype(np.float32)
        matrix = (normals @ influence[:, 1:].view(np.float32))[:, 0].view(np.complex64)
        factors = lu_factor(matrix.T, overwrite_a=True, check_finite=False)

        def strength(normal_velocity: Array) -> Array:
            single = normal_velocity.astype(np.complex64)
            return lu_solve(factors, single, trans=1, check_finite=False).astype(complex)

        wanted = np.pad(normal_velocity, [(0, count - wetted), (0, 0)])  # none through the lid
        first = strength(wanted)
        field = np.empty((count, 4, wanted.shape[1]), complex)
        for rows in blocks(count, _PAIRS_AT_ONCE // count):
            field[rows] = np.tensordot(influence[rows].astype(complex), first, 1)
        # The factors are in single precision. A second step removes the error that this leaves,
        # which would otherwise grow at a sharp resonance and vary with the number of threads.
        second = strength(wanted - (normals @ field[:, 1:])[:, 0])
        correction = np.tensordot(influence[:wetted], second.astype(np.complex64), 1)
        return field[:wetted] + correction, first + second
