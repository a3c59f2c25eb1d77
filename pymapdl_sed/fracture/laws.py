"""Growth laws in N and mm, and whether their constants are plausible."""

import math
from dataclasses import dataclass
from typing import Literal

from pymapdl_sed.fracture.units import UNIT_SYSTEMS
from pymapdl_sed.remarks import Remark, note
from pymapdl_sed.study.crack import Crack

SHALLOW = 1.0  # mm: a crack up to this deep has the lowest threshold at any load ratio

_LEAST_K = 1e-3  # a crack with less has stopped, even without a threshold
_TYPICAL_K = 600.0  # where laws of different slopes are compared
# The nearest wrong unit system is off by about 30, and laws for air and sea water differ by less than this.
_PLAUSIBLE_RATES = (1 / 20, 6)
_PLAUSIBLE_THRESHOLDS = (0.3, 10)
_PLAUSIBLE_TOUGHNESS = (8, 1000)


@dataclass(frozen=True)
class Recommended:
    """The IIW's constants (Hobbacher), at m = 3."""

    paris_c: float
    lowest_threshold: float  # from R = 0.5
    highest_threshold: float  # up to R = 0
    threshold_slope: float


RECOMMENDED = {
    "steel": Recommended(5.21e-13, 63.0, 170.0, 214.0),
    "aluminium": Recommended(1.41e-11, 21.0, 56.7, 72.3),
}


@dataclass(frozen=True)
class GrowthLaw:
    """da/dN = C ΔK^m above a threshold. Of two stages, the slower holds."""

    stages: tuple[tuple[float, float], ...]  # (C, m)
    shallow_threshold: float = 0.0
    deep_threshold: float = 0.0
    critical_range: float = math.inf  # the ΔK at which K_max is the toughness

    def rate(self, k: float) -> float:
        """In mm a cycle, whatever the threshold."""
        return float(min(c * max(k, _LEAST_K) ** m for c, m in self.stages))

    def threshold(self, depth: float) -> float:
        return self.shallow_threshold if depth <= SHALLOW else self.deep_threshold

    def stop(self, k: float, depth: float) -> Literal["fracture", "arrested"] | None:
        """Why fatigue takes a crack with this ΔK no further, if so."""
        if k >= self.critical_range:
            return "fracture"
        return "arrested" if k < max(self.threshold(depth), _LEAST_K) else None


def growth_law(crack: Crack, material: str, load_ratio: float | None, as_welded: bool = False) -> GrowthLaw:
    """As welded or without a load ratio, the threshold is the lowest: that of tensile residual stress."""
    units, iiw = UNIT_SYSTEMS[crack.paris_units], RECOMMENDED[material]
    stages = [(crack.paris_c * units.factor(crack.paris_m) if crack.paris_c else iiw.paris_c, crack.paris_m)]
    if crack.stage_a_c and crack.stage_a_m:
        stages.append((crack.stage_a_c * units.factor(crack.stage_a_m), crack.stage_a_m))
    shallow = deep = iiw.lowest_threshold
    if crack.threshold is not None:
        shallow = deep = crack.threshold * units.intensity
    elif load_ratio is not None and not as_welded:
        deep = max(deep, iiw.highest_threshold - iiw.threshold_slope * max(load_ratio, 0))
    critical = crack.toughness * units.intensity * (1 - (load_ratio or 0)) if crack.toughness else math.inf
    return GrowthLaw(tuple(stages), shallow, deep, critical)


def doubts(crack: Crack, material: str) -> list[Remark]:
    """A warning for each constant that looks as if it belongs to another unit system."""
    iiw, units, found = RECOMMENDED[material], UNIT_SYSTEMS[crack.paris_units], []
    if crack.paris_c:
        ratios = {
            name: crack.paris_c
            * system.factor(crack.paris_m)
            * _TYPICAL_K ** (crack.paris_m - 3)
            / iiw.paris_c
            for name, system in UNIT_SYSTEMS.items()
        }
        if not _within(ratios[crack.paris_units], _PLAUSIBLE_RATES):
            fitting = [f'"{name}"' for name, ratio in ratios.items() if _within(ratio, _PLAUSIBLE_RATES)]
            found.append(
                f"crack.paris_c = {crack.paris_c:g} is implausible in units of {units}: it gives "
                f"{ratios[crack.paris_units]:.3g} times the IIW's growth rate for {material}"
                + (f"; it would fit crack.paris_units = {' or '.join(fitting)}" if fitting else "")
            )
    if crack.stage_a_c:
        (c, m), (first_c, first_m) = growth_law(crack, material, None).stages
        log_transition = math.log(c / first_c) / (first_m - m)
        if not 0 <= log_transition - math.log(iiw.lowest_threshold) <= math.log(20):
            found.append(
                f"crack.stage_a_c = {crack.stage_a_c:g} is implausible in units of {units}: the two stages "
                "do not meet between the threshold and 20 times that"
            )
    for key, bounds in (("threshold", _PLAUSIBLE_THRESHOLDS), ("toughness", _PLAUSIBLE_TOUGHNESS)):
        scale = iiw.lowest_threshold / units.intensity
        if (given := getattr(crack, key)) and not _within(given / scale, bounds):
            found.append(
                f"crack.{key} = {given:g} is implausible for {material} in units of {units.intensity_name}, "
                f"which crack.paris_units sets; expect {bounds[0] * scale:.3g} to {bounds[1] * scale:.0f}"
            )
    return [note("implausible_law", text) for text in found]


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]
