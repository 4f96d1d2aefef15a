"""Wave drift on a model's bodies, and the headings at which their data are read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from swellkit.core._airy import travelled
from swellkit.core._constants import GRAVITY
from swellkit.core._coverage import COVERAGE_LIMIT, share, share_of_drift, warn_outside_qtf
from swellkit.core._data._context import fact
from swellkit.core._data._matrices import names_of
from swellkit.core._data._qtfs import heading_dimensions, interpolated_with_gaps, mean_drift
from swellkit.core._dispersion import wavenumber
from swellkit.core._errors import InputError, holding_warnings, warn
from swellkit.core._numerics._circular import describe_angles, open_circle, unrolled, wrap
from swellkit.core._numerics._interpolation import hat_matrix, interpolated, trapezoid_weights
from swellkit.core._types import Array
from swellkit.dynamics._model._assembly import Model
from swellkit.dynamics._model._body import Body, rotation
from swellkit.dynamics._model._environment import Flow
from swellkit.dynamics._model._pose import Pose
from swellkit.qtf import extremes, interpolate, load_spectrum, moments

_UNNOTICED, _TOO_FAR = 0.5, 5.0  # degrees by which the waves may miss a body's headings
_TURN = 2.0  # degrees to either side, for the slope of the drift by heading
_SHARED_POINTS = 160
_HORIZONTAL = ["surge", "sway", "yaw"]


def nearest_covered(angles: Array, headings: Array) -> Array:
    """The headings along `unrolled(angles)`; one in the grid's gap goes to the nearer edge."""
    line, _ = unrolled(angles)
    start = (line[0] + line[-1]) / 2 - 180.0
    return np.clip(start + (headings - start) % 360.0, line[0], line[-1])


def headings_for(what: str, body: Body, data: xr.DataArray, pose: Pose, flow: Flow) -> Array:
    """The waves' headings on a body, which its data must cover, or very nearly."""
    wanted = wrap(flow.headings - np.rad2deg(pose.yaw(body)))
    dim = "heading1" if "heading1" in data.dims else "heading"
    if dim not in data.dims:
        if wanted.size > 1:
            raise InputError(
                f"The {what} of {body.name} has no heading, and the sea is short-crested. Give "
                "data for all the sea's headings, or a long-crested sea."
            )
        return wanted
    found = wrap(nearest_covered(data[dim].values, wanted))
    miss = np.abs(wrap(found - wanted + 180.0) - 180.0)
    variances = flow.variances()
    limit, worst = COVERAGE_LIMIT * variances.sum(), np.argmax(miss * variances)
    message = (
        f"The {what} of {body.name} covers {describe_angles(data[dim].values)}, and waves meet it "
        f"at {wanted[worst]:.4g} degrees."
    )
    if variances[miss > _TOO_FAR].sum() > limit:
        mirrored = np.unique(wrap(np.r_[data[dim].values, -data[dim].values]))
        miss = np.abs(wrap(nearest_covered(mirrored, wanted) - wanted + 180.0) - 180.0)
        if variances[miss > _TOO_FAR].sum() <= limit:
            raise InputError(
                f"{message} If its two sides are alike, give the Body symmetric=True, which "
                "extends its data as sk.rao.mirror does."
            )
        raise InputError(
            f"{message} Give it a {what} that covers that heading. If the hull is much the same "
            "from all sides, give the Body axisymmetric=True, which turns its data with the "
            "waves."
        )
    if variances[miss > _UNNOTICED].sum() > limit:
        warn(f"{message} The data of the nearest heading are used instead.")
    return found


