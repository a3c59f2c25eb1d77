"""One scanned side: its chain of points, the plates at its ends, and the weld between them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fallback_solver.arrays import Floats, Points
from fallback_solver.geometry import dot
from pymapdl_sed.errors import InputError
from pymapdl_sed.scans.cleaning import find_spikes
from pymapdl_sed.scans.ordering import in_order
from pymapdl_sed.scans.polylines import Line, fit_line, resampled, running_mean

COARSE = 0.05  # mm: the step at which plates and bead are sought
EVENED = round(0.3 / COARSE)  # points, over which heights are averaged
END_LENGTH = 15.0  # mm: the most of each end that is taken as a straight line
FLUSH = 0.05  # mm: a weld that stands out less has no toes
SHORT_PLATE = 7.0  # mm: a shorter piece of a bead may be as flat as a plate
WAVY = 0.12  # mm: the most that any point of a plate lies off its line
MAX_POINTS = 1_000_000
HOW_TO_MIRROR = 'if a butt weld is scanned only in part, joint.extent = "half" or "past_crown" mirrors it'

_SIZES = (4.0, 2000.0)  # mm
_END_LENGTHS = (END_LENGTH, 11.0, 8.0, 6.0, 4.0, 3.0)
_STRAIGHT = 0.04  # mm, for nine points in ten
_SPATTER = round(1.5 / COARSE)  # points: what is narrower is no bead
_LEAST_TURN = 0.03  # radians
_AROUND_WELD = 60.0  # mm


@dataclass(frozen=True)
class Frame:
    """Axes within the file's own."""

    origin: complex = 0j
    along: complex = 1 + 0j
    flipped: bool = False

    def from_file(self, points: Points) -> Points:
        local = (points - self.origin) / self.along
        return local.conjugate() if self.flipped else local

    def to_file(self, point: complex) -> complex:
        return self.origin + self.along * (point.conjugate() if self.flipped else point)

    def moved(self, origin: complex = 0j, along: complex = 1 + 0j, flip: bool = False) -> "Frame":
        """Axes that are given within these."""
        return Frame(self.to_file(origin), self.to_file(along) - self.origin, self.flipped != flip)


