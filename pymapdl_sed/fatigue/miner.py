"""Miner's sum of some ranges on a curve, for any factor on them."""

import math
from collections.abc import Sequence

from fallback_solver.arrays import Floats
from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES, FatigueCurve
from pymapdl_sed.theory.roots import false_position

_SETTLED = 1e-9  # of the logarithm of a factor on the ranges


class MinerSum:
    """The powers of the ranges are taken once, since a long history is summed for many factors."""

    def __init__(self, curve: FatigueCurve, values: Floats, counts: Floats) -> None:
        self._curve, self._is_single = curve, len(values) == 1
        if self._is_single:
            self._largest, self._count = values.item(), counts.item()
            return
        self._largest = float(values.max())
        self._shares = values / self._largest
        self._above_knee = counts * self._shares**curve.slope
        self._has_tail = math.isfinite(curve.knee_cycles) and math.isfinite(curve.knee_slope)
        self._below_knee = counts * self._shares**curve.knee_slope if self._has_tail else counts

    def damage(self, factor: float = 1.0) -> float:
        """Of one pass."""
        curve, largest = self._curve, factor * self._largest
        if self._is_single:
            return float(self._count / curve.single_life(largest))
        knee, cutoff = curve.single_strength(curve.knee_cycles), curve.single_strength(curve.cutoff_cycles)
        is_above = self._shares >= knee / largest
        damage = float(self._above_knee @ is_above) * (largest / curve.fat) ** curve.slope / REFERENCE_CYCLES
        is_in_tail = ~is_above & (self._shares >= cutoff / largest)
        if self._has_tail and (tail := float(self._below_knee @ is_in_tail)):
            damage += (
                math.exp(math.log(tail) + curve.knee_slope * math.log(largest / knee)) / curve.knee_cycles
            )
        return float(damage)


def overload(sums: Sequence[MinerSum], passes: float, between: tuple[float, float]) -> float:
    """By what all ranges must be divided, so that so many passes do a damage of 1."""

    def excess(log_overload: float) -> float:
        damage = passes * sum(each.damage(math.exp(-log_overload)) for each in sums)
        return math.log(damage) if damage else -1.0

    low, high = map(math.log, between)
    return math.exp(false_position(excess, low - _SETTLED, high + _SETTLED, _SETTLED))
