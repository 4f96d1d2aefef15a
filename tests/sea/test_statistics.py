from itertools import pairwise

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import gamma

import swellkit as sk

SEA = sk.sea.jonswap(4.0, 10.0)


@pytest.fixture(scope="module")
def records():
    return sk.sea.elevation(sk.sea.realise(SEA, duration=10_800, realisations=12, seed=4), dt=0.125)


def test_periods_of_a_bretschneider_spectrum_are_its_closed_forms():
    omega = np.append(0.0, np.geomspace(0.1, 500.0, 6000))
    sea = sk.sea.statistics(sk.sea.bretschneider(3.0, 9.0, omega=omega))
    ratio = {n: 1.25 ** (n / 4) * gamma(1 - n / 4) for n in (-1, 1, 2)}
    expected = [9.0, 9 * ratio[-1], 9 / ratio[1], 9 / ratio[2] ** 0.5]
    np.testing.assert_allclose(
        [sea.peak_period, sea.energy_period, sea.mean_period, sea.zero_crossing_period],
        expected,
        rtol=1e-5,
    )
    assert float(sea.bandwidth) == pytest.approx(0.4247, abs=1e-4)


def test_statistics_agree_with_wavespectra_on_model_output(shared):
    peer = pytest.importorskip("wavespectra").read_ww3(shared / "waves/ww3.nc").efth.spec
    density = peer.oned().load()
    # It gives the end frequencies a whole step, as the trapezoid rule does with a zero beyond each.
    grid = np.pad(density.freq.values, 1, mode="reflect", reflect_type="odd")
    density = density.pad(freq=1, constant_values=0.0).assign_coords(freq=grid)
    ours = sk.sea.statistics(sk.sea.from_convention(density, hertz=True, dim="freq"))
    np.testing.assert_allclose(ours.significant_height, peer.hs(tail=False), rtol=1e-5)
    np.testing.assert_allclose(ours.zero_crossing_period, peer.tm02(), rtol=1e-5)
    np.testing.assert_allclose(ours.peak_period, peer.tp(), rtol=1e-5)


def test_calm_and_missing_sea_states_stay_apart():
    seas = sk.sea.jonswap([0.0, 2.0, 3.0], 8.0).rename(hs="case")
    seas = seas.where(seas.case < 3)
    np.testing.assert_array_equal(sk.sea.statistics(seas).peak_period.isnull(), [True, False, True])
    np.testing.assert_array_equal(sk.sea.upcrossing_rate(seas)[::2], [0.0, np.nan])
    np.testing.assert_array_equal(sk.sea.wave_heights(seas).largest[::2], [0.0, np.nan])


def test_a_scatter_diagram_keeps_its_axes_beside_the_statistics():
    sea = sk.sea.statistics(sk.sea.jonswap([2.0, 4.0], [8.0, 10.0, 12.0]))
    np.testing.assert_allclose(sea.zero_crossing_period.sel(hs=4.0) / sea.tp, 0.78, atol=0.01)
    np.testing.assert_allclose(sea.significant_height / sea.hs, 1.0, atol=1e-3)


@given(st.booleans(), st.booleans(), st.booleans())
def test_conventions_keep_the_variance_and_come_back(hertz, two_sided, per_radian):
    flags = {"hertz": hertz, "two_sided": two_sided, "per_radian": per_radian}
    sea = sk.sea.spread(sk.sea.jonswap(4.0, 10.0, omega=np.linspace(0, 4, 200)), 90.0)
    other = sk.sea.to_convention(sea, **flags)
    step = np.deg2rad(5.0) if per_radian else 5.0
    variance = step * other.sum("direction").integrate("frequency" if hertz else "omega")
    assert float(variance) == pytest.approx(float(sk.sea.moment(sea)), rel=1e-12)
    xr.testing.assert_allclose(sk.sea.from_convention(other, **flags), sea)


def test_autocorrelation_is_exact_for_a_broken_line_at_any_lag():
    ramp = xr.DataArray([0.0, 2.0], {"omega": [0.0, 2.0]})
    lag = np.array([-3.0, 0.1, 7.0, 1000.0])
    expected = 2 * np.sin(2 * lag) / lag + (np.cos(2 * lag) - 1) / lag**2
    np.testing.assert_allclose(sk.sea.autocorrelation(ramp, lag), expected, atol=1e-12)
    assert float(sk.sea.autocorrelation(SEA, 0.0)) == pytest.approx(float(sk.sea.moment(SEA)))


def test_counted_crossings_follow_rices_rate(records):
    levels = [-1.0, 0.0, 1.0, 2.0]
    counted = sk.sea.upcrossing_rate(records + 5.0, levels).mean("realisation")
    np.testing.assert_allclose(counted, sk.sea.upcrossing_rate(SEA, levels), rtol=0.04)


def test_counted_maxima_follow_rices_distribution(records):
    tops = np.concatenate([sk.sea.maxima(record) for record in records])
    levels = np.linspace(-1.0, 3.0, 9)
    expected = sk.sea.maxima_distribution(SEA, levels).exceedance
    np.testing.assert_allclose((tops[:, None] > levels).mean(axis=0), expected, atol=0.01)


