"""A QTF as plain arrays, set against a sea: which parts the waves excite, and what it lacks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from scipy.integrate import cumulative_trapezoid

from swellkit.core._checks import scalar
from swellkit.core._coverage import share_of_drift, warn_outside_qtf
from swellkit.core._data._context import FACTS, WATER, fact
from swellkit.core._data._conversion import in_si, unit_labels
from swellkit.core._data._labels import labelled_axis, warn_of_radians
from swellkit.core._data._qtfs import Qtf, checked_qtf
from swellkit.core._data._stacks import other_dimensions, unflattened
from swellkit.core._data._units import factors, size_in
from swellkit.core._dispersion import wavenumber
from swellkit.core._errors import InputError, warn
from swellkit.core._numerics._circular import circular_hats, describe_angles, wrap
from swellkit.core._numerics._interpolation import Hats
from swellkit.core._parallel import one_blas_thread
from swellkit.core._types import Array

SEA_LABELS = ("units", *(FACTS[key].coordinate for key in ("dt", "is_density", "kind")))
"""Coordinates that describe a sea's own numbers, and would be untrue of its load."""

_MISSING_PAIRS_LIMIT = 0.001
_MISSING_MOTION_LIMIT = 0.002  # of the motion's variance, which is 0.1 % of its standard deviation
_DEPTH_LIMIT = 0.01
_DEPTH = FACTS["depth"].coordinate


@dataclass(frozen=True)
class QtfTable:
    """A QTF with its symmetry made exact, and zero where it has no value."""

    omega: Array
    headings: Array | None
    values: Array  # (load, omega, omega, heading), or (load, omega, heading, omega, heading)
    missing: Array | None  # like values, without the first axis
    kind: str
    loads: xr.DataArray  # the dimensions that pass through, and the context that a load inherits

    @property
    def bidirectional(self) -> bool:
        return self.values.ndim == 5

    def label(
        self, values: Array, before: xr.DataArray | None = None, **after: Any
    ) -> xr.DataArray:
        """Values (before, load, *after), with the flattened dimensions restored and labelled."""
        outer = [self.loads]
        if before is not None:
            # If the waves have a dimension x, y or z, it replaces the reference point's coordinate.
            taken = [axis for axis in "xyz" if axis in before.dims]
            outer = [before, self.loads.drop_vars(taken, errors="ignore") if taken else self.loads]
        return unflattened(values, *outer, *(labelled_axis(*axis) for axis in after.items()))

    @property
    def context(self) -> dict[str, Any]:
        """The attributes that repeat what the coordinates of `loads` carry."""
        return {k: v for k, v in self.loads.attrs.items() if k in (*WATER, "reference_point")}


def tabulate(qtf: Qtf, *, slow_drift: str = "", si: bool = False) -> QtfTable:
    """The QTF as plain arrays. `slow_drift` names a caller that refuses a sum-frequency one.

    Its loads keep their units, unless they must be `si`. Waves are in metres, so a QTF that is per
    another length is always converted.
    """
    qtf = checked_qtf(qtf)
    if si or any(_per_other_length(str(units)) for units in unit_labels(qtf).values.flat):
        qtf = in_si("qtf", qtf)
    kind = fact("qtf", qtf, "kind", "difference")
    if slow_drift and kind == "sum":
        raise InputError(
            f"{slow_drift} is for slow drift, and this is a sum-frequency QTF. "
            "Give it a difference-frequency QTF. sk.qtf.force takes both kinds."
        )
    if "heading1" in qtf.dims:
        axes, swap = ["omega1", "heading1", "omega2", "heading2"], (0, 3, 4, 1, 2)
    else:
        axes, swap = ["omega1", "omega2", "heading"], (0, 2, 1, 3)  # type: ignore[assignment]
    axis = qtf.coords.variables
    headings = axis[axes[-1]].values.astype(float) if axes[-1] in qtf.dims else None
    present = [dim for dim in axes if dim in qtf.dims]
    values = qtf.variable.transpose(..., *present).values.astype(complex, copy=False)
    values = values.reshape(-1, *(qtf.sizes.get(dim, 1) for dim in axes))
    values, missing = _symmetric(values, swap, conjugate=kind == "difference")
    loads = other_dimensions(qtf, *present, FACTS["kind"].coordinate)
    return QtfTable(axis["omega1"].values.astype(float), headings, values, missing, kind, loads)


