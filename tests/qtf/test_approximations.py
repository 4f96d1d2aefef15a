import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import swellkit as sk
from qtf_reference import assert_exact, direct_sum, hats, random_qtf, sea, smooth_qtf, spread_waves

EVEN = np.linspace(0.3, 1.3, 21)


def truncated(matrix, rank):
    values, vectors = np.linalg.eigh(matrix)
    keep = np.argsort(-abs(values))[:rank]
    return values[keep], (vectors[:, keep] * values[keep]) @ vectors[:, keep].conj().T


@pytest.mark.parametrize("solver", ["dense", "lanczos"])
@pytest.mark.parametrize("band", [None, (0.4, 0.9)])
@pytest.mark.parametrize("order", ["interpolate_first", "decompose_first"])
def test_the_four_orders_equal_the_reports_steps_on_whole_matrices(order, band, solver):
    qtf = random_qtf(EVEN)
    part = qtf if band is None else qtf[2:13, 2:13]
    fine = np.linspace(*part.omega1.values[[0, -1]], 173)
    along = hats(part.omega1.values, fine)
    if order == "interpolate_first":
        values, expected = truncated(along @ part.values @ along.T, 4)
        modes = sk.qtf.decompose(qtf, rank=4, band=band, omega=fine, solver=solver)
    else:
        values, raw = truncated(part.values, 4)
        expected = along @ raw @ along.T
        modes = sk.qtf.decompose(qtf, rank=4, band=band, order=order, solver=solver)
    np.testing.assert_allclose(modes["eigenvalue"], values, rtol=1e-9)
    np.testing.assert_allclose(sk.qtf.interpolate(modes, omega=fine), expected, atol=1e-5)


@given(
    seed=st.integers(0, 10**6),
    headings=st.sampled_from([None, [0.0, 20.0, 50.0]]),
    rank=st.integers(1, 5),
)
def test_all_modes_give_the_qtf_and_the_first_neglected_one_the_residue(seed, headings, rank):
    qtf = random_qtf(np.sort(np.random.default_rng(seed).uniform(0.3, 1.3, 7)), headings, seed=seed)
    modes = sk.qtf.decompose(qtf)
    np.testing.assert_allclose(sk.qtf.compose(modes).transpose(*qtf.dims), qtf, atol=1e-4)
    values = abs(modes["eigenvalue"].values)
    residue = sk.qtf.residue(qtf, modes.isel(mode=slice(rank)))
    assert residue == pytest.approx(values[rank] / values[0], rel=1e-6)


def test_dofs_and_headings_are_decomposed_apart():
    qtf = sk.datasets.tanker_qtf().sel(heading=[150, 165])
    modes = sk.qtf.decompose(qtf, rank=3, band=(0.355, 0.88))
    one = sk.qtf.decompose(qtf.sel(heading=165, dof="yaw"), rank=3, band=(0.355, 0.88))
    assert one["eigenvector"].dims == ("mode", "omega") and one["omega"][0] == 0.355
    np.testing.assert_allclose(modes["eigenvalue"].sel(heading=165, dof="yaw"), one["eigenvalue"])
    residues = sk.qtf.residue(qtf, modes)
    assert residues.sel(heading=165, dof="yaw") == pytest.approx(
        sk.qtf.residue(qtf.sel(heading=165, dof="yaw"), one).item()
    )
    assert sk.qtf.compose(modes).dims == qtf.dims


def test_weighted_eigenvalues_foretell_mean_variance_and_error():
    qtf = smooth_qtf()
    modes, moments = sk.qtf.decompose(qtf, spectrum=sea()), sk.qtf.moments(qtf, sea())
    values = modes["eigenvalue"].values
    assert values.sum() == pytest.approx(moments["mean"].item(), rel=1e-6)
    assert np.linalg.norm(values) == pytest.approx(moments["std"].item(), rel=1e-6)
    waves, two = (
        sk.sea.realise(sea(), duration=3000, realisations=100, seed=0),
        modes.sel(mode=[1, 2]),
    )
    error = sk.qtf.distances(sk.qtf.force(two, waves, dt=2), sk.qtf.force(qtf, waves, dt=2))
    foretold = np.linalg.norm(values[2:]) / np.linalg.norm(values)
    assert sk.qtf.residue(qtf, two, spectrum=sea(), norm="frobenius") == pytest.approx(foretold)
    assert error["std"] == pytest.approx(foretold, rel=0.05)
    assert error["mean"] == pytest.approx(-values[2:].sum() / values.sum(), rel=0.05)
    plain = sk.qtf.residue(qtf, sk.qtf.decompose(qtf, rank=2), spectrum=sea(), norm="frobenius")
    assert foretold < plain


def test_corrections_restore_the_mean_and_the_variance():
    qtf, waves = smooth_qtf(), sk.sea.realise(sea(), duration=3000, realisations=100, seed=0)
    modes, exact = sk.qtf.decompose(qtf, rank=2), sk.qtf.force(qtf, waves, dt=2)
    load = sk.qtf.force(modes, waves, dt=2)
    assert abs(load.std() / exact.std() - 1) > 0.1
    corrected = sk.qtf.correct(load, modes, qtf, sea())
    assert corrected.mean() == pytest.approx(exact.mean().item(), rel=0.01)
    assert corrected.std() == pytest.approx(exact.std().item(), rel=0.02)
    assert sk.qtf.correct(load, modes, qtf, sea(), variance=False).std() == pytest.approx(
        load.std().item()
    )