@dataclass(frozen=True)
class Side:
    """Once levelled, each side lies as a top one does: left to right, with the material below it."""

    name: str
    chain: Points  # in order, without spikes
    spikes: Points
    frame: Frame = Frame()
    scanned: bool = True  # and not made up from the other side
    plain: bool = False  # made up as flat, so that a step between its plates is no toe
    mirror: Line | None = None  # from the weld's middle along the one scanned plate, in the file's axes

    def moved(self, origin: complex = 0j, along: complex = 1 + 0j, flip: bool = False) -> "Side":
        """In axes that are given within its present ones, and running along them."""
        step = Frame(origin, along, flip)
        chain = step.from_file(self.chain)
        chain = chain if chain[0].real < chain[-1].real else chain[::-1]
        frame = self.frame.moved(origin, along, flip)
        return replace(self, chain=chain, spikes=step.from_file(self.spikes), frame=frame)

    @cached_property
    def coarse(self) -> Points:
        return resampled(self.chain, COARSE)

    @cached_property
    def ends(self) -> tuple[Line, Line]:
        """The straight lines at its first and its last end, both pointing the way it runs."""
        return self._end_lines(self.coarse)

    @cached_property
    def plates(self) -> tuple[Line, Line]:
        """The lines against which the weld is measured: `ends`, or nearer ones, since a long plate warps."""
        around = self.coarse[self._around]
        return self.ends if len(around) == len(self.coarse) else self._end_lines(around)

    def straight_length(self, way: int) -> float:
        """Of the right end (`way` = +1) or the left, as far as its line is fitted, in mm."""
        end = self.coarse[-1 if way > 0 else 0]
        return 2 * abs(complex(end) - self.ends[way > 0].point)

    @cached_property
    def weld(self) -> int | None:
        """The point of `coarse` that is farthest from both plates, or None if the side is flush."""
        if self.plain or self._turns.max(initial=0) < _LEAST_TURN:
            return None
        left, right = (np.abs(line.height(self.coarse[self._around])) for line in self.plates)
        apart = np.minimum(left, right)
        middle = int(running_mean(apart, _SPATTER).argmax())
        near = slice(max(middle - _SPATTER // 2, 0), middle + _SPATTER // 2 + 1)
        evened = running_mean(apart, 5)[near]
        return None if evened.max() < FLUSH else self._around.start + near.start + int(evened.argmax())

    @property
    def rises(self) -> list[float]:
        """How far the weld stands above the first and the last plate, in mm."""
        if self.weld is None:
            return [0.0, 0.0]
        return [float(line.height(self.coarse)[self.weld]) for line in self.plates]

    @cached_property
    def feet(self) -> tuple[complex | None, complex | None]:
        """Where the bead comes down to each plate for good; None where it does not stand above that."""
        feet: list[complex | None] = []
        for line, rise, way in zip(self.plates, self.rises, (-1, 1), strict=True):
            outwards = self.coarse[self.weld :: way]
            high = line.height(outwards) > np.clip(0.15 * rise, FLUSH / 2, 0.3)
            # A valley between two passes may reach as low as the plate, but not for long.
            high_ahead = np.convolve(high, np.ones(_SPATTER))[_SPATTER - 1 :]
            feet.append(complex(outwards[high_ahead.argmin()]) if rise > FLUSH else None)
        return feet[0], feet[1]

    @property
    def middle(self) -> complex:
        """Of the weld."""
        left, right = self.feet
        if left is not None and right is not None:
            return (left + right) / 2
        return complex(self.coarse[len(self.coarse) // 2 if self.weld is None else self.weld])

    def as_scanned(self, points: Points) -> Points:
        """Without those that are a mirror image."""
        if self.mirror is None:
            return points
        return points[self.mirror.local(np.array([*map(self.frame.to_file, points)], complex)).real >= 0]

    def in_file(self, point: complex) -> complex:
        """For a point of a mirror image, the one that was scanned."""
        there = self.frame.to_file(point)
        if self.mirror and dot(there - self.mirror.point, self.mirror.direction) < 0:
            return complex(self.mirror.reflected(np.array(there)))
        return there

    def place(self, point: complex) -> str:
        """In words, as the file has it."""
        there = self.in_file(point)
        return f"x = {there.real:.2f}, z = {there.imag:.2f} mm"

    @property
    def end_places(self) -> str:
        return " and ".join(self.place(complex(end)) for end in self.chain[[0, -1]])

    @cached_property
    def _turns(self) -> Floats:
        """Between the chords that meet at each point, in radians; a warp makes next to none."""
        even = running_mean(self.coarse.real, 9) + 1j * running_mean(self.coarse.imag, 9)
        chords = even[_SPATTER:] - even[:-_SPATTER]
        return np.pad(np.abs(np.angle(chords[_SPATTER:] / chords[:-_SPATTER])), _SPATTER)

    @cached_property
    def _around(self) -> slice:
        """The points of `coarse` within _AROUND_WELD of where it turns most, along the plate."""
        reach = round(_AROUND_WELD / COARSE)
        if len(self.coarse) <= 3 * reach:
            return slice(0, None)
        busiest = int(running_mean(self._turns, 10 * _SPATTER).argmax())
        # Counted along the surface, they could end on a tall attachment.
        chord = self.coarse[-1] - self.coarse[0]
        along = ((self.coarse - self.coarse[busiest]) * chord.conjugate()).real
        near = np.flatnonzero(np.abs(along) <= _AROUND_WELD * abs(chord))
        return slice(int(near[0]), int(near[-1]) + 1)

    def _end_lines(self, points: Points) -> tuple[Line, Line]:
        first, last = self._end_line(points), self._end_line(points[::-1])
        return first, Line(last.point, -last.direction)

    def _end_line(self, inwards: Points) -> Line:
        line = straight_end(inwards[: len(inwards) // 3 + 1])
        if line is None:
            raise InputError(
                f"the profile does not end in {_END_LENGTHS[-1]:g} mm of straight plate at "
                f"{self.place(complex(inwards[0]))}; scan farther out, or check the unit and the columns; "
                f"{HOW_TO_MIRROR}"
            )
        return line


def straight_end(inwards: Points) -> Line | None:
    """The line that those points start on, if they start straight. They lie COARSE apart."""
    for length in _END_LENGTHS:
        run = inwards[: round(length / COARSE) + 1]
        line = fit_line(run)
        misses = np.abs(running_mean(line.height(run), 15))
        # A short piece of a wavy plate is straight too, but points the wrong way.
        only_wavy = len(run) * COARSE > SHORT_PLATE and misses.max() < WAVY
        if only_wavy or np.quantile(misses, 0.9) < _STRAIGHT:
            return line
    return None


def straight_reach(line: Line, inwards: Points) -> float:
    """How far those points follow the line, in mm. Spatter does not end the run."""
    off = np.abs(line.height(inwards)) > WAVY
    stays_off = running_mean(off.astype(float), _SPATTER) > 0.5
    return COARSE * float(np.append(stays_off, True).argmax())


def make_side(name: str, points: Points) -> Side:
    """From points in any order, in the file's axes."""
    what = f"the {name} side" if name else "the profile"
    if not 2 <= len(points) <= MAX_POINTS:
        raise InputError(f"{what} has {len(points):,} points, and needs from 2 to {MAX_POINTS:,}")
    size = float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))
    if not _SIZES[0] <= size <= _SIZES[1]:
        raise InputError(
            f"{what} is {size:.4g} mm across, and must be from {_SIZES[0]:g} to {_SIZES[1]:g} mm; "
            "check joint.unit"
        )
    chain = in_order(points)
    spikes = find_spikes(chain)
    side = Side(name, chain[~spikes], chain[spikes])
    if np.abs(np.diff(side.chain)).sum() > 8 * size:
        raise InputError(
            f"the points of {what} do not lie along one line; if the file holds several cuts or both sides, "
            "give it a section or a side column"
        )
    return side
