"""Against HydroStar's QTFs of the OC4 and of a cylinder, and the term in which they differ."""

import numpy as np
import pytest

import panel_reference as reference
import swellkit as sk
from swellkit.hull._panel._body import UP, checked_body
from swellkit.hull._panel._free_surface._green import SurfaceGreen
from swellkit.hull._panel._surface import Surface, rigid_modes
from swellkit.hull._panel._waves import plane_wave

pytest.importorskip("capytaine")

# In HydroStar's runs the centre of gravity is at the water, and the heave resonance is undamped.
pytestmark = pytest.mark.filterwarnings(
    "ignore:The hull is unstable",
    "ignore:On this mesh, the estimated error",
    "ignore:The mesh is too coarse for 1 of the 24",
)

STEP = 0.0628  # rad/s, of HydroStar's frequencies
OMEGA = STEP * np.arange(1, 25)


def without_the_jump(flow, mass):
    """The change in the QTF (omega1, omega2, 6) if the waterline term takes another velocity.

    That term is the integral of psi (X x V) . t. Here V is the sum over the sources at a point of
    the waterline itself, which is the mean of its values just outside and just inside the hull.
    The flow must have one heading, and frequencies that are the multiples of the first.
    """
    body = checked_body(flow, mass)
    surface, line, motion = body.surface, body.surface.waterline, body.motions()
    omega, gravity, reach = flow.omega.values, flow.gravity, 3 * surface.reach
    green = SurfaceGreen(Surface(flow.source_corners.values), flow.depth, reach)
    sides = [green.at(line.middle + step * np.cross(UP, line.tangent)) for step in (-1e-3, 1e-3)]
    moved, change = motion[:, 0] @ rigid_modes(line.middle).swapaxes(0, 1), []
    for index, nu in enumerate(omega**2 / gravity):
        waves = body.waves(motion, index, np.array([0]))
        radiated = 1j * waves.omega * waves.motion @ flow.radiation_sources.values[index]
        strengths = (flow.diffraction_sources.values[index] + radiated).T
        field = sum(side(green.table(nu, reach), nu, strengths)[..., 0] for side in sides) / 2
        incident = 1j * gravity / waves.omega * plane_wave(waves.vectors, line.middle, flow.depth)
        field += incident[0, :, :3]
        change.append(np.c_[field[:, 1:], nu * field[:, 0]] - waves.field[0, line.panel, 1:])
    qtf = np.zeros((omega.size, omega.size, 6), complex)
    for high, low in zip(*np.tril_indices(omega.size, -1), strict=True):
        swirl = np.cross(moved[:, high], change[low].conj())
        swirl += np.cross(moved[:, low].conj(), change[high])
        psi = surface.at_waterline(flow.radiation.values[high - low - 1])
        rate = 1j * (omega[high] - omega[low])
        qtf[high, low] = rate * flow.density * psi @ np.sum(swirl * line.tangent, axis=1) / 4
    return qtf + qtf.swapaxes(0, 1).conj()


def deviation(qtf, steps):
    """Of the load in a JONSWAP sea of 5 m and 12 s, from differences of up to so many steps."""
    omega = np.linspace(0.2, STEP * len(qtf), 400)
    variances = sk.sea.jonswap(5.0, 12.0, omega=omega).values * (omega[1] - omega[0])
    hats = np.maximum(1 - np.abs(omega[:, None] / STEP - np.arange(1, len(qtf) + 1)), 0.0)
    banded = hats @ np.triu(np.tril(qtf, steps), -steps) @ hats.T
    return np.sqrt(4 * variances @ np.abs(banded) ** 2 @ variances)


def surge_of(path):
    """At heading 0 and the frequencies OMEGA."""
    qtf = sk.io.read_qtf(path).values[: OMEGA.size, : OMEGA.size]
    return qtf.reshape(OMEGA.size, OMEGA.size, -1)[..., 0]


def three_ways(mesh, mass, depth):
    """Our surge QTF: the default, the plain sum, and that with the other waterline velocity."""
    flow = sk.hull.panel_flow(mesh, omega=OMEGA, heading=0, depth=depth, gravity=9.81)
    ours, plain = (
        sk.hull.panel_qtf(flow, mass=mass, dof="surge", edges=edges).values.squeeze()
        for edges in (True, False)
    )
    return ours, plain, plain + without_the_jump(flow, mass)[..., 0]


@pytest.fixture(scope="module")
def oc4(shared):
    """HydroStar's surge QTF, and ours in three ways on the coarse mesh."""
    mesh = sk.io.read_mesh(shared / "meshes/oc4_980_nemoh.dat")
    mass = np.loadtxt(shared / "meshes/oc4_inertia.dat")
    return surge_of(shared / "hydrostar/oc4_MQTFFx.rao"), *three_ways(mesh, mass, 200.0)


def test_the_oc4_has_hydrostars_qtf_beside_the_diagonal(oc4):
    theirs, ours, *_ = (qtf[11:14, 11:14] for qtf in oc4)
    assert np.linalg.norm(ours) == pytest.approx(np.linalg.norm(theirs), rel=0.05)
    assert np.linalg.norm(ours - theirs) < 0.1 * np.linalg.norm(theirs)


def test_the_oc4_has_hydrostars_surge_load_at_periods_over_25_s(oc4):
    theirs, ours, *_ = oc4
    assert deviation(ours, 4) == pytest.approx(deviation(theirs, 4), rel=0.05)


@pytest.mark.parametrize("steps", [1, 2, 4, 7, 24])
def test_the_waterline_term_explains_the_oc4s_gap_in_every_band(oc4, steps):
    theirs, _, plain, emulated = oc4
    assert deviation(emulated, steps) == pytest.approx(deviation(theirs, steps), rel=0.05)
    assert deviation(emulated - theirs, steps) < deviation(plain - theirs, steps)


def test_the_cylinder_has_hydrostars_qtf_above_its_heave_resonance(shared):
    theirs = sk.io.read_qtf(shared / "hydrostar/cylinder_QTFFx.rao")
    omega = theirs.omega1.values[3:28:4]
    flow = sk.hull.panel_flow(
        reference.hydrostar_cylinder(shared), omega=omega, heading=0, gravity=9.81
    )
    wanted = {"mass": reference.CYLINDER_MASS, "omega": omega[omega > 0.9], "dof": "surge"}

    def error(included):
        ours = sk.hull.panel_qtf(flow, **wanted, second_order_potential=included)
        same = theirs.sel(omega1=ours.omega1, omega2=ours.omega2).values
        return np.linalg.norm(ours.values - same) / np.linalg.norm(same)

    assert error(True) < 0.15 < 0.5 < error(False)


def test_the_waterline_term_explains_most_of_the_cylinders_gap(shared):
    theirs = surge_of(shared / "hydrostar/cylinder_QTFFx.rao")
    mesh = reference.hydrostar_cylinder(shared)
    _, plain, emulated = three_ways(mesh, reference.CYLINDER_MASS, np.inf)
    assert np.nansum(abs(emulated - theirs) ** 2) < np.nansum(abs(plain - theirs) ** 2) / 4
