"""A Weibull distribution of ranges, as the blocks of a fine spectrum."""

import math

import numpy as np

from pymapdl_sed.fatigue.loading import Cycles
from pymapdl_sed.study.service import Weibull

_STEP = 0.005  # of the logarithm of the range
_SMALLEST = 1e-4  # of the largest range
_TAIL = 40.0  # ranges count until they are e⁴⁰ times rarer than the largest


def weibull_factors(weibull: Weibull) -> Cycles:
    """As multiples of the range that is exceeded once. The whole tail counts, as in the closed form."""
    rarity = math.log(weibull.total_cycles)
    highest = math.log((rarity + _TAIL) / rarity) / weibull.shape
    steps = np.arange(round(math.log(_SMALLEST) / _STEP), math.ceil(highest / _STEP))
    upper_edges = np.exp((steps + 0.5) * _STEP)
    exceeding = np.concatenate([[1.0], np.exp(-rarity * upper_edges**weibull.shape)])
    counts = -np.diff(exceeding) * weibull.total_cycles
    occurs = counts > 0
    steps = steps[occurs]
    return Cycles(np.exp(steps * _STEP)[:, None], counts[occurs], tail=np.flatnonzero(steps > 0))


def largest_range(weibull: Weibull) -> float | None:
    """In MPa; None if that is the study's `[load]`."""
    if weibull.scale:
        return float(weibull.scale * math.log(weibull.total_cycles) ** (1 / weibull.shape))
    return weibull.largest_range
