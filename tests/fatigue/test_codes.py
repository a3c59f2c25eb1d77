"""Each code against a calculation by hand, written from its tables and not from our curves."""

import math

import pandas as pd
import pytest

import pymapdl_sed as sed

FLUSH = {"joint.top.height": 0}  # it needs no solve
BLOCKS = [(150, 2e3), (90, 4e4), (48, 9e5), (33, 5e6), (15, 3e7)]
SPECTRUM = "stress_range,cycles\n" + "".join(f"{stress},{cycles}\n" for stress, cycles in BLOCKS)
# The first slope, log a in air and in seawater, log a of the second slope, and log a in free corrosion.
DNV = {
    "B1": (4, 15.117, 14.977, 17.222, 12.436),
    "B2": (4, 14.885, 14.745, 16.931, 12.262),
    "C": (3.5, 13.640, 13.431, 16.615, 12.115),
    "C1": (3.5, 13.473, 13.264, 16.377, 11.972),
    "C2": (3.5, 13.301, 13.091, 16.130, 11.824),
    "D": (3, 12.164, 11.764, 15.606, 11.687),
    "E": (3, 12.010, 11.610, 15.350, 11.533),
    "F": (3, 11.855, 11.455, 15.091, 11.378),
    "F1": (3, 11.699, 11.299, 14.832, 11.222),
    "F3": (3, 11.546, 11.146, 14.576, 11.068),
    "G": (3, 11.398, 10.998, 14.330, 10.921),
    "W1": (3, 11.261, 10.861, 14.101, 10.784),
    "W2": (3, 11.107, 10.707, 13.845, 10.630),
    "W3": (3, 10.970, 10.570, 13.617, 10.493),
}


def iiw_71(stress, variable):
    knee = 41.52
    return 2e6 * (71 / stress) ** 3 if stress > knee else 1e7 * (knee / stress) ** (5 if variable else 22)


def eurocode_71(stress, variable):
    if stress > 52.31:
        return 2e6 * (71 / stress) ** 3
    return 5e6 * (52.31 / stress) ** 5 if variable and stress > 28.73 else math.inf


def dnv(detail, environment):
    slope, air, seawater, second, corroding = DNV[detail]

    def life(stress, variable=False):
        if environment == "free_corrosion":
            return 10**corroding / stress**3
        first, knee = (air, 5e6 if detail[0] in "BC" else 1e7) if environment == "air" else (seawater, 1e6)
        cycles = 10**first / stress**slope
        return cycles if cycles <= knee else 10**second / stress**5

    return life


CURVES = [
    ({"code": "iiw", "nominal.detail": 71}, iiw_71),
    ({"code": "eurocode3", "nominal.detail": 71}, eurocode_71),
    *(
        ({"code": "dnv", "nominal.detail": "D", "environment": environment}, dnv("D", environment))
        for environment in ("air", "seawater", "free_corrosion")
    ),
]
by_code = pytest.mark.parametrize(("fatigue", "life"), CURVES, ids=["iiw", "ec3", "air", "sea", "free"])


@by_code
def test_constant_amplitude_on_both_slopes(fatigue, life):
    stresses = [150, 90, 60, 48, 38]
    rows = sed.assess(FLUSH | {"fatigue": fatigue, "sweep.membrane": stresses}, jobs=1)
    assert rows["cycles"].tolist() == pytest.approx([life(stress, False) for stress in stresses], rel=5e-3)


@by_code
@pytest.mark.parametrize("factor", [1, 1.35])
def test_a_spectrum(write, fatigue, life, factor):
    fatigue = fatigue | {"spectrum": str(write("blocks.csv", SPECTRUM)), "partial_factor": factor}
    (row,) = sed.assess(FLUSH | {"fatigue": fatigue}).itertuples()

    def damage(scale):
        return sum(cycles / life(scale * factor * stress, True) for stress, cycles in BLOCKS)

    assert row.damage == pytest.approx(damage(1), rel=5e-3)
    assert row.verdict == ("pass" if damage(1) <= 1 else "fail")
    assert damage(0.999 / row.utilisation) < 1 < damage(1.001 / row.utilisation)


