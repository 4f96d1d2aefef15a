import pickle

import numpy as np
import pytest
import xarray as xr
from scipy.optimize import brentq
from scipy.special import erf

import swellkit as sk
from swellkit import dynamics as dyn

OMEGA = np.linspace(0.3, 1.5, 25)
SEA = sk.sea.jonswap(4.0, 10.0, omega=OMEGA)
WAVES = dyn.Environment(SEA, heading=0.0)


def oscillator(damping, natural=0.713, **more):
    """A unit mass in heave, with a unit load for each metre of wave."""
    coords = {"omega": [0.2, 2.0], "dof": ["heave"], "motion_dof": ["heave"]}
    zero = xr.DataArray(np.zeros((2, 1, 1)), coords)
    hydro = xr.Dataset({"added_mass": zero, "damping": zero + damping})
    hydro["stiffness"], hydro["excitation"] = (
        zero[0].drop_vars("omega") + natural**2,
        zero[..., 0].drop_vars("motion_dof") + 1 + 0j,
    )
    return dyn.Body(hydro=hydro, mass=[1.0], **more)


def drifter(name="ship", **more):
    qtf = xr.DataArray(np.full((2, 2), -2e4), {"omega1": [0.2, 2.0], "omega2": [0.2, 2.0]})
    given = {"mass": 1e8, "dofs": ["surge"], "stiffness": [2e5], "damping": [4e5]} | more
    return dyn.Body(name, qtf=qtf.assign_coords(dof="surge"), **given)


@pytest.mark.parametrize("damping", [1e-4, 1e-2, 0.3])
def test_statistics_with_a_resonance_between_the_frequencies_of_the_spectrum(damping):
    body = oscillator(damping)
    result = dyn.solve(dyn.Model(body), WAVES).motion(body).sel(dof="heave")
    omega = np.linspace(0.3, 1.5, 400_001)
    density = np.interp(omega, OMEGA, SEA) / np.abs(0.713**2 - omega**2 + 1j * omega * damping) ** 2
    m0, m2, m4 = (np.trapezoid((omega / 2 / np.pi) ** n * density, omega) for n in (0, 2, 4))
    tz, tc, found = np.sqrt(m0 / m2), np.sqrt(m2 / m4), result.statistics(3600.0)
    expected = {
        "std": m0**0.5,
        "zero_crossing_period": tz,
        "crest_period": tc,
        "most_probable_maximum": np.sqrt(2 * m0 * np.log(3600 / tz)),
    }
    assert {name: found[name].item() for name in expected} == pytest.approx(expected, rel=3e-3)
    assert found["irregularity"] == pytest.approx(tc / tz, rel=3e-3)
    assert found["bandwidth"] == pytest.approx(np.sqrt(1 - (tc / tz) ** 2), rel=0.02)
    assert result.spectrum().integrate("omega") == pytest.approx(result.moment(0).item())
    assert result.derivative().moment(0) == pytest.approx(result.moment(2).item(), rel=3e-3)


def test_an_undamped_resonance_is_named():
    with pytest.raises(sk.InputError, match=r"resonance of heave at 0\.713"):
        dyn.solve(dyn.Model(oscillator(0.0)), WAVES)


def test_a_regular_wave_at_a_resonance_that_only_drag_limits():
    body = oscillator(1e-9, natural=0.5)
    wave = dyn.Environment(sk.sea.regular_wave(2.0, 4 * np.pi), heading=0.0)
    result = dyn.solve(dyn.Model(dyn.QuadraticDamping(body, [0.1])), wave, tol=1e-6).motion(body)
    speed = np.sqrt(2.0 / (0.1 * 8 / (3 * np.pi)))
    assert result.amplitude().item() == pytest.approx(-1j * speed / 0.5, rel=1e-4)
    with pytest.raises(sk.InputError, match="regular wave has no spectrum"):
        result.statistics()


