"""Methods outside their ranges, methods that cannot be applied, and wrong `[fatigue]` tables."""

import pytest

import pymapdl_sed as sed


@pytest.mark.parametrize(
    ("study", "method", "words"),
    [
        ({"joint.thickness": 3}, "sed", "from 6 mm, not 3 mm"),
        ({"material.control_radius": 0.5}, "sed", "R0 = 0.28 mm, not 0.5 mm"),
        ({"material.name": "aluminium", "material.control_radius": 0.28}, "sed", "R0 = 0.12 mm"),
        ({"analysis.plane": "stress"}, "sed", "plane strain"),
        ({"analysis.control_volume": "half"}, "sed", "full control volume"),
        ({"analysis.placement": "bisector", "joint.top.toe_radius": 1}, "sed", "understates"),
        ({"fatigue.load_ratio": -3, "fatigue.stress_relieved": True}, "sed", "from -1 to 1"),
        ({"fatigue.load_ratio": -1}, "sed", "as welded"),
        ({"load.membrane": 700}, "sed", "from 10,000 cycles"),
        ({"joint.type": "specimen"}, "sed", "welded joints"),
        ({"material.youngs_modulus": 70000}, "hot_spot", "for steel"),
        ({"joint.thickness": 3}, "notch_stress", "from 5 mm"),
        ({"joint.thickness": 3, "fatigue.reference_radius": 1}, "notch_stress", "from 5 mm, not 3 mm"),
        ({"fatigue.reference_radius": 0.3}, "notch_stress", "radius of 1 mm, not 0.3 mm"),
        (
            {"joint.axial_misalignment": 1, "fatigue.nominal.fat": 90},
            "nominal",
            "the misalignment in the model (k_m = 1.3)",
        ),
    ],
)
def test_a_row_outside_its_range_has_a_life_and_names_the_range(study, method, words):
    rows = sed.assess(study | {"fatigue.methods": [method]})
    assert all(words in message for message in rows["message"])
    assert (rows["cycles"] > 0).all() and set(rows["status"]) == {"ok"}


def test_a_curve_of_the_studys_own_has_no_published_range():
    study = {"material.control_radius": 0.5, "fatigue.sed.fat": 0.04, "fatigue.reference_radius": 0.3}
    assert not sed.assess(study | {"fatigue.notch_stress.fat": 320, "fatigue.misalignment.magnification": 1})[
        "message"
    ].any()


@pytest.mark.parametrize(
    ("study", "method", "words"),
    [
        ("joint.top.height = 0.2\njoint.top.opening_angle = 100", "notch_stress", "reference radius of 1 mm"),
        ("material.control_radius = 6", "sed", "control volume"),
    ],
)
def test_the_other_methods_survive_one_that_cannot_be_applied(cli, write, study, method, words):
    result = cli("assess", write("study.toml", study), "--format", "json")
    assert (result.exit_code, len(result.rows)) == (1, 6)
    for row in result.rows:
        if row["method"] == method:
            assert (row["status"], row["cycles"], row["governing"]) == ("failed", None, None)
            assert words in row["message"]
        else:
            assert row["status"] == "ok" and row["cycles"] > 0


@pytest.mark.parametrize(
    ("study", "words"),
    [
        ("joint.top.height = 0", "fatigue.nominal.fat"),
        ('fatigue.methods = ["nominal"]', "fatigue.nominal.fat is missing"),
        ("fatigue.nominal.slope = 5", "fatigue.nominal.fat is missing"),
        ('fatigue.methods = ["seed"]', "sed, notch_stress, hot_spot, nominal"),
        ('joint.type = "specimen"\nfatigue.methods = ["hot_spot"]', "applies to no notch"),
        ("fatigue.partial_factor = 0.8", "fatigue.partial_factor = 0.8 must be at least 1"),
        ("fatigue.stress_relieved = true", "needs load_ratio"),
        ("fatigue.load_ratio = 1", "static load"),
        ("fatigue.sed.fat = 225", "at most 10 MJ/m³"),
        ("fatigue.hot_spot = {fat = 100, fat_mean = 90}", "at least fat"),
        ("fatigue.misalignment.kink_angle = 1", "support_distance"),
        ("fatigue.misalignment = {magnification = 1.2, eccentricity = 1}", "keep one"),
        ('fatigue = {reference_radius = 1, fictitious_rounding = "beltrami"}', "keep one"),
        ('fatigue = {history = "a.csv", spectrum = "b.csv"}', "keep one"),
        ('fatigue.history = "absent.csv"', "absent.csv"),
    ],
)
def test_wrong_input_is_refused(cli, write, study, words):
    result = cli("assess", write("study.toml", study))
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
