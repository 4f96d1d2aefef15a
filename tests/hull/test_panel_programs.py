"""Against WAMIT and Capytaine."""

import numpy as np
import pytest
import xarray as xr

import panel_reference as reference
import swellkit as sk
from swellkit.core import DENSITY, DOFS, GRAVITY

capytaine = pytest.importorskip("capytaine")

pytestmark = pytest.mark.filterwarnings("ignore:mass is not the matrix of a rigid body")

PERIOD = 10.44  # s, one of WAMIT's


@pytest.fixture(scope="module")
def tanker(shared):
    return reference.wamit_tanker(shared, [PERIOD], lid=False)


def test_the_tanker_moves_as_in_wamit_and_its_two_drifts_agree(shared, tanker):
    flow, body, _ = tanker
    table = np.loadtxt(shared / "wamit/tanker.4")
    theirs = (table[np.isclose(table[:, 0], PERIOD), 5:] @ [1, 1j]).reshape(19, 6)
    with pytest.warns(UserWarning, match=r"sway-yaw term is 0, .* at \(3.93, 0, 2.5\) m"):
        hydro = sk.hull.panel_hydro(flow, mass=body["mass"])
    ours = sk.dynamics.rao(hydro, **body).values[0]
    error = np.abs(ours - theirs).max(axis=0) / np.abs(theirs).max(axis=0)
    assert (error[[0, 2, 4, 5]] < 0.01).all(), error
    assert (error[[1, 3]] < 0.024).all(), error
    near, far = (sk.hull.panel_drift(flow, **body, method=m) for m in ("near_field", "far_field"))
    assert (abs(near - far).max("heading") < 0.15 * abs(far).max("heading")).all()


def test_the_tanker_drifts_as_in_wamit(tanker):
    flow, body, theirs = tanker
    ours = sk.hull.panel_drift(flow, **body).values[..., :2]
    error = np.abs(ours - theirs).max(axis=(0, 1)) / np.abs(theirs).max(axis=(0, 1))
    assert (error < 0.15).all(), error


def test_the_tankers_yaw_from_the_far_field_is_wamits(shared, tanker):
    flow, body, _ = tanker
    table = np.loadtxt(shared / "wamit/tanker_2019.9")
    theirs = DENSITY * GRAVITY * table[np.isclose(table[:, 0], PERIOD) & (table[:, 3] == 6), 6]
    ours = sk.hull.panel_drift(flow, **body, method="far_field", dof="yaw").values.ravel()
    assert np.abs(ours - theirs).max() < 0.1 * np.abs(theirs).max()


def test_the_fpsos_sharp_bilges_do_not_spoil_its_drift(shared):
    """The table's gap is that before the far field adjusts the pressure, so it is independent."""
    mesh = sk.io.read_mesh(shared / "meshes/fpso_low.gdf")
    mass = sk.hull.mesh_hydrostatics(mesh, centre=(0.79, 0, -1), gyradii=(16.3, 54, 54))["mass"]
    flow = sk.hull.panel_flow(mesh, omega=2 * np.pi / PERIOD, heading=180, lid=False)
    far = sk.hull.panel_drift(flow, mass=mass, dof="surge", method="far_field").item()
    assert far == pytest.approx(-141e3, rel=0.02)
    assert sk.hull.panel_qtf(flow, mass=mass, dof="surge").item() == pytest.approx(far, rel=0.05)
    assert sk.hull.panel_errors(flow, mass=mass).far_field.sel(dof="surge") < 0.07
    with pytest.warns(sk.CoverageWarning, match="surge"):
        assert sk.hull.panel_qtf(flow, mass=mass, dof="surge", edges=False).item().real < 1.35 * far


