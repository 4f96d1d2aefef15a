"""Spectra, statistics, points, time series and operability."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import swellkit as sk

G = sk.core.GRAVITY


def raft(speed, **attrs):
    grid = {"speed": [speed], "omega": [0.0, 9.0], "heading": [0.0, 90.0, 180.0, 270.0]}
    return xr.DataArray(np.ones((1, 2, 4)), grid, attrs=attrs).isel(speed=0)


def swell(omega):
    """Unit variance at one frequency."""
    return xr.DataArray([0.0, 1e4, 0.0], {"omega": omega + np.array([-1e-4, 0, 1e-4])})


@pytest.mark.parametrize("kind", ["zero_crossing", "mean", "crest"])
@pytest.mark.parametrize(("heading", "sign"), [(180.0, 1), (90.0, 0), (0.0, -1)])
@pytest.mark.parametrize("omega", [0.5, 1.5])  # a ship at 10 m/s overtakes the second
def test_a_swell_is_felt_at_its_encounter_period(kind, heading, sign, omega):
    met = abs(omega + sign * omega**2 * 10.0 / G)
    found = sk.rao.period(raft(10.0), swell(omega), kind, heading=heading)
    assert found == pytest.approx(2 * np.pi / met)
    assert sk.rao.moment(raft(10.0), swell(omega), 3, heading=heading) == pytest.approx(met**3)


def test_the_encounter_frequency_is_for_the_raos_depth():
    found = sk.rao.rms(raft(5.0, depth=1.0), swell(0.05), heading=180.0, derivative=1)
    assert found == pytest.approx(0.05 * (1 + 5.0 / G**0.5), rel=1e-4)


def test_most_probable_maximum_and_no_response(ship, sea):
    found = sk.rao.most_probable_maximum(raft(0.0), swell(1.0), duration=2000 * np.pi, heading=0)
    assert found == pytest.approx(np.sqrt(2 * np.log(1000)))
    keeping_pace = sk.rao.most_probable_maximum(raft(G), swell(1.0), heading=0)
    assert keeping_pace == pytest.approx(1.0)
    assert (sk.rao.most_probable_maximum(ship(), 0 * sea()) == 0).all()
    periods = sk.rao.period(ship(), 0 * sea())
    assert periods.isnull().all()
    assert periods.units == "s"


@pytest.mark.parametrize("encounter", [None, np.linspace(0, 6, 61)])
def test_a_response_spectrum_holds_the_variance(ship, sea, encounter):
    spectra = sea(np.linspace(0.2, 2, 30)) * xr.DataArray([1.0, np.nan, 2.0], dims="time")
    options = {"course": [0.0, 33.0, 200.0], "speed": [4.0, 7.0], "derivative": 1}
    density = sk.rao.response_spectrum(ship(), spectra, encounter=encounter, **options)
    variance = sk.rao.rms(ship(), spectra, between_speeds="rao", **options) ** 2
    np.testing.assert_allclose(density.integrate(density.dims[-1]), variance, rtol=1e-10)
    assert density.units.values[3] == "(rad/s)^2 s/rad"


def test_the_encounter_spectrum_in_head_seas_is_the_textbook_one():
    omega, met = np.linspace(0.2, 3.0, 2000), np.linspace(0.2, 9.0, 900)
    spectrum = sk.sea.jonswap(4.0, 10.0, omega=omega)
    found = sk.rao.response_spectrum(raft(5.0), spectrum, heading=180.0, encounter=met)
    expected = np.interp(met, omega + omega**2 * 5 / G, spectrum / (1 + 2 * omega * 5 / G))
    np.testing.assert_allclose(found, expected, atol=5e-3 * expected.max())
    with pytest.warns(sk.CoverageWarning, match="encounter"):
        sk.rao.response_spectrum(raft(5.0), spectrum, heading=180.0, encounter=met[:80])


def test_statistics_stay_lazy(ship, sea):
    pytest.importorskip("dask")
    spectra = sea() * xr.DataArray([1.0, 2.0, 3.0], dims="time")
    for function in (sk.rao.period, sk.rao.most_probable_maximum, sk.rao.response_spectrum):
        lazy = function(ship(), spectra.chunk(time=2), speed=4.0)
        assert lazy.chunks is not None
        xr.testing.assert_allclose(lazy.compute(), function(ship(), spectra, speed=4.0))


@given(point=st.tuples(*[st.floats(-100, 100)] * 3))
def test_a_point_moves_as_on_a_rigid_body(point):
    motions = 1e-7 * np.array([30.0, -10.0, 20.0, 1.0, 2.0, -3.0])
    rao = xr.DataArray(motions, {"dof": list(sk.core.DOFS)})
    expected = motions[:3] + Rotation.from_rotvec(motions[3:]).apply(point) - point
    moved = sk.rao.at_point(rao, *point)
    np.testing.assert_allclose(moved, [*expected, *motions[3:]], atol=1e-10)
    np.testing.assert_allclose(sk.rao.at_point(moved), motions, atol=1e-18)


def test_points_are_measured_from_the_origin_whatever_point_a_file_is_about(ship):
    point = np.array([-4.0, 0.0, 2.5])
    theirs = sk.rao.at_point(ship(), *point).drop_vars(["x", "y", "z"])
    theirs = theirs.assign_attrs(reference_point=point)
    moved = sk.rao.at_point(theirs, 30.0, 5.0, 8.0)
    np.testing.assert_allclose(moved, sk.rao.at_point(ship(), 30.0, 5.0, 8.0), atol=1e-12)
    assert "reference_point" not in moved.attrs
    rise, expected = (sk.rao.relative_motion(rao, 30.0) for rao in (theirs, ship()))
    np.testing.assert_allclose(rise, expected, atol=1e-12)


def test_a_null_among_many_courses_has_no_period():
    roll = sk.rao.mirror(sk.datasets.tanker_rao()).sel(dof="roll")
    sea = sk.sea.spread(sk.sea.jonswap(4, 10, omega=np.linspace(0.3, 1.2, 91)), 0)
    found = sk.rao.period(roll, sea.where(sea.direction == 0, 0), course=[0, 90, 180, 270])
    assert found.sel(course=[0, 180]).isnull().all()
    assert found.sel(course=[90, 270]).notnull().all()


def test_several_points(ship, sea):
    x = xr.DataArray([80.0, -60.0], {"point": ["bow", "crane"]})
    moved = sk.rao.at_point(ship(), x, [0.0, 12.0], 5.0)
    found = sk.rao.rms(moved, sea()).sel(point="crane", drop=True)
    np.testing.assert_allclose(found, sk.rao.rms(sk.rao.at_point(ship(), -60, 12, 5), sea()))
    with pytest.raises(sk.InputError, match="Mirror it before"):
        sk.rao.mirror(moved.sel(heading=slice(0, 180)))
    with pytest.raises(sk.InputError, match="lacks pitch"):
        sk.rao.at_point(ship().sel(dof=["heave"]), x=3.0)
    with pytest.raises(sk.InputError, match="rad/rad"):
        sk.rao.at_point(sk.rao.to_wave_slope(ship()), x=3.0)
    with pytest.raises(sk.InputError, match="one length"):
        sk.rao.at_point(ship(), [1.0, 2.0], [1.0, 2.0, 3.0])


def test_a_hull_that_follows_long_waves_has_no_relative_motion():
    heading, k = np.array([0.0, 60.0, 200.0]), 0.01**2 / G
    cos, sin = np.cos(np.deg2rad(heading)), np.sin(np.deg2rad(heading))
    coords = {"dof": ["heave", "roll", "pitch"], "heading": heading}
    rao = xr.DataArray([1 + 0 * cos, -1j * k * sin, 1j * k * cos], coords).assign_coords(omega=0.01)
    assert abs(sk.rao.relative_motion(rao, 80.0, 15.0)).max() < (k * 82) ** 2
    np.testing.assert_allclose(abs(sk.rao.relative_motion(0 * rao, [80.0, 3.0], 15.0)), 1.0)


@pytest.mark.parametrize(("dt", "derivative"), [(0.4, 0), (1.3, 1), (7.0, 2), (50.0, 0)])
def test_time_series_is_the_sum_of_its_components(ship, sea, dt, derivative):
    waves = sk.sea.realise(sea(), duration=40.0, realisations=2, seed=3, course=25.0)
    rao = ship().sel(dof=["heave", "roll"])
    found = sk.rao.time_series(rao, waves, dt=dt, speed=[0.0, 7.0], derivative=derivative)
    transfer = sk.rao.interpolate(rao, speed=[0, 7], omega=waves.omega, heading=waves.heading)
    met = waves.omega - waves.omega**2 / G * transfer.speed * np.cos(np.deg2rad(waves.heading))
    lines = transfer * waves * (1j * met) ** derivative
    expected = xr.dot(lines, np.exp(1j * met * found.time), dim=["omega", "heading"]).real
    np.testing.assert_allclose(found, expected.transpose(*found.dims), atol=1e-9)


def test_a_long_record_has_the_predicted_rms_and_period(ship):
    rao = ship(omega=np.linspace(0.2, 2.0, 181)).sel(dof="heave", speed=8.0)
    spectrum = sk.sea.jonswap(3.0, 8.0, omega=rao.omega)
    waves = sk.sea.realise(spectrum, duration=20_000.0, realisations=8, seed=0)
    records = sk.rao.time_series(rao, waves, dt=0.5, heading=[20.0, 180.0])
    expected = sk.rao.rms(rao, spectrum, heading=[20.0, 180.0])
    np.testing.assert_allclose(records.std(["realisation", "time"]), expected, rtol=0.03)
    crossings = (np.sign(records).diff("time") > 0).sum("time").mean("realisation")
    periods = sk.rao.period(rao, spectrum, heading=[20.0, 180.0])
    np.testing.assert_allclose(20_000 / crossings, periods, rtol=0.03)
    assert records.units == "m"


def test_time_series_refuses_and_warns(ship, sea):
    waves = sk.sea.realise(sea(), duration=100.0, seed=0)
    with pytest.raises(sk.InputError, match=r"sk\.rao\.mirror"):
        sk.rao.time_series(ship().sel(heading=slice(0, 180)), waves, dt=1.0)
    with pytest.raises(sk.InputError, match="their own"):
        sk.rao.time_series(ship(), waves, dt=1.0, heading=10.0)
    with pytest.warns(sk.CoverageWarning, match="outside"):
        sk.rao.time_series(ship().sel(omega=slice(0, 0.7)), waves, dt=1.0, speed=0.0)


def test_operability_needs_every_limit_at_once():
    values = [[1.0, 3.0, 1.0, 2.0], [1.0, 1.0, 9.0, 5.0]]
    motions = xr.DataArray(values, {"dof": ["heave", "roll"]}, ("dof", "time"))
    limits = {"heave": 2.0, "roll": 5.0}
    assert sk.rao.operability(motions, limits) == 0.5
    assert sk.rao.operability(motions.sel(dof="roll"), {"roll": 5.0}) == 0.75
    hours = xr.DataArray([6.0, 1.0, 1.0, 0.0], dims="time")
    assert sk.rao.operability(motions, limits, weights=hours) == 0.75
    with pytest.warns(sk.CoverageWarning, match=r"25\.0 %"):
        assert sk.rao.operability(motions.where(motions != 9), limits) == pytest.approx(2 / 3)
    with pytest.raises(sk.InputError, match="Did you mean 'roll'"):
        sk.rao.operability(motions, {"rol": 1.0})
    with pytest.raises(sk.InputError, match="dim"):
        sk.rao.operability(motions, limits, dim="hs")


def test_results_survive_a_file(ship, sea, tmp_path):
    rao = sk.rao.at_point(ship(speed=[4.0]), [10.0, 20.0], 3.0)
    waves = sk.sea.realise(sea(), duration=50.0, seed=0)
    for result in (
        rao,
        sk.rao.relative_motion(ship(), 50.0),
        sk.rao.period(rao, sea()),
        sk.rao.most_probable_maximum(rao, sea()),
        sk.rao.response_spectrum(rao, sea(), encounter=[0.0, 1.0, 9.0]),
        sk.rao.time_series(rao, waves, dt=1.0),
        sk.rao.check_resolution(rao, sea(), tol=1.0),
    ):
        sk.io.save(result, tmp_path / "result.nc")
        xr.testing.assert_identical(sk.io.load(tmp_path / "result.nc"), result)
