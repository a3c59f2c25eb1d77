"""The codes' rules for normal stress and shear that act together. All are †."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.life import Life, verdict_of
from pymapdl_sed.fatigue.miner import MinerSum, overload
from pymapdl_sed.theory.roots import false_position

OUT_OF_PHASE = 0.5  # the IIW's limit on its sum for stresses that are not proportional

_IN_PHASE = 0.999  # the least correlation of proportional stresses, as a file rounds them
_WIDEST, _SETTLED = 30.0, 1e-10  # in the logarithm of the life


class Part(NamedTuple):
    """One of the two stresses, on its own."""

    life: Life
    mean_curve: FatigueCurve

    @property
    def passes(self) -> tuple[float, float]:
        """To failure, on the design curve and on the mean one."""
        count = self.life.cycles_in_a_pass
        return self.life.cycles / count, self.life.cycles_mean / count


def are_proportional(normal: Life, shear: Life) -> bool:
    """Whether the two stresses keep one ratio, over the cycles of either."""
    ranges = [life.summed[0][1] for life in (normal, shear)]
    steps = np.vstack([each.cycles.ranges for each in ranges])
    first, second = (steps @ each.mix for each in ranges)
    return bool(abs(first @ second) >= _IN_PHASE * np.linalg.norm(first) * np.linalg.norm(second))


def summed_damages(normal: Part, shear: Part, miner_limit: float) -> Life:
    """Eurocode 3's eq. 8.3: the two damages add."""
    rates = [1 / own + 1 / other for own, other in zip(normal.passes, shear.passes, strict=True)]
    design, mean = (1 / rate if rate else math.inf for rate in rates)
    found = _combined(normal.life, shear.life, design, mean, miner_limit)
    if normal.life.utilisation is None:
        return replace(found, interaction=found.damage)
    passes = (normal.life.design_cycles or 0.0) / normal.life.cycles_in_a_pass / miner_limit
    sums = [MinerSum(curve, ranges.values, ranges.cycles.counts) for curve, ranges in found.summed]
    larger = max(normal.life.utilisation, shear.life.utilisation or 0.0)
    flattest = min(min(curve.slope, curve.knee_slope) for curve, _ in found.summed)
    utilisation = overload(sums, passes, (larger, larger * 2 ** (1 / flattest)))
    return replace(found, utilisation=utilisation, interaction=found.damage)


def summed_squares(normal: Part, shear: Part, miner_limit: float, limit: float) -> Life:
    """The IIW's ellipse: the squares of each equivalent range over its strength add up to at most `limit`."""
    parts = normal, shear
    counts = [part.life.cycles_in_a_pass / miner_limit for part in parts]
    design_curves = [part.life.summed[0][0] for part in parts]

    def squares(curves: Sequence[FatigueCurve], own_passes: Sequence[float], passes: float) -> float:
        strengths = [
            (curve.single_strength(own * count), curve.single_strength(passes * count))
            for curve, own, count in zip(curves, own_passes, counts, strict=True)
        ]
        return float(sum((applied / endured) ** 2 for applied, endured in strengths))

    def passes_to_failure(curves: Sequence[FatigueCurve], own_passes: Sequence[float]) -> float:
        shortest = math.log(min(own_passes))
        if not math.isfinite(shortest):
            return math.inf

        def excess(log_passes: float) -> float:
            return math.log(squares(curves, own_passes, math.exp(log_passes)) / limit)

        return math.exp(false_position(excess, shortest - _WIDEST, shortest, _SETTLED))

    own_design, own_mean = zip(normal.passes, shear.passes, strict=True)
    design = passes_to_failure(design_curves, own_design)
    mean = passes_to_failure([part.mean_curve for part in parts], own_mean)
    total = squares(
        design_curves, own_design, (normal.life.design_cycles or 0.0) / normal.life.cycles_in_a_pass
    )
    utilisation = None if normal.life.utilisation is None else math.sqrt(total / limit)
    return replace(
        _combined(normal.life, shear.life, design, mean, miner_limit),
        utilisation=utilisation,
        interaction=total,
    )


def _combined(normal: Life, shear: Life, passes: float, mean_passes: float, miner_limit: float) -> Life:
    count, wanted = normal.cycles_in_a_pass, normal.design_cycles or 0.0
    return replace(
        normal,
        cycles=passes * count,
        cycles_mean=mean_passes * count,
        damage=miner_limit * wanted / (passes * count),
        repeats=None if normal.repeats is None else passes,
        verdict=verdict_of(passes * count, wanted),
        bound="interaction",
        shear=shear.value,
        summed=normal.summed + shear.summed,
    )
