"""The published fatigue curves, as data with their sources.

† marks a figure that is not checked against two sources; docs/reference/design-codes.md names the sources.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fallback_solver.arrays import Floats

REFERENCE_CYCLES = 2e6
LOWEST_CYCLES = 1e4  # no curve holds below
REFERENCE_RADIUS = 1.0  # mm: the usual one of a notch stress
LEAST_NOTCH_FACTOR = 1.6  # † notch stress over hot-spot stress, at the 1 mm radius
SHEAR_SLOPE = 5.0
SED_UNIT, STRESS_UNIT = "MJ/m³", "MPa"

_KNEE_CYCLES = 1e7
CONSTANT_KNEE_SLOPE = 22.0
# † A scatter of 1:1.5 in stress between 90 and 10 % survival puts the mean this far above the FAT class.
_MEAN_OVER_FAT = 1.37


@dataclass(frozen=True)
class FatigueCurve:
    """A line in log-log axes through `fat` at 2·10⁶ cycles, and another from its knee on.

    All values are ranges, in `unit`. An infinite `knee_slope` makes the knee a fatigue limit.
    """

    name: str
    source: str
    unit: str
    fat: float  # at 97.7 % survival
    fat_mean: float  # at 50 %
    fat_upper: float  # at 2.3 %
    slope: float
    knee_cycles: float = math.inf
    knee_slope: float = CONSTANT_KNEE_SLOPE
    cutoff_cycles: float = math.inf  # a range that lasts longer does no damage
    radius: float | None = None  # mm: the control radius or reference radius that it belongs to
    min_thickness: float = 0.0  # mm
    environment: str = ""  # in words, unless it is air

    @property
    def full_name(self) -> str:
        return f"{self.name} in {self.environment}" if self.environment else self.name

    @property
    def power(self) -> int:
        """Its values grow with this power of the load."""
        return 2 if self.unit == SED_UNIT else 1

    @cached_property
    def mean(self) -> Self:
        """The curve of 50 % survival."""
        return self.scaled(self.fat_mean / self.fat)

    @property
    def upper(self) -> Self:
        """The curve of 2.3 % survival."""
        return self.scaled(self.fat_upper / self.fat)

    def scaled(self, factor: float) -> Self:
        """The whole band, with every strength multiplied by `factor`."""
        if factor == 1:
            return self
        return replace(
            self, fat=self.fat * factor, fat_mean=self.fat_mean * factor, fat_upper=self.fat_upper * factor
        )

    def for_spectra(self) -> Self:
        """With Haibach's slope beyond the knee: 2m − 1 in stress, which is 5 for m = 3."""
        slope = self.slope * self.power
        return replace(self, knee_slope=max(2 * slope - 1, slope) / self.power)

    def life(self, value: ArrayLike) -> Floats:
        """Cycles to failure under a range; infinite under none."""
        with np.errstate(divide="ignore", over="ignore"):
            cycles = REFERENCE_CYCLES * (self.fat / np.abs(np.asarray(value, float))) ** self.slope
            if math.isfinite(self.knee_cycles):
                beyond = self.knee_cycles * (cycles / self.knee_cycles) ** (self.knee_slope / self.slope)
                cycles = np.where(cycles > self.knee_cycles, beyond, cycles)
        return np.where(cycles > self.cutoff_cycles, math.inf, cycles)

    def single_life(self, value: float) -> float:
        """`life` under one range, for which arrays cost twenty times as much."""
        try:
            cycles: float = REFERENCE_CYCLES * (self.fat / abs(value)) ** self.slope
            if cycles > self.knee_cycles:
                cycles = self.knee_cycles * (cycles / self.knee_cycles) ** (self.knee_slope / self.slope)
        except (ZeroDivisionError, OverflowError):
            return math.inf
        return math.inf if cycles > self.cutoff_cycles else cycles

    def strength(self, cycles: ArrayLike) -> Floats:
        """The range that is endured for so many cycles."""
        cycles = np.minimum(np.asarray(cycles, float), self.cutoff_cycles)
        before = np.minimum(cycles, self.knee_cycles)
        beyond = np.divide(before, cycles, out=np.ones_like(cycles), where=cycles > before)
        return self.fat * (REFERENCE_CYCLES / before) ** (1 / self.slope) * beyond ** (1 / self.knee_slope)

    def single_strength(self, cycles: float) -> float:
        """`strength` for one life."""
        cycles = min(cycles, self.cutoff_cycles)
        before = min(cycles, self.knee_cycles)
        beyond = (before / cycles) ** (1 / self.knee_slope) if cycles > before else 1.0
        return float(self.fat * (REFERENCE_CYCLES / before) ** (1 / self.slope) * beyond)


