"""Root finding, since importing scipy.optimize takes longer than solving twenty cases."""

import math
from collections.abc import Callable

_HALVINGS = 52


def bisect(function: Callable[[float], float], below: float, above: float) -> float:
    """The root between a point where `function` is negative and one where it is positive."""
    for _ in range(_HALVINGS):
        middle = (below + above) / 2
        below, above = (middle, above) if function(middle) < 0 else (below, middle)
    return (below + above) / 2


def false_position(
    function: Callable[[float], float], one: float, other: float, within: float = 0.0
) -> float:
    """The root of a smooth function between two points of opposite sign, in a few steps (Illinois)."""
    at_one, at_other = function(one), function(other)
    for _ in range(_HALVINGS):
        if not at_other or at_other == at_one or abs(other - one) <= max(within, 4 * math.ulp(other)):
            break
        between = (one * at_other - other * at_one) / (at_other - at_one)
        at_between = function(between)
        one, at_one = (other, at_other) if (at_between < 0) != (at_other < 0) else (one, at_one / 2)
        other, at_other = between, at_between
    return other
