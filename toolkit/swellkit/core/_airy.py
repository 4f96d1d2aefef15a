"""How a linear wave varies with position: its phase along the surface, and its decay below."""

import numpy as np

from swellkit.core._types import Array, Quantity


def travelled(k: Quantity, heading: Quantity, x: Quantity, y: Quantity) -> Quantity:
    """The elevation at (x, y) of a wave that is 1 at the origin, for a heading in degrees."""
    angle = np.deg2rad(heading)
    return np.exp(-1j * k * (x * np.cos(angle) + y * np.sin(angle)))


def attenuation(k: Array, z: Array, depth: float) -> tuple[Array, Array]:
    """cosh k(z + h) / cosh k h and sinh k(z + h) / sinh k h, on (z, k).

    They are written with decaying exponentials, so that no depth overflows.
    """
    decay = np.outer(z, k)
    np.exp(np.maximum(decay, -300.0, out=decay), out=decay)  # denormal numbers are slow
    if np.isinf(depth):
        return decay, decay
    k = np.maximum(k, 1e-100)
    image, bed = np.expm1(np.outer(-2 * (z + depth), k)), np.expm1(-2 * depth * k)
    return decay * (2 + image) / (2 + bed), decay * image / bed
