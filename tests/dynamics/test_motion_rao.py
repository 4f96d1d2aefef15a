import numpy as np
import pytest
import xarray as xr

import swellkit as sk
from swellkit import dynamics as dyn


@pytest.fixture(scope="module")
def hydro():
    return sk.datasets.tanker_hydro()


def test_wamit_tanker(shared):
    hydro = sk.io.read_hydro(shared / "wamit/tanker.1")
    theirs = sk.io.read_rao(shared / "wamit/tanker.4").squeeze(drop=True)
    ours = dyn.rao(hydro, mass=hydro["mass"].values, damping=hydro["external_damping"].values)
    error = abs(ours - theirs).max(["omega", "heading"]) / abs(theirs).max(["omega", "heading"])
    assert (ours - theirs).size == theirs.size
    assert error.max() < 0.01


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_capytaine_to_rounding():
    cpt = pytest.importorskip("capytaine")

    mesh = cpt.mesh_parallelepiped((8, 4, 4), resolution=(4, 2, 2)).immersed_part()
    dofs = cpt.rigid_body_dofs(rotation_center=(0, 0, -1))
    body = cpt.FloatingBody(mesh, dofs, center_of_mass=(0, 0, -1))
    body.inertia_matrix = body.compute_rigid_body_inertia()
    body.hydrostatic_stiffness = body.compute_hydrostatic_stiffness()
    cases = {"omega": [0.3, 1.0], "wave_direction": [0.0, 1.0], "radiating_dof": list(body.dofs)}
    data = cpt.BEMSolver().fill_dataset(xr.Dataset(coords=cases), body, progress_bar=False)
    hydro = sk.io.read_hydro(data)
    if int(cpt.__version__.split(".")[0]) < 3:  # it solves with the transposed matrices
        for name in ("added_mass", "radiation_damping", "hydrostatic_stiffness"):
            data[name] = data[name].copy(data=data[name].values.swapaxes(-1, -2))
    theirs = cpt.post_pro.rao(data).transpose("omega", "wave_direction", ...).values.conj()
    ours = dyn.rao(hydro, mass=hydro["mass"]).transpose("omega", "heading", "dof")
    np.testing.assert_allclose(ours.values, theirs, atol=1e-11)


def test_long_waves_carry_the_ship(hydro):
    rao = dyn.rao(hydro, mass=hydro["mass"]).sel(omega=0.02, heading=0, method="nearest")
    number = sk.core.wavenumber(0.02, 25.0)
    expected = [-1j / np.tanh(number * 25), 1, 1j * number]
    np.testing.assert_allclose(rao.sel(dof=["surge", "heave", "pitch"]), expected, rtol=0.03)


def test_matrices_follow_their_names(hydro):
    usual = dyn.rao(hydro, mass=hydro["mass"].values, damping=np.diag([0, 0, 0, 1e9, 0, 0]))
    shuffled = hydro.sortby("dof").transpose("motion_dof", "heading", ...)
    other = dyn.rao(shuffled, mass=hydro["mass"].values, damping={"roll": 1e9})
    np.testing.assert_allclose(other.transpose(*usual.dims).sel(dof=usual["dof"]), usual, atol=1e-9)


@pytest.mark.parametrize("yaw", [0.0, 70.0])
def test_the_solver_gives_the_same_wherever_the_body_lies(hydro, yaw):
    held = ["surge", "sway", "yaw"]
    ship = dyn.Body(hydro=hydro, held=held, position=(300, -50, 0), yaw=yaw, symmetric=True)
    sea = dyn.Environment(sk.sea.regular_wave(2.0, 2 * np.pi / 0.5), heading=yaw - 45)
    found = dyn.solve(dyn.Model(ship), sea).motion(ship).amplitude()
    rao = sk.rao.mirror(dyn.rao(hydro, mass=hydro["mass"], damping=hydro["external_damping"]))
    angle = np.deg2rad(yaw - 45)
    phase = sk.core.wavenumber(0.5, 25.0) * (300 * np.cos(angle) - 50 * np.sin(angle))
    expected = 2 * np.exp(-1j * phase) * rao.sel(omega=0.5, heading=315, method="nearest")
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_a_spread_sea_of_two_systems_against_rms(hydro):
    omega = np.linspace(0.2, 1.5, 261)
    swell = sk.sea.spread(sk.sea.jonswap(3.0, 15.0, 7.0, omega=omega), 40.0, 20)
    sea = swell + sk.sea.spread(sk.sea.jonswap(3.0, 9.0, omega=omega), 280.0)
    ship = dyn.Body(hydro=hydro, held=["surge", "sway", "yaw"], symmetric=True)
    found = dyn.solve(dyn.Model(ship), dyn.Environment(sea, course=20.0)).motion(ship).statistics()
    rao = sk.rao.mirror(dyn.rao(hydro, mass=hydro["mass"], damping=hydro["external_damping"]))
    np.testing.assert_allclose(found["std"], sk.rao.rms(rao, sea, course=20.0), rtol=0.01)
    half = dyn.Body(hydro=hydro, held=["surge", "sway", "yaw"])
    with pytest.raises(sk.InputError, match=r"sk\.rao\.mirror"):
        dyn.solve(dyn.Model(half), dyn.Environment(sea))