class MeanDrift:
    """The mean drift load on one body at any yaw, from the diagonal of its QTF."""

    def __init__(self, body: Body, flow: Flow) -> None:
        assert body.qtf is not None
        self.body, self.flow, self.names = body, flow, names_of(body.qtf)
        qtf = same_heading(body.qtf)
        self.angles = qtf["heading"].values if "heading" in qtf.dims else np.zeros(1)
        self.unrolled, index = unrolled(self.angles)
        grid, omega, weights = qtf["omega1"].values, flow.omega, flow.density
        if not flow.regular:
            omega = np.union1d(omega, grid[(grid > omega[0]) & (grid < omega[-1])])
            weights = interpolated(flow.omega, weights.T, omega).T * trapezoid_weights(omega)
        drift = mean_drift(qtf.transpose(..., "dof")).real.reshape(-1, grid.size)
        slope: Any = np.gradient(drift, grid, axis=1) if grid.size > 1 else np.zeros(drift.shape)
        beyond = np.abs(np.nan_to_num(drift[:, -1:])) * (omega > grid[-1])
        hats = hat_matrix(grid, omega, outside=np.nan)
        drift, slope = (interpolated_with_gaps(values, hats) for values in (drift, slope))
        self.lacking = float(share(weights[:, np.isnan(drift).any(axis=0)].sum(), weights.sum()))
        drift, slope = np.nan_to_num(drift), np.nan_to_num(slope)
        slowness = omega / fact("qtf", qtf, "gravity", GRAVITY)

        def in_sea(values: Array) -> Array:
            """On (the waves' heading, the QTF's unrolled heading, dof)."""
            return (2 * weights @ values.T).reshape(len(weights), self.angles.size, -1)[:, index]

        self.loads, self._kept, self._lost = in_sea(drift), in_sea(np.abs(drift)), in_sea(beyond)
        # The two terms of Aranha's formula.
        self._shortening = in_sea(slowness * (4 * drift + omega * slope))
        self._refraction = in_sea(2 * slowness * drift)

    def load(self, pose: Pose) -> Array:
        """The mean drift load on the dofs of all bodies."""
        own = self._read(self.loads, self._headings(pose)).sum(axis=0)
        load = pose.spread(self.body, self.names) @ own
        return load + self.from_current(pose) if self.body.drift_damping else load

    def from_current(self, pose: Pose) -> Array:
        """What the current adds to the mean drift, as if the body moved the other way."""
        velocity, first = np.zeros(pose.displacement.size), pose.slices[self.body].start
        velocity[first : first + 3] = self.flow.current(np.zeros(1))[0] @ rotation(2, self.body.yaw)
        return self.damping(pose) @ velocity

    def damping(self, pose: Pose) -> Array:
        """The fall in the surge, sway and yaw drift for a unit velocity, over all bodies' dofs.

        By Aranha's formula for deep water, a drift D(omega, beta) falls in surge by
        (omega / g) (cos beta (4 D + omega dD/domega) - 2 sin beta dD/dbeta), and likewise in sway
        with beta turned by 90 degrees.
        """
        at = self._headings(pose)
        before, after = (nearest_covered(self.angles, at + turn) for turn in (-_TURN, _TURN))
        width = np.deg2rad(wrap(after - before)).clip(1e-9)[:, None]
        across = (
            self._read(self._refraction, after) - self._read(self._refraction, before)
        ) / width
        along = self._read(self._shortening, at)
        angle = np.deg2rad(self.flow.headings) - pose.yaw(self.body)
        cos, sin = np.cos(angle), np.sin(angle)
        own = np.stack([cos @ along - sin @ across, sin @ along + cos @ across], axis=1)
        own[~np.isin(self.names, _HORIZONTAL)] = 0.0
        return (
            pose.spread(self.body, self.names) @ own @ pose.spread(self.body, ["surge", "sway"]).T
        )

    def _headings(self, pose: Pose) -> Array:
        return nearest_covered(self.angles, self.flow.headings - np.rad2deg(pose.yaw(self.body)))

    def _read(self, table: Array, at: Array) -> Array:
        """A table interpolated at each of the waves' headings, on (heading, dof)."""
        return np.einsum("wh,whd->wd", hat_matrix(self.unrolled, at), table)

    def check(self, pose: Pose) -> None:
        """Say what part of the sea the QTF does not cover at the final pose."""
        assert self.body.qtf is not None
        headings_for("QTF", self.body, self.body.qtf, pose, self.flow)
        at, moving = self._headings(pose), np.isin(self.names, _HORIZONTAL)
        lost, kept = (
            self._read(table, at).sum(axis=0)[moving] for table in (self._lost, self._kept)
        )
        extent = f"the QTF of {self.body.name}"
        warn_outside_qtf(self.lacking, share_of_drift(lost, kept), extent, "makes no mean drift.")


@dataclass(frozen=True)
class SlowDrift:
    """One QTF for all the bodies, with the sea and the heading to pass to `sk.qtf`."""

    qtf: xr.DataArray
    waves: xr.DataArray
    spread: Array  # (all bodies' dofs, the QTF's dofs)
    heading: float | None
    course: float

    def cross_spectra(self) -> xr.DataArray:
        """The cross-spectra of the slow-drift loads, on (omega, dof, dof2)."""
        found = load_spectrum(
            self.qtf, self.waves, heading=self.heading, course=self.course, cross=True
        )
        return found.transpose("omega", "dof", "dof2")

    def reach(self, omega: Array, unit: Array, duration: float, probability: float) -> Array:
        """The extremes (2, row) about the mean, for responses (row, omega, dof) to unit loads."""
        reach = np.zeros((2, len(unit)))
        sea: dict[str, Any] = {"heading": self.heading, "course": self.course}
        with holding_warnings():  # `extremes` repeats the warnings that matter
            mean_load = moments(self.qtf, self.waves, **sea)["mean"].values
        for row in np.flatnonzero(unit.any(axis=(1, 2))):
            response = xr.DataArray(unit[row], {"omega": omega, "dof": self.qtf["dof"].values})
            levels = extremes(
                self.qtf,
                self.waves,
                duration=duration,
                probability=probability,
                response=response,
                **sea,
            )
            mean = unit[row, 0].real @ mean_load
            reach[:, row] = np.array([levels["maximum"].item(), levels["minimum"].item()]) - mean
        return reach