@pytest.mark.parametrize("distribution", ["rice", "rayleigh", "gaussian"])
def test_density_is_the_slope_of_exceedance(distribution):
    law = sk.sea.maxima_distribution(SEA, np.linspace(-8, 8, 4001), distribution=distribution)
    np.testing.assert_allclose(
        1 - law.density.cumulative_integrate("level"), law.exceedance, atol=1e-5
    )


def test_rayleigh_heights_have_their_textbook_ratios():
    heights, sigma = sk.sea.wave_heights(SEA), float(sk.sea.moment(SEA)) ** 0.5
    ours = [heights[name] / sigma for name in ("average", "rms", "third", "tenth")]
    np.testing.assert_allclose(ours, [np.sqrt(2 * np.pi), np.sqrt(8), 4.004, 5.091], atol=1e-3)
    law = sk.sea.height_distribution(SEA, np.linspace(0, 20, 2001))
    assert float((law.height * law.density).integrate("height")) == pytest.approx(
        heights["average"]
    )


@pytest.mark.parametrize("crossing", ["up", "down"])
def test_individual_waves_of_a_coarsely_sampled_sinusoid(crossing):
    time = 100 + 0.5 * np.arange(1460)
    record = xr.DataArray(9 + 2 * np.sin(2 * np.pi * time / 7.3), {"time": time})
    waves = sk.sea.individual_waves(record, crossing=crossing)
    np.testing.assert_allclose(waves.height, 4.0, rtol=1e-3)
    np.testing.assert_allclose(waves.period, 7.3, rtol=1e-3)
    np.testing.assert_allclose(
        np.cos(2 * np.pi * waves.start / 7.3), 1 if crossing == "up" else -1, atol=1e-4
    )


@given(st.lists(st.integers(-3, 3), min_size=3, max_size=60))
def test_counting_matches_a_loop_even_with_ties(values):
    samples = np.array(values) - np.mean(values)
    record = xr.DataArray(values, {"time": np.arange(len(values))})
    ups = [i + 1 for i in range(len(values) - 1) if samples[i] <= 0 < samples[i + 1]]
    assert float(sk.sea.upcrossing_rate(record)) * (len(values) - 1) == pytest.approx(len(ups))
    assert int(sk.sea.wave_heights(record).waves) == max(len(ups) - 1, 0)
    if len(ups) > 1:
        sampled = [np.ptp(samples[a:b]) for a, b in pairwise(ups)]
        excess = sk.sea.individual_waves(record).height.values - sampled
        assert (excess > -1e-12).all() and (excess <= 1.5).all()


def test_measured_sea_has_a_highest_third_near_four_deviations(shared):
    time, eta = np.loadtxt(shared / "waves/sea.dat").T
    heights = sk.sea.wave_heights(xr.DataArray(eta, {"time": time}))
    assert 0.9 < float(heights.third) / 1.89 < 1.0


@pytest.mark.parametrize(
    "function",
    [
        sk.sea.moment,
        sk.sea.significant_height,
        sk.sea.statistics,
        sk.sea.wave_heights,
        lambda s: sk.sea.autocorrelation(s, [0.0, 3.0]),
        lambda s: sk.sea.upcrossing_rate(s, [0.0, 1.0]),
        lambda s: sk.sea.maxima_distribution(s, [0.0, 1.0]),
        lambda s: sk.sea.height_distribution(s, [0.0, 1.0]),
        lambda s: sk.sea.from_convention(sk.sea.to_convention(s, hertz=True), hertz=True),
    ],
)
def test_chunked_spectra_stay_lazy(function):
    dask = pytest.importorskip("dask")
    hs = xr.DataArray([1.0, 0.0, 3.0, 4.0], dims="time")
    seas = sk.sea.spread(sk.sea.jonswap(hs, 9.0, omega=np.linspace(0.2, 3, 40)), 30.0)

    def refuse(*_, **__):
        raise AssertionError("computed too early")

    with dask.config.set(scheduler=refuse):
        lazy = function(seas.chunk(time=2, omega=25))
    assert dask.is_dask_collection(lazy)
    xr.testing.assert_allclose(lazy.compute(), function(seas))


def test_chunked_records_stay_lazy(records):
    pytest.importorskip("dask")
    lazy = sk.sea.wave_heights(records[:2].chunk(realisation=1))
    assert lazy.chunks
    xr.testing.assert_allclose(lazy.compute(), sk.sea.wave_heights(records[:2]))


def test_bad_input_is_named(records):
    for message, call in {
        "select one": lambda: sk.sea.individual_waves(records),
        "no whole wave": lambda: sk.sea.individual_waves(records[0, :10]),
        "gap": lambda: sk.sea.wave_heights(records[0].drop_isel(time=[5, 6])),
        "has its own": lambda: sk.sea.wave_heights(records, duration=10),
        "'rice'": lambda: sk.sea.maxima_distribution(SEA, 1.0, distribution="rise"),
        "height must be": lambda: sk.sea.height_distribution(SEA, -1.0),
        "lag is empty": lambda: sk.sea.autocorrelation(SEA, []),
        "two_sided=True": lambda: sk.sea.from_convention(sk.sea.to_convention(SEA, two_sided=True)),
    }.items():
        with pytest.raises(sk.InputError, match=message):
            call()


def test_the_largest_of_very_few_waves_is_the_mode_of_one():
    assert sk.sea.wave_heights(sk.sea.jonswap(4.0, 10.0), duration=5.0).largest == pytest.approx(
        2.0, rel=0.01
    )