def test_yaw_rate_drag_is_the_integral_of_cross_flow_drag():
    rao = xr.DataArray([[0.01]] * 2, {"omega": [0.2, 2.0], "dof": ["yaw"]})
    leader = dyn.Body("leader", rao=rao)

    def yaw(parts):
        hull = dyn.Body("hull", mass=1e5, gyration=(1, 1, 30), dofs=["yaw"])
        link = dyn.Restoring([leader, hull], lambda x: [0.0, 4e7 * (x[0] - x[1])])
        return (
            dyn.solve(dyn.Model(link, parts(hull)), WAVES).motion(hull).statistics()["std"].item()
        )

    strips = yaw(
        lambda hull: [dyn.CurrentArea(hull.at(x), front=0, side=10) for x in range(-49, 50, 2)]
    )
    assert yaw(lambda hull: dyn.YawRateDrag(hull, length=100, draught=5)) == pytest.approx(
        strips, rel=2e-3
    )


def test_failure_to_converge_shows_the_history():
    model = dyn.Model(dyn.QuadraticDamping(oscillator(1e-3), [0.1]))
    with pytest.raises(
        dyn.ConvergenceError, match=r"2 iterations\. The error went 1, 0\."
    ) as caught:
        dyn.solve(model, WAVES, iterations=2)
    assert len(pickle.loads(pickle.dumps(caught.value)).history) == 2
    history = dyn.solve(model, WAVES, tol=1e-6, method="gauss-hermite").history
    assert history.sel(band="wave")[-1] < 1e-6


@pytest.mark.parametrize("depth", [30.0, np.inf])
def test_a_neutral_particle_follows_the_water(depth):
    body = dyn.Body(mass=1025.0, held=["surge", "sway", "heave"], position=(20, 10, -8))
    model = dyn.Model(dyn.MorisonPoint(body, area=1.0, volume=1.0), depth=depth)
    solution = dyn.solve(model, dyn.Environment(SEA, heading=30.0))
    ratio = solution.position(body).rao() / solution.elevation(body).rao()
    k, h = sk.core.wavenumber(ratio["omega"].values, depth), min(depth, 2000)
    across = -1j * np.cosh(k * (h - 8)) / np.sinh(k * h)
    expected = [across * np.sqrt(0.75), across / 2, np.sinh(k * (h - 8)) / np.sinh(k * h)]
    np.testing.assert_allclose(ratio.T, expected, rtol=1e-6)


@pytest.mark.parametrize("bending", [0.0, 3e8])
def test_a_taut_line_shaken_at_one_end(bending):
    rao = xr.DataArray([[1.0]] * 2, {"omega": [0.2, 2.0], "dof": ["sway"]})
    top, mass = dyn.Body(rao=rao, position=(0, 0, -3000)), 1025 * np.pi / 4 * 0.25
    line = dyn.Line(
        (0, 0, -3300.03), top, length=300.0, diameter=0.5, mass=mass, axial_stiffness=1e10, cd=0.0,
        bending_stiffness=bending, segments=200,
    )  # fmt: skip
    wave = dyn.Environment(sk.sea.regular_wave(1.0, 5.0), heading=0.0)
    found = dyn.solve(dyn.Model(line), wave).position(line).sel(axis="y").amplitude()
    roots = np.roots([bending, 1e6, -2 * mass * (2 * np.pi / 5) ** 2])
    k, arc = np.sqrt(roots.max()), line.arc_length
    expected = np.sin(k * arc) / np.sin(k * 300)
    if bending:  # the pinned end carries no moment
        decay = np.sqrt(-roots.min())
        edge = np.sinh(decay * arc) / np.sinh(decay * 300)
        expected = (decay**2 * expected + k**2 * edge) / (decay**2 + k**2)
    np.testing.assert_allclose(found, expected, atol=3e-3)


def test_a_line_pulls_on_its_body_like_a_spring_and_dashpot():
    def solved(link):
        buoy = dyn.Body(mass=5e3, dofs=["heave"], load={"heave": 1e4}, position=(0, 0, -10))
        part = link(buoy)
        solution = dyn.solve(dyn.Model(part, dyn.MorisonPoint(buoy, area=4.0, volume=6.0)), WAVES)
        return solution.tension(part).statistics()["std"].values

    thread = {"diameter": 1e-3, "mass": 1e-3, "axial_stiffness": 5e5, "axial_damping": 1e5}
    line = solved(lambda buoy: dyn.Line((0, 0, -110), buoy, length=100.0, **thread))
    spring = solved(lambda buoy: dyn.Spring((0, 0, -110), buoy, stiffness=5e3, damping=1e3))
    np.testing.assert_allclose(line, spring, rtol=2e-3)


