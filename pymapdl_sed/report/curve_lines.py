"""The report's table of the curves on which its verdicts were found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from pymapdl_sed.fatigue.basis import Basis
from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.files.numbers import shown
from pymapdl_sed.study.fatigue import CRITERIA


@dataclass(frozen=True)
class CurveLine:
    """A curve before its factors, and its design strength."""

    use: str  # the method or bound
    curve: FatigueCurve
    design: FatigueCurve
    other_case: str = ""  # the worst that has it, unless that is the governing one

    @property
    def knee(self) -> str:
        cycles = self.curve.knee_cycles
        return (
            f"{shown(float(self.curve.strength(cycles)))} at {_power(cycles)}"
            if cycles < math.inf
            else "none"
        )

    @property
    def beyond_knee(self) -> str:
        curve = self.curve
        if math.isinf(curve.knee_cycles):
            return ""
        if math.isinf(curve.knee_slope):
            return "no damage"
        slope = shown(curve.knee_slope)
        if math.isinf(curve.cutoff_cycles):
            return f"slope {slope}"
        cutoff = shown(float(curve.strength(curve.cutoff_cycles)))
        return f"slope {slope}; cut-off {cutoff} at {_power(curve.cutoff_cycles)}"


def curve_lines(bases: Mapping[str, Basis]) -> list[CurveLine]:
    """Each curve once: the governing case's, and then those of the other cases' methods."""
    lines: dict[FatigueCurve, CurveLine] = {}
    for rank, (case, basis) in enumerate(bases.items()):
        for used in basis.curves:
            if used.curve not in lines and (not rank or used.use in CRITERIA):
                other_case = shown(case, longest=24) if rank else ""
                lines[used.curve] = CurveLine(used.use, used.curve, used.design, other_case)
    return list(lines.values())


def _power(cycles: float) -> str:
    """Such as 5·10⁶."""
    mantissa, _, exponent = f"{cycles:.3e}".partition("e")
    power = "10" + str(int(exponent)).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if float(mantissa) == 1 else f"{float(mantissa):g}·{power}"
