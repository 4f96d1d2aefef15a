"""The study `hull`, from a mesh file to the three studies that take its results."""

import json
import re
import signal
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import swellkit as sk
from cli.helpers import start, wait_for
from swellkit._runner._catalogue import bundled

needs_capytaine = pytest.mark.skipif(find_spec("capytaine") is None, reason="needs Capytaine")
LOADING = {"mass": 5.6e6, "centre": [0.0, 0.0, 1.0], "gyradii": [7.0, 15.0, 16.0]}
SMALL = {"mesh_file": "barge.gdf", "depth": 40.0, "frequencies": 12, "headings": [0, 90, 180, 270]}


def write_mesh(scale=1.0):
    corners = scale * sk.datasets.barge_mesh(8.0).values
    header = f"barge\n1 9.80665\n0 0\n{len(corners)}"
    np.savetxt("barge.gdf", corners.reshape(-1, 3), header=header, comments="")


def computed(study, last, **parameters):
    """The names that a study has defined once it has `last`. Its cells run here, with no kernel."""
    cells = json.loads(bundled()[study].read_text(encoding="utf-8"))["cells"]
    given = "# Parameters\n" + "".join(f"{k} = {v!r}\n" for k, v in parameters.items())
    first, *rest = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    names = {"In": [first, given]}
    for code in [first, given, *rest]:
        exec(code, names)
        if last in names:
            break
    return names


@pytest.fixture
def _as_in_a_notebook(figures):
    import matplotlib as mpl

    with mpl.rc_context():
        yield


pytestmark = [
    pytest.mark.usefixtures("_as_in_a_notebook"),
    pytest.mark.filterwarnings("ignore::UserWarning"),  # The mesh is coarse, to be quick.
]


@needs_capytaine
def test_a_killed_run_goes_on_and_its_results_serve_the_other_studies():
    write_mesh()
    given = SMALL | LOADING | {"damping": {"surge": 1e5}, "stiffness": {"surge": 7e4}}
    options = [word for key, value in given.items() for word in ("-p", key, value)]
    process = start("run", "hull", *options, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL)
    wait_for(lambda: any(Path("hull-cache").glob("*.npz")), process)
    process.send_signal(signal.SIGTERM)
    said = process.communicate(timeout=60)[1].decode()
    assert re.search(r"Estimate\. .* 12 frequencies to solve\. .* GB of memory", said)
    assert not Path("hull.nc").exists()

    kept = len(sk.io.DiskCache("hull-cache"))
    run = computed("hull", "results", **given, results_file="hull.nc")
    assert kept and f"and {kept} more are in the cache" in run["estimate"]

    # The same without the study, a cache or any interpolation, at two frequencies off its grid.
    hydro, rao = sk.io.read_hydro("hull.nc"), sk.io.read_rao("hull.nc")
    mesh = sk.io.read_mesh("barge.gdf")
    mass = sk.hull.mesh_hydrostatics(mesh, **LOADING)["mass"]
    omega = [0.1, *rao["omega"].values[[36, 60]]]
    flow = sk.hull.panel_flow(mesh, omega=omega, heading=SMALL["headings"], depth=40.0)
    direct = sk.hull.panel_hydro(flow, mass=mass)
    extra = {"damping": hydro["external_damping"], "stiffness": given["stiffness"]}
    expected = sk.dynamics.rao(direct, mass=mass, **extra).sel(omega=omega[1:])
    gap = abs(rao.sel(speed=0, omega=omega[1:]) - expected) / abs(rao).max(["omega", "heading"])
    assert gap.drop_sel(dof="yaw").max() < 0.01  # These headings excite no yaw.
    complete = sk.hull.panel_qtf(run["flow"], mass=mass, **extra, free_surface=True)
    np.testing.assert_allclose(sk.io.read_qtf("hull.nc"), complete, rtol=1e-6, atol=1e-3)
    roll = 2 * np.pi / run["periods"]["roll"]
    critical = 2 * hydro["stiffness"][3, 3] / roll
    assert hydro["external_damping"][3, 3] == pytest.approx(0.05 * critical)

    drift = computed("slow-drift", "particulars", qtf_file="hull.nc", realisations=2)
    total = 5.6e6 + direct["added_mass"][0, 0, 0].item()
    assert drift["mooring"].mass == pytest.approx(total, rel=1e-3)
    assert drift["mooring"].stiffness == 7e4 and drift["qtf"].attrs["depth"] == 40
    assert drift["mooring"].damping_ratio == pytest.approx(0.5e5 / (total * 7e4) ** 0.5, rel=1e-2)
    assert "tanker" not in drift["particulars"] and not drift["guesses"]
    # A value that is given holds, even if it is the default's. One that is missing is named.
    drift = computed("slow-drift", "guesses", qtf_file="hull.nc", dof="sway", stiffness=1e6)
    assert drift["mooring"].stiffness == 1e6 and list(drift["guesses"]) == ["damping_ratio"]

    motions = computed("seakeeping", "rows", rao_file="hull.nc", hs=2, tp=10, long_crested=True)
    assert [row["units"] for row in motions["rows"]][2:4] == ["m", "deg"]

    layout = {"fairleads": [30, -2], "line_length": 500, "diameter": 0.07, "pretension": 2e5}
    cases = {"headings": [180], "broken": False}
    moored = computed("mooring", "conclusion", hydro_file="hull.nc", **layout, **cases)
    floater = moored["floater"]
    np.testing.assert_allclose(floater.mass, mass)
    np.testing.assert_array_equal(floater.qtf, run["qtf"])
    assert floater.damping[0, 0] == 1e5 and floater.stiffness[0, 0] == 0
    assert moored["model"].depth == 40 and (moored["check"]["error"] == "").all()
    # The example's storm has wind and current, and this floater has no areas for them.
    assert re.search(
        "not fully checked.*leaves out the wind load, current load", moored["conclusion"]
    )


