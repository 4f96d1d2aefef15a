"""Coordinates with their units, and the units of degrees of freedom."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
import xarray as xr

from swellkit.core._constants import DOFS, ROTATIONS

_COORDINATES = {
    "omega": ("wave frequency", "rad/s"),
    "heading": ("wave heading", "deg"),
    "direction": ("wave direction", "deg"),
    "course": ("course", "deg"),
    "speed": ("speed", "m/s"),
    "time": ("time", "s"),
    "x": ("x", "m"),
    "y": ("y", "m"),
    "z": ("z", "m"),
}

# For a translation, and for a rotation.
_DOF_UNITS = {
    "motion": ("m", "rad"),
    "load": ("N", "N m"),
    "motion_rao": ("m/m", "rad/m"),
    "load_rao": ("N/m", "N m/m"),
    "qtf": ("N/m^2", "N m/m^2"),
}


def labelled_axis(name: str, values: Any) -> xr.Variable:
    """Values along one of the toolkit's dimensions, with their name and units."""
    known = _COORDINATES.get(name.rstrip("12"))
    attrs = {"long_name": known[0], "units": known[1]} if known else {}
    return xr.Variable(name, np.atleast_1d(np.asarray(values)), attrs)


def coordinate(name: str, values: Any) -> xr.DataArray:
    """A `labelled_axis` that is its own coordinate, for arithmetic. It takes longer to make."""
    along = labelled_axis(name, values)
    return xr.DataArray(along, {name: along})


def dof_units(
    dofs: Iterable[Any], quantity: Literal["motion", "load", "motion_rao", "load_rao", "qtf"]
) -> list[str]:
    """Values for the `units` coordinate along `dof`; empty where a name tells nothing.

    A name such as `body2_roll` counts as its last word.
    """
    translation, rotation = _DOF_UNITS[quantity]
    words = [str(dof).rsplit("_", 1)[-1].lower() for dof in dofs]
    return [
        rotation if word in ROTATIONS else translation if word in DOFS else "" for word in words
    ]


def units_of(data: xr.DataArray) -> str:
    """The units, from the `units` coordinate or attribute; empty if mixed or unknown."""
    if "units" in data.coords:
        distinct = np.unique(data.coords["units"].values)
        return str(distinct[0]) if distinct.size == 1 else ""
    return str(data.attrs.get("units", ""))
