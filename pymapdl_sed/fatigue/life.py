"""From ranges on a curve to a life and a verdict, by Miner's sum."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fallback_solver.arrays import Floats
from pymapdl_sed.fatigue.curves import LOWEST_CYCLES, REFERENCE_CYCLES, FatigueCurve, load_ratio_factor
from pymapdl_sed.fatigue.loading import Cycles
from pymapdl_sed.fatigue.miner import MinerSum, overload
from pymapdl_sed.fatigue.place import Ranges
from pymapdl_sed.fatigue.verdict import FAIL, PASS
from pymapdl_sed.study.fatigue import Fatigue

_ROUNDING = 1e-12  # a range that is exactly the strength passes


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
    shear: float | None = None  # MPa: the shear range that acts with the value
    interaction: float | None = None  # the code's sum for the two
    summed: tuple[tuple[FatigueCurve, Ranges], ...] = ()  # each design curve, and the ranges on it

    @property
    def columns(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "summed"}

    @property
    def cycles_in_a_pass(self) -> float:
        return float(self.summed[0][1].cycles.counts.sum()) if self.summed else 0.0

    @property
    def damages(self) -> list[tuple[Floats, Cycles]]:
        """In one pass: for each of the sums, that of each cycle or block."""
        return [
            (ranges.cycles.counts / curve.life(ranges.values), ranges.cycles) for curve, ranges in self.summed
        ]


@dataclass(frozen=True)
class DesignLife:
    """As the study gives it, if it does."""

    cycles: float | None = None
    passes: float | None = None  # of the file or the events
    factor: float = 1.0
    passes_per_year: float | None = None

    def in_cycles(self, in_a_pass: float, *, variable: bool) -> float:
        """No part of a file is left out unless the study says so."""
        if self.passes:
            return self.factor * self.passes * in_a_pass
        if variable:
            return self.factor * max(self.cycles or 0.0, in_a_pass)
        return self.factor * (self.cycles or REFERENCE_CYCLES)


def life(
    fatigue: Fatigue,
    asked: DesignLife,
    curve: FatigueCurve,
    ranges: Ranges,
    magnification: float | None = None,
) -> Life:
    """`curve` is corrected for thickness. The partial factor is a margin, so it spares the mean life."""
    values, counts = ranges.values, ranges.cycles.counts
    variable, total = fatigue.variable_amplitude, float(counts.sum())
    wanted = asked.in_cycles(total, variable=variable)
    largest = ranges.cycles.largest_of(values)
    if not largest:
        return Life(0.0, math.inf, math.inf, 0.0, 0.0, math.inf if variable else None, PASS, wanted)
    design = design_curve(fatigue, curve)
    limit = miner_limit(fatigue)
    miner, margin = MinerSum(curve, values, counts), fatigue.partial_factor**curve.power
    endured = _endurance(miner.damage(margin), total)
    excess = margin * _overload(curve, miner, ranges, wanted / limit) if wanted >= LOWEST_CYCLES else None
    return Life(
        value=_equivalent(design, endured) if variable and math.isfinite(endured) else largest,
        cycles=limit * endured,
        cycles_mean=limit * _endurance(miner.damage(curve.fat / curve.fat_mean), total),
        utilisation=None if excess is None else excess ** (1 / curve.power),
        damage=wanted / endured,
        repeats=limit * endured / total if variable else None,
        verdict=verdict_of(limit * endured, wanted),
        design_cycles=wanted,
        largest_value=largest if variable else None,
        magnification=magnification,
        summed=((design, ranges),),
    )


def life_columns(fatigue: Fatigue, rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Those that a table of places gains from a file, and from a rate."""
    counted = ["damage", "repeats", "design_cycles"] if fatigue.variable_amplitude else []
    return counted + where_given(["years"], rows)


def where_given(columns: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Those in which some row has a value."""
    return [name for name in columns if any(row.get(name) is not None for row in rows)]


def miner_limit(fatigue: Fatigue) -> float:
    return fatigue.miner_limit if fatigue.variable_amplitude else 1.0


def verdict_of(cycles: float, design_cycles: float) -> str:
    return PASS if cycles >= design_cycles * (1 - _ROUNDING) else FAIL


def design_curve(fatigue: Fatigue, curve: FatigueCurve) -> FatigueCurve:
    """With the partial factor, which is one on stress."""
    return curve.scaled(fatigue.partial_factor**-curve.power)


def design_point(fatigue: Fatigue, design: FatigueCurve, found: Life) -> tuple[float, float]:
    """The design life over Miner's limit, and the range that has this life's utilisation there."""
    limit = miner_limit(fatigue)
    cycles = (found.design_cycles or 0.0) / limit
    if not cycles:
        return 0.0, 0.0
    if found.utilisation is None:
        return cycles, _equivalent(design, found.cycles / limit)
    return cycles, design.single_strength(cycles) * found.utilisation**design.power


def sed_factor(fatigue: Fatigue) -> float:
    """c_w: 1 as welded, and outside the load ratios for which it is defined."""
    ratio = fatigue.load_ratio
    if fatigue.stress_relieved and ratio is not None and -1 <= ratio < 1:
        return float(load_ratio_factor(ratio))
    return 1.0


def _endurance(damage: float, cycles: float) -> float:
    """The cycles after which Miner's sum is 1, if so many do that damage."""
    return cycles / damage if damage else math.inf


def _equivalent(curve: FatigueCurve, endured: float) -> float:
    """The constant range of equal damage. Cycles that do none can take it below a cut-off."""
    return replace(curve, cutoff_cycles=math.inf).single_strength(endured)


def _overload(curve: FatigueCurve, miner: MinerSum, ranges: Ranges, wanted: float) -> float:
    """The ranges over those of a like loading that is endured for `wanted` cycles."""
    values, counts = ranges.values, ranges.cycles.counts
    if len(values) == 1 or values.min() == values.max():
        return float(values[0]) / curve.single_strength(wanted)
    largest, total = float(values.max()), float(counts.sum())
    # It lies between the answers for the largest cycles alone, and for all cycles as large as those.
    share = float(counts[values == largest].sum()) / total
    low, high = (largest / curve.single_strength(cycles) for cycles in (wanted * share, wanted))
    return overload([miner], wanted / total, (low, high))