@needs_capytaine
def test_the_cache_serves_another_mass_but_no_other_mesh_or_depth():
    def left(**changes):
        return computed("hull", "left", **few | changes)["left"]

    write_mesh()
    few = SMALL | {"frequencies": 4, "highest_frequency": 0.8}
    computed("hull", "flow", **few)
    assert (left(**LOADING), left(frequencies=8), left(depth=41.0)) == (0, 4, 4)
    write_mesh(1.001)
    assert left() == 4


@needs_capytaine
def test_a_run_without_the_free_surface_integral_says_so():
    write_mesh()
    run = computed("hull", "qtf", **SMALL, free_surface=False)
    assert any("Set free_surface for the final run" in text for text in run["cautions"])
    assert run["qtf"].equals(sk.hull.panel_qtf(run["flow"], **run["loading"]))


def test_the_default_frequencies_follow_froudes_law():
    write_mesh()
    ship = computed("hull", "omega", mesh_file="barge.gdf", depth=40.0)
    model = computed("hull", "omega", mesh_file="barge.gdf", depth=0.4, scale=0.01)
    np.testing.assert_allclose(model["omega"], 10 * ship["omega"])
    assert any("roll damping of 5 %" in text for text in model["assumed"])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"centre": [0, 0, 6]}, "would capsize.*not from the keel"),
        ({"roll_damping": 5}, "is a fraction"),
        ({"roll_damping": 0.1, "damping": {"roll": 1e7}}, "Give one of them"),
        ({"damping": {"rol": 1e7}}, "Did you mean 'roll'"),
        ({"frequencies": [0.5, 0.6]}, "is a count"),
        ({"depth": -30}, "depth must be"),
        ({"waterline": 5}, "Set mesh_file"),
    ],
)
def test_bad_input_is_refused_before_the_long_solve(given, message):
    with pytest.raises(sk.InputError, match=message):
        computed("hull", "omega", **given)


def test_without_capytaine_it_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    with pytest.raises(sk.InputError, match=r'pip install "capytaine'):
        computed("hull", "flow")
