"""The table of `extract`."""

import math
from collections.abc import Callable

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.evaluation import Result
from pymapdl_sed.fatigue.basis import Basis, basis_of
from pymapdl_sed.fatigue.check import Check
from pymapdl_sed.fatigue.life import life_columns
from pymapdl_sed.fatigue.place import Answer, Energy, Place, Stress
from pymapdl_sed.fatigue.verdict import FAIL, PASS
from pymapdl_sed.remarks import caveat, note
from pymapdl_sed.study.fatigue import Fatigue

_PLACE = ("toe", "station", "distance", "x", "y", "z", "opening_angle", "thickness", "element_size")
_STRESSES = ("hot_spot", "notch_stress", "shear", "longitudinal")
_NUMBERS = ("sed", "sed_error", "k1", "k2", "k3", *_STRESSES, "cycles", "cycles_mean", "utilisation")
_OUTCOME = ("verdict", "status", "message")

TOE_METHOD = (
    "The model has no control volume. Along a plain stretch of toe, the elements around it are solved "
    "again with the singular fields added. A reciprocal-work integral then gives the amplitudes of "
    "Williams's series, and the strain energy density is that series' mean within the control radius. "
    "At ends, corners, free edges, tight curves, root gaps and bonded parts, the elements are cut out, "
    "refined and solved under their own forces, and the energy is averaged over a cylinder about the toe. "
    "sed_error estimates the relative error that the mesh near the toe and this method leave; it "
    "does not cover the model's geometry, loads or load paths. The life is from sed, without "
    "sed_error. A station at which the method does not hold has no number, and fails."
)
TOE_UNITS = dict.fromkeys(("distance", "x", "y", "z", "thickness", "element_size"), "mm")
TOE_UNITS |= {"opening_angle": "°", "k3": "MPa·mm^(1−λ₃)"} | dict.fromkeys(_STRESSES, "MPa")

_UNCERTAIN = 0.1
_LEAST_SHARE = 0.25  # of the true SED that a number may be, however large its estimated error
_NO_TOE = "no toe was found: the mesh has no re-entrant edge and no slit, so nothing is assessed"
_NO_BOUNDS = "no bound is applied here, and a root is not checked on its throat stress"


def toe_columns(fatigue: Fatigue, rows: list[Row]) -> list[str]:
    return [*_PLACE, *_NUMBERS, *life_columns(fatigue, rows), *_OUTCOME]


def toe_rows(
    results: list[Result], checks: dict[int, Check], in_space: Callable[[Floats], Floats]
) -> list[Row]:
    """`checks` has one for each material, and `in_space` takes places back to the user's axes."""
    rows = []
    for result in results:
        if result.refusal:
            found = _refused(result.refusal)
        elif result.kind == "rounding":
            found = _refused(_unjudged(result)) | {"notch_stress": abs(result.peak_stress)}
        else:
            found = _judged(result, checks[result.material])
        rows.append(_position(result, in_space) | found)
    return rows or [_refused(_NO_TOE)]


def basis_at(result: Result, check: Check) -> Basis:
    judgement = check.judge(_place(result, result.sed), "sed")
    return basis_of(
        check, [judgement], "the model's load", ["The throat stress of load-carrying fillet welds."]
    )


def _position(result: Result, in_space: Callable[[Floats], Floats]) -> Row:
    position = in_space(np.array(result.position)).round(9) + 0.0  # no negative zero
    opening, thickness = round(math.degrees(result.opening), 6), round(result.thickness, 6)
    values = result.toe, result.station, result.distance, *position.tolist(), opening, thickness
    return dict(zip(_PLACE, (*values, result.element_size), strict=True))


def _refused(reason: str) -> Row:
    return {"verdict": FAIL, "status": "failed", "message": reason}


def _unjudged(result: Result) -> str:
    return (
        f"a modelled rounding or hole, with a radius of about {result.radius:.2g} mm, has a peak stress of "
        f"{abs(result.peak_stress):.4g} MPa; it has no SED, so check that stress on its own curve"
    )


def _place(result: Result, sed: float) -> Place:
    """Its one unit load is the model's."""
    plate = None if math.isnan(result.plate_stress) else Stress.at([result.plate_stress])
    answer = Answer(Energy(np.array([[sed]])))
    return Place(str(result.toe), "toe", round(result.thickness, 6), None, {"sed": answer}, plate, plate)


def _judged(result: Result, check: Check) -> Row:
    judgement = check.judge(_place(result, result.sed), "sed")
    row = judgement.row | {"sed": result.sed, "sed_error": result.sed_error, "status": "ok"}
    row |= dict(zip(("k1", "k2", "k3"), result.intensities, strict=True))
    row |= {name: abs(getattr(result, name)) for name in _STRESSES}

    highest = result.sed / max(1 - result.sed_error, _LEAST_SHARE)
    remarks = []
    if row["verdict"] == PASS and check.judge(_place(result, highest), "sed").life.verdict != PASS:
        remarks.append(caveat("within_error", "it passes by less than sed_error; refine the mesh"))
    elif result.sed_error > _UNCERTAIN:
        remarks.append(note("uncertain", f"the SED is uncertain by {100 * result.sed_error:.0f} %"))
    if judgement.place.surfaces is None and check.with_bounds:
        remarks.append(caveat("no_bounds", _NO_BOUNDS))
    return row | {"remarks": [*remarks, *judgement.remarks]}
