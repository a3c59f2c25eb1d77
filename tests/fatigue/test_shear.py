"""Shear, and stress along the weld."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pymapdl_sed as sed

REFERENCE = Path(sed.__file__).parent / "data" / "shear_sed.csv"
TEE = {"joint": {"type": "tee", "thickness": 12, "throat": 5}, "fatigue.misalignment.magnification": 1}
BOTH = TEE | {"load.membrane": 60, "load.shear": 40, "fatigue.methods": ["nominal"]}
CLASSES_80 = {"fatigue.nominal.detail": 80, "fatigue.nominal.shear_detail": 80}
PHASES = np.linspace(0, 20 * np.pi, 401)


def by_method(study, method):
    rows = sed.assess(study)
    return rows[rows["method"] == method].iloc[0]


def test_the_independent_solution():
    rows = sed.assess({"fatigue.methods": ["sed", "notch_stress"]}, REFERENCE, jobs=1)
    seds = rows.query("method == 'sed'").groupby("case")[["value", "independent_sed"]].max()
    assert seds["value"].tolist() == pytest.approx(seds["independent_sed"].tolist(), rel=0.002)
    peaks = rows.query("method == 'notch_stress'").groupby("case")[["shear", "independent_notch_shear"]].max()
    assert peaks["shear"].tolist() == pytest.approx(peaks["independent_notch_shear"].tolist(), rel=0.005)
    assert len(seds) == len(peaks) == 6


@pytest.mark.parametrize(("code", "total"), [("iiw", 0.8125), ("eurocode3", 0.4531)])
def test_the_sum_of_a_code(code, total):
    row = by_method(BOTH | CLASSES_80 | {"fatigue.code": code}, "nominal")
    assert (row["value"], row["shear"], row["interaction"]) == pytest.approx((60, 40, total), rel=1e-4)


def test_dnv_takes_one_stress_for_both():
    study = BOTH | {"fatigue.code": "dnv", "fatigue.nominal.detail": "E"}
    row, alone = (
        by_method(study, "nominal"),
        by_method(study | {"load.membrane": 69.97, "load.shear": 0}, "nominal"),
    )
    assert (row["value"], row["cycles"]) == pytest.approx((69.97, alone["cycles"]), rel=1e-4)


@pytest.mark.parametrize("code", ["iiw", "eurocode3"])
def test_the_life_and_the_utilisation_both_end_at_the_limit(code):
    study = BOTH | CLASSES_80 | {"fatigue.code": code}
    row = by_method(study, "nominal")
    for keys in ({"fatigue.design_cycles": row["cycles"]}, {"fatigue.load_factor": 1 / row["utilisation"]}):
        assert by_method(study | keys, "nominal")["interaction"] == pytest.approx(1, rel=1e-6)


def test_the_verdict_names_the_interaction(cli, write):
    text = """
        joint = {type = "tee", thickness = 12, throat = 5}
        load = {membrane = 70, shear = 60}
        [fatigue]
        code = "iiw"
        methods = ["nominal"]
        nominal = {detail = 80, shear_detail = 80}
    """
    result = cli("assess", write("s.toml", text), "--check")
    assert result.exit_code == 3
    assert "method nominal, in interaction with shear; utilisation 1.152" in result.stderr


def test_a_pass_that_needs_the_stresses_in_phase_says_so():
    study = BOTH | CLASSES_80 | {"fatigue.code": "iiw", "fatigue.design_cycles": 2e6}
    assert "give fatigue.in_phase" in sed.assess(study).attrs["caveat"]
    assert sed.assess(study | {"fatigue.in_phase": True}).attrs["caveat"] == ""
    row = by_method(study | {"fatigue.in_phase": False}, "nominal")
    assert (row["verdict"], row["utilisation"]) == ("fail", pytest.approx((0.8125 / 0.5) ** 0.5))


@pytest.mark.parametrize(("lag", "limit"), [(0, 1), (np.pi, 1), (np.pi / 2, 0.5)])
def test_a_history_shows_its_own_phase(lag, limit):
    history = pd.DataFrame({"stress": 30 * np.sin(PHASES), "shear": 20 * np.sin(PHASES + lag)})
    study = TEE | CLASSES_80 | {"fatigue": {"code": "iiw", "methods": ["nominal"], "design_repeats": 2e5}}
    row = by_method(study | {"fatigue.history": history}, "nominal")
    assert row["utilisation"] == pytest.approx((0.8125 / limit) ** 0.5, rel=1e-3)


@pytest.mark.parametrize(("code", "strength"), [("eurocode3", 100), ("iiw", 90), (None, 90)])
def test_stress_along_a_fillet_passes_by_sed_and_fails_on_its_class(code, strength):
    study = TEE | {"load": {"membrane": 0, "longitudinal": 150}, "fatigue.methods": ["sed"]}
    study |= {"fatigue.code": code} if code else {}
    assert by_method(study, "sed")[["value", "verdict"]].tolist() == [
        pytest.approx(150**2 / 2 / 206e3),
        "pass",
    ]
    row = by_method(study, "longitudinal")
    assert (row["utilisation"], row["verdict"]) == (pytest.approx(150 / strength), "fail")


def test_channels_give_the_lives_of_the_same_loads_in_the_study():
    loads = {"membrane": 50, "bending": 20, "shear": 30, "longitudinal": 40}
    spectrum = pd.DataFrame({f"{name}_range": [value] for name, value in loads.items()} | {"cycles": [1e6]})
    history = pd.DataFrame({name: [0, 3 * value, 0] for name, value in loads.items()})
    study = TEE | {"fatigue.code": "eurocode3"}
    constant = sed.assess(study | {"load": loads, "fatigue.load_factor": 3})["cycles"].tolist()
    for keys in ({"fatigue.spectrum": spectrum, "fatigue.scf": 3}, {"fatigue.history": history}):
        assert sed.assess(study | keys)["cycles"].tolist() == pytest.approx(constant)


def test_the_sed_loses_no_load_that_is_out_of_phase():
    in_phase, lagging = (
        pd.DataFrame({"stress": 43 * np.sin(PHASES), "shear": 25 * np.sin(PHASES + lag)})
        for lag in (0, np.pi / 2)
    )
    study = TEE | {"fatigue": {"methods": ["sed"], "design_repeats": 2e5}}
    first, second = (
        by_method(study | {"fatigue.history": each}, "sed")["damage"] for each in (in_phase, lagging)
    )
    assert second == pytest.approx(first, rel=1e-3)


def test_a_block_below_the_cut_off_changes_no_utilisation():
    spectrum = pd.DataFrame({"shear_range": [100, 80, 10], "cycles": [1e3, 1e7, 1e6]})
    row = by_method(TEE | {"fatigue": {"code": "eurocode3", "spectrum": spectrum}}, "shear")
    assert row["utilisation"] == pytest.approx(((1e3 + 1e7 * 0.8**5) / 2e6) ** 0.2)


def test_shear_in_a_throat_is_that_of_two_welds():
    joint = {"type": "cruciform", "thickness": 20, "throat": 5, "load_carrying": True, "unfused_length": 20}
    rows = sed.assess({"joint": joint, "load": {"membrane": 0, "shear": 50}, "fatigue.code": "eurocode3"})
    worst = rows.query("method == 'shear'").nlargest(1, "utilisation").iloc[0]
    assert (worst["value"], worst["fat"], worst["verdict"]) == (pytest.approx(100), 80, "fail")