def test_a_singular_system_names_its_motion(hydro):
    with pytest.raises(sk.InputError, match="nothing resists yaw"):
        dyn.rao(hydro * (hydro["dof"] != "yaw"), mass=[1] * 5 + [0])


def test_one_dof_at_one_frequency_is_the_oscillator(hydro):
    heave = hydro.sel(dof="heave", motion_dof="heave").isel(omega=40)
    omega = heave["omega"]
    impedance = -(omega**2) * (heave.mass + heave.added_mass) + 1j * omega * heave.damping
    expected = heave.excitation / (impedance + heave.stiffness)
    rows = hydro.sel(dof="heave").isel(omega=40)
    for part in (heave, rows):
        for mass in (part["mass"], heave["mass"].item(), hydro["mass"].values):
            found = dyn.rao(part, mass=mass)
            assert found.dims == ("heading",)
            np.testing.assert_allclose(found, expected)


def test_matrices_are_read_by_the_names_of_their_dimensions(hydro):
    coupling = np.triu(np.full((6, 6), 1e7))
    expected = dyn.rao(hydro, mass=hydro["mass"], stiffness=coupling)
    turned = xr.DataArray(coupling.T, dims=("motion_dof", "dof"))
    xr.testing.assert_allclose(dyn.rao(hydro, mass=hydro["mass"], stiffness=turned), expected)
    names = [name.title() for name in hydro["dof"].values]
    alphabetical = hydro.assign_coords(dof=names, motion_dof=names).sortby("dof")
    found = dyn.rao(alphabetical, mass=hydro["mass"].values, stiffness=coupling)
    np.testing.assert_allclose(found.sel(dof=names), expected, atol=1e-9)


def test_matrices_may_vary_along_further_dimensions(hydro):
    loaded = xr.concat([hydro, hydro.assign(mass=0.9 * hydro["mass"])], "draught", data_vars="all")
    sweep = xr.DataArray([[1e9], [1e10]], {"level": ["low", "high"], "dof": ["roll"]})
    found = dyn.rao(loaded, mass=loaded["mass"], damping=sweep)
    expected = dyn.rao(hydro, mass=0.9 * hydro["mass"], damping={"roll": 1e10})
    xr.testing.assert_allclose(found.isel(draught=1).sel(level="high", drop=True), expected)
    with pytest.raises(sk.InputError, match="same labels"):
        dyn.rao(hydro, mass=hydro["mass"], damping=hydro["damping"].isel(omega=slice(5)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda h: h.assign(mass=-h["mass"]), "diagonal of mass"),
        (lambda h: h.assign_coords(omega=-h["omega"]), "omega of hydro"),
        (lambda h: h.isel(omega=slice(0)), "empty"),
        (lambda h: h.assign(stiffness=("dof", np.ones(6))), "stiffness of hydro"),
        (lambda h: h.isel(heading=0, drop=True).assign_coords(speed=3.0), "heading"),
    ],
)
def test_a_hydro_that_makes_no_sense(hydro, change, message):
    with pytest.raises(sk.InputError, match=message):
        dyn.rao(change(hydro), mass=change(hydro)["mass"])


def test_a_misspelt_dof_is_not_dropped(hydro):
    damping = xr.DataArray([1e6, 1e9], {"dof": ["heave", "Roll"]})
    with pytest.raises(sk.InputError, match="Did you mean 'roll'"):
        dyn.rao(hydro, mass=hydro["mass"], damping=damping)


def test_the_rao_stays_about_the_point_of_its_hydro(hydro):
    low = hydro.assign_attrs(reference_point=np.array([0.0, 0.0, -5.0]))
    rao = dyn.rao(low, mass=hydro["mass"])
    surge = sk.rao.at_point(rao).sel(dof="surge")
    np.testing.assert_allclose(surge, rao.sel(dof="surge") + 5 * rao.sel(dof="pitch"))


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_body_warns_unless_it_stands_at_the_point_of_its_data(hydro):
    low = hydro.assign_attrs(reference_point=np.array([0.0, 0.0, -5.0]))
    dyn.Body(hydro=low, position=(100.0, 0.0, -5.0))
    with pytest.warns(UserWarning, match="that height, -5 m"):
        dyn.Body(hydro=low)
    with pytest.warns(UserWarning, match="phases"):
        dyn.Body(hydro=hydro.assign_attrs(reference_point=np.array([3.0, 0.0, 0.0])))