@cache
def _per_other_length(units: str) -> bool:
    divisors = [word for word, power in factors(units) or [] if power < 0]
    return any(size_in(word, "m") not in (None, 1.0) for word in divisors)


def _symmetric(values: Array, swap: tuple[int, ...], conjugate: bool) -> tuple[Array, Array | None]:
    """The symmetric part of the QTF, which alone makes a load, and where it has no value.

    Where one triangle is NaN, the other one gives the value.
    """
    twins = partial(np.conjugate if conjugate else np.positive, values.transpose(swap), order="C")
    mean = twins()
    mean += values
    mean *= 0.5
    if np.isfinite(mean.sum()):
        _warn_of_asymmetry(values, mean)
        return mean, None
    if np.isinf(values).any():
        raise InputError("qtf holds infinite values; use NaN where it has no value.")
    mean = np.where(np.isnan(mean), np.where(np.isnan(values), twins(), values), mean)
    missing = np.isnan(mean)
    mean[missing] = 0.0
    _warn_of_asymmetry(np.where(np.isnan(values), mean, values), mean)
    return mean, np.asarray(missing.any(axis=0))


def _warn_of_asymmetry(values: Array, symmetric: Array) -> None:
    with one_blas_thread():
        kept, given = np.linalg.norm(symmetric), np.linalg.norm(values)
    if kept < 0.9 * given:
        warn(
            "qtf is far from symmetric between its triangles, and only their mean makes a load. "
            "Mark a missing triangle with NaN, not zero, and a sum-frequency QTF with "
            'attrs["kind"] = "sum".',
            UserWarning,
        )


@dataclass(frozen=True)
class Part:
    """Waves that interact with one another and with no others.

    A bidirectional QTF makes one part, whose channels are its own headings. A unidirectional one
    makes a part of one channel for each heading of the waves.
    """

    matrix: Array  # (load, node, channel, node, channel)
    mix: Array  # (wave heading, channel)
    missing: Array | None  # (node, channel, node, channel)

    @property
    def channels(self) -> int:
        return self.mix.shape[1]

    @property
    def square(self) -> Array:
        """The matrix as (load, node and channel, node and channel)."""
        size = self.matrix.shape[1] * self.channels
        return self.matrix.reshape(-1, size, size)

    def covariance(self, power: Array) -> Array:
        """Of the channels' amplitudes (component, channel, channel)."""
        return (power[:, None, :] * self.mix.T) @ self.mix

    def amplitudes(self, waves: Array) -> Array:
        """The channels' amplitudes, from waves (..., wave heading)."""
        if self.mix.shape[0] == self.channels and (self.mix == np.eye(self.channels)).all():
            return waves
        return waves @ self.mix


@dataclass(frozen=True)
class Problem:
    """The wave components within a QTF's range, and the parts of it that act on them."""

    table: QtfTable
    duration: float
    used: slice  # of the components given
    numbers: Array  # harmonic numbers of those used
    power: Array  # mean square amplitude (component, wave heading)
    hats: Hats
    parts: list[Part]
    nodes: Array  # the QTF's frequencies that the parts keep

    @cached_property
    def omega(self) -> Array:
        return 2 * np.pi / self.duration * self.numbers

    @property
    def loads(self) -> int:
        return self.table.values.shape[0]

    @property
    def lines(self) -> int:
        """How many harmonics the load has, counting its mean."""
        if not self.parts:
            return 1
        low, high = self.numbers[[0, -1]]
        return int(2 * high if self.table.kind == "sum" else high - low) + 1


def wave_headings(data: xr.DataArray, table: QtfTable, heading: float | None) -> Array:
    """The headings of waves, or of their variances: their own, the one asked for, or the QTF's."""
    if "heading" in data.dims and "heading" not in data.coords:
        raise InputError("The waves have no values for 'heading'; add them with assign_coords.")
    own = wrap(np.atleast_1d(data["heading"].values)) if "heading" in data.coords else None
    if heading is not None:
        asked = np.array([wrap(scalar("heading", heading))])
        warn_of_radians("heading", np.array([scalar("heading", heading)]))
        if own is not None and not np.array_equal(own, asked):
            raise InputError("The waves have headings of their own, so leave `heading` out.")
        return asked
    if own is not None:
        return own
    if table.headings is None:
        return np.zeros(1)
    if table.headings.size > 1:
        listed = ", ".join(f"{angle:g}" for angle in table.headings)
        raise InputError(
            f"The QTF has the headings {listed}; say which the waves have with `heading`."
        )
    return table.headings