def test_every_dnv_class_in_every_environment():
    sweep = {"detail": list(DNV), "environment": ["air", "seawater", "free_corrosion"], "membrane": [20, 200]}
    rows = sed.assess(FLUSH | {"fatigue": {"code": "dnv", "bounds": False}, "sweep": sweep}, jobs=1)
    varied = rows[["fatigue.nominal.detail", "fatigue.environment", "load.membrane"]].to_numpy()
    by_hand = [dnv(detail, environment)(stress) for detail, environment, stress in varied]
    assert rows["cycles"].tolist() == pytest.approx(by_hand, rel=5e-3)
    assert rows["message"].str.contains("2024").tolist() == [detail[0] in "BC" for detail, *_ in varied]


def test_below_the_fatigue_limit_there_is_still_a_utilisation():
    fatigue = {"code": "eurocode3", "nominal.detail": 71, "design_cycles": 1e9}
    (row,) = sed.assess(FLUSH | {"fatigue": fatigue, "load.membrane": 45}).itertuples()
    assert (row.cycles, row.value, row.verdict) == (math.inf, 45, "pass")
    assert row.strength == pytest.approx(52.3, abs=0.05)


def test_a_block_that_crosses_the_cutoff_sets_the_strength(write):
    spectrum = write("blocks.csv", "stress_range,cycles\n40,10\n25,1e9")
    fatigue = {"code": "eurocode3", "nominal.detail": 71, "spectrum": str(spectrum)}
    (row,) = sed.assess(FLUSH | {"fatigue": fatigue}).itertuples()
    assert (row.utilisation, row.verdict) == (pytest.approx(25 / 28.73, rel=1e-3), "pass")


def test_a_strength_of_ones_own_is_lowered_in_seawater():
    fatigue = {"code": "dnv", "environment": "seawater", "nominal.fat": 90}
    (row,) = sed.assess(FLUSH | {"fatigue": fatigue, "load.membrane": 150}).itertuples()
    assert row.cycles == pytest.approx(dnv("D", "seawater")(150), rel=5e-3)


@pytest.mark.parametrize(
    ("joint", "code", "detail", "exponent"),
    [
        ("butt", "iiw", 80, 0.2),
        ("tee", "iiw", 80, 0.3),
        ("butt", "eurocode3", 80, 0.2),
        ("tee", "eurocode3", 80, 0),
        ("butt", "dnv", "D", 0.2),
        ("butt", "dnv", "F", 0.25),
    ],
)
def test_the_thickness_rule(joint, code, detail, exponent):
    fatigue = {"code": code, "nominal.detail": detail, "methods": ["nominal"]}
    rows = sed.assess({"joint.type": joint, "fatigue": fatigue, "sweep.thickness": [25, 50]}, jobs=1)
    assert rows["cycles"].iloc[-1] / rows["cycles"][0] == pytest.approx(0.5 ** (3 * exponent))


@pytest.mark.parametrize(("environment", "exponent"), [("air", 0.05), ("free_corrosion", 0.15)])
def test_dnv_class_c_loses_more_to_thickness_where_it_corrodes(environment, exponent):
    fatigue = {"code": "dnv", "nominal.detail": "C", "environment": environment}
    rows = sed.assess(FLUSH | {"joint.thickness": 50, "fatigue": fatigue})
    assert rows["thickness_factor"][0] == pytest.approx(0.5**exponent)


def test_a_hot_spot_has_no_size_in_its_category():
    joint = {"type": "tee", "thickness": 50}
    rows = sed.assess({"joint": joint, "fatigue": {"code": "eurocode3", "methods": ["hot_spot"]}})
    assert rows["thickness_factor"][0] == pytest.approx(0.5**0.2)


LOADED = {"type": "cruciform", "load_carrying": True, "unfused_length": 0}


@pytest.mark.parametrize(
    ("joint", "classes", "reason"),
    [
        ({}, ("FAT 80", "category 80", "class E"), "from both sides"),
        ({"top.height": 0}, ("FAT 112", "category 112", "class C1"), "ground flush"),
        ({"bottom.height": 0}, ("FAT 36", "category 36", "class W3"), "from one side"),
        ({"top.height": 4}, ("FAT 71", "category 71", "class F"), "higher than 20 %"),
        ({"type": "tee"}, ("FAT 80", "category 80", "class E"), "carries no load"),
        (
            {"type": "tee", "attachment_thickness": 40},
            ("FAT 71", "category 71", "class F"),
            "carries no load",
        ),
        (LOADED, ("FAT 71", "category 80", "class F"), "full penetration"),
        (LOADED | {"unfused_length": 10}, ("FAT 63", "category 80", "class G"), "unfused root"),
        (
            LOADED | {"thickness": 25, "attachment_thickness": 200},
            ("FAT 71", "category 50", "class F"),
            "toe",
        ),
    ],
)
def test_a_class_is_proposed_with_its_reason(joint, classes, reason):
    study = {"joint": joint, "fatigue.methods": ["nominal"], "sweep.code": ["iiw", "eurocode3", "dnv"]}
    messages = sed.assess(study, jobs=1).drop_duplicates("case")["message"]
    for message, proposed in zip(messages, classes, strict=True):
        assert f"{proposed} is proposed" in message.replace(" †", "")
        assert reason in message


