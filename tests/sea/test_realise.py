import numpy as np
import pytest
import xarray as xr
from scipy import stats

import swellkit as sk

GRIDS = {
    "above zero": np.linspace(0.3, 3, 200),
    "with zero": np.linspace(0, 3, 200),
    "uneven": np.geomspace(0.25, 3, 150),
}


@pytest.mark.parametrize("grid", GRIDS)
def test_pitfall_5_any_grid_gives_the_same_height_and_no_repeat(grid):
    spectrum = sk.sea.jonswap(5, 12, omega=GRIDS[grid])
    waves = sk.sea.realise(spectrum, duration=3600, seed=3, amplitudes="fixed")
    record = sk.sea.elevation(waves, dt=0.5).values[0]
    assert 4 * record.std() == pytest.approx(4 * np.sqrt(np.trapezoid(spectrum, GRIDS[grid])))
    assert 4 * record.std() == pytest.approx(5, rel=2e-3)
    correlation = np.fft.irfft(np.abs(np.fft.rfft(record)) ** 2)
    assert np.abs(correlation[200:-200]).max() < 0.02 * correlation[0]


def test_a_swell_narrower_than_a_bin_keeps_its_variance():
    spectrum = xr.DataArray([0, 0, 1000, 0, 0.0], {"omega": [0.1, 0.502, 0.503, 0.504, 1]})
    waves = sk.sea.realise(spectrum, duration=100, seed=0, amplitudes="fixed")
    assert float((abs(waves) ** 2).sum() / 2) == pytest.approx(1.0)


def test_gaussian_amplitudes_are_rayleigh_with_uniform_phase():
    spectrum = sk.sea.jonswap(5, 12)
    waves = sk.sea.realise(spectrum, duration=600, realisations=40, seed=1)
    fixed = sk.sea.realise(spectrum, duration=600, seed=1, amplitudes="fixed")[0]
    ratio = (waves / abs(fixed)).sel(omega=slice(0.3, 2)).values.ravel()
    assert stats.kstest(np.abs(ratio) ** 2, "expon").pvalue > 0.01
    assert stats.kstest(np.angle(ratio), "uniform", (-np.pi, 2 * np.pi)).pvalue > 0.01


def test_a_realisation_depends_on_the_seed_and_its_number_alone():
    spectrum = sk.sea.jonswap(5, 12)
    everything = sk.sea.realise(spectrum, duration=200, realisations=30, seed=5)
    part = sk.sea.realise(spectrum, duration=200, realisations=14, first=11, seed=5)
    xr.testing.assert_identical(part, everything.sel(realisation=slice(11, 24)))
    unseeded = sk.sea.realise(spectrum, duration=200)
    again = sk.sea.realise(spectrum, duration=200, seed=unseeded.attrs["seed"])
    xr.testing.assert_identical(unseeded, again)


def test_a_short_crested_sea_meets_the_vessel_at_the_right_heading():
    sea = sk.sea.spread(sk.sea.jonswap(4, 10), mean_direction=120)
    waves = sk.sea.realise(sea, duration=600, seed=0, amplitudes="fixed", course=30)
    variance = (abs(waves) ** 2 / 2).sum(["realisation", "omega"])
    assert variance.idxmax() == 90
    assert float(variance.sum()) == pytest.approx(float(sk.sea.moment(sea)))


def test_too_many_waves_are_refused_with_their_size():
    with pytest.raises(sk.InputError, match="GB"):
        sk.sea.realise(sk.sea.jonswap(4, 10), duration=10800, realisations=10**8)


def test_amplitudes_that_kept_a_spectrums_units_are_waves_and_the_spectrum_is_not():
    spectrum = sk.sea.jonswap(4.0, 10.0, omega=2 * np.pi / 100 * np.arange(5, 40))
    waves = (np.sqrt(2 * spectrum * 2 * np.pi / 100) + 0j).assign_attrs(spectrum.attrs)
    assert float(sk.sea.elevation(waves, dt=0.5)[0]) == pytest.approx(float(waves.real.sum()))
    with pytest.raises(sk.InputError, match="is a spectrum"):
        sk.sea.elevation(spectrum, dt=0.5)


def test_a_course_in_a_sea_with_no_directions_is_not_ignored_in_silence():
    with pytest.warns(UserWarning, match="course has no effect"):
        sk.sea.realise(sk.sea.jonswap(4.0, 10.0), duration=100.0, course=30.0)