def pose(
    table: QtfTable,
    numbers: Array,
    duration: float,
    headings: Array,
    power: Array,
    *,
    quiet: bool = False,
    gain: Callable[[Array], Array] | None = None,
) -> Problem:
    """Match the QTF to wave components of mean square amplitude `power` (component, heading).

    If only a motion is wanted, `gain` is its response. It decides which missing pairs matter.
    """
    omega = 2 * np.pi / duration * numbers
    mix = heading_weights(table, headings, power)
    within = (omega >= table.omega[0] * (1 - 1e-12)) & (omega <= table.omega[-1] * (1 + 1e-12))
    covered = power * np.outer(within, mix.any(axis=1))
    active = np.flatnonzero(covered.any(axis=1))
    used = slice(active[0], active[-1] + 1) if active.size else slice(0, 0)
    hats = Hats.between(table.omega, omega[used])
    nodes = np.union1d(hats.index, hats.index + 1)
    hats = Hats(np.searchsorted(nodes, hats.index), hats.fraction, nodes.size)
    parts = _parts(table, nodes, mix * (covered.sum(axis=0) > 0)[:, None]) if active.size else []
    problem = Problem(
        table, duration, used, numbers[used], covered[used], hats, parts, table.omega[nodes]
    )
    if not quiet and power.any():
        _warn_outside(table, omega, power, mix, 1 - covered.sum() / power.sum())
        _warn_missing(problem, gain)
    return problem


def heading_weights(table: QtfTable, headings: Array, power: Array) -> Array:
    if table.headings is None:
        if headings.size > 1:
            raise InputError(
                "The waves have several headings, and the QTF does not state its own heading. "
                "Give a QTF with a heading dimension, or long-crested waves."
            )
        return np.ones((1, 1))
    mix = circular_hats(table.headings, headings)
    carrying = power.any(axis=0) if power.any() else np.ones(headings.size, bool)
    if not mix[carrying].any():
        raise InputError(
            f"The QTF covers the headings {describe_angles(table.headings)}, and the waves have "
            f"{describe_angles(np.unique(headings[carrying]))}. Choose a heading that it covers, "
            "or extend a symmetric vessel's QTF with sk.qtf.mirror."
        )
    return mix


def _parts(table: QtfTable, nodes: Array, mix: Array) -> list[Part]:
    kept = slice(nodes[0], nodes[-1] + 1) if np.ptp(nodes) < nodes.size else nodes
    if table.bidirectional:
        channels = np.flatnonzero(mix.any(axis=0))

        def cut(values: Array) -> Array:
            values = values[..., kept, :, :, :][..., kept, :]
            if channels.size < mix.shape[1]:
                values = values[..., channels, :, :][..., channels]
            return np.ascontiguousarray(values)

        missing = None if table.missing is None else cut(table.missing)
        return [Part(cut(table.values), mix[:, channels], missing)]

    def at(values: Array, weights: Array) -> Array:
        near = np.flatnonzero(weights)
        mixed = values[..., kept, :, :][..., kept, :][..., near] @ weights[near]
        return mixed[..., :, None, :, None]

    return [
        Part(
            at(table.values, weights),
            np.eye(len(mix))[:, [row]],
            None if table.missing is None else at(table.missing, weights),
        )
        for row, weights in enumerate(mix)
        if weights.any()
    ]


def warn_if_depths_differ(problem: Problem, sea: xr.DataArray) -> None:
    """Warn if a checked sea states another depth than the QTF, and its waves feel the difference.

    The seabed enters through tanh(k h). The set-down has the wavenumber of the groups, which are
    longer than the waves and so feel the seabed in deeper water.
    """
    stated = [data.coords.variables.get(_DEPTH) for data in (problem.table.loads, sea)]
    if stated[0] is None or stated[1] is None or not problem.parts:
        return
    own, other = (np.unique(depth.values) for depth in stated if depth is not None)
    own, other = own[own > 0], other[other > 0]  # NaN stands for unknown
    if not (own.size and other.size) or np.array_equal(own, other):
        return
    weights = problem.power.sum(axis=1)
    centre = np.average(problem.omega, weights=weights)
    width = np.sqrt(np.average((problem.omega - centre) ** 2, weights=weights))
    omega = centre + width * np.array([-0.5, 0.0, 0.5])

    def seabed(depth: float) -> Array:
        low, middle, high = wavenumber(omega, depth)
        return np.tanh(depth * np.array([middle, high - low if high > low else middle]))

    pairs = product(own[[0, -1]], other[[0, -1]])
    change, depth, of_sea = max((np.abs(seabed(a) / seabed(b) - 1).max(), a, b) for a, b in pairs)
    if change > _DEPTH_LIMIT:
        warn(
            f"The QTF is for a water depth of {depth:g} m, and the sea states {of_sea:g} m. For "
            f"these waves or their groups, tanh(k h) differs by {100 * change:.0f} %. Use a QTF "
            "for the site's depth. If the sea was measured elsewhere and holds at the site, say so "
            "with assign_attrs(depth=...) on it.",
            UserWarning,
        )


