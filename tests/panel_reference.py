"""Meshes, closed forms and other programs' cases for the tests of the panel method."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import h2vp, hankel2, jv, jvp, kve

import swellkit as sk
from swellkit.core import DENSITY, GRAVITY, wavenumber


def revolved(radius, z, around):
    """The port half of a body of revolution, whose profile runs downwards."""
    angle = np.linspace(0, np.pi, around + 1)[:, None]
    grid = np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), z), -1)
    corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
    return np.stack(corners, axis=2).reshape(-1, 4, 3).round(12)


def column(radius, depth, around, down):
    z = -depth * (1 - np.cos(np.linspace(0, np.pi / 2, down + 1)))
    return revolved(np.full(down + 1, radius), z, around)


def sphere(radius, submergence, count):
    """Half under water if its centre is at the surface."""
    polar = (
        np.linspace(0, np.pi, count + 1) if submergence else np.linspace(0.5, 1, count + 1) * np.pi
    )
    return revolved(radius * np.sin(polar), radius * np.cos(polar) - submergence, count)


def box(length, breadth, draught, counts):
    """The port half of a box, with these numbers of panels along x, y and z."""
    sides, corner = np.diag([length, breadth / 2, draught]), np.array([-length / 2, 0, -draught])
    faces = []
    for start, u, v in [(0, 1, 0), (sides[1], 2, 0), (sides[0], 1, 2), (0, 2, 1)]:
        along, across = (np.linspace(0, sides[axis], counts[axis] + 1) for axis in (u, v))
        grid = corner + start + along[:, None] + across
        faces.append(np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2))
    return np.concatenate([face.reshape(-1, 4, 3) for face in faces]).round(9)


def rigid_mass(mass, centre, gyradius):
    arm = np.cross(np.eye(3), centre)
    return mass * np.block([[np.eye(3), -arm], [arm, gyradius**2 * np.eye(3) - arm @ arm]])


def volume(corners):
    """Of both sides of a half mesh."""
    a, b, c, d = corners.transpose(1, 0, 2)
    return (np.linalg.det(np.stack([a, b, c], 1)) + np.linalg.det(np.stack([a, c, d], 1))).sum() / 3


def column_drift(omega, radius, depth):
    """Mean drift on a column that stands on the sea bed, from MacCamy and Fuchs's potential."""
    k = wavenumber(omega, depth)
    ka, m = k * radius, np.arange(30)
    terms = (1 - m * (m + 1) / ka**2) ** 2 / np.abs(h2vp(m, ka) * h2vp(m + 1, ka)) ** 2
    shallow = 1 + 2 * k * depth / np.sinh(2 * k * depth)
    return 4 * DENSITY * GRAVITY * radius * shallow * terms.sum() / (np.pi**2 * ka**3)


