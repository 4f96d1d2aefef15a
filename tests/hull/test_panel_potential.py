"""The load of the second-order potential: its forcing on the hull, and on the free surface."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import panel_reference as reference
import swellkit as sk
from panel_reference import mirrored
from swellkit import _kernels
from swellkit.core import DENSITY, GRAVITY
from swellkit.hull._panel._body import checked_body
from swellkit.hull._panel._free_surface._green import SurfaceGreen
from swellkit.hull._panel._free_surface._rings import rings_round
from swellkit.hull._panel._potential import SecondOrderPotential
from swellkit.hull._panel._quadratic import Products
from swellkit.hull._panel._solver import _symmetry
from swellkit.hull._panel._surface import Surface

pytest.importorskip("capytaine")

# The meshes are coarse so that the tests are quick.
pytestmark = pytest.mark.filterwarnings("ignore:On this mesh, the estimated error")

RADIUS, DEPTH = 10.0, 20.0
HALF = reference.sphere(6.0, 0.0, 8) * [2.0, 1.0, 1.0]
SHIP = np.concatenate([HALF, mirrored(HALF)])
WAVES = {"omega": [0.3, 0.6, 0.9], "heading": [30, 150, 330], "depth": DEPTH}


def cylinder(count):
    """Both sides, of radius 6 m and draught 14 m, with narrow panels at the top and the bilge."""
    z = -7 * (1 - np.cos(np.linspace(0, np.pi, 2 * count + 1)))
    bottom = 6 * np.cos(np.linspace(0, np.pi / 2, count + 1))[1:]
    half = reference.revolved(
        np.append(6 + 0 * z, bottom), np.append(z, 0 * bottom - 14), 3 * count
    )
    return np.concatenate([half, mirrored(half)])


def afloat(mesh, height):
    shape = sk.hull.mesh_hydrostatics(mesh)
    centre, radius = (shape.lcb.item(), shape.tcb.item(), height), shape.breadth.item() / 2
    return sk.hull.mesh_hydrostatics(mesh, centre=centre, gyradii=[radius] * 3)["mass"]


def integral(flow, **options):
    """The part of the QTF that the free surface adds."""
    return sk.hull.panel_qtf(flow, **options, free_surface=True) - sk.hull.panel_qtf(
        flow, **options
    )


def assert_alike(ours, theirs, share):
    np.testing.assert_allclose(ours, theirs, atol=share * np.abs(theirs).max().item())


@pytest.fixture(scope="module")
def column():
    mesh = reference.column(RADIUS, DEPTH, 28, 12)
    return sk.hull.panel_flow(
        mesh, omega=np.arange(1, 8) / 5, heading=[0, 40], depth=DEPTH, half=True
    )


@pytest.fixture(scope="module")
def ship():
    return sk.hull.panel_flow(SHIP, **WAVES), afloat(SHIP, -2.0)


@pytest.fixture(scope="module")
def whole(ship):
    return integral(ship[0], mass=ship[1], bidirectional=True)


@pytest.mark.parametrize("omega", [0.4, 0.75, 1.1])
def test_a_steady_rise_changes_the_loads_as_a_smaller_draught_does(omega):
    """A wave paired with a steady heave checks the forcing on the hull, with its waterline term.

    The water does not rise, so nothing is forced on the free surface.
    """

    def raised(by):
        mesh = cylinder(8)
        mesh[..., 2] *= 1 - by / 14
        return checked_body(sk.hull.panel_flow(mesh, omega=omega, heading=0, lid=False), None)

    body, higher, lower = raised(0.0), raised(0.05).coefficients, raised(-0.05).coefficients
    fixed, radiation = body.waves(body.motions(), 0, np.array([0])), body.flow.radiation.values[0]
    surge, heave = np.eye(6, dtype=complex)[[0, 2], None]
    field = 1j * omega * radiation[:1]
    crossing = body.edges.crossing(field, 1j * omega * surge)
    surging = replace(fixed, field=field, motion=surge, crossing=crossing)
    steady = replace(fixed, omega=0.0, field=0 * field, motion=heave, crossing=0 * crossing)
    potential = SecondOrderPotential(body.surface, body.edges, radiation, [0])

    def change(waves):
        forced = potential._forced(waves, steady) + potential._forced(steady, waves, swapped=True)
        products = Products(body).pressure([waves, steady], [0])[0, 1]
        return 4 * DENSITY * (products + 1j * omega * forced).item()

    added_mass, damping, excitation = (
        (a - b)[0, 0, 0] / 0.1 for a, b in zip(higher, lower, strict=True)
    )
    assert change(fixed) == pytest.approx(excitation, rel=0.05)
    assert change(surging) == pytest.approx(omega**2 * added_mass - 1j * omega * damping, rel=0.05)


@pytest.mark.parametrize("omega", [0.2, 0.8, 1.4])
@pytest.mark.parametrize("compiled", [True, False])
def test_the_flow_on_the_surface_is_that_of_the_series(column, omega, compiled, monkeypatch):
    if not compiled:
        monkeypatch.setattr(_kernels, "available", lambda: False)
    r, nu = np.array([10.5, 12.0, 30.0, 130.0, 150.0, 900.0]), omega**2 / GRAVITY
    green = SurfaceGreen(Surface(column.source_corners.values), DEPTH, 1000.0)
    strengths = column.radiation_sources.sel(omega=omega, motion_dof=["surge"]).values.T
    ours = green.at(np.outer(r, [0.6, 0.8, 0.0]))(green.table(nu, 1000.0), nu, strengths)[..., 0]
    inner, exact, outer = (
        reference.column_surge(omega, RADIUS, DEPTH, r + step, DEPTH) for step in (-1e-4, 0, 1e-4)
    )
    np.testing.assert_allclose(ours[:, 0], 0.6 * exact, rtol=0.04)
    np.testing.assert_allclose(ours[:, 1:] @ [0.6, 0.8], 0.6 * (outer - inner) / 2e-4, rtol=0.04)
    np.testing.assert_allclose(ours[:, 1:] @ [-0.8, 0.6], -0.8 * exact / r, rtol=0.04)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(inner=st.floats(3.0, 7.0), width=st.floats(8.0, 30.0), shift=st.floats(-50.0, 50.0))
def test_the_rings_cover_the_water_outside_a_hull_and_in_its_moonpool(inner, width, shift):
    half = reference.revolved(np.array([10, 10, inner, inner]), np.array([0, -2, -2, 0.0]), 40)
    surface = Surface(np.concatenate([half, mirrored(half)]) + shift * np.array([1.0, 2.0, 0.0]))
    symmetry = _symmetry.symmetry_of(surface)
    rings = rings_round(surface, symmetry)
    sides, total = len(symmetry.flips), 0.0
    for ring in rings:
        arms = (ring.points - symmetry.middle)[:, :2]
        squared = np.sum(arms**2, axis=1)
        total += sides * ring.area @ np.exp(-squared / width**2)
    exact = np.pi * width**2 * (1 - np.exp(-((inner / width) ** 2)) + np.exp(-((10 / width) ** 2)))
    assert total == pytest.approx(exact, rel=0.005)
    # By Gauss's theorem, all that a source gives off passes where the last ring fades.
    inflow = sides * np.sum(rings[-1].fading * arms / squared[:, None])
    assert inflow == pytest.approx(-2 * np.pi, rel=0.005)


def test_a_crack_in_the_waterline_does_not_dry_the_sea_behind_it():
    def water(corners):
        surface = Surface(corners)
        symmetry = _symmetry.symmetry_of(surface)
        return len(symmetry.flips) * sum(
            ring.area @ np.exp(-np.sum(ring.points**2, axis=1) / 30**2)
            for ring in rings_round(surface, symmetry)
        )

    top = np.flatnonzero((SHIP[..., 2].max(axis=1) == 0) & (SHIP[..., 1].max(axis=1) < 0))[2]
    assert water(np.delete(SHIP, top, axis=0)) == pytest.approx(water(SHIP), rel=0.005)


def test_a_barge_turned_with_its_waves_has_the_same_integral():
    """Its walls then cut the grid's cells obliquely."""

    def turned(angle):
        cos, sin = np.cos(np.deg2rad(angle)), np.sin(np.deg2rad(angle))
        axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        mesh = sk.datasets.barge_mesh(4.0).values @ axes
        flow = sk.hull.panel_flow(mesh, omega=[0.3, 0.6, 0.9], heading=40 + angle, depth=DEPTH)
        return integral(flow, mass=None, dof=["surge", "sway", "heave"]).values @ axes.T

    assert_alike(turned(25.0), turned(0.0), 0.03)