def test_newmans_load_is_the_product_of_two_linear_signals():
    qtf, waves = smooth_qtf(), sk.sea.realise(sea(), duration=500, seed=0)[0]
    load = sk.qtf.force(sk.qtf.newman(qtf.where(qtf.omega1 == qtf.omega2)), waves, dt=2)
    signals = waves.values * np.exp(1j * np.outer(load.time, waves.omega))
    drift = np.interp(waves.omega, qtf.omega1, np.diag(qtf).real)
    assert_exact(load, ((signals @ drift) * signals.sum(axis=1).conj()).real)
    banded = qtf.where(abs(qtf.omega1 - qtf.omega2) < 0.11)
    filled = sk.qtf.newman(banded, only_missing=True)
    assert filled[3, 5] == qtf[3, 5] and filled[3, 30] == (qtf[3, 3] + qtf[30, 30]) / 2


def test_filled_headings_keep_each_headings_own_qtf():
    qtf = xr.concat([random_qtf(EVEN, seed=s) for s in (0, 1)], "heading").assign_coords(
        heading=[0, 50]
    )
    both = sk.qtf.fill_headings(qtf)
    np.testing.assert_allclose(sk.qtf.select(both, heading=20), sk.qtf.select(qtf, heading=20))
    waves = spread_waves([0, 20, 50])[0]
    load = sk.qtf.force(both, waves, dt=2)
    assert_exact(load, direct_sum(both, waves, load.time))


def test_mirroring_negates_sway_and_yaw():
    qtf = sk.datasets.tanker_qtf().isel(omega1=[20, 30], omega2=[20, 30])
    mirrored = sk.qtf.mirror(qtf)
    np.testing.assert_array_equal(mirrored.sel(heading=210), qtf.sel(heading=150) * [1, -1, -1])
    xr.testing.assert_identical(mirrored.sel(heading=qtf.heading), qtf)
    both = sk.qtf.mirror(random_qtf(EVEN, [0.0, 30.0]).assign_coords(dof="sway"))
    assert (both.sel(heading1=330, heading2=0) == -both.sel(heading1=30, heading2=0)).all()
    assert both.sel(heading1=330, heading2=30).isnull().all()


def test_a_qtf_of_any_load_is_mirrored_as_an_rao_is():
    qtf = sk.datasets.tanker_qtf().isel(omega1=[20, 30], omega2=[20, 30])
    own = qtf.assign_coords(dof=["pull", "push", "twist"])
    with pytest.raises(sk.InputError, match="Pass antisymmetric"):
        sk.qtf.mirror(own)
    with pytest.raises(sk.InputError, match="Only one body"):
        sk.qtf.mirror(qtf.assign_coords(dof=["surge", "sway", "body2_sway"]))
    mirrored = sk.qtf.mirror(own, antisymmetric=["push"])
    np.testing.assert_array_equal(mirrored.sel(heading=210), qtf.sel(heading=150) * [1, -1, 1])


def test_interpolation_keeps_gaps_and_does_not_extrapolate():
    qtf = smooth_qtf(EVEN)
    banded = sk.qtf.interpolate(
        qtf.where(abs(qtf.omega1 - qtf.omega2) < 0.11), omega=[0.4, 0.5, 0.52]
    )
    assert banded[0, 1] == pytest.approx(qtf[2, 4].item()) and banded[0, 2].isnull()
    with pytest.raises(sk.InputError, match="within the QTF's range"):
        sk.qtf.interpolate(qtf, omega=[0.2])


def test_random_frequencies_square_the_envelope_and_do_not_repeat():
    squarer = xr.ones_like(smooth_qtf())
    records = sk.qtf.random_frequencies(
        squarer, sea(), duration=4000, dt=0.5, period=200, seed=0, amplitudes="fixed"
    ).squeeze()
    load, elevation = records["load"].values, records["elevation"].values
    assert (load >= elevation**2 - 1e-9).all()  # the squared envelope
    assert np.percentile(elevation**2 / load, 99) > 0.99
    assert load.mean() == pytest.approx(2 * sea().integrate("omega").item(), rel=0.03)
    assert abs(np.corrcoef(elevation[:-400], elevation[400:])[0, 1]) < 0.9


def test_a_correction_is_not_applied_to_the_wrong_quantity():
    qtf, mooring = smooth_qtf(), sk.qtf.Mooring(mass=257.9e6, stiffness=1e6, damping_ratio=0.08)
    modes = sk.qtf.decompose(qtf, rank=2)
    runs = sk.qtf.monte_carlo(
        modes, sea(), duration=3000, dt=2, realisations=200, seed=0, response=mooring
    )
    with pytest.raises(sk.InputError, match="Select one quantity"):
        sk.qtf.correct(runs, modes, qtf, sea(), response=mooring)
    with pytest.raises(sk.InputError, match="series is in m"):
        sk.qtf.correct(runs.sel(quantity="motion"), modes, qtf, sea())
    corrected = sk.qtf.correct(runs.sel(quantity="load"), modes, qtf, sea())
    assert corrected["std"].mean() == pytest.approx(
        sk.qtf.moments(qtf, sea())["std"].item(), rel=0.03
    )