def test_slow_drift_with_cross_spectra_against_qtf_moments():
    qtf = sk.datasets.tanker_qtf().sel(heading=135, drop=True)
    stiffness = np.array([[2e6, 1e6, 0], [1e6, 4e6, 1e8], [0, 1e8, 9e12]])
    dofs, mass = ["surge", "sway", "yaw"], np.diag([2e8, 4e8, 1e15])
    ship = dyn.Body(mass=mass, stiffness=stiffness, damping=0.02 * mass, qtf=qtf, dofs=dofs)
    sea = SEA.sel(omega=slice(1.2))
    solution = dyn.solve(dyn.Model(ship), dyn.Environment(sea, heading=0.0), band="low")
    weights = xr.DataArray([1.0, -2.0, 100.0], {"dof": dofs})
    result = (solution.motion(ship) * weights).sum("dof")
    omega = np.linspace(0, 1, 4001)[:, None, None]
    response = weights.values @ np.linalg.inv(stiffness + (0.02j * omega - omega**2) * mass)
    response = xr.DataArray(response, {"omega": omega.ravel(), "dof": dofs})
    expected = sk.qtf.moments(qtf, sea, response=response)
    assert result.statistics()["std"] == pytest.approx(expected["std"].item(), rel=5e-3)
    assert result.mean == pytest.approx(expected["mean_diagonal"].item(), rel=5e-3)


@pytest.mark.parametrize("yaw", [0.0, 30.0])
def test_slow_drift_in_a_spread_sea(yaw):
    qtf = sk.datasets.tanker_qtf(bidirectional=True)[::4, ::4]
    sea = sk.sea.spread(SEA.sel(omega=slice(0.36, 0.86)), 135.0, direction=np.arange(100, 171, 10))
    ship = dyn.Body(mass=1e8, dofs=["surge"], stiffness=[2e5], damping=[4e6], qtf=qtf, yaw=yaw)
    solution = dyn.solve(dyn.Model(ship), dyn.Environment(sea, course=yaw), band="low")
    load = sk.qtf.load_spectrum(qtf, sea, omega=np.linspace(0, 0.5, 2001)).squeeze()
    gain = 1 / abs(2e5 - 1e8 * load["omega"] ** 2 + 4e6j * load["omega"])
    expected = (gain**2 * load).integrate("omega").item()
    assert solution.motion(ship).moment(0).item() == pytest.approx(expected, rel=0.01)


def test_extremes_of_slow_drift_are_skewed():
    ship = drifter()
    result = dyn.solve(dyn.Model(ship), WAVES).motion(ship).sel(dof="surge")
    found, usual = result.extremes(), result.statistics(band="low")
    mooring = sk.qtf.Mooring(mass=1e8, stiffness=2e5, damping_ratio=2e5 / np.sqrt(2e13))
    expected = sk.qtf.extremes(
        ship.qtf, SEA, duration=10800, probability=1 / np.e, response=mooring
    )
    np.testing.assert_allclose(found["non_gaussian"], expected.to_dataarray().squeeze(), rtol=0.01)
    np.testing.assert_allclose(
        found["rayleigh"],
        usual["mean"].item() + usual["most_probable_maximum"].item() * np.array([1, -1]),
    )
    assert found["non_gaussian"].sel(extreme="minimum") < found["rayleigh"].sel(extreme="minimum")


def test_two_bodies_feel_the_same_wave_groups():
    def gap(x, y):
        one, two = drifter("one"), drifter("two", position=(x, y, 0))
        solution = dyn.solve(dyn.Model(one, two), WAVES)
        results = solution.motion(one), solution.motion(one) - solution.motion(two)
        return [result.statistics()["std"].item() for result in results]

    alone = drifter()
    single = dyn.solve(dyn.Model(alone), WAVES).motion(alone).statistics()["std"].item()
    assert gap(0, 200) == pytest.approx([single, 0.0], rel=0.01, abs=1e-5)
    delay = 50 / sk.core.group_velocity(0.66)
    assert gap(50, 0)[1] == pytest.approx(single * np.sqrt(2e5 / 1e8) * delay, rel=0.15)


