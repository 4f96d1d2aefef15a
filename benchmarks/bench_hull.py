"""From a mesh to its QTF and errors, against Capytaine's first-order solution alone."""

import logging
import runpy
import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import capytaine
import numpy as np
import xarray as xr

import swellkit as sk
from harness import Row, best_time, reference_file, require_same
from swellkit.core._types import Array

OMEGA = np.arange(1, 21) * 0.05
HEADINGS = np.array([150.0, 180.0])
TANKER = runpy.run_path(str(Path(__file__).resolve().parents[1] / "data" / "make_tanker.py"))


def tanker(along: int, around: int) -> Array:
    """Both sides of the bundled tanker's form."""
    port = TANKER["tanker_mesh"](along, around, 10.0)
    return np.concatenate([port, port[:, ::-1] * [1, -1, 1]])


def ours(mesh: Array, depth: float, omega: Array = OMEGA, free_surface: bool = False) -> xr.Dataset:
    """The hydro, after the QTF in six dofs and the table of errors have been found too."""
    with warnings.catch_warnings(action="ignore", category=sk.CoverageWarning):
        flow = sk.hull.panel_flow(mesh, omega=omega, heading=HEADINGS, depth=depth)
        afloat = sk.hull.mesh_hydrostatics(mesh)
        centre = (afloat.lcb.item(), afloat.tcb.item(), afloat.vcb.item())
        mass = sk.hull.mesh_hydrostatics(mesh, centre=centre, gyradii=(20, 40, 40))["mass"]
        sk.hull.panel_qtf(flow, mass=mass, free_surface=free_surface)
        sk.hull.panel_errors(flow, mass=mass)
        return sk.hull.panel_hydro(flow, mass=mass)


def theirs(mesh: Array, depth: float) -> xr.Dataset:
    """Its defaults have no lid. The table of its Green function is already on disk."""
    faces = np.arange(4 * len(mesh)).reshape(-1, 4)
    dofs = capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
    body = capytaine.FloatingBody(capytaine.Mesh(mesh.reshape(-1, 3), faces), dofs=dofs)
    cases = {
        "omega": OMEGA,
        "wave_direction": np.deg2rad(HEADINGS),
        "radiating_dof": list(body.dofs),
        "water_depth": [depth],
        "rho": [sk.core.DENSITY],
    }
    solver = capytaine.BEMSolver()
    return solver.fill_dataset(
        xr.Dataset(coords=cases), body, hydrostatics=False, progress_bar=False
    )


def against_capytaine(name: str, mesh: Array, depth: float, target: bool) -> Row:
    # Capytaine refuses the longest waves in finite depth, and meets irregular frequencies above.
    both = {"omega": slice(0.19, 0.61)}
    added_mass = ours(mesh, depth).added_mass.sel(both).values
    peer = theirs(mesh, depth).added_mass.sel(both).squeeze(drop=True)
    order = [dof.title() for dof in sk.core.DOFS]
    peer = peer.sel(influenced_dof=order, radiating_dof=order).transpose("omega", ...).values
    require_same("added mass", np.einsum("wii->wi", added_mass), np.einsum("wii->wi", peer), 0.05)
    seconds = best_time(partial(ours, mesh, depth), repeats=3, budget=20)
    peer_time = best_time(partial(theirs, mesh, depth), repeats=2, budget=10)
    estimate = sk.hull.panel_cost(mesh, omega=OMEGA, heading=HEADINGS, depth=depth)
    flow = partial(sk.hull.panel_flow, mesh, omega=OMEGA, heading=HEADINGS, depth=depth)
    with warnings.catch_warnings(action="ignore", category=sk.CoverageWarning):
        first_order = best_time(flow, repeats=2)
    complete = best_time(partial(ours, mesh, depth, free_surface=True), repeats=2, budget=20)
    return Row(
        f"{name}: {len(mesh)} panels, {OMEGA.size} frequencies, to the QTF and its errors",
        seconds,
        peer=f"Capytaine {capytaine.__version__}, first order alone",
        peer_time=peer_time,
        target="twice as fast" if target else "",
        met=peer_time > 2 * seconds,
        note=f"The flow takes {first_order:.2f} s; panel_cost said {estimate.time.item():.2f} s. "
        f"With the free-surface integral the whole takes {complete:.1f} s.",
    )


def large() -> None:
    """Print the seconds and the whole process's peak bytes for 5,000 panels with no symmetry."""
    import resource

    mesh = tanker(125, 20)
    mesh[..., 1] += 1e-4 * mesh[..., 1] ** 2
    start = perf_counter()
    ours(mesh, 25.0, OMEGA[[5, 11, 17]])
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(perf_counter() - start, kilobytes * (1 if sys.platform == "darwin" else 1024))


def run() -> Iterator[Row]:
    logging.getLogger("capytaine").setLevel(logging.CRITICAL)
    yield against_capytaine("A symmetric tanker in deep water", tanker(49, 10), np.inf, True)
    done = subprocess.run([sys.executable, __file__], capture_output=True, text=True, check=True)
    seconds, memory = map(float, done.stdout.split())
    yield Row(
        "5,000 panels with a lid and no symmetry in 25 m of water, 3 frequencies, to the QTF",
        seconds,
        memory=memory,
        target="the whole process within 4 GB",
        met=memory < 4e9,
    )
    oc4 = sk.io.read_mesh(reference_file("meshes/oc4_980_nemoh.dat")).values
    yield against_capytaine("The OC4, with no symmetry, in deep water", oc4, np.inf, False)
    yield against_capytaine("The same in 200 m of water", oc4, 200.0, False)


if __name__ == "__main__":
    large()
