"""The first-order flow round a hull, from which its loads of both orders follow."""

from collections.abc import Iterator, MutableMapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from swellkit.core._checks import not_empty, positive_scalar
from swellkit.core._constants import DENSITY, DOFS, GRAVITY
from swellkit.core._data._context import fact, settled, with_context
from swellkit.core._data._conversion import in_si, standard_axes
from swellkit.core._data._labels import coordinate
from swellkit.core._dispersion import wavenumber
from swellkit.core._errors import InputError, warn
from swellkit.core._memory import fits_in_memory
from swellkit.core._parallel import parallel_map
from swellkit.core._types import Array, Progress
from swellkit.hull._panel._problem import Problem
from swellkit.hull._panel._solver._sources import SourceSolver
from swellkit.hull._panel._surface import Surface

_DIMS = {
    "diffraction": ("omega", "heading", "panel", "component"),
    "radiation": ("omega", "motion_dof", "panel", "component"),
    "corners": ("panel", "corner", "axis"),
}
# Only the integral over the free surface needs these, and a flow saved in format 1 may lack them.
_SOURCE_DIMS = {
    "diffraction_sources": ("omega", "heading", "source"),
    "radiation_sources": ("omega", "motion_dof", "source"),
    "source_corners": ("source", "corner", "axis"),
}
_RADII_PER_WAVE = 8  # a wave is resolved if it is this many times the largest panel's radius


def panel_flow(
    mesh: Any,
    *,
    omega: Any,
    heading: Any,
    depth: float = np.inf,
    half: bool = False,
    lid: bool = True,
    gravity: float = GRAVITY,
    density: float = DENSITY,
    progress: Progress | None = None,
    cache: MutableMapping[str, Array] | None = None,
) -> xr.Dataset:
    r"""Solve the diffraction and radiation problems of a hull at rest. Needs Capytaine.

    Each panel carries a source of constant strength :math:`\sigma`. The strengths are those that
    give the required normal velocity :math:`v_n` at the centre of every panel:

    .. math:: \phi(x) = -\frac{1}{4\pi} \int_S \sigma(\xi) \, G(x, \xi) \, dS,
              \qquad \frac{\partial \phi}{\partial n} = v_n

    Here :math:`G` is the Green function of a pulsating source under a free surface. This is the
    costly step, and does not depend on the mass. Keep its result with `sk.io.save`, and pass it
    to `panel_hydro`, `panel_qtf` or `panel_drift`.

    Parameters
    ----------
    mesh
        The wetted surface in body axes, in m: from `sk.io.read_mesh`, a Capytaine mesh or body,
        or an array (panel, 3 or 4, 3) of corners, anticlockwise as seen from the water. Panels in
        z = 0 or on the sea bed are dry, and ignored. If the panels mirror each other from side to
        side, or fore and aft, that is found and saves time.
    omega
        Frequencies in rad/s. For a QTF they must reach down to the smallest difference between
        its frequencies; an even grid that starts at its own step is best.
    heading
        Where the waves travel to, in degrees; 180 is head seas. More headings cost little.
    depth
        Water depth in m; deep water by default.
    half
        The mesh is one side of a hull that is symmetric about y = 0.
    lid
        Remove irregular frequencies with panels across the inside of the waterplane.
    gravity, density
        In m/s^2 and kg/m^3.
    progress
        A wrapper such as `tqdm` for the loop over frequencies.
    cache
        A dict, or another mapping, that receives each frequency's solution as soon as it is found.
        A later call with the same mesh, water, lid and headings solves only the frequencies that
        are missing, so an interrupted run can go on.

    Returns
    -------
    Dataset
        The panels' `corners` (panel, corner, axis) in m, and the complex potential and velocity at
        their centres, in SI units. `diffraction` (omega, heading, panel, component) includes the
        incident wave, and is per m of wave amplitude. `radiation` (omega, motion_dof, panel,
        component) is per unit velocity. `diffraction_sources` and `radiation_sources` are the
        strengths :math:`\sigma` on `source_corners`, the panels of the hull and of its lid.

    See Also
    --------
    panel_cost : The time and memory that this call will take.
    panel_hydro, panel_drift, panel_qtf : The loads that follow from the flow.

    References
    ----------
    :cite:t:`John1950`, *On the motion of floating bodies II*, for the Green function.

    :cite:t:`Ancellin2019`, *Capytaine: a Python-based linear potential flow solver*.
    """
    density = positive_scalar("density", density)
    problem = Problem.checked(mesh, omega, heading, depth, half, lid, gravity)
    surface, omega, heading = problem.surface, problem.omega, problem.heading
    fits_in_memory("The flow", problem.flow_bytes, "Use fewer frequencies, headings or panels.")
    _warn_if_coarse(surface, omega, wavenumber(omega, problem.depth, gravity=problem.gravity))

    solved = np.empty((omega.size, *problem.shape), complex)
    solutions = _solutions(problem, cache)
    for index, solution in progress(solutions, total=omega.size) if progress else solutions:
        solved[index] = solution
    fields, strengths = np.split(solved, [4 * surface.area.size], axis=-1)
    fields = fields.reshape(omega.size, -1, surface.area.size, 4)

    variables = {
        "diffraction": (fields[:, 6:], "flow round the fixed hull", "SI"),
        "radiation": (fields[:, :6], "flow of the moving hull", "SI"),
        "corners": (surface.corners, "panel corners", "m"),
        "diffraction_sources": (strengths[:, 6:], "source strengths of the fixed hull", "SI"),
        "radiation_sources": (strengths[:, :6], "source strengths of the moving hull", "SI"),
        "source_corners": (problem.sources.corners, "corners of the sources' panels", "m"),
    }
    flow = xr.Dataset(
        {
            name: ((_DIMS | _SOURCE_DIMS)[name], values, {"long_name": long_name, "units": units})
            for name, (values, long_name, units) in variables.items()
        },
        coords={
            "omega": coordinate("omega", omega),
            "heading": coordinate("heading", heading),
            "motion_dof": list(DOFS),
            "component": ["potential", "u", "v", "w"],
        },
    )
    return with_context(flow, depth=problem.depth, gravity=problem.gravity, density=density)


