import math

import numpy as np
import pytest

import pymapdl_sed as sed
from pymapdl_sed.fatigue.loading import constant_amplitude
from pymapdl_sed.fatigue.misalignment import kink_remarks, misalignment_of
from pymapdl_sed.study.schema import parse_study

KINK = {"fatigue.misalignment.kink_angle": 1, "fatigue.misalignment.support_distance": 200}
UNSTRAIGHTENED = 1.5 * math.radians(1) * 20


def factor(values):
    study = parse_study(values)
    return misalignment_of(study, study.load.membrane).given


def test_moraitis_check_value():
    assert factor({"joint.thickness": 25, "fatigue.misalignment.eccentricity": 1}) == pytest.approx(1.12)


def test_axial_and_angular_parts_add():
    beta = 2 * 20 * math.sqrt(3 * 100 / 206000)
    angular = UNSTRAIGHTENED * math.tanh(beta / 2) / (beta / 2)
    assert factor(KINK | {"fatigue.misalignment.eccentricity": 0.4}) == pytest.approx(1.12 + angular)


def test_tension_straightens_a_kink_and_compression_deepens_it():
    high, pulsating, reversed_, pushed = (factor(KINK | {"fatigue.load_ratio": r}) for r in (0.5, 0, -1, 10))
    assert high < pulsating < 1 + UNSTRAIGHTENED < reversed_ < pushed
    assert factor(KINK | {"fatigue.history": "any.csv"}) == pytest.approx(1 + UNSTRAIGHTENED)


def test_a_buckling_plate_is_refused():
    with pytest.raises(sed.InputError, match="buckles"):
        factor(KINK | {"fatigue.load_ratio": -1, "load.membrane": 1000})


def test_sed_grows_with_the_square_of_the_factor():
    plain, bent = (sed.assess({"fatigue.misalignment.magnification": k})["value"] for k in (1, 1.2))
    assert (bent / plain).tolist() == pytest.approx([1.44, 1.2, 1.2] * 2)


def test_only_membrane_stress_is_magnified_and_always_for_the_worse():
    study = {"fatigue.misalignment.magnification": 1.3, "load.bending": 150, "fatigue.nominal.fat": 90}
    assert sed.assess(study | {"fatigue.methods": "nominal"})["value"].tolist() == pytest.approx([280, 80])


def test_the_factor_agrees_with_a_misaligned_model():
    modelled, factored = (
        sed.assess({key: 1, "fatigue.methods": "hot_spot"})["value"].max()
        for key in ("joint.axial_misalignment", "fatigue.misalignment.eccentricity")
    )
    # The model's moment has fallen a little between the weld's middle and its toe.
    assert factored == pytest.approx(modelled, rel=0.02)


@pytest.mark.parametrize(
    "study",
    [
        {"joint.axial_misalignment": 1, "fatigue.misalignment.eccentricity": 1},
        {"joint.axial_misalignment": 1, "fatigue.misalignment.magnification": 1.3},
        {"joint.angular_misalignment": 1, "joint.span": 400} | KINK,
    ],
)
def test_it_is_never_counted_twice(study):
    with pytest.raises(sed.InputError, match="twice"):
        sed.assess(study)


def test_a_negative_membrane_stress_deepens_a_kink():
    half_beta = 20 * math.sqrt(3 * 100 / 206000)
    deepened = UNSTRAIGHTENED * math.tan(half_beta) / half_beta
    assert factor(KINK | {"load.membrane": -100}) == pytest.approx(1 + deepened)


@pytest.mark.parametrize(("ratio", "warned"), [(0.1, False), (-1, True)])
def test_a_modelled_kink_in_compression_is_warned_of(ratio, warned):
    study = parse_study({"joint.angular_misalignment": 1, "joint.span": 400, "fatigue.load_ratio": ratio})
    assert (
        any(
            remark.code == "kink_deepens"
            for remark in kink_remarks(study, 100, constant_amplitude(np.array([100, 0, 0, 0])))
        )
        == warned
    )
