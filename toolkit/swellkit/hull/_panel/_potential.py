"""Loads of the second-order potential, by Haskind's relation.

With psi the radiation potential at the difference frequency W, the load is i W rho times the
integral over the hull of phi n + psi (q - d phi / dn). Here phi is the second-order incident
potential, and q the normal velocity that first-order motions force on the second-order flow. The
matching integral over the free surface is in the folder `_free_surface`.
"""

import numpy as np

from swellkit.core._types import Array
from swellkit.hull._panel._edges import Edges
from swellkit.hull._panel._quadratic import ROTATION
from swellkit.hull._panel._surface import Surface, rigid_modes
from swellkit.hull._panel._waves import Waves, bound_potential, decay


class SecondOrderPotential:
    """Loads over density at one difference frequency, whose radiation field is (dof, panel, 4)."""

    def __init__(
        self, surface: Surface, edges: Edges | None, radiation: Array, dofs: list[int]
    ) -> None:
        self.z = surface.centre[:, 2]
        self.haskind = _haskind_weights(surface, radiation, dofs)
        self.convection, self.turning, self.spread = _body_weights(surface, radiation, dofs)
        # The convection holds -(X . n) V . grad psi, which is as singular at an edge as V . V.
        self.suction = None  # (dof, motion, side)
        if edges is not None:
            crossing = edges.crossing(radiation[dofs], np.eye(6)[dofs])
            self.suction = -crossing[:, None] * edges.weights

    def __call__(self, first: Waves, second: Waves, pairs: tuple[Array, Array]) -> Array:
        """The QTF (pair, dof) for pairs of heading indices; `first` has the higher frequency."""
        forced = self._forced(first, second) + self._forced(second, first, swapped=True)
        return (
            1j * (first.omega - second.omega) * (self._bound(first, second, pairs) + forced[pairs])
        )

    def _bound(self, first: Waves, second: Waves, pairs: tuple[Array, Array]) -> Array:
        """The incident long wave, and its diffraction."""
        vectors1, vectors2 = first.vectors[pairs[0]], second.vectors[pairs[1]]
        vectors = vectors1 - vectors2
        # Pairs at the same angle to each other share a wavenumber, to rounding.
        k = np.linalg.norm(vectors, axis=-1)
        _, sample, index = np.unique(k.astype(np.float32), return_index=True, return_inverse=True)
        level, slope = decay(k[sample], self.z, first.depth)
        phase = first.phase[pairs[0]] * second.phase.conj()[pairs[1]]
        flat = np.tensordot(level[index] * phase, self.haskind[..., :3], (1, 1))
        integral = flat[..., 0] - 1j * np.einsum("hdx,hx->hd", flat[..., 1:], vectors)
        integral += (slope[index] * phase) @ self.haskind[..., 3].T
        amplitude = bound_potential(
            first.omega, second.omega, vectors1, vectors2, first.depth, first.gravity
        )
        return amplitude[:, None] * integral

    def _forced(self, first: Waves, second: Waves, swapped: bool = False) -> Array:
        """The integral of psi q (heading1, heading2, dof), with the motion X of `first`."""
        sign = -1 if swapped else 1  # the wave of lower frequency enters by its conjugate
        motion = first.motion.conj() if swapped else first.motion
        velocity = second.field[..., 1:] if swapped else second.field[..., 1:].conj()
        rotation = second.motion[:, 3:] if swapped else second.motion[:, 3:].conj()
        factor = np.tensordot(velocity, self.convection, ([1, 2], [2, 3]))  # (heading, dof, motion)
        if self.suction is not None:
            crossing = second.crossing if swapped else second.crossing.conj()
            factor += np.tensordot(crossing, self.suction, (1, 2))
        factor += 1j * sign * first.omega * np.moveaxis(self.turning @ rotation.T, -1, 0)
        rate = 1j * sign * (first.omega - second.omega)
        factor[..., 3:] += rate * np.moveaxis(self.spread @ rotation.T, -1, 0)
        return np.einsum("am,bdm->bad" if swapped else "am,bdm->abd", motion, factor) / 4


def _haskind_weights(surface: Surface, radiation: Array, dofs: list[int]) -> Array:
    """(dof, panel, 4) that turn an incident field into the integral of phi n - psi d phi / dn."""
    weights = surface.weights[dofs].astype(complex)
    weights[..., 1:] -= radiation[dofs, :, :1] * surface.vector_area
    return weights


def _body_weights(
    surface: Surface, radiation: Array, dofs: list[int]
) -> tuple[Array, Array, Array]:
    """The integral of psi q as three bilinear forms.

    For the displacement X, rotation a and velocity V of first order,
    q = n . curl(X x V) + X_t . (a x n) + n . H_t x. Stokes's theorem moves the curl on to psi,
    which spares the second derivatives that constant panels cannot give.

    Returns
    -------
    (dof, motion, panel, 3)
        The factor of a motion times V.
    (dof, motion, rotation)
        The factor of a motion's rate times a rotation.
    (dof, rotation, rotation)
        The factor of the rate of a product of rotations.
    """
    psi, line = radiation[dofs], surface.waterline
    swirl = np.cross(psi[..., 1:], surface.vector_area)
    convection = np.cross(swirl[:, None], surface.modes)
    rim = surface.at_waterline(psi)[:, None, :, None] * np.cross(
        line.tangent, rigid_modes(line.middle)
    )
    np.add.at(np.moveaxis(convection, 2, 0), line.panel, np.moveaxis(rim, 2, 0))
    turning = np.tensordot(psi[..., 0], np.cross(surface.vector_area, surface.modes), (1, 1))
    spread = (psi[:, None, :, 0] * surface.vector_area.T) @ surface.centre
    return convection, turning, np.einsum("dij,rsij->drs", spread, ROTATION)