def _solutions(
    problem: Problem, cache: MutableMapping[str, Array] | None
) -> Iterator[tuple[int, Array]]:
    """Each frequency's index and solution: first those in the cache, then the rest."""
    missing = []
    for index in range(problem.omega.size):
        if (solution := problem.cached(cache, index)) is None:
            missing.append(index)
        else:
            yield index, solution
    if not missing:
        return
    sources = problem.sources
    fits_in_memory(
        f"The influence matrices of {problem.surface.area.size:,} panels",
        sources.memory(1),
        "Use a coarser mesh, or one that is symmetric.",
    )
    mapping = parallel_map if sources.side_by_side() else map
    solve = partial(problem.solved, SourceSolver(sources, problem.depth))
    for index, solution in zip(missing, mapping(solve, missing), strict=True):
        if cache is not None:
            cache[problem.key(index)] = solution
        yield index, solution


def unpack(flow: Any) -> tuple[xr.Dataset, Surface]:
    """A flow, or a selection of its frequencies and headings, in order, and its surface."""
    complete = isinstance(flow, xr.Dataset) and set(_DIMS) <= set(flow.data_vars)
    if not complete or fact("flow", flow := settled("flow", flow), "depth") is None:
        raise InputError("flow must be the Dataset that sk.hull.panel_flow returns.")
    flow = standard_axes("flow", flow.compute(), "omega", "heading")
    flow = flow.assign_attrs({"gravity": GRAVITY, "density": DENSITY} | flow.attrs)
    for dim in ("omega", "heading"):
        if dim not in flow.coords or not flow[dim].size:
            raise InputError(f"flow has no {dim}; check the selection that made it.")
        if dim not in flow.dims:
            names = [name for name, dims in _DIMS.items() if dim in dims]
            flow = flow.drop_vars([*names, dim]).merge(flow[names].expand_dims(dim))
        if (np.diff(flow[dim]) <= 0).any():
            flow = flow.drop_duplicates(dim).sortby(dim)
    if flow.motion_dof.values.tolist() != list(DOFS):
        raise InputError("flow must keep all six motions; select from the result instead.")
    flow = flow.assign({name: flow[name].transpose(*dims) for name, dims in _DIMS.items()})
    if not_empty("flow", flow).sizes["component"] != 4 or flow.corners.shape[1:] != (4, 3):
        raise InputError("flow must keep all its components and corners; select from the result.")
    for name in _DIMS:
        if not np.isfinite(flow[name].values.sum()):
            raise InputError(f"{name} of flow has missing values; drop them with dropna('omega').")
    return flow, Surface(in_si("corners of flow", flow.corners, "m").values)


def unpack_sources(flow: xr.Dataset) -> tuple[Array, Array, Surface]:
    """The diffraction and radiation strengths of an unpacked flow, and their panels."""
    found = []
    for name, dims in _SOURCE_DIMS.items():
        wide = {dim for dim in dims if flow.sizes.get(dim) != 1}
        if name not in flow or not wide <= set(flow[name].dims) <= set(dims):
            raise InputError(
                f"free_surface=True needs {name} on ({', '.join(dims)}), which flow lacks. Solve "
                "it again with panel_flow, which takes flow.corners as its mesh."
            )
        if not np.isfinite(flow[name].values.sum()):
            raise InputError(f"{name} of flow has missing values; solve it again with panel_flow.")
        narrow = [dim for dim in dims if dim not in flow[name].dims]
        found.append(flow[name].drop_vars(narrow, errors="ignore").expand_dims(narrow))
        found[-1] = found[-1].transpose(*dims)
    diffraction, radiation, corners = found
    corners = in_si("source_corners of flow", corners, "m")
    return diffraction.values, radiation.values, Surface(corners.values)


def _warn_if_coarse(surface: Surface, omega: Array, k: Array) -> None:
    # A panel more than half a wavelength down hardly feels the wave.
    stirred = np.outer(k, surface.corners[..., 2].max(axis=1)) > -np.pi
    radius = (stirred * surface.radius).max(axis=1)
    unresolved = np.flatnonzero(2 * np.pi / k < _RADII_PER_WAVE * radius)
    if unresolved.size:
        first = unresolved[0]
        warn(
            f"The mesh is too coarse for {unresolved.size} of the {omega.size} frequencies, from "
            f"{omega[first]:.3g} rad/s up: that wave needs panels of radius "
            f"{2 * np.pi / k[first] / _RADII_PER_WAVE:.3g} m or less, and meets one of "
            f"{radius[first]:.3g} m. Refine the largest panels, which panel_size in "
            "sk.io.read_mesh can do, or distrust the results there."
        )