def test_only_a_proposal_that_two_sources_confirm_has_no_mark():
    study = {
        "fatigue.methods": ["nominal"],
        "sweep": {"code": ["iiw", "eurocode3"], "joint.top.height": [1, 4]},
    }
    messages = sed.assess(study, jobs=1).drop_duplicates("case")["message"]
    assert messages.str.contains("†").tolist() == [True, True, False, True]


def test_a_class_for_steel_on_aluminium_is_named():
    study = FLUSH | {"material.name": "aluminium", "fatigue.code": "iiw", "sweep.detail": [45, 80]}
    assert sed.assess(study, jobs=1)["message"].str.contains("no class of an alu").tolist() == [False, True]


def test_a_root_has_a_class_of_its_own():
    study = {"joint": LOADED | {"unfused_length": 10, "throat": 5}, "load.membrane": 60}
    study["fatigue"] = {"code": "dnv", "methods": ["nominal"]}
    proposed, given = (
        sed.assess(study | changes).set_index("notch").loc["top_root"]
        for changes in ({}, {"fatigue.nominal.root_detail": "W1"})
    )
    assert "class W3 † is proposed" in proposed.message
    assert (proposed.cycles, given.cycles) == pytest.approx((10**10.970 / 60**3, 10**11.261 / 60**3))


def test_a_method_that_the_code_does_not_cover_says_so_and_keeps_its_curve():
    plain, coded = (sed.assess({"joint.type": "tee", "fatigue.code": code}) for code in (None, "eurocode3"))
    assert coded["message"].str.contains("not covered by Eurocode 3").tolist() == [True, True, False, False]
    assert coded["cycles"][:3].tolist() == plain["cycles"].tolist()


def test_the_sed_band_is_for_air_and_a_corner_has_no_class():
    rows = sed.assess({"joint.type": "corner", "fatigue": {"code": "dnv", "environment": "seawater"}})
    assert "nominal" not in set(rows["method"])
    assert rows["message"].str.contains("needs fatigue.nominal.detail").all()
    assert rows["message"].str.contains("overstates").tolist() == (rows["method"] == "sed").tolist()


@pytest.mark.parametrize("detail", [36, 36.0, "36", "36*", "FAT 36", "fat36"])
def test_a_class_as_people_write_it(detail):
    cases = pd.DataFrame({"fatigue.nominal.detail": [detail]})
    assert sed.assess(FLUSH | {"fatigue.code": "eurocode3"}, cases)["fat"][0] == 36


@pytest.mark.parametrize(
    ("study", "words"),
    [
        ({"fatigue.nominal.detail": 80}, "needs fatigue.code"),
        ({"fatigue": {"code": "dnv", "nominal.detail": 80}}, "no class of dnv, which has B1"),
        ({"fatigue": {"code": "iiw", "nominal": {"detail": 80, "fat": 80}}}, "keep one"),
        ({"fatigue": {"code": "iiw", "nominal.detail": True}}, "must name a class"),
        ({"fatigue": {"code": "eurocode3", "environment": "seawater"}}, 'needs code = "dnv"'),
        ({"fatigue.code": "eurocode3", "material.name": "aluminium"}, "is for steel"),
        (
            {"joint.type": "corner", "fatigue": {"code": "iiw", "methods": "nominal"}},
            "give fatigue.nominal.detail",
        ),
        ({"joint": {"type": "tee", "throat": 5, "leg": 5}}, "joint.throat = 5 makes a leg of 7.071"),
        ({"report.titel": "x"}, "did you mean report.title"),
    ],
)
def test_keys_that_do_not_fit_are_refused(study, words):
    with pytest.raises(sed.InputError, match=words):
        sed.assess(study)