@pytest.mark.filterwarnings("ignore:On this mesh, the estimated error")
def capytaine_drift(results, rao):
    """(omega, heading, 2): its own function from version 3, and before that its Kochin function."""
    if hasattr(capytaine.post_pro, "far_field_mean_drift_force"):
        drift = capytaine.post_pro.far_field_mean_drift_force(rao, results)
        parts = [drift[f"drift_force_{dof}"].values for dof in DOFS[:2]]
        return np.einsum("dwhh->whd", parts).real
    kochin = results.kochin_diffraction + (results.kochin * rao).sum("radiating_dof")
    power = abs(kochin.sel(theta=slice(0, 2 * np.pi))) ** 2 * results.wavenumber**2
    parts = [
        (power * (f(results.wave_direction) - f(power.theta))).integrate("theta")
        for f in (np.cos, np.sin)
    ]
    return 2 * np.pi * DENSITY * xr.concat(parts, "dof").transpose("omega", ..., "dof").values


def capytaine_mesh(corners):
    vertices, faces = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return capytaine.Mesh(vertices, faces.reshape(-1, 4))


def capytaine_solution(mesh, flow, theta, stiffness, mass, damping=None):
    """Its results and its RAO, at the flow's frequencies and headings."""
    body = capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)))
    body.inertia_matrix = body.add_dofs_labels_to_matrix(mass)
    body.hydrostatic_stiffness = body.add_dofs_labels_to_matrix(stiffness)
    problems = {
        "omega": flow.omega.values,
        "wave_direction": np.deg2rad(flow.heading.values),
        "radiating_dof": list(body.dofs),
        "theta": np.deg2rad(theta),
        "rho": DENSITY,
        "g": GRAVITY,
    }
    solver = capytaine.BEMSolver(green_function=capytaine.LiangWuNoblesseGF())
    results = solver.fill_dataset(xr.Dataset(coords=problems), body, progress_bar=False)
    dissipation = None if damping is None else body.add_dofs_labels_to_matrix(damping)
    return results, capytaine.post_pro.rao(results, dissipation=dissipation)


def test_on_wamits_mesh_capytaine_drifts_as_we_and_wamit_do(shared, tanker):
    pytest.importorskip("capytaine", minversion="3")
    flow, body, wamit = tanker
    half = capytaine_mesh(np.loadtxt(shared / "wamit/tanker.gdf", skiprows=4))
    mesh = capytaine.ReflectionSymmetricMesh(half, plane="xOz")
    stiffness = DENSITY * GRAVITY * np.loadtxt(shared / "wamit/tanker.hst")[:, 2].reshape(6, 6)
    theta = np.arange(-5, 366, 2.5)
    theirs = capytaine_drift(*capytaine_solution(mesh, flow, theta, stiffness, **body))
    ours, peak = sk.hull.panel_drift(flow, **body).values[..., :2], np.abs(theirs).max(axis=(0, 1))
    assert (np.abs(ours - theirs).max(axis=(0, 1)) < 0.15 * peak).all()
    assert (np.abs(wamit - theirs).max(axis=(0, 1)) < 0.15 * peak).all()


@pytest.mark.filterwarnings("ignore::FutureWarning:capytaine")
def test_motions_and_drift_are_capytaines():
    half = reference.sphere(6.0, 0.0, 14) * [2.0, 1.0, 1.0]
    mesh = capytaine_mesh(np.concatenate([half, half[:, ::-1] * [1, -1, 1]]))
    mass = reference.rigid_mass(DENSITY * reference.volume(half), (0, 0, -1), 4.0)
    flow = sk.hull.panel_flow(mesh, omega=[1.0, 1.25, 1.5], heading=[90, 135, 180], lid=False)
    hydro = sk.hull.panel_hydro(flow, mass=mass)
    results, rao = capytaine_solution(
        mesh, flow, np.arange(0, 361, 5), hydro.stiffness.values, mass
    )

    theirs = rao.transpose("omega", "wave_direction", ...).values.conj()
    ours = sk.dynamics.rao(hydro, mass=mass).values
    assert (np.abs(ours - theirs).max(axis=(0, 1)) < 0.03 * np.abs(theirs).max(axis=(0, 1))).all()
    theirs = capytaine_drift(results, rao)
    ours = sk.hull.panel_drift(flow, mass=mass, dof=DOFS[:2]).values
    error = np.abs(ours - theirs).max(axis=(0, 1)) / np.abs(theirs).max(axis=(0, 1))
    assert (error < 0.15).all(), error
