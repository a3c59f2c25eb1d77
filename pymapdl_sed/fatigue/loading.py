"""The cycles of a set of unit loads. On a plane joint those are 1 MPa of membrane and of bending stress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.fatigue.counting import Residue, count_cycles
from pymapdl_sed.remarks import Remark

_IN_PROPORTION = 1e-9


@dataclass(frozen=True, eq=False)
class Cycles:
    """Counted cycles, or the blocks of a spectrum.

    Opposite signs mean that two loads act against each other.
    """

    ranges: Floats  # (cycle, unit load)
    counts: Floats
    means: Floats | None = None  # as the ranges, if they are known

    @property
    def has_means(self) -> bool:
        return self.means is not None

    def counted(self, mix: Floats) -> "Cycles":
        """They are the same at every place."""
        return self

    def largest(self, mix: Floats) -> float:
        """The largest range of a stress that has these values under the unit loads."""
        return float(np.abs(self.ranges @ mix).max(initial=0.0))

    @cached_property
    def sizes(self) -> Floats:
        """The largest range of each unit load."""
        return np.abs(self.ranges).max(axis=0, initial=0.0)

    @cached_property
    def proportional(self) -> Floats | None:
        """The largest cycle, if every other one is a multiple of it."""
        return self.ranges[0] if len(self.ranges) == 1 else _largest_if_in_line(self.ranges)

    def changed(self, change: Callable[["Cycles"], "Cycles"]) -> "Cycles":
        return change(self)

    def times(self, load: Sequence[float]) -> "Cycles":
        """These cycles of one load, as factors on several."""
        means = None if self.means is None else self.means[:, :1] * load
        return replace(self, ranges=self.ranges[:, :1] * load, means=means)


@dataclass(frozen=True, eq=False)
class History:
    """Loads that vary independently, so that each place has a signal of its own to count."""

    samples: Floats  # (sample, unit load)
    residue: Residue
    change: Callable[[Cycles], Cycles] | None = None  # of the cycles, once they are counted

    proportional = None
    has_means = True

    def counted(self, mix: Floats) -> Cycles:
        """The cycles of a stress that has these values under the unit loads."""
        starts, ends, counts = count_cycles(self.samples @ mix, self.residue)
        first, last = self.samples.take(starts, axis=0), self.samples.take(ends, axis=0)
        cycles = Cycles(last - first, counts, (first + last) / 2)
        return self.change(cycles) if self.change else cycles

    def changed(self, change: Callable[[Cycles], Cycles]) -> "History":
        return replace(self, change=change)

    def largest(self, mix: Floats) -> float:
        return float(np.ptp(self.samples @ mix))

    @cached_property
    def sizes(self) -> Floats:
        return np.ptp(self.samples, axis=0)


Loading: TypeAlias = Cycles | History


class Rival(NamedTuple):
    """Another plausible reading of a file. A row that fails under it gets the veto."""

    loading: Loading
    veto: Remark


def constant_amplitude(load: Sequence[float]) -> Cycles:
    return Cycles(np.array([load], float), np.ones(1))


def from_blocks(ranges: Floats, counts: Floats, means: Floats | None = None) -> Cycles:
    """Without the blocks that have no cycles."""
    occurs = counts > 0
    return Cycles(ranges[occurs], counts[occurs], None if means is None else means[occurs])


def from_history(samples: Floats, residue: Residue) -> Loading:
    """Loads that move in proportion are counted here, once for every place of every case."""
    history = History(samples, residue)
    line = _largest_if_in_line(samples - samples[0])
    return history if line is None else history.counted(line / (np.abs(line).max() or 1.0))


def _largest_if_in_line(rows: Floats) -> Floats | None:
    """Its first load that is not 0 is made positive."""
    if not rows.any():
        return np.zeros(rows.shape[1])
    squares = np.einsum("ij,ij->i", rows, rows)
    longest = rows[np.argmax(squares)]
    beside = rows - np.outer(rows @ longest / squares.max(), longest)
    if np.abs(beside).max() > _IN_PROPORTION * np.sqrt(squares.max()):
        return None
    return longest * np.sign(longest[np.flatnonzero(longest)[0]])
