"""DNV-RP-C203, for offshore steel structures."""

import math
from dataclasses import replace
from typing import NamedTuple

from pymapdl_sed.fatigue.codes.base import Code
from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES, FatigueCurve, stress_curve
from pymapdl_sed.fatigue.place import PlaceKind
from pymapdl_sed.fatigue.welds import Kind, Weld
from pymapdl_sed.study.fatigue import Criterion


class _Class(NamedTuple):
    """In air. The first slope has N = a/Δσ^slope."""

    slope: float
    log_a: float
    knee_cycles: float
    thickness_exponent: float


# Table 2-1.
_CLASSES = {
    "B1": _Class(4.0, 15.117, 5e6, 0.0),
    "B2": _Class(4.0, 14.885, 5e6, 0.0),
    "C": _Class(3.5, 13.640, 5e6, 0.05),
    "C1": _Class(3.5, 13.473, 5e6, 0.1),
    "C2": _Class(3.5, 13.301, 5e6, 0.15),
    "D": _Class(3.0, 12.164, 1e7, 0.2),
    "E": _Class(3.0, 12.010, 1e7, 0.2),
    "F": _Class(3.0, 11.855, 1e7, 0.25),
    "F1": _Class(3.0, 11.699, 1e7, 0.25),
    "F3": _Class(3.0, 11.546, 1e7, 0.25),
    "G": _Class(3.0, 11.398, 1e7, 0.25),
    "W1": _Class(3.0, 11.261, 1e7, 0.25),
    "W2": _Class(3.0, 11.107, 1e7, 0.25),
    "W3": _Class(3.0, 10.970, 1e7, 0.25),
}
_LARGEST_EXPONENT = 0.25
_SECOND_SLOPE, _KNEE_IN_SEAWATER = 5.0, 1e6
_CORROSION_SLOPE, _CORROSION_LIFE = 3.0, 1 / 3
_CORROSION_EXPONENTS = {"C": 0.15, "C1": 0.15}  # where they differ from those in air

# † Appendix A.
_HOT_SPOT_CLASS = "D"
_TOE_CLASSES: dict[Kind, str] = {
    "flush": "C1",
    "butt": "E",
    "attachment": "E",
    "penetrated": "F",
    "fillets": "G",
}
_BEST_BUTT_CLASSES = {"flush": "C1", "butt": "D", "one_sided": "F3"}
_THICK_ATTACHMENT = 25.0  # mm


class Dnv(Code):
    name = "DNV-RP-C203"
    edition = "October 2024"
    methods = ("notch_stress", "hot_spot", "nominal")
    class_word = "class"
    interaction = "the range is √(Δσ² + 0.81·Δτ²) † at a toe, and √(Δσ² + 0.2·Δτ²) † on a throat"

    def class_curve(self, detail: str) -> FatigueCurve:
        slope, log_a, knee_cycles, _ = _CLASSES[detail]
        fat = (10**log_a / REFERENCE_CYCLES) ** (1 / slope)
        curve = stress_curve(f"class {detail}", fat, self.title)
        return replace(curve, slope=slope, knee_cycles=knee_cycles)

    def hot_spot_curve(self) -> FatigueCurve:
        curve = self.class_curve(_HOT_SPOT_CLASS)
        return replace(curve, source=f"{self.title}; its use for hot spots †")

    def shaped(self, curve: FatigueCurve) -> FatigueCurve:
        """The tables for seawater follow from that for air, to within their rounding."""
        in_air = replace(curve, knee_slope=_SECOND_SLOPE)
        if self.study.fatigue.environment == "air":
            return in_air
        if self.study.fatigue.environment == "free_corrosion":
            straight = replace(
                curve, environment="free corrosion", slope=_CORROSION_SLOPE, knee_cycles=math.inf
            )
            return straight.scaled(_CORROSION_LIFE ** (1 / _CORROSION_SLOPE))
        # The second slope is that of air, and reaches back to the earlier knee.
        lowering = (curve.knee_cycles / _KNEE_IN_SEAWATER) ** (1 / _SECOND_SLOPE - 1 / curve.slope)
        environment = "seawater with cathodic protection"
        return replace(in_air, environment=environment, knee_cycles=_KNEE_IN_SEAWATER).scaled(lowering)

    def toe_class(self, weld: Weld) -> tuple[str, str]:
        if weld.steep:
            return "F", ""
        if weld.kind == "attachment" and weld.attachment_thickness > _THICK_ATTACHMENT:
            return "F", f"thicker than {_THICK_ATTACHMENT:g} mm"
        return _TOE_CLASSES[weld.kind], ""

    def best_butt_class(self, kind: Kind) -> str:
        return _BEST_BUTT_CLASSES[kind]

    def root_class(self) -> str:
        return "W3"

    def longitudinal_class(self) -> str:
        return "C2"

    def shear_weight(self, kind: PlaceKind) -> float:
        return math.sqrt(0.2 if kind == "root" else 0.81)

    def thickness_exponent(self, method: Criterion, kind: PlaceKind, detail: str | None) -> float:
        if method == "hot_spot":
            detail = _HOT_SPOT_CLASS
        if not detail:
            return _LARGEST_EXPONENT
        in_air = _CLASSES[detail].thickness_exponent
        corroding = self.study.fatigue.environment == "free_corrosion"
        return _CORROSION_EXPONENTS.get(detail, in_air) if corroding else in_air

    def cautions(self, detail: str) -> list[str]:
        if detail[0] not in "BC":
            return []
        return [f"class {detail} is that of {self.edition}, and earlier editions give it another curve"]