def _warn_outside(table: QtfTable, omega: Array, power: Array, mix: Array, outside: float) -> None:
    extent, remedy = f"{table.omega[0]:.5g} to {table.omega[-1]:.5g} rad/s", ""
    if table.headings is not None and not mix.any(axis=1).all():
        extent += f", headings {describe_angles(table.headings)}"
        remedy = " If the vessel is symmetric, sk.qtf.mirror adds the headings of its other side."
    lost = _drift_lost(table, omega, power @ mix)
    warn_outside_qtf(outside, lost, f"the QTF ({extent})", "makes no load.", remedy)


def _drift_lost(table: QtfTable, omega: Array, power: Array) -> float:
    """The largest share of any load's mean drift that waves above the QTF would give.

    `power` is (component, heading of the QTF).
    """
    above = omega > table.omega[-1]
    within = ~above & (omega >= table.omega[0])
    if table.kind == "sum" or not (above.any() and within.any()):
        return 0.0
    drift = np.abs(np.einsum("lwhwh->lwh" if table.bidirectional else "lwwh->lwh", table.values))
    weights = Hats.between(table.omega, omega[within]).gather(power[within])
    return share_of_drift(drift[:, -1] @ power[above].sum(axis=0), np.tensordot(drift, weights, 2))


def _warn_missing(problem: Problem, gain: Callable[[Array], Array] | None) -> None:
    """Warn of pairs of waves that the QTF lacks, each weighted by the product of its variances."""
    total, absent, related = problem.power.sum() ** 2, 0.0, 0.0
    for part in problem.parts:
        weights = problem.hats.gather(problem.power @ part.mix).ravel()
        related += weights.sum() ** 2 / total
        if part.missing is not None:
            absent += weights @ part.missing.reshape(weights.size, -1) @ weights / total
    if absent > _MISSING_PAIRS_LIMIT and (gain is None or _missing_pairs_move(problem, gain)):
        remedy = " If it holds mean drift only, fill it with sk.qtf.newman." if absent > 0.5 else ""
        warn(
            f"The QTF has no value for {100 * absent:.1f} % of the pairs of waves in this sea, "
            f"weighted by their variances. They make no load.{remedy}"
        )
    if problem.parts and 1 - related > _MISSING_PAIRS_LIMIT:
        warn(
            f"The QTF is unidirectional, so it has no value for the {100 * (1 - related):.1f} % of "
            "the pairs of waves in this sea that differ in heading. The mean load holds, but its "
            "variation is too small. Use a bidirectional QTF, or estimate one with "
            "sk.qtf.fill_headings."
        )


def _missing_pairs_move(problem: Problem, gain: Callable[[Array], Array]) -> bool:
    """Whether the missing pairs still count when each is weighted by the squared response.

    A QTF often stops at a difference frequency far above the mooring's resonance.
    """
    if problem.table.kind == "sum":
        return True
    reach = np.gradient(problem.nodes)
    apart, reach = np.abs(problem.nodes[:, None] - problem.nodes), (reach[:, None] + reach) / 2
    low, high = (
        np.maximum(apart - reach, 0.0),
        apart + reach,
    )  # each pair's difference frequencies
    omega = np.append(0.0, np.geomspace(1e-5 * high.max(), high.max(), 20_000))
    for integral in cumulative_trapezoid(np.abs(gain(omega)) ** 2, omega, initial=0.0):
        squared = (np.interp(high, omega, integral) - np.interp(low, omega, integral)) / (
            high - low
        )
        absent = total = 0.0
        for part in problem.parts:
            weights = problem.hats.gather(problem.power @ part.mix)  # (node, channel)
            total += weights.sum(axis=1) @ squared @ weights.sum(axis=1)
            if part.missing is not None:
                absent += np.einsum("pa,paqb,qb,pq", weights, part.missing, weights, squared)
        if absent > _MISSING_MOTION_LIMIT * total:
            return True
    return False