def slow_drift(model: Model, pose: Pose, flow: Flow) -> SlowDrift | None:
    """The slow drift on a model's bodies, or None if there is none."""
    qtfs = {}
    for body in model.bodies:
        free = np.array(body.dofs)[body.free_slowly].tolist()
        if {"surge", "sway"} & {*free}:  # the body's yaw mixes the two
            free += ["surge", "sway"]
        if body.qtf is not None and (used := [dof for dof in names_of(body.qtf) if dof in free]):
            qtfs[body] = body.qtf.sel(dof=used)
    if not qtfs or flow.waves is None or not flow.density.any():
        return None
    spread = np.hstack([pose.spread(body, names_of(qtf)) for body, qtf in qtfs.items()])
    if len(qtfs) > 1:
        return SlowDrift(_shared(qtfs, model, pose, flow), flow.waves, spread, None, flow.course)
    ((body, qtf),) = qtfs.items()
    yaw = np.rad2deg(pose.yaw(body))
    if flow.heading is None:
        return SlowDrift(qtf, flow.waves, spread, None, flow.course - yaw)
    heading = flow.headings - yaw
    for dim in heading_dimensions(qtf)[:1]:
        heading = nearest_covered(qtf[dim].values, heading)
    return SlowDrift(qtf, flow.waves, spread, float(heading[0]), 0.0)


def same_heading(qtf: xr.DataArray) -> xr.DataArray:
    """The part of a QTF for pairs of waves with one heading."""
    if "heading1" not in qtf.dims:
        return qtf
    both = xr.DataArray(np.arange(qtf.sizes["heading1"]), dims="heading")
    paired = qtf.drop_vars(["heading1", "heading2"]).isel(heading1=both, heading2=both)
    return paired.assign_coords(heading=qtf["heading1"].values)


def _shared(qtfs: dict[Body, xr.DataArray], model: Model, pose: Pose, flow: Flow) -> xr.DataArray:
    """The bodies' QTFs at the model's headings and with the phase of its origin, side by side."""
    low = max(flow.omega[0], min(float(qtf["omega1"][0]) for qtf in qtfs.values()))
    high = min(flow.omega[-1], max(float(qtf["omega1"][-1]) for qtf in qtfs.values()))
    omega = np.linspace(low, max(high, 1.01 * low), _SHARED_POINTS)
    k = wavenumber(omega, model.depth, gravity=model.gravity)
    origins = np.array([pose.locate(body.at())[0][:2] for body in qtfs])
    parts = []
    for (body, qtf), origin in zip(qtfs.items(), origins - origins.mean(axis=0), strict=True):
        qtf = same_heading(qtf).reset_coords(drop=True)
        qtf = qtf if "heading" in qtf.dims else qtf.expand_dims(heading=[0.0])
        at = nearest_covered(qtf["heading"].values, flow.headings - np.rad2deg(pose.yaw(body)))
        headings, index = np.unique(wrap(at), return_inverse=True)
        inside = (omega >= qtf["omega1"].values[0]) & (omega <= qtf["omega1"].values[-1])
        values = np.zeros((omega.size, omega.size, qtf.sizes["dof"], at.size), complex)
        if inside.any():
            fine = interpolate(interpolate(qtf, heading=headings).fillna(0.0), omega=omega[inside])
            fine = fine.transpose("omega1", "omega2", "dof", "heading")
            values[np.ix_(inside, inside)] = fine.values[..., index]
        phase = travelled(k[:, None], flow.headings, *origin)
        parts.append(values * (phase[:, None] * phase.conj())[:, :, None])
    names = [f"{body.name}_{dof}" for body, qtf in qtfs.items() for dof in names_of(qtf)]
    coords = {"omega1": omega, "omega2": omega, "dof": names, "heading": flow.headings}
    return open_circle("qtf", xr.DataArray(np.concatenate(parts, axis=2), coords), "heading")
