from itertools import combinations

import pandas as pd

from pymapdl_sed.backends.choice import choose_backend
from pymapdl_sed.backends.fallback import mesh_settings, solve_fields
from pymapdl_sed.batch.runner import Work, run_plan
from pymapdl_sed.energy.task import sed_task
from pymapdl_sed.joints.cruciform import Cruciform
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.remarks import note
from pymapdl_sed.report.inputs import resolved_inputs, summarise_inputs
from pymapdl_sed.report.pictures import mesh_picture
from pymapdl_sed.report.sketch import sketch
from pymapdl_sed.report.warnings import shown_notes
from pymapdl_sed.study.cases import load_plan


def test_the_inputs_of_mixed_joints_stay_together_and_end_in_their_value():
    summary = summarise_inputs(resolved_inputs(load_plan({"sweep": {"type": ["butt", "tee"]}})))
    values = summary.set_index("key")["value"]
    assert values["joint.leg"] == "where set: 8"
    assert values.index.get_loc("joint.leg") < values.index.get_loc("material.name")


def test_a_note_on_a_method_names_it():
    rows = [{"case": "1", "method": "sed"}, {"case": "1", "method": "hot_spot", "remarks": [note("a", "b")]}]
    assert shown_notes(gather_notes(rows), pd.DataFrame(rows))[0].where == "case 1; hot_spot"


def test_the_notes_of_a_sketch_do_not_overlap():
    figure = sketch(Cruciform(thickness=20, leg=6, unfused_length=6, toe_radius=1, load_carrying=True))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if text.get_text()]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_mesh_of_a_long_joint_is_shown_around_its_weld():
    problem = load_plan({"joint.axial_misalignment": 1}).cases[0].study().problem()
    left, right = mesh_picture(solve_fields(problem, mesh_settings(problem))[0]).axes[0].get_xlim()
    assert -50 < left < -10 < 10 < right < 50


def test_the_macros_of_an_earlier_run_are_pointed_out(tmp_path, caplog):
    (tmp_path / "cases" / "case_1").mkdir(parents=True)
    run_plan(load_plan({}), Work(sed_task, choose_backend("fallback", None, None, {}), tmp_path))
    assert "case_1: left by an earlier run" in caplog.text
