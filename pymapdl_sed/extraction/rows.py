"""The table of `extract`."""

import math
from collections.abc import Callable

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.evaluation import Result
from pymapdl_sed.extraction.judging import Judge
from pymapdl_sed.fatigue.life import life_columns, where_given
from pymapdl_sed.fatigue.verdict import FAIL
from pymapdl_sed.study.fatigue import Fatigue

_PLACE = ("toe", "station", "distance", "x", "y", "z", "opening_angle", "thickness", "element_size")
_STRESSES = ("hot_spot", "notch_stress", "shear", "longitudinal")
_NUMBERS = ("sed", "sed_error", "k1", "k2", "k3", *_STRESSES, "cycles", "cycles_mean", "utilisation")
_OUTCOME = ("method", "bound", "verdict", "status", "message")

TOE_METHOD = (
    "The model has no control volume. Along a plain stretch of toe, the elements around it are solved "
    "again with the singular fields added. A reciprocal-work integral then gives the amplitudes of "
    "Williams's series, and the strain energy density is that series' mean within the control radius. "
    "At ends, corners, free edges, tight curves, root gaps and bonded parts, the elements are cut out, "
    "refined and solved under their own forces, and the energy is averaged over a cylinder about the toe. "
    "sed_error estimates the relative error that the mesh near the toe and this method leave; it "
    "does not cover the model's geometry, loads or load paths. No life holds a margin for "
    "sed_error. A station at which the method does not hold has no number, and fails. "
    "The hot-spot stress, the shear and the stress along the weld are extrapolated from the surface: "
    "from 0.4t and 1.0t on a plate's face, and from 4, 8 and 12 mm on its edge. The notch stress for a "
    "radius of 1 mm follows from the series at the sharp notch. A modelled rounding or hole has its peak "
    "stress. Each station shows the highest utilisation and the shortest life of the methods that count."
)
TOE_UNITS = dict.fromkeys(("distance", "x", "y", "z", "thickness", "element_size"), "mm")
TOE_UNITS |= {"opening_angle": "°"} | dict.fromkeys(_STRESSES, "MPa")

_NO_TOE = "no toe was found: the mesh has no re-entrant edge and no slit, so nothing is assessed"


def toe_columns(fatigue: Fatigue, rows: list[Row]) -> list[str]:
    combined = where_given(["interaction"], rows)
    return [*_PLACE, *_NUMBERS, *life_columns(fatigue, rows), *combined, *_OUTCOME]


def toe_rows(results: list[Result], judge: Judge, in_space: Callable[[Floats], Floats]) -> list[Row]:
    """`in_space` takes places back to the user's axes."""
    rows = [
        _position(result, in_space)
        | (_refused(result.refusal) if result.refusal else judge.row(result) | _numbers(result))
        for result in results
    ]
    return rows or [_refused(_NO_TOE)]


def _position(result: Result, in_space: Callable[[Floats], Floats]) -> Row:
    position = in_space(np.array(result.position)).round(9) + 0.0  # no negative zero
    opening, thickness = round(math.degrees(result.opening), 6), round(result.thickness, 6)
    values = result.toe, result.station, result.distance, *position.tolist(), opening, thickness
    return dict(zip(_PLACE, (*values, result.element_size), strict=True))


def _refused(reason: str) -> Row:
    return {"verdict": FAIL, "status": "failed", "message": reason}


def _numbers(result: Result) -> Row:
    row: Row = {name: abs(getattr(result, name)) for name in _STRESSES}
    if result.kind == "rounding":
        row["notch_stress"] = abs(result.peak_stress)
    row |= dict(zip(("k1", "k2", "k3"), result.intensities, strict=True))
    return row | {"sed": result.sed, "sed_error": result.sed_error, "status": "ok"}
