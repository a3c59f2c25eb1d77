"""Eurocode 3, part 1-9."""

import math
from dataclasses import replace

from pymapdl_sed.fatigue.codes.base import Code
from pymapdl_sed.fatigue.curves import SHEAR_SLOPE, FatigueCurve, stress_curve
from pymapdl_sed.fatigue.place import PlaceKind
from pymapdl_sed.fatigue.welds import Kind, Weld
from pymapdl_sed.study.fatigue import Criterion

_LIMIT_CYCLES, _SECOND_SLOPE, _CUTOFF_CYCLES = 5e6, 5.0, 1e8
_SIZE_EXPONENT = 0.2

# Table 8.3; † for the best ones.
_BUTT_CLASSES = {"flush": "112", "butt": "80"}
_BEST_BUTT_CLASSES = {"flush": "112", "butt": "90", "one_sided": "71"}
# † Tables 8.4 and 8.5: a category holds up to a length from toe to toe, or up to a plate thickness, in mm.
_BY_SIZE = (("80", 50, 0), ("71", 80, 0), ("63", 100, 0), ("56", 120, 20), ("50", 200, 30), ("45", 300, 50))


class Eurocode3(Code):
    name = "Eurocode 3"
    edition = "EN 1993-1-9:2005"
    methods = ("hot_spot", "nominal")
    class_word = "category"
    confirmed = ("flush", "butt", "root")
    interaction = "the damages by normal stress and by shear add up †"
    adds_damages = True

    def class_curve(self, detail: str) -> FatigueCurve:
        return stress_curve(f"category {detail}", float(detail), self.title)

    def hot_spot_curve(self) -> FatigueCurve:
        """Table B.1."""
        return self.class_curve("90" if self.weld and self.weld.has_loaded_root else "100")

    def shaped(self, curve: FatigueCurve) -> FatigueCurve:
        """Under constant amplitude the knee is a fatigue limit."""
        beyond = _SECOND_SLOPE if self.study.fatigue.variable_amplitude else math.inf
        return replace(curve, knee_cycles=_LIMIT_CYCLES, knee_slope=beyond, cutoff_cycles=_CUTOFF_CYCLES)

    def shaped_plate(self, curve: FatigueCurve) -> FatigueCurve:
        """Without the code's limits, the plate would end a life that the code calls endless."""
        return self.shaped(curve)

    def toe_class(self, weld: Weld) -> tuple[str, str]:
        if weld.kind in _BUTT_CLASSES:
            return "71" if weld.steep else _BUTT_CLASSES[weld.kind], ""
        return _category_by_size(weld), f"{weld.length:.4g} mm from toe to toe"

    def best_butt_class(self, kind: Kind) -> str:
        return _BEST_BUTT_CLASSES[kind]

    def root_class(self) -> str:
        return "36"

    def longitudinal_class(self) -> str:
        return "100"

    def shear_class(self, kind: PlaceKind) -> str:
        return "80" if kind == "root" else "100"

    def shear_curve(self, fat: float) -> FatigueCurve:
        curve = stress_curve(f"category {fat:g} in shear", fat, f"{self.title} †")
        return replace(
            curve,
            slope=SHEAR_SLOPE,
            knee_cycles=_CUTOFF_CYCLES,
            cutoff_cycles=_CUTOFF_CYCLES,
            knee_slope=SHEAR_SLOPE,
        )

    def thickness_exponent(self, method: Criterion, kind: PlaceKind, detail: str | None) -> float:
        """† The nominal categories of attachments and cruciform joints have the size effect in them."""
        by_size = method == "nominal" and self.weld and not self.weld.is_butt
        return 0.0 if by_size or method == "longitudinal" else _SIZE_EXPONENT


def _category_by_size(weld: Weld) -> str:
    for detail, length, thickness in _BY_SIZE:
        if weld.length <= length or weld.thickness <= thickness:
            return detail
    return "40"
