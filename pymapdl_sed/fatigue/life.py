"""From ranges on a curve to a life and a verdict, by Miner's sum."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.fatigue.curves import LOWEST_CYCLES, REFERENCE_CYCLES, FatigueCurve, load_ratio_factor
from pymapdl_sed.fatigue.place import Ranges
from pymapdl_sed.fatigue.verdict import FAIL, PASS
from pymapdl_sed.study.fatigue import Fatigue

VARIABLE_COLUMNS = ("damage", "repeats", "design_cycles")  # that a table of places gains from a file

_ROUNDING = 1e-12  # a range that is exactly the strength passes
_SETTLED = 1e-8  # of the logarithm of a factor on the ranges


@dataclass(frozen=True)
class Life:
    """The fields are the columns of the same names, but for the last."""

    value: float
    cycles: float
    cycles_mean: float
    utilisation: float | None  # None if the design life is below the curves' range
    damage: float
    repeats: float | None
    verdict: str
    design_cycles: float | None = None
    largest_value: float | None = None  # under variable amplitude
    bound: str | None = None
    magnification: float | None = None  # k_m, if it is above 1
    summed: tuple[FatigueCurve, Ranges] | None = None  # the design curve, and the ranges on it

    @property
    def columns(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "summed"}

    @property
    def passes(self) -> float | None:
        """Of the file, in the design life."""
        return (
            (self.design_cycles or 0.0) / float(self.summed[1].cycles.counts.sum()) if self.summed else None
        )

    @property
    def shares(self) -> list[float]:
        """Of the damage, for each cycle or block; empty if there is none."""
        if self.summed is None:
            return []
        curve, (values, cycles) = self.summed
        damages = cycles.counts / curve.life(values)
        return (damages / damages.sum()).tolist() if damages.any() else []


def life(fatigue: Fatigue, curve: FatigueCurve, ranges: Ranges, magnification: float | None = None) -> Life:
    """`curve` is corrected for thickness. The partial factor is a margin, so it spares the mean life."""
    values, counts = ranges.values, ranges.cycles.counts
    variable, total = fatigue.variable_amplitude, float(counts.sum())
    wanted = design_life(fatigue, total)
    largest = float(values.max(initial=0.0))
    if not largest:
        return Life(0.0, math.inf, math.inf, 0.0, 0.0, math.inf if variable else None, PASS, wanted)
    design = design_curve(fatigue, curve)
    limit = fatigue.miner_limit if variable else 1.0
    endured = _endurance(design, values, counts)
    overload = _overload(design, values, counts, endured, wanted / limit) if wanted >= LOWEST_CYCLES else None
    return Life(
        value=_equivalent(design, endured) if variable and math.isfinite(endured) else largest,
        cycles=limit * endured,
        cycles_mean=limit * _endurance(curve.mean, values, counts),
        utilisation=None if overload is None else overload ** (1 / curve.power),
        damage=wanted / endured,
        repeats=limit * endured / total if variable else None,
        verdict=PASS if limit * endured >= wanted * (1 - _ROUNDING) else FAIL,
        design_cycles=wanted,
        largest_value=largest if variable else None,
        magnification=magnification,
        summed=(design, ranges),
    )


def design_life(fatigue: Fatigue, cycles_in_file: float) -> float:
    """The life that a verdict asks for, in cycles. No part of a file is left out unless the study says so."""
    if fatigue.design_repeats:
        return fatigue.design_repeats * cycles_in_file
    if fatigue.variable_amplitude:
        return max(fatigue.design_cycles or 0.0, cycles_in_file)
    return fatigue.design_cycles or REFERENCE_CYCLES


def design_curve(fatigue: Fatigue, curve: FatigueCurve) -> FatigueCurve:
    """With the partial factor, which is one on stress."""
    return curve.scaled(fatigue.partial_factor**-curve.power)


def design_point(fatigue: Fatigue, design: FatigueCurve, found: Life) -> tuple[float, float]:
    """The design life over Miner's limit, and the range that has this life's utilisation there."""
    limit = fatigue.miner_limit if fatigue.variable_amplitude else 1.0
    cycles = (found.design_cycles or 0.0) / limit
    if not cycles:
        return 0.0, 0.0
    if found.utilisation is None:
        return cycles, _equivalent(design, found.cycles / limit)
    return cycles, _strength(design, cycles) * found.utilisation**design.power


def sed_factor(fatigue: Fatigue) -> float:
    """c_w: 1 as welded, and outside the load ratios for which it is defined."""
    ratio = fatigue.load_ratio
    if fatigue.stress_relieved and ratio is not None and -1 <= ratio < 1:
        return float(load_ratio_factor(ratio))
    return 1.0


def _endurance(curve: FatigueCurve, values: Floats, counts: Floats) -> float:
    """The cycles after which Miner's sum is 1."""
    if len(values) == 1 and counts[0]:
        return curve.single_life(values.item())
    damage = float((counts / curve.life(values)).sum())
    return float(counts.sum()) / damage if damage else math.inf


def _equivalent(curve: FatigueCurve, endured: float) -> float:
    """The constant range of equal damage. Cycles that do none can take it below a cut-off."""
    return float(replace(curve, cutoff_cycles=math.inf).strength(endured))


def _overload(curve: FatigueCurve, values: Floats, counts: Floats, endured: float, wanted: float) -> float:
    """The ranges over those of a like loading that is endured for `wanted` cycles."""
    if len(values) == 1 or values.min() == values.max():
        return float(values[0]) / _strength(curve, wanted)
    largest = float(values.max())
    if math.isinf(curve.knee_cycles):
        return float((wanted / endured) ** (1 / curve.slope))
    # It lies between the answers for the largest cycles alone, and for all cycles as large as those.
    share = counts[values == largest].sum() / counts.sum()
    low, high = np.log(largest / curve.strength([wanted * share, wanted])).tolist()
    # Newton's method on its logarithm. The damage jumps at a cut-off, and there halving takes over.
    guess = (low + high) / 2
    while high - low > _SETTLED:
        step = _newton_step(curve, values * math.exp(-guess), counts, wanted)
        if abs(step) < _SETTLED:
            return math.exp(guess + step)
        low, high = (guess, high) if step > 0 else (low, guess)
        guess = guess + step if low < guess + step < high else (low + high) / 2
    return math.exp(guess)


@lru_cache(maxsize=64)
def _strength(curve: FatigueCurve, cycles: float) -> float:
    return float(curve.strength(cycles))


def _newton_step(curve: FatigueCurve, values: Floats, counts: Floats, wanted: float) -> float:
    """The logarithm of the factor by which the ranges are too large, at the slope that they are on."""
    lives = curve.life(values)
    damages = counts / lives
    if not damages.any():
        return -math.inf
    slope = np.average(np.where(lives > curve.knee_cycles, curve.knee_slope, curve.slope), weights=damages)
    return math.log(wanted * damages.sum() / counts.sum()) / float(slope)