@pytest.mark.parametrize("headings", [(0, 0), (0, 40), (40, 0)])
def test_a_column_has_the_integral_of_its_series(column, headings):
    ours = integral(column, mass=None, dof="surge", bidirectional=True)
    pairs = np.tril_indices(column.omega.size, -1)
    ours = ours.sel(heading1=headings[0], heading2=headings[1], dof="surge").values[pairs]
    exact = [
        reference.column_free_surface(list(zip(omega, headings, strict=True)), RADIUS, DEPTH)
        for omega in column.omega.values[np.transpose(pairs)]
    ]
    assert np.linalg.norm(ours - exact) < 0.06 * np.linalg.norm(exact)


@pytest.mark.parametrize("omega", [1.1, 1.35, 1.6])
def test_a_very_long_wave_carries_everything_along_and_adds_no_load(omega):
    """In deep water it only moves the hull, the water and the other wave together."""
    mesh, slow = cylinder(8), 0.002
    flow = sk.hull.panel_flow(mesh, omega=[slow, omega - slow, omega], heading=0)
    options = {"mass": afloat(mesh, -8.0), "omega": [slow, omega], "dof": "surge"}
    products, partial, complete = (
        abs(sk.hull.panel_qtf(flow, **options, **terms)[1, 0].item())
        for terms in ({"second_order_potential": False}, {}, {"free_surface": True})
    )
    assert complete < min(0.03 * products, 0.2 * partial)


