"""Offsets as people write them, the labels of the result, and what is refused."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import swellkit as sk

BOX = [(0, 0), (6, 0), (6, 8)]
CASE = {"speed": 3.0, "omega": 0.7, "heading": 130.0}


def barge(outline=BOX, **changes):
    arguments = {"x": [-30, 50], "offsets": [outline, outline], "waterline": 4.0, "vcg": 3.0}
    return sk.hull.sections_from_offsets(**arguments | changes)


@given(breadth=st.floats(8, 40), draught=st.floats(0.5, 7), wedge=st.booleans())
def test_boxes_and_wedges_have_their_textbook_hydrostatics(breadth, draught, wedge):
    outline = [(0, 0), (breadth / 2, draught * wedge), (breadth / 2, 9)]
    ours = sk.hull.section_hydrostatics(barge(outline, waterline=draught, vcg=0.2))
    area, kb = breadth * draught / (1 + wedge), draught * (2 / 3 if wedge else 1 / 2)
    assert ours.volume.item() == pytest.approx(80 * area)
    assert (ours.lcb.item(), ours.lcf.item()) == pytest.approx((10, 10))
    assert ours.gm_transverse.item() == pytest.approx(kb + breadth**3 / 12 / area - 0.2)
    assert ours.gm_longitudinal.item() == pytest.approx(kb + breadth * 80**2 / 12 / area - 0.2)


@pytest.mark.parametrize(
    "outline",
    [
        BOX[::-1],
        BOX[1:],
        [(0, 0), (0, 0), (3, 0), (6, 0), (6, 0), (6, 4), (6, 8)],
        [*BOX, (0, 8)],
        [(0, -2), *BOX],
    ],
    ids=["deck first", "no keel point", "repeats", "closed deck", "starts down the centreline"],
)
def test_one_section_written_in_other_ways(barge_sections, outline):
    xr.testing.assert_allclose(
        sk.hull.strip_rao(barge(outline), **CASE), sk.hull.strip_rao(barge_sections, **CASE)
    )


@pytest.mark.parametrize(
    "bow",
    [
        [],
        [(0, 5), (2, 8)],
        [(0, 0), (0, 8)],
        [(0, 0), (1, 1), (1, 2), (0, 3)],
        [(0, 0), (1.5, 1), (0.05, 3), (0.05, 8)],
        [(0, 0), (1e-3, 8)],
        [(0, 3.999), (5, 4.001)],
    ],
    ids=["empty", "dry", "stem", "sunken bulb", "bulb with a neck", "knife", "awash"],
)
def test_awkward_bows_change_the_motions_little(bow):
    def rao(last):
        hull = barge(x=[-30, 49, 50], offsets=[BOX, BOX, last])
        return sk.hull.strip_rao(hull, speed=[0, 5], omega=[0.4, 0.7, 1.4], heading=130)

    closed = rao([])
    assert (abs(rao(bow) - closed) < 0.05 * abs(closed).max(["speed", "omega"])).all()


def test_the_result_is_a_labelled_rao_that_survives_a_file(barge_sections, tmp_path):
    before = barge_sections.copy(deep=True)
    rao = sk.hull.strip_rao(
        barge_sections, speed=[4, 0], omega=0.7, heading=[360, -90, 0], dof=["roll", "heave"]
    )
    assert rao.dims == ("speed", "omega", "heading", "dof")
    assert rao.speed.values.tolist() == [0, 4]
    assert rao.heading.values.tolist() == [0, 270]
    assert rao.coords["units"].values.tolist() == ["rad/m", "m/m"]
    xr.testing.assert_identical(barge_sections, before)
    sk.io.save(rao, tmp_path / "rao.nc")
    xr.testing.assert_identical(sk.io.load(tmp_path / "rao.nc"), rao)


def test_progress_counts_the_frequencies(barge_sections):
    totals = []
    cases = CASE | {"omega": [0.5, 0.6]}
    sk.hull.strip_rao(
        barge_sections, **cases, progress=lambda it, total: totals.append(total) or it
    )
    assert totals == [2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"x": [0]}, "one outline for each"),
        ({"x": [0], "offsets": [BOX]}, "at least two"),
        ({"x": [5, 5]}, "twice"),
        ({"x": [0, np.nan]}, "x must be finite"),
        ({"outline": [(0, 0), (-6, 0), (-6, 8)]}, "negative half-breadth"),
        ({"outline": [(0, 0, 0), (6, 0, 0)]}, "rows of"),
        ({"outline": [(0, 0), (6, 0), (6, 5), (7, 1), (8, 6)]}, "enters it again"),
        ({"outline": [(0, 0), (6, 2), (6, 0), (2, 3), (2, 8)]}, "crosses itself"),
        ({"waterline": 0.0}, "give waterline"),
        ({"waterline": 9.0}, "reaches the surface"),
        ({"vcg": 6.0}, "unstable"),
        ({"mass": -1.0}, "mass must be positive"),
        ({"gyradii": [4, 20]}, "three numbers"),
        ({"gyradii": [0, 20, 20]}, "gyradii must be positive"),
        ({"bilge_keel": [0.3, 20, -20]}, "aft end"),
        ({"density": 0}, "density"),
    ],
)
def test_bad_offsets_are_refused(changes, message):
    with pytest.raises(sk.InputError, match=message):
        barge(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"speed": -1}, "speed"),
        ({"speed": []}, "speed"),
        ({"omega": [0, 1]}, "omega must be positive"),
        ({"heading": np.nan}, "heading"),
        ({"heading": [[0, 90]]}, "flat"),
        ({"dof": "rol"}, "Did you mean 'roll'"),
        ({"dof": []}, "dof is empty"),
        ({"roll_damping": "none"}, "ikeda"),
        ({"roll_damping": -1.0}, "roll_damping"),
        ({"roll_damping": (1, 2, 3)}, "pair"),
        ({"wave_amplitude": 0}, "wave_amplitude"),
        ({"encounter_floor": 2}, "fraction"),
        ({"panels": 2}, "panels"),
        ({"panels": 10**6}, "panels"),
        ({"sections": "tanker.nc"}, "sections_from_offsets"),
        (dict.fromkeys(CASE, np.linspace(1, 2, 10**4)), "GB"),
    ],
)
def test_bad_cases_are_refused(barge_sections, changes, message):
    with pytest.raises(sk.InputError, match=message):
        sk.hull.strip_rao(**{"sections": barge_sections} | CASE | changes)


def test_knots_for_metres_per_second_are_noticed(barge_sections):
    with pytest.warns(UserWarning, match="Froude number of 0.71"):
        sk.hull.strip_rao(barge_sections, **CASE | {"speed": 20})


def test_tonnes_for_kilograms_are_noticed():
    with pytest.warns(UserWarning, match="would not float"):
        sk.hull.strip_rao(barge(mass=3936.0, vcg=4.0), **CASE)


def test_the_bundled_tanker_is_what_its_script_makes(tanker_sections):
    script = runpy.run_path(str(Path(__file__).parents[2] / "data/make_tanker_sections.py"))
    xr.testing.assert_allclose(script["tanker"](), tanker_sections)


def test_the_body_plan_has_the_stern_on_the_left(figures):
    ax = sk.plot.body_plan(barge(offsets=[BOX, [(0, 0), (5, 4)]]))
    aft, fore = ax.collections[0].get_segments()
    assert (aft[:, 0].min(), aft[:, 0].max(), fore[:, 0].max()) == (-6, 0, 5)
    assert {line.get_label(): line.get_ydata()[0] for line in ax.lines}["G"] == -1
    assert "(m)" in ax.get_xlabel()
