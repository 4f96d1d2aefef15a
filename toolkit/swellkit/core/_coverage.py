"""The share of a sea that lies outside the data, and the warning about it."""

import numpy as np

from swellkit.core._errors import warn
from swellkit.core._numerics._interpolation import cumulative_integral
from swellkit.core._types import Array

COVERAGE_LIMIT = 0.01
"""Share of a sea's variance that may lie outside the data without a warning."""

_DRIFT_LIMIT = 0.05  # of the mean load; above 1 %, since what lies beyond a QTF is only a guess
_VANISHING = 1e-4  # of the largest mean load


def share(part: Array | float, total: Array | float) -> Array:
    """part / total, and zero for a calm or a missing record."""
    return np.divide(part, total, out=np.zeros(np.shape(total)), where=np.greater(total, 0))


def share_outside(omega: Array, density: Array, low: float, high: float) -> Array:
    """The share of the variance of spectra (..., omega) that lies outside a band in rad/s."""
    integrals = cumulative_integral(omega, density, np.array([low, high, omega[-1]]))
    below, up_to, total = np.moveaxis(integrals, -1, 0)
    return share(total - (up_to - below), total)


def warn_outside(shares: Array | float, extent: str, consequence: str) -> None:
    """Warn if a sea, or any of a stack, has too much of its variance outside `extent`."""
    if count := np.count_nonzero(np.greater(shares, COVERAGE_LIMIT)):
        which = f" in the worst of {count} spectra that lose over 1 %" * (np.size(shares) > 1)
        warn(
            f"{100 * np.max(shares):.1f} % of the sea's variance{which} lies outside {extent}, "
            f"and {consequence}"
        )


def share_of_drift(lost: Array, kept: Array) -> float:
    """The largest share of any load's mean drift that is lost.

    Both hold each load's sum of magnitudes. Loads that vanish by symmetry are passed over.
    """
    whole = lost + kept
    return float(share(lost, whole)[whole >= _VANISHING * whole.max(initial=0.0)].max(initial=0.0))


def warn_outside_qtf(
    outside: float, lost: float, extent: str, consequence: str, remedy: str = ""
) -> None:
    """As `warn_outside`, and also if the waves above a QTF hold too much of its mean drift.

    `lost` is that share, if the QTF kept its last value.
    """
    if lost > 2 * outside:
        consequence += (
            " Short waves drive more drift than their variance suggests: if the QTF kept its last "
            f"value, those above it would give up to {100 * lost:.0f} % of the mean load."
        )
    if outside <= COVERAGE_LIMIT and lost > _DRIFT_LIMIT:
        warn(f"Part of the sea lies outside {extent}, and {consequence}")
    warn_outside(outside, extent, consequence + remedy)