@pytest.mark.parametrize("shape", ["flared", "twin"])
def test_it_adds_no_load_in_any_dof_of_other_hulls_either(shape):
    # The suction at the bilge needs panels of about one width on its two sides.
    down = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2
    bottom = 6 * np.cos(np.linspace(0, np.pi / 2, 9))[1:]
    cone = reference.revolved(
        np.append(10 - 4 * down, bottom), np.append(-6 * down, 0 * bottom - 6), 24
    )
    offset = np.array([2.5, 11.0, 0.0])
    mesh, height = {
        "flared": (np.concatenate([cone, mirrored(cone)]), -3.0),
        "twin": (np.concatenate([cylinder(6) + offset, cylinder(6) - offset]), -8.0),
    }[shape]
    flow = sk.hull.panel_flow(mesh, omega=[0.002, 1.098, 1.1], heading=40)
    options = {"mass": afloat(mesh, height), "omega": [0.002, 1.1]}
    partial, complete = (
        np.linalg.norm(
            sk.hull.panel_qtf(flow, **options, free_surface=on).values[1, 0].reshape(2, 3), axis=1
        )
        for on in (False, True)
    )
    assert (complete < 0.3 * partial).all()  # the force, and the moment


def test_the_integral_is_hermitian_mirrored_and_zero_on_the_diagonal(whole):
    np.testing.assert_allclose(
        whole.values, whole.values.transpose(1, 0, 3, 2, 4).conj(), atol=1e-6
    )
    assert not np.einsum("wwabd->wabd", whole.values).any()
    port, starboard = whole.sel(heading1=30, heading2=330), whole.sel(heading1=330, heading2=30)
    assert_alike(port, starboard * [1, -1, 1, -1, 1, -1], 1e-5)


