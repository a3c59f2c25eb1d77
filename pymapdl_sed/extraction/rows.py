"""The table of `extract`."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.progress import progress
from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.judging import Judge
from pymapdl_sed.extraction.places import StationLoads
from pymapdl_sed.extraction.refining import is_rough
from pymapdl_sed.extraction.result import Name, Result
from pymapdl_sed.fatigue.life import life_columns, where_given
from pymapdl_sed.fatigue.verdict import FAIL
from pymapdl_sed.study.fatigue import Fatigue

_PLACE = ("toe", "station", "distance", "x", "y", "z", "opening_angle", "thickness", "element_size")
_STRESSES = ("hot_spot", "notch_stress", "shear", "longitudinal")
_NUMBERS = ("sed", "sed_error", "k1", "k2", "k3", *_STRESSES, "cycles", "cycles_mean", "utilisation")
_OF_SHELLS = ("junction", "plate", "force", "moment", "root_sed")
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
    "stress. Each station shows the highest utilisation and the shortest life of the methods that count. "
    "Under a history of several load steps, each station's own stresses are counted. The modes of the SED, "
    "and the parts of the notch stress, are counted apart; their cycles are then joined by rank, as if in "
    "phase."
)
SHELL_METHOD = (
    "In shells, each element's own stresses are read at 0.5t and 1.5t from a junction, and extrapolated to "
    "it. They give the line force, the line moment and the hot-spot stress. The strain energy density at "
    "the toes and roots follows by ENLO-SED (Lucertini et al., 2025), with ξ from plane models of the weld "
    "at each thickness. Where a weld ends on a plate, the SED has a factor that was set on solid models. "
    "No life holds a margin for sed_error."
)
TOE_UNITS = dict.fromkeys(("distance", "x", "y", "z", "thickness", "element_size"), "mm")
TOE_UNITS |= {"opening_angle": "°", "force": "N/mm", "moment": "N·mm/mm", "root_sed": "MJ/m³"}
TOE_UNITS |= dict.fromkeys(_STRESSES, "MPa")

_NO_TOE = (
    "no toe was found: the mesh has no re-entrant edge, slit or junction of shells, so nothing is assessed"
)


def toe_columns(fatigue: Fatigue, rows: list[Row], *, has_shells: bool = False) -> list[str]:
    further = where_given(["interaction", "non_proportional", "pair"], rows)
    return [*_PLACE, *_OF_SHELLS * has_shells, *_NUMBERS, *life_columns(fatigue, rows), *further, *_OUTCOME]


class StationTable:
    """The rows of the stations that have been judged. A later result for a station replaces the earlier."""

    def __init__(self, judge: Judge, in_space: Callable[[Floats], Floats]) -> None:
        """`in_space` takes places back to the user's axes."""
        self._judge, self._in_space = judge, in_space
        self._results: dict[Name, Result] = {}
        self._rows: dict[Name, Row] = {}
        self.rough: set[Name] = set()  # those that a submodel would improve

    def add(self, results: Sequence[Result]) -> None:
        sizes = self._judge.duty.sizes
        # The likely worst goes first, since it says which damage is negligible.
        worst = max(results, key=lambda each: _rough_sed(each, sizes), default=None)
        with progress(lambda: len(self._rows), len(self._rows) + len(results), "stations"):
            for result in sorted(results, key=lambda each: each is not worst):
                self._add(result.under(sizes, self._judge.duty.typical))

    def rows(self) -> list[Row]:
        return [self._rows[name] for name in sorted(self._rows)]

    def result_of(self, row: Row) -> Result:
        return self._results[row["toe"], row["station"]]

    def _add(self, result: Result) -> None:
        name, row = result.name, _position(result, self._in_space)
        self._results[name] = result
        self.rough.discard(name)
        if result.refusal:
            self._rows[name] = row | _refused(result.refusal)
            return
        station = self._judge.station(result)
        loads = station.loads
        self._rows[name] = row | self._judge.row(station) | loads.numbers()
        if isinstance(loads, StationLoads) and is_rough(loads):
            self.rough.add(name)


def no_toe_row() -> Row:
    return _refused(_NO_TOE)


def _rough_sed(result: Result, sizes: Floats) -> float:
    """As if the loads, at their largest ranges, did not act on each other."""
    return max((float(sizes**2 @ energy.diagonal()) for energy in result.energies), default=0.0)


def _position(result: Result, in_space: Callable[[Floats], Floats]) -> Row:
    position = in_space(np.array(result.position)).round(9) + 0.0  # no negative zero
    opening, thickness = round(math.degrees(result.opening), 6), round(result.thickness, 6)
    values = result.toe, result.station, result.distance, *position.tolist(), opening, thickness
    return dict(zip(_PLACE, (*values, result.element_size), strict=True))


def _refused(reason: str) -> Row:
    return {"verdict": FAIL, "status": "failed", "message": reason}
