"""Kinematics on Dommermuth's 5 x 10 grid: five fields, three hours at 0.25 s, 1000 components."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import xarray as xr
from scipy import fft

import swellkit as sk
from harness import Row, best_time, in_turns, peak_memory, require_same
from swellkit.core._parallel import worker_count

DURATION, DT, COMPONENTS = 10_800.0, 0.25, 1000
GRID = {"x": 7.62 * np.arange(5), "z": -7.62 * np.arange(10)}
NAMES = ["u", "w", "du_dt", "dw_dt", "pressure"]
SLICE = 200  # time steps on which the two slowest peers are timed


def sea(duration: float) -> xr.DataArray:
    """Waves at 1000 harmonics of the duration, evenly spaced from 0.25 to 2.6 rad/s."""
    omega = 2 * np.pi / DURATION * (430 + 4 * np.arange(COMPONENTS))
    sizes = np.sqrt(2 * sk.sea.jonswap(4.0, 10.0, omega=omega) * (omega[1] - omega[0]))
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, COMPONENTS)
    return (sizes * np.exp(1j * phases)).assign_attrs(duration=duration)


def stacked(field: xr.Dataset) -> np.ndarray:
    """(field, time, x, z), with the pressure as a head so that it does not outweigh the rest."""
    head = field["pressure"] / (field.attrs["density"] * field.attrs["gravity"])
    return field.assign(pressure=head)[NAMES].to_dataarray().values


def point_by_point(waves: xr.DataArray, time: np.ndarray) -> np.ndarray:
    """A sine and a cosine for each component, time and point, shared among the five fields."""
    omega, size, phase = waves["omega"].values, np.abs(waves.values), np.angle(waves.values)
    k, turns = sk.core.wavenumber(omega), np.outer(time, omega) + phase
    values = np.empty((5, time.size, GRID["x"].size, GRID["z"].size))
    for i, j in np.ndindex(values.shape[2:]):
        angle, local = turns - k * GRID["x"][i], size * np.exp(k * GRID["z"][j])
        u, dw_dt, head = (np.cos(angle) @ (local * np.array([omega, -(omega**2), omega**0])).T).T
        w, du_dt = (np.sin(angle) @ (local * np.array([-omega, -(omega**2)])).T).T
        values[:, :, i, j] = u, w, du_dt, dw_dt, head
    return values


def snoopy(waves: xr.DataArray, time: np.ndarray) -> Callable[[], np.ndarray]:
    """Snoopy's first-order kinematics, through its array calls where it has them."""
    from Snoopy import Spectral, WaveKinematic

    # It takes g = 9.81, so these are the same waves in a time that runs slightly faster.
    rate = np.sqrt(9.81 / sk.core.GRAVITY)
    omega, amplitudes, time = waves["omega"].values * rate, waves.values, time / rate
    wif = Spectral.Wif(w=omega, a=np.abs(amplitudes), phi=np.angle(amplitudes), b=0 * omega)
    model = WaveKinematic.FirstOrderKinematic(wif, numThreads=worker_count())
    model.setIgnoreFreeSurface(True)  # or it gives zero at z = 0 under a trough

    def job() -> np.ndarray:
        values = np.empty((5, time.size, GRID["x"].size, GRID["z"].size))
        for i, j in np.ndindex(values.shape[2:]):
            point = GRID["x"][i], 0.0, GRID["z"][j]
            values[:2, :, i, j] = model.getVelocity_DF(time, *point).values[:, ::2].T / rate
            accelerations = np.array([model.getAcceleration(t, *point) for t in time])
            values[2:4, :, i, j] = accelerations[:, ::2].T / rate**2
            values[4, :, i, j] = model.getPressure(time, *point)
        return values

    return job


def run() -> Iterator[Row]:
    waves = sea(DURATION)
    record, longer = (sk.sea.elevation(w, dt=DT) for w in (waves, sea(10 * DURATION)))
    time, share = record["time"].values, SLICE / record.size
    field = partial(sk.kinematics.field, **GRID)
    by_fft, staged = partial(field, periodic=True), partial(field, method="convolution")
    products = partial(sk.kinematics.sum_of_sinusoids, waves, time=time, **GRID)

    exact = stacked(products())
    require_same("FFT", stacked(by_fft(record)), exact, 1e-9)
    require_same("point by point", point_by_point(waves, time[:SLICE]), exact[:, :SLICE], 1e-9)
    for name, result in (("FFT with ends", field(record)), ("convolution", staged(record))):
        clear = result["reliable"].values
        require_same(name, stacked(result)[:, clear], exact[:, clear], 1e-2)

    lines = np.tile(fft.rfft(record.values), (5 * 50 + 5, 1))
    bare, periodic, with_ends = in_turns(
        lambda: fft.irfft(lines, record.size, workers=worker_count()),
        partial(by_fft, record),
        partial(field, record),
    )
    summed = best_time(products)
    for job, function, ours in (
        ("Kinematics by FFT", by_fft, periodic),
        ("The same, on a record with ends", field, with_ends),
    ):
        yield Row(
            job,
            ours,
            peer="sinusoids as matrix products",
            peer_time=summed,
            floor="255 bare inverse FFTs",
            floor_time=bare,
            memory=peak_memory(partial(function, record)),
            growth=best_time(partial(function, longer), repeats=2) / ours,
            target="15 times the peer, within 1.5 times the floor",
            met=summed >= 15 * ours and ours <= 1.5 * bare,
        )

    ours = best_time(partial(staged, record))
    peer = best_time(lambda: point_by_point(waves, time[:SLICE])) / share
    yield Row(
        "Kinematics by convolution",
        ours,
        peer="sinusoids, point by point",
        peer_time=peer,
        memory=peak_memory(partial(staged, record)),
        growth=best_time(partial(staged, longer), repeats=1) / ours,
        target="20 times the peer",
        met=peer >= 20 * ours,
        note=f"The peer was timed on {SLICE} steps, on one core.",
    )

    theirs = snoopy(waves, time[:SLICE])
    require_same("Snoopy", theirs(), exact[:, :SLICE], 1e-9)
    ours, peer = periodic, best_time(theirs) / share
    yield Row(
        "Kinematics by FFT, against Snoopy",
        ours,
        peer="Snoopy FirstOrderKinematic",
        peer_time=peer,
        target="500 times the peer",
        met=peer >= 500 * ours,
        note=f"Snoopy was timed on {SLICE} steps. It takes any frequencies, times and points.",
    )