def stress_curve(
    name: str, fat: float, source: str, radius: float | None = None, min_thickness: float = 0.0
) -> FatigueCurve:
    """The IIW's curve of a FAT class in MPa, for constant amplitude."""
    band = fat, fat * _MEAN_OVER_FAT, fat * _MEAN_OVER_FAT**2
    return FatigueCurve(
        name, source, STRESS_UNIT, *band, 3.0, _KNEE_CYCLES, radius=radius, min_thickness=min_thickness
    )


def load_ratio_factor(load_ratio: ArrayLike) -> Floats:
    """c_w, which scales the SED of a stress-relieved joint, for −1 ≤ R < 1."""
    ratio = np.asarray(load_ratio, float)
    return (1 - ratio * np.abs(ratio)) / (1 - ratio) ** 2


_LIVIERI = "Livieri and Lazzarin, Int. J. Fracture 133 (2005) †"
_FRICKE = "IIW guideline for notch stress analysis (Fricke, 2008)"
_HOBBACHER = "IIW recommendations (Hobbacher, 2008)"
_HALF_BAND = math.sqrt(3.2)  # of aluminium, whose upper limit is 3.2 times its lower
# A band has no knee unless the study gives it one; SED goes with the square of stress.
_SED_KNEE_SLOPE = CONSTANT_KNEE_SLOPE / 2

# Each by material.name.
SED_BANDS = {
    "steel": FatigueCurve(
        "steel SED band",
        _LIVIERI,
        SED_UNIT,
        0.058,
        0.105,
        0.192,
        1.5,
        knee_slope=_SED_KNEE_SLOPE,
        radius=0.28,
        min_thickness=6.0,
    ),
    "aluminium": FatigueCurve(
        "aluminium SED band",
        _LIVIERI,
        SED_UNIT,
        0.103 / _HALF_BAND,
        0.103,
        0.103 * _HALF_BAND,
        2.0,
        knee_slope=_SED_KNEE_SLOPE,
        radius=0.12,
    ),
}
NOTCH_CURVES = {
    "steel": stress_curve("steel notch stress curve", 225.0, _FRICKE, 1.0, 5.0),
    "aluminium": stress_curve("aluminium notch stress curve", 71.0, _FRICKE, 1.0, 5.0),
}
THIN_SHEET_CURVES = {
    "steel": stress_curve("steel thin-sheet notch stress curve", 630.0, f"{_FRICKE} †", 0.05),
    "aluminium": stress_curve("aluminium thin-sheet notch stress curve", 180.0, _FRICKE, 0.05),
}
# † FAT classes of the notch shear stress, by material and reference radius in mm.
NOTCH_SHEAR = {"steel": {1.0: 160.0, 0.05: 240.0}, "aluminium": {1.0: 63.0, 0.05: 90.0}}
HOT_SPOT_CURVES = {
    "steel": stress_curve("steel hot-spot curve", 100.0, _HOBBACHER),
    "aluminium": stress_curve("aluminium hot-spot curve", 40.0, f"{_HOBBACHER} †"),
}
PLATE_CURVES = {
    "steel": replace(stress_curve("parent metal", 160.0, _HOBBACHER), slope=5.0),
    "aluminium": replace(stress_curve("parent metal", 71.0, _HOBBACHER), slope=5.0),
}
FILLET_HOT_SPOT_CURVES = {
    "steel": stress_curve("steel hot-spot curve of load-carrying fillets", 90.0, _HOBBACHER),
    "aluminium": stress_curve("aluminium hot-spot curve of load-carrying fillets", 36.0, f"{_HOBBACHER} †"),
}
