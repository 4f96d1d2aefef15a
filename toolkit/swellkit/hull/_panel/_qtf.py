"""The difference-frequency QTF of a hull, from its first-order flow."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from swellkit.core._checks import sequence, vector
from swellkit.core._constants import DOFS
from swellkit.core._data._context import WATER, with_context
from swellkit.core._data._conversion import in_si
from swellkit.core._data._labels import coordinate, dof_units
from swellkit.core._dispersion import wavenumber
from swellkit.core._errors import InputError, warn
from swellkit.core._memory import fits_in_memory
from swellkit.core._numerics._circular import wrap
from swellkit.core._numerics._interpolation import interpolated
from swellkit.core._parallel import worker_count
from swellkit.core._types import Array, Progress
from swellkit.hull._panel._accuracy import stated
from swellkit.hull._panel._body import Body, checked_body, dof_indices
from swellkit.hull._panel._free_surface._integral import free_surface_loads
from swellkit.hull._panel._mean import POOR, mean_loads
from swellkit.hull._panel._potential import SecondOrderPotential
from swellkit.hull._panel._quadratic import Products
from swellkit.hull._panel._surface import Surface
from swellkit.hull._panel._waves import Waves, by_difference

_COARSE = np.pi / 2  # change of phase over the hull's reach, between two frequencies of the flow
_HEADINGS_AT_ONCE = 8  # for a unidirectional QTF; they share the work on the radiation potential


def panel_qtf(
    flow: xr.Dataset,
    *,
    mass: Any,
    damping: Any = 0.0,
    stiffness: Any = 0.0,
    omega: Any = None,
    heading: Any = None,
    dof: str | Sequence[str] = DOFS,
    bidirectional: bool = False,
    second_order_potential: bool = True,
    about: Any = None,
    edges: bool = True,
    free_surface: bool = False,
    progress: Progress | None = None,
) -> xr.DataArray:
    r"""Difference-frequency QTF of a hull at zero speed, by integrating the pressure on it.

    The second-order force on the mean wetted surface :math:`S`, whose normal :math:`n` points into
    the water, is

    .. math:: F^{(2)} = -\frac{\rho g}{2} \oint \zeta_r^2 \, n \, dl
              + \rho \int_S \left( \tfrac12 |\nabla\phi|^2 + X \cdot \nabla\phi_t
              + \phi^{(2)}_t \right) n \, dS + \alpha \times F^{(1)} + F_H

    Here :math:`\zeta_r` is the elevation relative to the waterline, :math:`X` and :math:`\alpha`
    are the hull's displacement and rotation, and :math:`F_H` is hydrostatic. The second-order
    potential :math:`\phi^{(2)}` holds the long wave bound to the groups, its diffraction, and the
    flow forced by the hull's motions. The flow forced on the free surface is left out, unless
    `free_surface` asks for it.

    Loads are in axes that keep their direction, and moments are about the hull's origin as it
    moves. About another point :math:`r` of the hull, whose lever turns with it, they are

    .. math:: M_r^{(2)} = M^{(2)} - r \times F^{(2)} - (\alpha \times r) \times F^{(1)}
              - H r \times F^{(0)}

    where :math:`H` is the second-order part of the rotation, and :math:`F^{(0)}` is buoyancy less
    weight, which is zero for a hull that floats freely.

    Parameters
    ----------
    flow
        The solved flow round the hull, from `sk.hull.panel_flow`.
    mass
        The 6 x 6 mass matrix about the origin, in SI units, or None to hold the hull fixed.
    damping, stiffness
        Added to the hull's own, such as viscous roll damping and a mooring, in SI units: each a
        6 x 6 matrix, its diagonal, or a dict such as `{"roll": 1e9}`.
    omega, heading
        Those of the flow's frequencies (rad/s) and headings (degrees) that are wanted; all by
        default. The flow's frequencies must reach down to the smallest difference in `omega`.
    dof
        The loads wanted, by name. Only these are named in a warning about the mesh.
    bidirectional
        Pair every heading with every other, not only with itself.
    second_order_potential
        If false, give the products of first-order quantities alone.
    about
        The point (x, y, z) of the hull, in m, about which moments are taken, such as its centre
        of gravity. The forces stay the same; `mass`, `damping`, `stiffness` and the phase of the
        waves still refer to the origin.
    edges
        Add the suction at sharp edges that a sum over panels misses, adjusted to the far field in
        surge, sway and yaw. If false, give the plain sum, as most panel programs do.
    free_surface
        Add the second-order potential's integral over the free surface, which completes the
        theory and takes several times as long as `panel_flow`. Without it, the standard deviation
        of the slow load can be 5 % off where its period is over two minutes, 15 % where it is over
        one minute, and 50 % where it is shorter. Ask for it in a final design, and above all for a
        stiff mooring or shallow water.
    progress
        A wrapper such as `tqdm` for the loop over the parts of the free surface.

    Returns
    -------
    DataArray
        Complex, on (omega1, omega2, heading, dof) or (omega1, omega2, heading1, heading2, dof), in
        N/m^2 and N m/m^2. The attributes `mesh_error_surge`, `mesh_error_sway` and so on give the
        estimated error of each dof's diagonal, as a share of its peak. They do not count the
        integral over the free surface, or its absence.

    Warns
    -----
    CoverageWarning
        If the estimated error exceeds 20 % in surge, sway or yaw, or 30 % in another dof.

    See Also
    --------
    panel_drift : The diagonal alone.
    panel_errors : The checks behind the estimated error.
    sk.qtf.force : The load in a sea, from a QTF.

    References
    ----------
    :cite:t:`Pinkster1980`, *Low frequency second order wave exciting forces on floating
    structures*.

    :cite:t:`Molin1979`, *Second-order diffraction loads upon three-dimensional bodies*.

    Examples
    --------
    >>> mesh = sk.datasets.barge_mesh()
    >>> mass = sk.hull.mesh_hydrostatics(mesh, centre=(0, 0, 0), gyradii=(7, 15, 15))["mass"]
    >>> flow = sk.hull.panel_flow(mesh, omega=[0.5, 1.0], heading=180)
    >>> qtf = sk.hull.panel_qtf(flow, mass=mass, dof="surge")
    >>> dict(qtf.sizes)
    {'omega1': 2, 'omega2': 2, 'heading': 1, 'dof': 1}
    """
    if free_surface and not second_order_potential:
        raise InputError(
            "free_surface=True adds a part of the second-order potential's load; leave out "
            "second_order_potential=False."
        )
    body = checked_body(flow, mass, damping, stiffness)
    flow, surface = body.flow, body.surface
    rows = _indices("omega", omega, flow.omega.values)
    headings = _indices("heading", heading, flow.heading.values)
    wanted = dof_indices(dof)
    if about is not None:
        about = vector(
            "about", in_si("about", about, "m") if isinstance(about, xr.DataArray) else about
        )
    moved = about is not None and about.any() and max(wanted) > 2
    dofs = list(range(6)) if moved else wanted
    omega = flow.omega.values[rows]
    if second_order_potential:
        _check_differences(flow, surface, omega)
    groups = np.array_split(
        np.arange(headings.size), 1 if bidirectional else -(-headings.size // _HEADINGS_AT_ONCE)
    )
    count = rows.size * groups[0].size
    entries = rows.size**2 * headings.size ** (2 if bidirectional else 1)
    copies = 3 + (2 * worker_count() + 3 if free_surface else 0)  # patches wait to be added
    fits_in_memory(
        "The QTF",
        16.0 * ((copies * len(dofs) + 30) * entries + 18 * count * surface.area.size),
        "Ask for fewer frequencies, headings or dofs.",
    )
    motion, products = body.motions(), Products(body)
    means = mean_loads(body, rows, headings)

    forced = None
    if free_surface and rows.size > 1:
        forced = free_surface_loads(body, motion, rows, headings, dofs, bidirectional, progress)

    parts = []
    for group in groups:
        waves = [body.waves(motion, row, headings[group]) for row in rows]
        loads = _paired(partial(products.pressure, dofs=dofs), waves, bidirectional)
        if edges:
            suction = _paired(products.suction, waves, bidirectional)
            share = _pair_means(means.adjustment[:, group], bidirectional)
            loads += means.adjusted(suction, share)[..., dofs]
        if second_order_potential:
            _add_potential(loads, body, waves, dofs, edges)
        if forced is not None:
            loads += forced[:, :, group]
        if moved:
            turning = _paired(partial(products.lever, lever=about), waves, bidirectional)
            loads[..., 3:] += turning - np.cross(about, loads[..., :3])
            loads = loads[..., wanted]
        parts.append(loads)

    errors = means.relative_error(surface, edges=edges, about=about)
    across = ("heading1", "heading2") if bidirectional else ("heading",)
    names = [DOFS[index] for index in wanted]
    qtf = xr.DataArray(
        flow.density * np.concatenate(parts, axis=2),
        dims=("omega1", "omega2", *across, "dof"),
        coords={
            **{dim: coordinate(dim, omega) for dim in ("omega1", "omega2")},
            **{dim: coordinate(dim, flow.heading.values[headings]) for dim in across},
            "dof": names,
            "units": ("dof", dof_units(names, "qtf")),
        },
        name="qtf",
        attrs={"long_name": "QTF"} | stated("the QTF", errors, omega, wanted, POOR),
    )
    return with_context(qtf, flow, *WATER, kind="difference", reference_point=about)


def _paired(
    products: Callable[[list[Waves]], Array], waves: list[Waves], bidirectional: bool
) -> Array:
    """The products (wave, wave, dof) of the waves, as (omega1, omega2, heading[, heading], dof)."""
    count = len(waves[0].motion)
    if bidirectional:
        return products(waves).reshape(len(waves), count, len(waves), count, -1).swapaxes(1, 2)
    singly = ([each.one_heading(i) for each in waves] for i in range(count))
    return np.stack([products(each) for each in singly], axis=2)


def _pair_means(values: Array, bidirectional: bool) -> Array:
    """The mean over each pair of waves, laid out as by `_paired`, of (omega, heading, dof)."""
    if bidirectional:
        return (values[:, None, :, None] + values[None, :, None]) / 2
    return (values[:, None] + values) / 2


def _add_potential(
    loads: Array, body: Body, waves: list[Waves], dofs: list[int], edges: bool
) -> None:
    """The diagonal gets nothing, since a steady potential has no pressure of its own order."""
    flow, shape = body.flow, loads.shape[2:-1]
    index = np.indices(shape).reshape(len(shape), -1)
    for difference, members in by_difference(np.array([each.omega for each in waves])):
        (radiation,) = interpolated(
            flow.omega.values, flow.radiation.values, np.array([difference])
        )
        potential = SecondOrderPotential(
            body.surface, body.edges if edges else None, radiation, dofs
        )
        for high, low in members:
            load = potential(waves[high], waves[low], (index[0], index[-1])).reshape(*shape, -1)
            loads[high, low] += load
            loads[low, high] += load.swapaxes(0, -2).conj()


def _check_differences(flow: xr.Dataset, surface: Surface, omega: Array) -> None:
    solved = flow.omega.values
    differences = np.array([difference for difference, _ in by_difference(omega)])
    tolerance = 1e-4 * differences  # frequencies may have come from rounded periods
    if (differences + tolerance < solved[0]).any():
        raise InputError(
            f"The QTF needs the flow at differences down to {differences.min():.4g} rad/s, and "
            f"flow starts at {solved[0]:.4g}. Give panel_flow frequencies from there up, and name "
            "the QTF's own in omega; or use panel_drift for the diagonal alone."
        )
    above = np.searchsorted(solved, differences - tolerance)
    above = above[solved[above] > differences + tolerance]
    k = wavenumber(solved, flow.depth, gravity=flow.gravity)
    coarse = above[(k[above] - k[above - 1]) * surface.reach > _COARSE]
    if coarse.size:
        warn(
            f"flow has no frequency between {solved[coarse.min() - 1]:.4g} and "
            f"{solved[coarse.min()]:.4g} rad/s, too wide a gap for the differences that fall in "
            "it. Solve more frequencies there."
        )


def _indices(name: str, wanted: Any, solved: Array) -> Array:
    """Where the wanted values are among the flow's, ascending."""
    if wanted is None:
        return np.arange(solved.size)
    values = sequence(name, wanted)
    gap = values[:, None] - solved
    distance = np.abs(wrap(gap + 180.0) - 180.0 if name == "heading" else gap)
    nearest = distance.argmin(axis=1)
    missing = distance.min(axis=1) > 1e-6
    if missing.any():
        raise InputError(
            f"flow has no {name} {values[missing][0]:g}; the nearest is "
            f"{solved[nearest[missing][0]]:g}. Choose among its own, or give it to panel_flow."
        )
    return np.unique(nearest)