def test_gusts_drive_and_the_wind_damps():
    body = dyn.Body(mass=1e7, dofs=["sway"], stiffness=[1e5])
    gusts = dyn.wind_spectrum(30.0)
    weather = dyn.Environment(wind=30.0, wind_heading=90.0, gusts=gusts)
    solution = dyn.solve(dyn.Model(dyn.WindArea(body, front=1.0, side=2e3)), weather)
    omega, slope = np.linspace(0, 3, 300_001), 1.225 * 2e3 * 30
    gain = slope / np.abs(1e5 - 1e7 * omega**2 + 1j * omega * slope)
    variance = np.trapezoid(gain**2 * np.interp(omega, gusts["omega"], gusts), omega)
    found = solution.motion(body).statistics()
    assert found["std"].item() == pytest.approx(variance**0.5, rel=3e-3)
    assert found["mean"].item() == pytest.approx(slope * 15 / 1e5)
    extremes = solution.motion(body).extremes()
    np.testing.assert_allclose(extremes["rayleigh"], extremes["non_gaussian"])


def test_wave_frequency_motion_damps_slow_drift():
    rao = xr.DataArray([[0.5]] * 2, {"omega": [0.2, 2.0], "dof": ["surge"]})
    ship = drifter(rao=rao, damping=0.0)
    model = dyn.Model(dyn.QuadraticDamping(ship, [1e6]))
    alone, both = (dyn.solve(model, WAVES, band=band).motion(ship) for band in ("low", "combined"))
    load = sk.qtf.load_spectrum(ship.qtf, SEA, omega=np.linspace(0, 1.2, 20_001)).squeeze()
    omega = load["omega"].values

    def moment(speed, order):
        impedance = 2e5 - 1e8 * omega**2 + 1j * omega * 1e6 * np.sqrt(8 / np.pi) * speed
        return np.trapezoid(omega**order * load.values / np.abs(impedance) ** 2, omega)

    for result, quick in ((alone, 0.0), (both, 0.25 * sk.sea.moment(SEA, 2).item())):
        speed = brentq(lambda s, quick=quick: moment(s, 2) + quick - s**2, 0.01, 2.0)
        assert result.statistics()["std_low"].item() == pytest.approx(
            moment(speed, 0) ** 0.5, rel=5e-3
        )
    assert both.moment(0, "low") < 0.2 * alone.moment(0)


def test_mean_drag_in_waves():
    body = dyn.Body(mass=1.0, dofs=["surge"], stiffness=[1e8], position=(0, 0, -5))
    pile = dyn.Morison(body.at(0, 0, -0.01), body.at(0, 0, 0.01), diameter=1.0, points=2)
    weather = dyn.Environment(SEA, heading=0.0, current=0.4)
    still, fed = (dyn.solve(dyn.Model(pile), weather, mean_drag=on) for on in (False, True))
    omega = np.linspace(0.3, 1.5, 2001)
    decay = np.exp(-5 * sk.core.wavenumber(omega))
    std = np.trapezoid((omega * decay) ** 2 * np.interp(omega, OMEGA, SEA), omega) ** 0.5
    mean = (0.16 + std**2) * erf(0.4 / std / 2**0.5)
    mean += 0.4 * std * np.sqrt(2 / np.pi) * np.exp(-0.08 / std**2)
    forces = [1e8 * one.motion(body).mean.item() / (1025 / 2 * 0.02) for one in (still, fed)]
    assert forces == pytest.approx([0.16, mean], rel=3e-3)


def test_fishtailing_is_reported():
    body = dyn.Body(
        mass=1e6, dofs=["surge", "sway"], stiffness=[[1e3, 400], [-400, 1e3]], damping=[100, 100]
    )
    weather = dyn.Environment(wind=10.0, heading=0.0, gusts=dyn.wind_spectrum(10.0))
    with pytest.warns(UserWarning, match="(surge, sway|sway, surge) grows by itself"):
        dyn.solve(dyn.Model(dyn.WindArea(body, front=1.0, side=1.0)), weather)


