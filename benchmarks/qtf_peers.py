"""What the slow-drift benchmarks are set against: the diagonal sum in NumPy, and Snoopy."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import xarray as xr
from scipy import fft
from threadpoolctl import threadpool_limits

import swellkit as sk

CORES = os.cpu_count() or 1


def diagonal_sum(qtf: xr.DataArray, waves: xr.DataArray, dt: float) -> Callable[[], np.ndarray]:
    """Sum each diagonal of the interpolated matrix over all realisations, then one inverse FFT.

    The matrix is built beforehand, and that is not timed. Diagonals with no value are skipped.
    """
    matrix = sk.qtf.interpolate(qtf.fillna(0), omega=waves["omega"]).values
    diagonals = [np.ascontiguousarray(matrix.diagonal(-line)) for line in range(len(matrix))]
    diagonals = [diagonal for diagonal in diagonals if diagonal.any()]
    amplitudes = waves.values

    def job() -> np.ndarray:
        conjugates, lines = amplitudes.conj(), _no_lines(waves, dt)
        for line, diagonal in enumerate(diagonals):
            lines[:, line] = (amplitudes[:, line:] * conjugates[:, : diagonal.size]) @ diagonal
        return fft.irfft(lines, norm="forward", workers=CORES)

    return job


def diagonal_sum_over_headings(
    qtf: xr.DataArray, waves: xr.DataArray, dt: float, threads: int = 1
) -> Callable[[], np.ndarray]:
    """The same for each pair of headings in turn. Several threads share out the first heading."""
    matrix = sk.qtf.interpolate(qtf, omega=waves["omega"])
    matrix = np.ascontiguousarray(matrix.transpose("heading1", "heading2", "omega1", "omega2"))
    amplitudes = np.ascontiguousarray(waves.transpose("heading", "realisation", "omega"))

    def row(first: int) -> np.ndarray:
        conjugates, lines = amplitudes.conj(), _no_lines(waves, dt)
        for second in range(len(matrix)):
            for line in range(waves.sizes["omega"]):
                diagonal = matrix[first, second].diagonal(-line)
                products = amplitudes[first, :, line:] * conjugates[second, :, : diagonal.size]
                lines[:, line] += products @ diagonal
        return lines

    def job() -> np.ndarray:
        with threadpool_limits(CORES // threads, "blas"), ThreadPoolExecutor(threads) as pool:
            lines = sum(pool.map(row, range(len(matrix))))
        return fft.irfft(lines, norm="forward", workers=CORES)

    return job


def on_all_cores(qtf: xr.DataArray, waves: xr.DataArray, dt: float) -> Callable[[], np.ndarray]:
    """The diagonal sum on every core. Two blocks for each were the fastest of 1, 2, 4 and 8."""
    matrix = sk.qtf.interpolate(qtf.fillna(0), omega=waves["omega"]).values
    diagonals = [np.ascontiguousarray(matrix.diagonal(-line)) for line in range(len(matrix))]

    def some(rows: np.ndarray) -> np.ndarray:
        amplitudes, lines = waves.values[rows], _no_lines(waves[rows], dt)
        conjugates = amplitudes.conj()
        for line, diagonal in enumerate(diagonals):
            products = amplitudes[:, line:] * conjugates[:, : diagonal.size]
            lines[:, line] = products @ diagonal
        return fft.irfft(lines, norm="forward")

    def job() -> np.ndarray:
        blocks = np.array_split(np.arange(len(waves)), 2 * CORES)
        with threadpool_limits(1, "blas"), ThreadPoolExecutor(CORES) as pool:
            return np.concatenate(list(pool.map(some, blocks)))

    return job


def snoopy(qtf: xr.DataArray, waves: xr.DataArray, time: np.ndarray) -> Callable[[], np.ndarray]:
    """Snoopy's load in one realisation at these times. Its set-up is not timed."""
    from Snoopy import Spectral, TimeDomain

    # Snoopy interpolates in frequency and difference; a fine table makes that the same thing.
    omega = np.linspace(*qtf["omega1"].values[[0, -1]], 8 * (qtf.sizes["omega1"] - 1) + 1)
    matrix = np.pad(sk.qtf.interpolate(qtf, omega=omega).values, ((0, omega.size), (0, 0)), "edge")
    low, difference = np.ogrid[: omega.size, : omega.size]
    table = Spectral.Qtf(
        b=np.array([0.0, 2 * np.pi]),
        w=omega,
        dw=omega - omega[0],
        reIm=np.stack([matrix[low + difference, low].conj()] * 2)[..., None],
        refPoint=[0.0, 0.0, 0.0],
        waveRefPoint=[0.0, 0.0],
    )
    amplitudes = waves.values
    sea = Spectral.Wif(
        w=waves["omega"].values, a=abs(amplitudes), phi=np.angle(amplitudes), b=0 * amplitudes.real
    )
    strategy = Spectral.ComplexInterpolationStrategies.RE_IM
    load = TimeDomain.ReconstructionQtfLocal(sea, table, interpStrategy=strategy, numThreads=CORES)
    return lambda: load(time)[:, 0]


def _no_lines(waves: xr.DataArray, dt: float) -> np.ndarray:
    samples = round(waves.attrs["duration"] / dt)
    return np.zeros((waves.sizes["realisation"], samples // 2 + 1), complex)
