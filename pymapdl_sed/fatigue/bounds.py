"""Lives that a joint cannot exceed, whatever a method reads at its notch."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.fatigue.curves import FatigueCurve, load_ratio_factor
from pymapdl_sed.fatigue.life import Life, sed_factor
from pymapdl_sed.fatigue.loading import Cycles
from pymapdl_sed.fatigue.place import Ranges, Stress
from pymapdl_sed.fatigue.verdict import FAIL, PASS
from pymapdl_sed.remarks import Remark, note, safe_side
from pymapdl_sed.study.fatigue import Fatigue
from pymapdl_sed.study.schema import Study

YIELD_RANGE = 1.5  # the largest nominal range, in yield strengths

_SAME = 1e-9  # relative
_HIGHEST_RATIO = 0.99  # c_w has no bound as a range vanishes beside its mean


@dataclass(frozen=True)
class Bound:
    name: str  # for the column `bound`
    rule: str  # in words
    life: Life
    curve: FatigueCurve | None = None  # unless it is the method's own
    key: str = ""  # that settles it, if it rests on an assumption
    lowers_strength: bool = True  # even where it does not shorten the life


def bounded(found: Life, bounds: Iterable[Bound]) -> tuple[Life, list[Remark]]:
    """The shortest life and the highest utilisation, and a remark for each bound that gives one of them."""
    result, remarks = found, []
    bounds = [bound for bound in bounds if bound.lowers_strength or _is_shorter(bound.life, found)]
    shortest = min(bounds, key=lambda bound: bound.life.cycles, default=None)
    if shortest and _is_shorter(shortest.life, found):
        limit = shortest.life
        result = replace(
            found,
            cycles=limit.cycles,
            cycles_mean=min(found.cycles_mean, limit.cycles_mean),
            damage=limit.damage,
            repeats=limit.repeats,
            verdict=limit.verdict,
            bound=shortest.name,
            summed=limit.summed,
            magnification=limit.magnification,
            interaction=limit.interaction,
        )
        alone = f"{found.cycles:.3g} cycles" if math.isfinite(found.cycles) else "no limit"
        text = f"the life is bounded by {shortest.rule}, where the method alone gives {alone}"
        turns = shortest.key and found.verdict != limit.verdict
        advice = f"; give {shortest.key}" if turns else ""
        remarks.append((safe_side if turns else note)(shortest.name, text + advice, shortest.key))
    highest = max(bounds, key=lambda bound: bound.life.utilisation or 0.0, default=None)
    if highest and _is_higher(highest.life, result):
        if highest.name != result.bound:
            remarks.append(note(highest.name, f"the strength is bounded by {highest.rule}"))
        result = replace(result, utilisation=highest.life.utilisation, bound=result.bound or highest.name)
    return result, remarks


def yielding(study: Study, largest: float, share: float = 1.0) -> list[Bound]:
    """For the largest nominal range: beyond it the curves give no life.

    `share` is that of a shear strength.
    """
    if not study.material.yield_strength:
        return []
    limit = YIELD_RANGE * share * study.material.yield_strength
    rule = (
        f"yield (a nominal range of {largest:.4g} MPa against {YIELD_RANGE * share:.3g} times the yield "
        "strength)"
    )
    if largest <= limit:
        return [Bound("yield", rule, Life(largest, math.inf, math.inf, largest / limit, 0.0, None, PASS))]
    repeats = 0.0 if study.fatigue.variable_amplitude else None
    return [Bound("yield", rule, Life(largest, 0.0, 0.0, largest / limit, math.inf, repeats, FAIL))]


def load_ratios(cycles: Cycles, face: Stress) -> Floats:
    """The nominal σ_min/σ_max of each cycle. One in compression counts as −1."""
    assert cycles.means is not None
    amplitude = np.abs(cycles.ranges @ face.points.T).max(axis=1) / 2
    mean = (cycles.means @ face.points.T).max(axis=1)
    ratios = np.divide(mean - amplitude, mean + amplitude, out=-np.ones_like(mean), where=mean > 0)
    return np.minimum(ratios, _HIGHEST_RATIO)


def at_own_means(fatigue: Fatigue, curve: FatigueCurve, seds: Ranges, face: Stress) -> tuple[Ranges, str]:
    """The SED of a stress-relieved joint with each cycle at its own load ratio, and that rule in words."""
    assert seds.cycles.means is not None
    ratios = load_ratios(seds.cycles, face)
    factors = np.where(np.isnan(seds.cycles.means[:, 0]), sed_factor(fatigue), load_ratio_factor(ratios))
    weighted = seds.values * factors
    worst = ratios[np.argmax(seds.cycles.counts * weighted**curve.slope)] if len(ratios) else 0.0
    rule = (
        f"the file's own mean stress (its most damaging cycle has a load ratio of {worst:.2g}, "
        f"not load_ratio = {fatigue.load_ratio:g})"
    )
    return seds._replace(values=weighted), rule


def _is_shorter(bound: Life, found: Life) -> bool:
    return bound.cycles < found.cycles * (1 - _SAME)


def _is_higher(bound: Life, found: Life) -> bool:
    if found.utilisation is None:  # the design life is too short for a strength, but yield needs none
        return bound.utilisation is not None and bound.verdict == FAIL
    return (bound.utilisation or 0.0) > found.utilisation * (1 + _SAME)
