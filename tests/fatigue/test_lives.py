"""Joints on which a local method alone promises too much, and the bounds that correct it."""

import math
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import pymapdl_sed as sed

LIVES = Path(__file__).with_name("lives")
ALIGNED = {"fatigue.misalignment.magnification": 1}
SED_ONLY = {"fatigue.methods": ["sed"]}
RELIEVED = SED_ONLY | {"fatigue.stress_relieved": True, "fatigue.load_ratio": -1}
FILLETS = {
    "joint": {"type": "cruciform", "load_carrying": True, "thickness": 20, "throat": 5, "unfused_length": 20},
    "load.membrane": 40,
}
THROAT_ONLY = {"fatigue.methods": ["nominal"], "fatigue.nominal.fat": 71}


def by_place(rows):
    return rows.set_index(["notch", "method"]).sort_index()


@cache
def assessed(name):
    return by_place(sed.assess(LIVES / f"{name}.toml", pd.DataFrame([ALIGNED])))


def test_thin_sheet_lasts_no_longer_than_a_mild_notch():
    rows = assessed("thin_plate")
    notch, hot_spot = rows.loc["top", "notch_stress"], rows.loc["top", "hot_spot"]
    assert notch.cycles == pytest.approx(2e6 * (225 / (1.6 * hot_spot.value)) ** 3)
    assert notch.cycles == pytest.approx(5.35e6, rel=2e-3)
    assert (notch.value, notch.bound) == (pytest.approx(296.5, rel=2e-3), "mild_notch")
    assert "1.6 times the hot-spot stress" in notch.message


def test_no_joint_outlasts_its_plate():
    rows = assessed("parent_metal")
    assert rows["cycles"].tolist() == pytest.approx([20480] * 6)
    assert rows["message"].str.contains("parent metal").all()
    top = rows.loc["top", "sed"]
    assert (top.value, top.damage) == pytest.approx((0.5045, 2e6 / 20480), rel=1e-3)
    # The plate's own utilisation is only 2.5, and must not lower the method's.
    assert top.utilisation == pytest.approx(math.sqrt(top.value / 0.058))


def test_the_plate_bounds_the_strength_at_a_short_design_life():
    study = {"fatigue": {"methods": ["nominal"], "nominal.fat": 112, "design_cycles": 2e4}}
    top = sed.assess(study).iloc[0]
    assert (top.cycles, top.strength) == pytest.approx((2e6 * 1.12**3, 160 * 100**0.2))


def test_a_face_that_no_row_covers_still_bounds_the_life():
    (toe,) = sed.assess(SED_ONLY | {"joint.type": "tee", "load.bending": -100}).itertuples()
    assert (toe.cycles, toe.verdict) == (pytest.approx(2e6 * 0.8**5), "fail")


def test_a_root_fails_on_its_throat_stress():
    rows = assessed("root")
    assert rows.loc["top", "nominal"].utilisation == pytest.approx(70 / 71)
    assert rows.loc["top_root", "utilisation"].tolist() == pytest.approx([4.583] * 3, abs=1e-3)
    assert set(rows.loc["top_root", "verdict"]) == {"fail"}
    assert "throat" in rows.loc["top_root", "sed"].message


def test_a_root_is_checked_whatever_the_methods():
    root = by_place(sed.assess(FILLETS | {"fatigue.methods": ["hot_spot"]})).loc["top_root", "nominal"]
    assert (root.value, root.utilisation) == pytest.approx((80, 80 / 36))


@pytest.mark.parametrize(
    ("changes", "top", "bottom"),
    [
        # 4 mm of penetration on each side lengthens the throat by 4·cos 45°.
        ({"joint.unfused_length": 12}, *[40 * 20 / (2 * (5 + 4 / math.sqrt(2)))] * 2),
        # 30 MPa of bending is 2000 N·mm/mm, on a lever of 25 mm.
        ({"load.bending": 30}, 80 + 80 / 5, 80 - 80 / 5),
        ({"joint.opening_angle": 150}, 80, 80),
    ],
)
def test_the_throat_stress(changes, top, bottom):
    rows = sed.assess(FILLETS | THROAT_ONLY | changes).set_index("notch")
    assert rows["value"][["top_root", "bottom_root"]].tolist() == pytest.approx([top, bottom])


