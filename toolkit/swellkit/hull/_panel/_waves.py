"""Plane waves on the hull: the incident wave, and the long wave bound to a pair of them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from swellkit.core._airy import attenuation
from swellkit.core._dispersion import wavenumber
from swellkit.core._types import Array

_DECIMALS = 9  # to which two differences of frequency are the same


@dataclass(frozen=True)
class Waves:
    """Waves of one frequency and unit amplitude at several headings, and the hull's response."""

    omega: float
    depth: float
    gravity: float
    vectors: Array  # (heading, 2)
    phase: Array  # (heading, panel) of the incident wave
    field: Array  # (heading, panel, 4) of the whole potential
    motion: Array  # (heading, 6)
    crossing: Array  # (heading, side): the velocity round the sharp edges, relative to the hull

    def one_heading(self, index: int) -> "Waves":
        names = ("vectors", "phase", "field", "motion", "crossing")
        return replace(self, **{name: getattr(self, name)[index : index + 1] for name in names})


def by_difference(omega: Array) -> Iterator[tuple[float, list[tuple[int, int]]]]:
    """Each difference of ascending frequencies, with the indices of the pairs that have it."""
    members = defaultdict(list)
    for high, low in zip(*np.tril_indices(len(omega), -1), strict=True):
        members[round(omega[high] - omega[low], _DECIMALS)].append((int(high), int(low)))
    yield from members.items()


def wave_vectors(omega: float, heading: Array, depth: float, gravity: float) -> Array:
    """(heading, 2) in rad/m, for headings in degrees."""
    angle = np.deg2rad(heading)
    return wavenumber(omega, depth, gravity=gravity) * np.stack([np.cos(angle), np.sin(angle)], -1)


def decay(k: Array, z: Array, depth: float) -> tuple[Array, Array]:
    """cosh k(z + h) / cosh k h and its derivative in z, each (wave, point), for k > 0."""
    level, vertical = attenuation(k, z, depth)
    return level.T, (k * np.tanh(k * depth) * vertical).T


def travel(vectors: Array, points: Array) -> Array:
    """exp(-i k . x), (..., point)."""
    return np.exp(-1j * (vectors @ points[:, :2].T))


def plane_wave(vectors: Array, points: Array, depth: float) -> Array:
    """The field (wave, point, 4) of `decay` times `travel`."""
    level, slope = decay(np.linalg.norm(vectors, axis=-1), points[:, 2], depth)
    phase = travel(vectors, points)
    field = np.empty((*phase.shape, 4), complex)
    field[..., 0] = level * phase
    field[..., 1:3] = -1j * vectors[:, None] * field[..., :1]
    field[..., 3] = slope * phase
    return field


def bound_potential(
    omega1: float, omega2: float, vectors1: Array, vectors2: Array, depth: float, gravity: float
) -> Array:
    """QTF of the second-order incident potential, as a factor of `plane_wave(k1 - k2)`.

    It solves phi_tt + g phi_z = -d/dt |grad phi1|^2 + phi1_t / g d/dz (phi1_tt + g phi1_z) on
    z = 0, for omega1 != omega2.
    """
    nu1, nu2, difference = omega1**2 / gravity, omega2**2 / gravity, omega1 - omega2
    velocity = -2 * difference * (np.sum(vectors1 * vectors2, -1) + nu1 * nu2) / (omega1 * omega2)
    surface1 = (np.sum(vectors1**2, -1) - nu1**2) / omega1
    surface2 = (np.sum(vectors2**2, -1) - nu2**2) / omega2
    k = np.linalg.norm(vectors1 - vectors2, axis=-1)
    detuning = gravity * k * np.tanh(k * depth) - difference**2
    return 0.25j * gravity**2 * (velocity + surface2 - surface1) / detuning
