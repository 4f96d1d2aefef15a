"""Slow-drift loads: exact and to 1 %, in six dofs, bidirectional, and streamed to extremes."""

import time
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr
from scipy import fft

import qtf_peers
import swellkit as sk
from harness import Row, best_time, in_turns, peak_memory, reference_file, require_same
from qtf_peers import CORES

HOURS_3, DT = 10800.0, 0.5
REPORT_DT = 1 / 0.382
REPORT_DURATION = 2048 * REPORT_DT


def run() -> Iterator[Row]:
    warnings.simplefilter("ignore", sk.CoverageWarning)
    yield from bidirectional()
    yield extremes()
    oc4 = sk.io.read_qtf(reference_file("wamit/marin_semi.12d")).squeeze("heading")
    fpso = sk.io.read_qtf(reference_file("hydrostar/fpso_fx.qtf")).sel(heading=180, dof="surge")
    yield from one_percent("FPSO", fpso, 1.8)
    yield from one_percent("OC4", oc4.sel(dof="surge"), 2.0)
    yield from exact(oc4)


def long_crested(highest: float, realisations: int = 100) -> xr.DataArray:
    sea = sk.sea.jonswap(5, 12, omega=np.linspace(0.25, highest, 701))
    return sk.sea.realise(sea, duration=HOURS_3, realisations=realisations, seed=0)


def report_sea() -> xr.DataArray:
    return sk.sea.jonswap(5, 12, 10, omega=np.linspace(0.35, 0.88, 531))


def inverse_fft(load: np.ndarray) -> float:
    lines = fft.rfft(load)
    return best_time(lambda: fft.irfft(lines, workers=CORES), repeats=25)


def exact(oc4: xr.DataArray) -> Iterator[Row]:
    surge, waves = oc4.sel(dof="surge"), long_crested(2.0)
    job, baseline = partial(sk.qtf.force, surge, dt=DT), qtf_peers.diagonal_sum(surge, waves, DT)
    load = job(waves).values
    require_same("exact slow drift", load, baseline(), 1e-11)
    tuned, all_dofs = qtf_peers.on_all_cores(surge, waves, DT), partial(sk.qtf.force, oc4, dt=DT)
    require_same("the threaded diagonal sum", load, tuned(), 1e-11)
    require_same("six dofs", all_dofs(waves).sel(dof="surge"), load, 1e-11)
    ours, six, threaded, theirs = in_turns(
        lambda: job(waves), lambda: all_dofs(waves), tuned, baseline
    )
    many = long_crested(2.0, 1000)
    yield Row(
        "Exact slow drift, OC4 surge, 100 x 3 hours",
        ours,
        peer="the diagonal sum in NumPy",
        peer_time=theirs,
        floor="the final inverse FFT",
        floor_time=inverse_fft(load),
        memory=peak_memory(lambda: job(waves)),
        growth=best_time(lambda: job(many)) / ours,
        target="25 times the diagonal sum",
        met=theirs > 25 * ours,
    )
    yield Row("The same", ours, peer="the diagonal sum in blocks, on all cores", peer_time=threaded)
    yield Row(
        "Six dofs at once",
        six,
        floor="one dof",
        floor_time=ours,
        memory=peak_memory(lambda: all_dofs(waves)),
        growth=best_time(lambda: all_dofs(many)) / six,
        target="at most 4 times one dof",
        met=six <= 4 * ours,
    )
    snoopy = qtf_peers.snoopy(surge, waves[0], DT * np.arange(200))
    difference = require_same("Snoopy's load", snoopy(), load[0, :200], 0.01)
    yield Row(
        "Exact slow drift, against Snoopy",
        ours,
        peer="ReconstructionQtfLocal",
        peer_time=best_time(snoopy) * load.size / 200,
        note="Snoopy takes any frequencies and any times, which is more general. It was timed on "
        f"200 samples of one record and scaled up. The loads differ by {difference:.1e}.",
    )


