"""Weather that a model cannot feel draws a warning, and weather that it feels draws none."""

import numpy as np
import pytest
import xarray as xr

import floaters
import swellkit as sk
from swellkit import dynamics as dyn

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SEA = dyn.Environment(sk.sea.jonswap(3.0, 10.0, omega=np.linspace(0.4, 1.6, 20)), heading=0.0)


def moored(floater, *parts):
    file = floater.folder / "inputs/decay/MD.dat"
    lines = sk.io.read_mooring(file, floater.body, breaking_strength=6e6, segments=10)
    return dyn.Model(lines, *parts)


def test_solve_warns_of_zero_wave_loads_unless_only_the_slow_motion_is_asked_for(shared):
    semi = floaters.oc4(shared, qtf=True, segments=10)
    with pytest.warns(UserWarning, match="no first-order wave loads"):
        dyn.solve(semi.model, SEA, band="wave")
    dyn.solve(semi.model, SEA, band="low")
    dyn.statics(semi.model, SEA)


@pytest.mark.skipif(not sk._kernels.available(), reason="needs the compiled kernels")
@pytest.mark.parametrize("run", [dyn.simulate, dyn.ensemble])
def test_a_simulation_warns_of_zero_wave_loads(shared, run):
    brief = {"duration": 10.0, "step": 0.1, "run_in": 0.0, "realisations": 1, "seed": 1}
    brief |= {"dt": 0.5} if run is dyn.simulate else {}
    with pytest.warns(UserWarning, match="no first-order wave loads"):
        run(floaters.oc4(shared, segments=10).model, SEA, **brief)


@pytest.mark.parametrize(
    ("flow", "kind"), [({"wind": 20.0}, dyn.WindArea), ({"current": 0.7}, dyn.CurrentArea)]
)
def test_a_wind_or_a_current_that_passes_the_hull_by_draws_a_warning(shared, flow, kind):
    spar, weather = floaters.oc3(shared), dyn.Environment(heading=0.0, **flow)
    with pytest.warns(UserWarning, match=f"no part that feels it. Add a {kind.__name__}"):
        dyn.statics(moored(spar, dyn.QuadraticDamping(spar.body, {"surge": 4e5})), weather)
    rest = dyn.statics(moored(spar, kind(spar.body, front=600.0, side=600.0)), weather)
    assert rest.motion(spar.body).sel(dof="surge") > 3


def test_a_check_warns_once_of_a_hull_with_no_drift(shared):
    with pytest.warns(UserWarning, match="no mean or slow wave drift") as said:
        dyn.check_mooring(moored(floaters.oc3(shared)), SEA, headings=[0, 180], broken=False)
    assert len(said) == 1


def test_a_thrust_turns_with_the_headings_only_as_a_wind_area(shared):
    thrust, wind, each = 8e5, 11.4, {"headings": [0, 180], "broken": False}
    calm = dyn.Environment(heading=0.0)
    with pytest.warns(UserWarning, match="does not turn with the headings"):
        fixed = dyn.check_mooring(
            moored(floaters.oc3(shared, load={"surge": thrust})), calm, **each
        )
    meant = floaters.oc3(shared, load={"surge": thrust}, load_axes="model")
    dyn.check_mooring(moored(meant), calm, **each)

    spar, area = floaters.oc3(shared), thrust / (0.5 * 1.225 * wind**2)
    rotor = dyn.WindArea(spar.body.at(z=90), front=area, side=area)
    turned = dyn.check_mooring(moored(spar, rotor), dyn.Environment(heading=0.0, wind=wind), **each)
    # MoorPy's curve gives the tension at which the lines hold that thrust from the worst side.
    curve = spar.table("moorpy_offset_curve")[::-1]
    worst = np.interp(thrust, curve["Fx_N"], curve["T1_N"])
    assert turned["tension"].max() == pytest.approx(worst, rel=0.03)
    assert fixed["tension"].max() < 0.9 * worst


@pytest.mark.parametrize("last", [1.2, 1.7])
def test_statics_says_how_much_mean_drift_lies_above_the_qtf(last):
    """The whole QTF keeps its value above 1.2 rad/s. Under 1 % of the variance is above 1.7."""
    omega = np.linspace(0.2, 3.0, 57)
    drift = 1e5 * np.minimum(omega / 1.2, 1.0) ** 6
    whole = xr.DataArray(np.diag(drift) + 0j, {"omega1": omega, "omega2": omega})
    whole = whole.expand_dims(dof=["surge"])
    sea = dyn.Environment(sk.sea.jonswap(5.0, 12.0, omega=np.linspace(0.2, 3.0, 281)), heading=0.0)

    def offset(qtf):
        body = dyn.Body(mass=2e7, stiffness={"surge": 7e4}, dofs=["surge"], qtf=qtf)
        return dyn.statics(dyn.Model(body), sea).motion(body).sel(dof="surge").item()

    with pytest.warns(sk.CoverageWarning, match="of the mean load") as caught:
        short = offset(whole.sel(omega1=slice(last + 0.01), omega2=slice(last + 0.01)))
    stated = float(str(caught[0].message).split("up to ")[1].split(" %")[0])
    assert stated == pytest.approx(100 * (1 - short / offset(whole)), abs=1.0)
