"""Haskind's integral over the free surface.

Products of first-order waves force the second-order potential by phi_tt + g phi_z = Q on z = 0.
With the elevation eta and the horizontal velocity V,

    Q = g div M - dB/dt,    M = eta V,    B = (|V|^2 + eta_t^2) / 2 + eta eta_tt.

The forcing of the incident waves alone is taken away, since the bound wave answers it. With psi the
radiation potential at the difference frequency W, the rest loads the hull with -i W rho / g times
the integral of psi Q. Integration by parts spares the second derivatives, and leaves i W rho times

    the integral of (M . grad psi + i W / g psi B) dA, plus that of psi M . n along the border.

The border is the waterline, and the band far out where the integral is faded to nothing.
"""

import numpy as np

from swellkit.core._dispersion import wavenumber
from swellkit.core._numerics._interpolation import hat_matrix
from swellkit.core._parallel import parallel_map, stop_if_abandoned
from swellkit.core._types import Array, Progress
from swellkit.hull._panel._body import Body
from swellkit.hull._panel._free_surface._patches import Patch, SurfaceFlow
from swellkit.hull._panel._waves import by_difference


def free_surface_loads(
    body: Body,
    motion: Array,
    rows: Array,
    headings: Array,
    dofs: list[int],
    bidirectional: bool,
    progress: Progress | None,
) -> Array:
    """The QTF over density, (omega1, omega2, heading[, heading], dof). Its diagonal is zero.

    `rows` and `headings` index the flow, and `motion` holds the RAOs of the whole of it.
    """
    omega, gravity = body.flow.omega.values, body.flow.gravity
    differences, members = zip(*by_difference(omega[rows]), strict=True)
    shares = hat_matrix(omega, np.array(differences))  # of each solved frequency in psi
    shares[shares < 1e-6] = 0.0
    flow = SurfaceFlow(body, motion, rows, np.flatnonzero(shares.any(axis=0)), headings, dofs)
    excess = flow.k - wavenumber(np.array(differences), flow.depth, gravity=gravity)[:, None]
    product = _all_headings if bidirectional else _equal_headings
    shape = (rows.size, rows.size, *[headings.size] * (2 if bidirectional else 1), len(dofs))

    def summed(patch: Patch) -> Array:
        loads = np.zeros(shape, complex)
        for index, difference in enumerate(differences):
            stop_if_abandoned()
            if not (served := [pair for pair in members[index] if rows[pair[0]] in patch.waves]):
                continue
            psi = _radiation(patch, shares[index], excess[index])
            inner = psi * patch.area  # the weights of B, and of the two components of M
            inner[:, 0] *= 1j * difference / gravity
            bordering = inner.copy()
            bordering[:, 1:] += psi[:, :1] * patch.border
            for pair in served:
                high, low = rows[list(pair)]
                weights = bordering if flow.k[high] > patch.beyond else inner
                rate = omega[high] * omega[low] - omega[high] ** 2 - omega[low] ** 2
                load = product(weights, patch.waves[high], patch.waves[low].conj(), rate)
                loads[pair] = 1j * difference * load / 4
        return loads

    total, rings = summed(flow.at_waterline()), flow.parts()
    parts = parallel_map(lambda ring: summed(flow.on(ring)), rings)
    for part in progress(parts, total=len(rings)) if progress else parts:
        total += part
    return total + total.swapaxes(0, 1).swapaxes(2, -2).conj()


def _radiation(patch: Patch, shares: Array, excess: Array) -> Array:
    """psi between solved frequencies, whose wavenumbers exceed its own by `excess`.

    Far out, its phase turns too fast with frequency to be interpolated, so that is corrected first.
    """
    parts = [
        shares[index] * np.exp(1j * excess[index] * patch.distance) * patch.radiation[index]
        for index in np.flatnonzero(shares).tolist()
    ]
    return np.sum(parts, axis=0)


def _equal_headings(weights: Array, first: Array, second: Array, rate: float) -> Array:
    """(heading, dof) of B and M times their weights, for two of a patch's waves.

    `second` is conjugated already, and `rate` is the factor of the two elevations in B.
    """
    products = first[:, :, :1] * second
    products[:, :, 0] *= rate
    products[:, :, 0] += first[:, :, 1] * second[:, :, 1] + first[:, :, 2] * second[:, :, 2]
    products[:, :, 1:] += first[:, :, 1:] * second[:, :, :1]
    return np.tensordot(products[0] - products[1], weights, ([1, 2], [1, 2]))


def _all_headings(weights: Array, first: Array, second: Array, rate: float) -> Array:
    """As `_equal_headings`, for every pair of headings: (heading1, heading2, dof)."""
    loads = []
    for weight in weights:
        weighted = weight[0] * first
        weighted[:, :, 0] *= rate
        weighted[:, :, 0] += weight[1] * first[:, :, 1] + weight[2] * first[:, :, 2]
        weighted[:, :, 1:] += weight[1:] * first[:, :, :1]
        whole, incident = (np.tensordot(weighted[i], second[i], ([1, 2], [1, 2])) for i in (0, 1))
        loads.append(whole - incident)
    return np.stack(loads, axis=-1)