def column_quadratic(waves, radius, depth):
    """Surge QTF of the first-order products for two waves (omega, heading), from the series."""
    angle = np.linspace(0, 2 * np.pi, 128, endpoint=False)[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(30)
    z, m = depth * (nodes - 1) / 2, np.arange(-25, 26)

    def on_the_wall(omega, heading):
        k = wavenumber(omega, depth)
        modes = (-1j) ** m * np.exp(1j * m * (angle - np.deg2rad(heading)))
        modes *= -2j / (np.pi * k * radius * h2vp(m, k * radius))
        elevation, slope = modes.sum(1)[:, None], (1j * m * modes).sum(1)[:, None] / radius
        scale = 1j * GRAVITY / omega / np.cosh(k * depth)
        round_, up = slope * np.cosh(k * (z + depth)), k * elevation * np.sinh(k * (z + depth))
        return elevation[:, 0], scale * round_, scale * up

    (eta1, u1, w1), (eta2, u2, w2) = (on_the_wall(*wave) for wave in waves)
    suction = (u1 * u2.conj() + w1 * w2.conj()) @ weights * depth / 2
    push = (suction - GRAVITY * eta1 * eta2.conj()) * np.cos(angle[:, 0])
    return DENSITY / 4 * push.mean() * 2 * np.pi * radius


def bound_wave(waves, depth):
    """Wave vector and amplitude at z = 0 of the long wave's potential, as a QTF.

    The free-surface forcing is sampled in the two waves' phases, and its slow part picked out.
    """
    phases = np.meshgrid(*[np.arange(8) * np.pi / 4] * 2, indexing="ij")
    gradient = gradient_t = phi_t = bracket = 0.0
    vectors = []
    for (omega, heading), phase in zip(waves, phases, strict=True):
        k = wavenumber(omega, depth)
        vectors.append(k * np.array([np.cos(np.deg2rad(heading)), np.sin(np.deg2rad(heading))]))
        phi, dz = 1j * GRAVITY / omega * np.exp(1j * phase), k * np.tanh(k * depth)
        velocity = np.multiply.outer([*(-1j * vectors[-1]), dz], phi)
        gradient, gradient_t = gradient + velocity.real, gradient_t + (1j * omega * velocity).real
        phi_t += (1j * omega * phi).real
        bracket += ((GRAVITY * k**2 - omega**2 * dz) * phi).real
    forcing = -2 * (gradient * gradient_t).sum(0) + phi_t * bracket / GRAVITY
    slow = np.mean(forcing * np.exp(-1j * (phases[0] - phases[1])))
    vector = vectors[0] - vectors[1]
    k, difference = np.hypot(*vector), waves[0][0] - waves[1][0]
    return vector, slow / (GRAVITY * k * np.tanh(k * depth) - difference**2)


def column_surge(omega, radius, depth, r, height):
    """The potential of unit surge velocity, dead ahead at a radius and a height over the bed."""
    k = wavenumber(omega, depth)
    share = 4 * np.sinh(k * depth) / (2 * k * depth + np.sinh(2 * k * depth))
    total = share * np.cosh(k * height) * hankel2(1, k * r) / (k * h2vp(1, k * radius))
    for n in range(1, 20):
        ends = (n - 0.5) * np.pi + 1e-9, n * np.pi
        k = brentq(lambda x: omega**2 * depth / GRAVITY + x * np.tan(x), *ends) / depth
        share = 4 * np.sin(k * depth) / (2 * k * depth + np.sin(2 * k * depth))
        slope = -k * (kve(0, k * radius) + kve(2, k * radius)) / 2
        total += share * np.cos(k * height) * kve(1, k * r) * np.exp(k * (radius - r)) / slope
    return total


def column_free_surface(waves, radius, depth, far=600.0):
    """Surge QTF of the forcing on the free surface, as it stands before any integration by parts.

    The angle is integrated by Fourier series, and the radius out to `far`, where it fades.
    """
    nodes, weights = np.polynomial.legendre.leggauss(4)
    step, m = radius / 2, np.arange(-12, 13)[:, None]
    r = np.add.outer(np.arange(radius, far, step), step * (1 + nodes) / 2).ravel()
    area = np.resize(weights, r.size) * step / 2 * r * np.sin(np.pi * np.maximum(r / far, 0.5)) ** 2

    def orders(omega, heading):
        """(the whole or the incident, phi and its three derivatives, order, radius)."""
        k, wider = wavenumber(omega, depth), np.arange(-13, 14)[:, None]
        incident, outgoing = jv(wider, k * r), hankel2(wider, k * r)
        share = np.array([1, 0])[:, None, None] * jvp(m, k * radius) / h2vp(m, k * radius)
        phi = incident[1:-1] - share * outgoing[1:-1]
        slope = k / 2 * (incident[:-2] - incident[2:] - share * (outgoing[:-2] - outgoing[2:]))
        parts = np.stack([phi, slope, 1j * m * phi / r, omega**2 / GRAVITY * phi], axis=1)
        factor = 1j * GRAVITY / omega * (-1j) ** m * np.exp(-1j * m * np.deg2rad(heading))
        return factor * parts, k**2 - omega**4 / GRAVITY**2

    (first, excess1), (second, excess2) = (orders(*wave) for wave in waves)
    omega1, omega2, second = waves[0][0], waves[1][0], second.conj()
    neighbours = first[:, :, 1:] * second[:, :, :-1] + first[:, :, :-1] * second[:, :, 1:]
    products = np.pi * (neighbours[0] - neighbours[1]).sum(axis=1)
    forcing = -2j * (omega1 - omega2) * products[1:].sum(axis=0)
    forcing += 1j * (omega1 * excess2 - omega2 * excess1) * products[0]
    psi = column_surge(omega1 - omega2, radius, depth, r, depth)
    return -1j * (omega1 - omega2) * DENSITY / GRAVITY * (area * psi) @ forcing / 4


def column_potential(waves, radius, depth):
    """Surge QTF of the bound wave and of its diffraction, solved in vertical eigenfunctions."""
    vector, amplitude = bound_wave(waves, depth)
    bound, difference = np.hypot(*vector), waves[0][0] - waves[1][0]
    nodes, weights = np.polynomial.legendre.leggauss(200)
    height, weights = depth * (nodes + 1) / 2, depth * weights / 2
    profile = np.cosh(bound * height) / np.cosh(bound * depth)
    scattered = weights @ (profile * column_surge(difference, radius, depth, radius, height))
    total = jv(1, bound * radius) * (weights @ profile) - bound * jvp(1, bound * radius) * scattered
    return 2 * np.pi * radius * DENSITY * difference * amplitude * total * vector[0] / bound


def wamit_tanker(shared, periods, lid):
    """Our flow on WAMIT's mesh, its mass and damping, and its drift (omega, heading, 2)."""
    corners = np.loadtxt(shared / "wamit/tanker.gdf", skiprows=4).reshape(-1, 4, 3)
    mass, damping = (
        np.loadtxt(shared / "wamit/tanker.frc", skiprows=skip, max_rows=6) for skip in (5, 12)
    )
    periods = np.sort(periods)[::-1]
    flow = sk.hull.panel_flow(
        corners, omega=2 * np.pi / periods, heading=np.arange(0, 181, 10), half=True, lid=lid
    )
    table = np.loadtxt(shared / "wamit/tanker_2019.9")
    table = table[np.isin(table[:, 3], (1, 2))]
    drift = [table[np.isclose(table[:, 0], period), 6].reshape(19, 2) for period in periods]
    return flow, {"mass": mass, "damping": damping}, DENSITY * GRAVITY * np.array(drift)


def hydrostar_cylinder(shared):
    """The corners of the floating cylinder of radius 6 m and draught 14 m."""
    rows = np.loadtxt(shared / "hydrostar/cylinder_mesh_nemoh.dat", skiprows=1)
    first, last = np.nonzero(rows[:, 0] == 0)[0]
    return rows[:first, 1:][rows[first + 1 : last].astype(int) - 1]


# As in Nemoh's test case, with the centre of gravity at the origin; the inertia is that of pitch.
CYLINDER_MASS = np.diag([1.625869e6] * 3 + [1.697459e8] * 3)


def mirrored(corners):
    """The image in y = 0, with the normals still into the water."""
    return corners[:, ::-1] * [1.0, -1.0, 1.0]