def one_percent(name: str, qtf: xr.DataArray, highest: float) -> Iterator[Row]:
    waves, many = long_crested(highest), long_crested(highest, 1000)
    job, baseline = partial(sk.qtf.force, qtf, dt=DT), qtf_peers.diagonal_sum(qtf, waves, DT)
    reference = baseline()
    error = require_same(
        name, job(waves, tol=0.01) - reference.mean(), reference - reference.mean(), 0.01
    )
    ours, full, theirs = in_turns(lambda: job(waves, tol=0.01), lambda: job(waves), baseline)
    yield Row(
        f"Slow drift with tol=0.01, {name} surge, 100 x 3 hours",
        ours,
        peer="the diagonal sum in NumPy",
        peer_time=theirs,
        floor="our exact load",
        floor_time=full,
        memory=peak_memory(lambda: job(waves, tol=0.01)),
        growth=best_time(lambda: job(many, tol=0.01)) / ours,
        target="never slower than exact",
        met=ours <= full,
        note=f"The error is {100 * error:.2f} % of the standard deviation.",
    )


def bidirectional() -> Iterator[Row]:
    qtf = sk.datasets.tanker_qtf(bidirectional=True).sel(dof="surge")
    sea = sk.sea.spread(report_sea(), 135, 2, direction=np.arange(90, 181, 10))
    waves, many = (
        sk.sea.realise(sea, duration=REPORT_DURATION, realisations=n, seed=0) for n in (100, 1000)
    )
    job = partial(sk.qtf.force, qtf, dt=REPORT_DT, tol=0.01)
    baseline = qtf_peers.diagonal_sum_over_headings(qtf, waves, REPORT_DT)
    reference = baseline()
    error = require_same(
        "bidirectional", job(waves) - reference.mean(), reference - reference.mean(), 0.01
    )
    tuned = qtf_peers.diagonal_sum_over_headings(qtf, waves, REPORT_DT, threads=CORES)
    require_same("the threaded diagonal sum", tuned(), reference, 1e-11)
    ours, threaded, theirs = in_turns(lambda: job(waves), tuned, baseline)
    yield Row(
        "Bidirectional, 10 headings, 100 records of 2048 points, tol=0.01",
        ours,
        peer="the diagonal sum over all pairs of headings",
        peer_time=theirs,
        floor="the final inverse FFT",
        floor_time=inverse_fft(reference),
        memory=peak_memory(lambda: job(waves)),
        growth=best_time(lambda: job(many)) / ours,
        target="100 times the diagonal sum",
        met=theirs > 100 * ours,
        note=f"The error is {100 * error:.2f} % of the standard deviation.",
    )
    yield Row("The same", ours, peer="that sum, shared among all cores", peer_time=threaded)
    long = sk.sea.realise(sea, duration=HOURS_3, realisations=100, seed=0)
    memory = peak_memory(lambda: job(long, dt=DT, tol=0))
    yield Row(
        "Bidirectional, 10 headings, 100 x 3 hours, exact",
        best_time(lambda: job(long, dt=DT, tol=0)),
        memory=memory,
        target="within 2 GB",
        met=memory < 2e9,
    )


def extremes() -> Row:
    qtf = sk.qtf.select(sk.datasets.tanker_qtf(), heading=165)
    mooring = sk.qtf.Mooring(mass=257.9e6, stiffness=1e6, damping_ratio=0.08)

    def job(count: int) -> xr.Dataset:
        case = {"duration": REPORT_DURATION, "dt": REPORT_DT, "response": mooring, "seed": 0}
        return sk.qtf.extreme_quantiles(
            sk.qtf.monte_carlo(qtf, report_sea(), realisations=count, **case)
        )

    tenth = best_time(lambda: job(4000))
    start, busy = time.perf_counter(), time.process_time()
    job(40_000)
    ours, busy = time.perf_counter() - start, time.process_time() - busy
    # The peak depends on how the threads' blocks overlap, so both sizes get as many blocks.
    small = max(peak_memory(lambda: job(4000)) for _ in range(10))
    large = peak_memory(lambda: job(40_000))
    return Row(
        "40,000 records of 2048 points to a table of extremes of load and offset",
        ours,
        floor="drawing the random numbers on one core",
        floor_time=best_time(lambda: np.random.default_rng(0).standard_normal((4000, 904))) * 10,
        memory=large,
        growth=ours / tenth,
        target="all cores busy; memory flat, and within 1 GB",
        met=busy > 0.85 * CORES * ours and large < min(1.5 * small, 1e9),
        note=f"{busy / ours:.2f} of {CORES} cores were busy. The growth is from 4,000 records, "
        f"which take {small / 1e6:.0f} MB.",
    )