def test_a_selection_is_part_of_the_whole_integral(ship, whole):
    part = integral(ship[0].sel(heading=150), mass=ship[1], omega=[0.9, 0.3], dof=["yaw", "surge"])
    same = whole.sel(
        omega1=part.omega1, omega2=part.omega2, heading1=150, heading2=150, dof=part.dof
    )
    assert_alike(part.squeeze("heading"), same, 1e-5)


def test_moments_about_another_point_take_the_integral_along(ship, whole):
    lever = np.array([3.0, -1.0, -4.0])
    moved = integral(ship[0], mass=ship[1], bidirectional=True, about=lever)
    assert_alike(moved[..., 3:], whole.values[..., 3:] - np.cross(lever, whole[..., :3]), 1e-9)


def test_symmetry_does_not_change_the_integral(ship, whole, monkeypatch):
    monkeypatch.setattr(_symmetry, "_ROUNDING", 0.0)
    assert_alike(integral(ship[0], mass=ship[1], bidirectional=True), whole, 1e-4)


def test_a_model_has_the_ships_integral_in_froude_scale(whole):
    flow = sk.hull.panel_flow(
        SHIP / 100, omega=[3, 6, 9], heading=WAVES["heading"], depth=DEPTH / 100
    )
    model = integral(flow, mass=afloat(SHIP / 100, -0.02), bidirectional=True)
    assert_alike(model.values * np.repeat([1e2, 1e4], 3), whole.values, 1e-3)


def test_a_difference_between_solved_frequencies_is_interpolated(whole):
    flow = sk.hull.panel_flow(SHIP, **WAVES | {"omega": [0.3, 0.55, 0.67, 0.9]})
    ours = integral(flow, mass=afloat(SHIP, -2.0), omega=[0.3, 0.9], bidirectional=True)
    assert_alike(ours, whole.sel(omega1=ours.omega1, omega2=ours.omega2), 0.02)


def test_a_small_hull_far_below_the_surface_hardly_feels_the_integral():
    mesh = reference.sphere(0.5, 12.0, 8)
    flow = sk.hull.panel_flow(mesh, omega=[0.3, 0.6, 0.9], heading=0, depth=DEPTH, half=True)
    qtf = sk.hull.panel_qtf(flow, mass=None, dof="surge")
    assert 0 < abs(integral(flow, mass=None, dof="surge")).max() < 1e-3 * abs(qtf).max()


def test_an_interrupt_in_the_progress_bar_stops_the_integral(ship):
    def interrupting(steps, total):
        assert total > 1
        yield next(iter(steps))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sk.hull.panel_qtf(ship[0], mass=ship[1], free_surface=True, progress=interrupting)


def test_a_flow_without_its_sources_serves_for_all_but_the_integral(ship):
    flow, mass = ship
    bare = flow[["diffraction", "radiation", "corners"]]
    assert sk.hull.panel_qtf(bare, mass=mass).identical(sk.hull.panel_qtf(flow, mass=mass))
    with pytest.raises(sk.InputError, match=r"diffraction_sources .* flow\.corners"):
        sk.hull.panel_qtf(bare, mass=mass, free_surface=True)
    spoilt = flow.assign(radiation_sources=flow.radiation_sources.where(flow.omega > 0.5))
    with pytest.raises(sk.InputError, match="radiation_sources of flow has missing values"):
        sk.hull.panel_qtf(spoilt, mass=mass, free_surface=True)
    with pytest.raises(sk.InputError, match="leave out second_order_potential"):
        sk.hull.panel_qtf(flow, mass=mass, free_surface=True, second_order_potential=False)
