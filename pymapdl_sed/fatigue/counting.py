"""Rainflow counting (ASTM E1049, 5.4.4) that keeps where each cycle starts and ends."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fallback_solver.arrays import Floats

Residue = Literal["half", "repeat"]
Indices = NDArray[np.intp]

_FEW_POINTS = 1000
_LEAST_PROGRESS = 0.02  # of the points in one pass


class Rainflow(NamedTuple):
    """The two samples that bound each cycle, and its count: 1, or 0.5 in the residue."""

    starts: Indices
    ends: Indices
    counts: Floats


def count_cycles(signal: Floats, residue: Residue) -> Rainflow:
    """`half` counts what stays open as half cycles; `repeat` closes it, as in a history that recurs."""
    import rainflow

    order = np.arange(len(signal))
    if residue == "repeat":
        highest = int(np.argmax(signal))
        order = np.concatenate([order[highest:], order[: highest + 1]])
    points, starts, ends = _without_inner_cycles(signal, order[_reversals(signal[order])])
    # Rows of range, mean, count, start and end.
    rest = np.array(list(rainflow.extract_cycles(signal[points].tolist()))).reshape(-1, 5)
    return Rainflow(
        np.concatenate([*starts, points[rest[:, 3].astype(int)]]),
        np.concatenate([*ends, points[rest[:, 4].astype(int)]]),
        np.concatenate([np.ones(sum(map(len, starts))), rest[:, 2]]),
    )


def _reversals(signal: Floats) -> Indices:
    """The peaks and valleys, with both end points; none if the signal is constant."""
    steps = np.diff(signal)
    moves = np.flatnonzero(steps)
    if not len(moves):
        return moves
    turns = moves[1:][np.diff(steps[moves] > 0)]
    return np.concatenate([[0], turns, [len(signal) - 1]])


def _without_inner_cycles(signal: Floats, points: Indices) -> tuple[Indices, list[Indices], list[Indices]]:
    """Take out each range that lies within both neighbours: a full cycle, whatever else happens.

    The library loops in Python, so on a long record it is given only what these passes leave.
    """
    starts, ends = [], []
    while len(points) > _FEW_POINTS:
        ranges = np.abs(np.diff(signal[points]))
        inner = 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        if len(inner) < _LEAST_PROGRESS * len(points):
            break
        starts.append(points[inner])
        ends.append(points[inner + 1])
        points = np.delete(points, np.concatenate([inner, inner + 1]))
    return points, starts, ends