def test_a_load_carrying_fillet_that_is_solved_as_fused_says_so(caplog):
    assert assessed("load_carrying")["message"].str.contains("joint.unfused_length").all()
    sed.run(LIVES / "load_carrying.toml")
    assert "solved as fully fused" in caplog.text


def test_a_history_with_a_high_mean_overrules_the_declared_ratio():
    top = assessed("high_mean").loc["top", "sed"]
    assert (top.cycles, top.value) == pytest.approx((154_000, 0.032), rel=2e-3)
    assert "load ratio of 0.67" in top.message


@pytest.mark.parametrize(
    ("key", "text", "load", "factor"),
    [
        ("history", "stress\n-50\n50\n-50", 100, 0.5),
        ("history", "stress\n-300\n-200\n-300", 100, 0.5),
        ("history", "factor\n-3\n-2\n-3", -100, 5),
        ("history", "membrane,bending\n200,0\n300,0.001\n300,0\n200,0", 100, 5),
        ("spectrum", "max,min,cycles\n300,200,10", 100, 5),
        ("spectrum", "range,cycles\n100,10", 100, 0.5),
    ],
)
def test_the_worse_of_the_files_ratio_and_the_declared_one_holds(write, key, text, load, factor):
    study = RELIEVED | {f"fatigue.{key}": str(write("load.csv", text)), "load.membrane": load}
    top = sed.assess(study).iloc[0]
    assert top.repeats * (10 if key == "spectrum" else 1) == pytest.approx(
        2e6 * (0.058 / (factor * 0.06402)) ** 1.5, rel=2e-3
    )


def test_one_deep_trough_does_not_hide_the_mean_of_the_other_cycles(write):
    history = write("load.csv", "stress\n0\n" + "100\n80\n" * 1000)
    top = sed.assess(RELIEVED | {"fatigue.history": str(history)}).iloc[0]
    damage = (999.5 * (9 * 0.2**2) ** 1.5 + 0.5) * (0.06402 / 0.058) ** 1.5 / 2e6
    assert top.damage == pytest.approx(damage, rel=2e-3)


def test_stress_relief_that_weakens_is_explained():
    top = assessed("stress_relieved").loc["top", "sed"]
    assert top.cycles == pytest.approx(2e6 * (0.058 / (3 * 0.06402)) ** 1.5, rel=1e-3)
    assert "weaker than an as-welded one" in top.message


def test_a_knee_may_come_early():
    top = assessed("early_knee").loc["top", "hot_spot"]
    assert top.cycles == pytest.approx(1e6 * (100 * 2 ** (1 / 3) / top.value) ** 22)


def test_methods_that_disagree_say_so():
    assert assessed("aluminium")["message"].str.contains("differ by a factor of 2.9").all()
    assert not assessed("stiffener")["message"].str.contains("differ").any()


def test_the_stiffener_fails_by_its_nominal_stress_alone():
    rows = assessed("stiffener")
    assert rows.index[rows["verdict"] == "fail"].tolist() == [("top", "nominal")]
    assert rows.loc["top", "nominal"].utilisation == pytest.approx(1.125)


def test_a_range_beyond_yield_has_no_life():
    study = {"joint.top.height": 0, "material.yield_strength": 235, "sweep.membrane": [340, 360]}
    below, beyond = sed.assess(
        study | {"fatigue": {"nominal.fat": 112, "design_cycles": 1e4}}, jobs=1
    ).itertuples()
    assert (below.verdict, below.utilisation) == ("pass", pytest.approx(340 / 352.5))
    assert (beyond.verdict, beyond.cycles, beyond.value, beyond.bound) == ("fail", 0, 360, "yield")
    assert beyond.utilisation == pytest.approx(360 / 352.5)


