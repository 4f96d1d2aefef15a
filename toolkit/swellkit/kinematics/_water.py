"""Linear waves on water of one depth: what each stage does to each frequency."""

from dataclasses import dataclass

import numpy as np

from swellkit.core._airy import attenuation
from swellkit.core._checks import positive_scalar
from swellkit.core._dispersion import group_velocity, wavenumber
from swellkit.core._types import Array


@dataclass(frozen=True)
class Water:
    """Depth in m, gravity in m/s^2 and density in kg/m^3."""

    depth: float
    gravity: float
    density: float

    @classmethod
    def checked(cls, depth: float, gravity: float, density: float) -> "Water":
        return cls(
            positive_scalar("depth", depth, infinite=True),
            positive_scalar("gravity", gravity),
            positive_scalar("density", density),
        )

    def wavenumber(self, omega: Array | float) -> Array:
        return wavenumber(omega, self.depth, gravity=self.gravity)

    def travel_time(self, distance: float, omega: float) -> float:
        """The time that the energy at one frequency takes to cover a distance."""
        return abs(distance) / float(group_velocity(omega, self.depth, gravity=self.gravity))

    def surface_velocity(self, omega: Array, k: Array) -> Array:
        """Horizontal velocity at z = 0 per unit of elevation: omega / tanh(k h), or g k / omega."""
        long_wave = np.full(omega.shape, np.sqrt(self.gravity / self.depth))
        return np.divide(self.gravity * k, omega, out=long_wave, where=omega > 0)

    def attenuation(self, k: Array, z: Array) -> tuple[Array, Array]:
        return attenuation(k, z, self.depth)

    def stretched(self, z: Array, eta: Array) -> Array:
        """Wheeler's map of the water column, from the bed to `eta`, onto that under z = 0."""
        return np.clip((z - eta) / (1 + eta / self.depth), -self.depth, 0.0)