def test_results_combine_and_are_saved(tmp_path):
    ship = dyn.Body(rao=sk.datasets.tanker_rao())
    solution = dyn.solve(dyn.Model(ship), dyn.Environment(SEA, heading=120.0))
    motion = solution.motion(ship)
    bow = motion.sel(dof="heave") - 150 * motion.sel(dof="pitch") + motion.sel(dof="roll") * 20 + 8
    point = solution.position(ship.at(150, 20, 8)).sel(axis="z")
    np.testing.assert_allclose(bow.rao(), point.rao(), atol=1e-12)
    assert bow.mean == point.mean == 8
    assert point.derivative(2).spectrum().attrs["units"] == "(m/s^2)^2 s/rad"
    for data in (motion.statistics(), motion.spectrum(), point.rao(), solution.history):
        sk.io.save(data, tmp_path / "result.nc")
        xr.testing.assert_equal(sk.io.load(tmp_path / "result.nc"), data)
    with pytest.raises(sk.InputError, match="Did you mean 'heave'"):
        motion.sel(dof="haeve")
    with pytest.raises(sk.InputError, match="not in the model"):
        solution.motion(drifter())


def test_scatter_matches_single_solutions_and_skips_gaps():
    body = oscillator(0.05)
    model = dyn.Model(dyn.QuadraticDamping(body, [0.1]))

    def std(sea):
        return dyn.solve(model, sea).motion(body).statistics()["std"]

    seas = sk.sea.jonswap([0.0, 2.0, 4.0], [8.0, 10.0], omega=OMEGA)
    found = dyn.scatter(
        std, dyn.Environment(seas.where((seas.hs != 2) | (seas.tp != 8)), heading=0)
    )
    assert found.sel(hs=4, tp=10).item() == pytest.approx(std(WAVES).item())
    assert np.isnan(found.sel(hs=2, tp=8)).all()
    assert (found.sel(hs=0) == 0).all()
    with pytest.raises(sk.InputError, match=r"At hs = 0.0, tp = 8.0: .*heading"):
        dyn.scatter(std, dyn.Environment(seas))


@pytest.mark.parametrize(
    ("environment", "message"),
    [
        (dyn.Environment(), "Nothing drives"),
        (dyn.Environment(SEA), "heading"),
        (dyn.Environment(-SEA, heading=0), "not negative"),
        (dyn.Environment(SEA, heading=0, wind=-1), "wind"),
        (dyn.Environment(sk.sea.jonswap([1, 2], 9), heading=0), "scatter"),
        (dyn.Environment(sk.sea.regular_wave(1.0, 1.0), heading=0), "outside"),
        (SEA, "Environment"),
    ],
)
def test_bad_environments(environment, message):
    with pytest.raises(sk.InputError, match=message):
        dyn.solve(dyn.Model(oscillator(0.1)), environment)


def test_a_sea_beyond_the_data_is_reported():
    with pytest.warns(sk.CoverageWarning, match="% of the sea's variance"):
        dyn.solve(dyn.Model(oscillator(0.1)), dyn.Environment(sk.sea.jonswap(1, 4), heading=0))


def test_the_maximum_of_a_short_spell_is_that_of_one_amplitude():
    body = oscillator(0.05)
    found = dyn.solve(dyn.Model(body), WAVES).motion(body).statistics(duration=1.0)
    assert found["std"] > 0
    assert found["most_probable_maximum"].item() == pytest.approx(found["std"].item())


def test_scatter_takes_sequences_and_agrees_with_rms_on_a_fine_grid():
    hydro = sk.datasets.tanker_hydro()
    rao = sk.rao.mirror(dyn.rao(hydro, mass=hydro["mass"], damping=hydro["external_damping"]))
    ship = dyn.Body(hydro=hydro, symmetric=True, held=["surge", "sway", "yaw"])
    sea, headings = sk.sea.jonswap(4.0, 12.0, omega=np.linspace(0.3, 1.0, 141)), [-45, 150]

    def std(weather):
        return dyn.solve(dyn.Model(ship), weather).motion(ship).statistics()["std"]

    found = dyn.scatter(std, dyn.Environment(sea, heading=headings))
    expected = sk.rao.rms(rao, sea, heading=headings).transpose("heading", "dof")
    assert found["heading"].values.tolist() == headings
    np.testing.assert_allclose(found, expected, rtol=0.01)