def test_one_key_turns_the_bounds_off():
    cases = pd.DataFrame({"fatigue.bounds": [False], "methods": "notch_stress"})
    thin = sed.assess(LIVES / "thin_plate.toml", cases)
    assert thin["cycles"][0] == pytest.approx(1.19e9, rel=0.05)
    assert sed.assess(FILLETS | THROAT_ONLY | {"fatigue.bounds": False})["notch"].tolist() == [
        "top",
        "bottom",
    ]


def test_line_loads_are_bounded_too():
    loads = pd.DataFrame({"force_range": [800.0], "moment_range": [0.0]})
    assert sed.enlo_assess({"joint": FILLETS["joint"]}, loads, xi=1)["utilisation"][0] == pytest.approx(
        80 / 36
    )
    assert sed.enlo_assess({"joint.thickness": 2}, loads, xi=0.1)["cycles"][0] == pytest.approx(20480)


@pytest.mark.parametrize(
    "blocks",
    [
        "range,mean,cycles\n100,250,1000",
        "Stress amplitude [MPa],Mean stress [MPa],n\n50,250,1000",
        "stress_range,max,min,cycles\n100,300,200,1000",
    ],
)
def test_a_spectrum_tells_its_mean_beside_its_range(write, caplog, blocks):
    rows = sed.assess(RELIEVED | {"fatigue.spectrum": str(write("blocks.csv", blocks))})
    assert rows["cycles"][0] == pytest.approx(2e6 * (0.058 / (5 * 0.064025)) ** 1.5, rel=2e-3)
    assert "no input" not in caplog.text


@pytest.mark.parametrize(
    ("fatigue", "words"),
    [
        ({"miner_limit": 0.5}, "miner_limit has no effect"),
        ({"nominal.root_detail": 36}, "root_detail has no effect"),
        ({"nominal.detail": 36, "methods": ["sed"]}, "detail has no effect, since fatigue.methods"),
        ({"nominal.detail": 36}, ""),
    ],
)
def test_a_key_that_no_check_reads_is_named(caplog, fatigue, words):
    sed.assess({"fatigue": {"code": "iiw", "methods": ["nominal"]} | fatigue})
    assert words in caplog.text
    assert caplog.text.count("has no effect") == bool(words)


CORNER = {"joint.type": "corner", "load": {"membrane": 50, "bending": 30}}
BENT = 6 * 50 * 10 * 15 / 10**2 - 30  # the force's moment at the toe of the clamped leg, less the plate's


def test_a_corners_attachment_is_bounded_by_its_own_stress():
    rows = by_place(sed.assess(CORNER | ALIGNED | {"fatigue.methods": ["hot_spot"]}))
    row = rows.loc["attachment_toe", "hot_spot"]
    assert row.value == pytest.approx(BENT, rel=0.01)
    assert (row.cycles, row.bound) == (pytest.approx(2e6 * (160 / BENT) ** 5), "parent_metal")


def test_a_nominal_check_of_a_corner_does_not_pass_over_its_attachment():
    fatigue = {"methods": ["nominal"], "nominal.fat": 90}
    rows = sed.assess(CORNER | {"fatigue": fatigue, "material.yield_strength": 235})
    assert rows["verdict"].tolist() == ["pass", "fail"]
    assert (rows["value"][1], rows["bound"][1]) == (pytest.approx(BENT), "yield")


def test_an_outline_says_what_its_bounds_do_not_know():
    points = [
        {"x": 0, "y": 0},
        {"x": 6, "y": 0, "load": 2},
        {"x": 6, "y": 3},
        {"x": 4, "y": 3, "notch": "toe", "kind": "toe"},
        {"x": 3, "y": 4},
        {"x": 0, "y": 4, "fix": "xy"},
    ]
    joint = {"type": "outline", "thickness": 3, "points": points}
    (message,) = sed.assess({"joint": joint, "fatigue.methods": ["notch_stress"]})["message"]
    assert "an edge has 2 times it" in message
    assert "mild notch is not applied" in message
