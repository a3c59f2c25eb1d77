"""A station as a place for the check.

Its first unit load is 1 MPa of membrane stress, which a misalignment magnifies. Its second is the rest of
the model's load.
"""

import math
from typing import NamedTuple

import numpy as np

from pymapdl_sed.extraction.evaluation import Result
from pymapdl_sed.fatigue.curves import REFERENCE_RADIUS
from pymapdl_sed.fatigue.place import Answer, Energy, Place, PlaceKind, Stress
from pymapdl_sed.study.fatigue import Criterion
from pymapdl_sed.study.schema import Study

_NOTCH_OVER_ENERGY = 1.35  # the notch stress over √(2E·SED), at a toe of 135°
_CANCELLED = 0.5  # of the membrane stress: a structural stress below it says too little of the notch
_NOISE = 0.02  # of the hot-spot stress: less shear than this changes no utilisation by 0.1 %
_SAME_RADIUS = 0.1  # relative; it changes the peak by about 3 %


class LoadedPlace(NamedTuple):
    place: Place
    load: tuple[float, float]  # the model's, in the two unit loads


def place_at(result: Result, study: Study) -> LoadedPlace:
    return _rounding(result, study) if result.kind == "rounding" else _sharp(result, study)


def _sharp(result: Result, study: Study) -> LoadedPlace:
    is_read = not math.isnan(result.hot_spot)
    # Where no structural stress can be read, all of the notch's counts as membrane stress.
    membrane = result.membrane if is_read else result.notch_stress / _usual_factor(result.thickness)
    structural = (
        abs(result.hot_spot) / 2 + math.hypot(result.hot_spot / 2, result.shear) if is_read else membrane
    )

    def split(value: float, per_membrane: float) -> Stress:
        return Stress.at([math.copysign(per_membrane, membrane), value - per_membrane * abs(membrane)])

    def at_the_notch(value: float, usual_share: float = 1.0) -> Stress:
        """It grows with the structural stress."""
        is_telling = structural > _CANCELLED * abs(membrane)
        return split(
            value, value / structural if is_telling else usual_share * _usual_factor(result.thickness)
        )

    twice_the_modulus = 2 * study.material.youngs_modulus
    along = min(result.longitudinal**2 / twice_the_modulus, result.sed) if is_read else 0.0
    (across,) = at_the_notch(
        math.sqrt(twice_the_modulus * (result.sed - along)), 1 / _NOTCH_OVER_ENERGY
    ).points
    energy = Energy(np.outer(across, across) / twice_the_modulus + np.diag([0.0, along]))

    hot_spot = split(abs(result.hot_spot), 1.0) if is_read else None
    shear = Stress.at([0.0, result.shear]) if is_read else None
    notch_stress = at_the_notch(result.notch_stress)
    answers: dict[Criterion, Answer] = {
        "sed": Answer(energy),
        "notch_stress": Answer(
            notch_stress, (), REFERENCE_RADIUS, hot_spot if study.fatigue.bounds else None
        ),
        "longitudinal": Answer(Stress.at([0.0, result.longitudinal])),
    }
    if hot_spot and shear:
        is_sheared = abs(result.shear) > _NOISE * abs(result.hot_spot)
        answers["hot_spot"] = Answer(hot_spot, shear=shear if is_sheared else None)
        answers["shear"] = Answer(shear)
    plate = split(result.plate_stress, 1.0) if is_read else None
    kind: PlaceKind = "root" if result.kind == "root" else "toe"
    place = Place(f"toe {result.toe}", kind, study.joint.thickness, None, answers, plate, plate)
    return LoadedPlace(place, (membrane, 1.0))


def _rounding(result: Result, study: Study) -> LoadedPlace:
    """With the reference radius it is a weld's toe or root, and otherwise plain metal."""
    radius, factor = study.fatigue.reference_radius or REFERENCE_RADIUS, _usual_factor(result.thickness)
    peak, thickness = Stress.at([factor, 0.0]), study.joint.thickness
    if math.isclose(result.radius, radius, rel_tol=_SAME_RADIUS):
        place = Place(
            f"toe {result.toe}", "toe", thickness, None, {"notch_stress": Answer(peak, radius=radius)}
        )
    else:
        place = Place(f"toe {result.toe}", "notch", thickness, None, {"parent_metal": Answer(peak)})
    return LoadedPlace(place, (result.peak_stress / factor, 0.0))


def _usual_factor(thickness: float) -> float:
    """The notch stress over the membrane stress at a fillet's toe, as our plane joints have it."""
    return float(2.5 * (thickness / 10) ** (1 / 3))
