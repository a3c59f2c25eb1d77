"""Whether the scan of a butt weld reaches both plates.

A piece of a low bead is as straight as a plate. Taken for one, it bends the joint by a false misalignment.
"""

import cmath
import math

import numpy as np

from fallback_solver.geometry import cross
from pymapdl_sed.errors import InputError
from pymapdl_sed.scans.plates import depths, wedges
from pymapdl_sed.scans.polylines import Line, fit_line, running_mean
from pymapdl_sed.scans.sides import COARSE, EVENED, FLUSH, HOW_TO_MIRROR, SHORT_PLATE, Side

_IN_LINE = math.radians(0.3)
_CURVED, _ARCHED = math.radians(0.5), math.radians(2)  # between the halves of a short end, and of a long one
_NEXT_TO = 0.3  # mm
_SURE_KINK = math.radians(3)  # the most that a short end is trusted with
_LOWEST_ATTACHMENT = 1.0  # mm, with its weld
_BEAD_REACHES = (3.0, 6.0, 12.0, 24.0)  # mm to either side: a bead stands above one of these chords
_EVEN = 0.01  # of the thickness


def check_whole(sides: list[Side], together: list[Side]) -> None:
    """Raises InputError if an end of a side may lie on the weld.

    `sides` may be in any axes; `together` are the same ones levelled, if they share their axes.
    """
    for side in sides:
        if _ends_in_weld(side):
            found = "has too little straight plate beside its weld"
        elif _is_in_line(side) or (together and _has_even_plates(*together)):
            continue
        elif side.rises[0] * side.rises[1] <= 0:
            found = "is out of line, and does not show a toe on each plate"
        elif _is_hollow(side):
            found = "is out of line, and shows only a hollow between its ends"
        elif any(_may_be_weld(side, way) for way in (-1, 1)):
            found = "is out of line, and has too little straight plate beside a toe"
        else:
            continue
        raise InputError(
            f"the {side.name} side, with its ends at {side.end_places}, {found}, so it may stop on the weld; "
            f'{HOW_TO_MIRROR}; if both ends are plates, give joint.extent = "whole"'
        )


def check_attachment(sides: list[Side]) -> None:
    """Raises InputError if levelled sides whose ends are in line show no attachment between them.

    One leg of a fillet with a piece of its flank looks like that.
    """
    if all(min(side.rises) < _LOWEST_ATTACHMENT or _ends_in_weld(side) for side in sides):
        raise InputError(
            f"no attachment stands between the ends at {sides[0].end_places}; the scan of a tee must reach "
            "past the weld on both plates, or on the plate and the attachment"
        )


def _ends_in_weld(side: Side) -> bool:
    """Whether the weld lies on a stretch that was taken as straight plate."""
    if side.weld is None:
        return False
    before, behind = side.weld * COARSE, (len(side.coarse) - side.weld) * COARSE
    return before < side.straight_length(-1) + _NEXT_TO or behind < side.straight_length(1) + _NEXT_TO


def _is_hollow(side: Side) -> bool:
    """Whether it is one rounded toe between a plate and a flank. That too stands above both their lines."""
    if side.weld is None:
        return False
    up = math.copysign(1, side.rises[0])
    if up * cmath.phase(side.ends[1].direction / side.ends[0].direction) < _SURE_KINK:
        return False
    for count in (round(reach / COARSE) for reach in _BEAD_REACHES):
        near = side.coarse[max(side.weld - count, 0) : side.weld + count + 1]
        chord = Line(near[0], (near[-1] - near[0]) / abs(near[-1] - near[0]))
        if running_mean(up * chord.height(near), EVENED).max() > FLUSH:
            return False
    return True


def _is_in_line(side: Side) -> bool:
    first, last = side.ends
    offset = max(abs(cross(line.direction, last.point - first.point)) for line in side.ends)
    return _angle(first, last) < _IN_LINE and offset < 2 * FLUSH


def _has_even_plates(top: Side, bottom: Side) -> bool:
    """Whether both ends are plates of one thickness, which no bead could feign."""
    left, right = depths(top, bottom)
    return max(wedges(top, bottom)) < _IN_LINE and math.isclose(left, right, rel_tol=_EVEN, abs_tol=FLUSH)


def _may_be_weld(side: Side, way: int) -> bool:
    """Whether the right end (`way` = +1) or the left could be a toe's rounding, or the top of a low pass."""
    length = side.straight_length(way)
    is_short = length < SHORT_PLATE
    if is_short and _angle(*side.ends) > _SURE_KINK:
        return True
    count = max(round(length / COARSE / 2), 2)
    outer, inner = side.coarse[::-way][:count], side.coarse[::-way][count : 2 * count]
    noise = np.std(np.diff(fit_line(outer).height(outer))) / math.sqrt(2)
    scatter = noise / (count * COARSE) * math.sqrt(24 / count)  # of the angle between two such lines
    return _angle(fit_line(outer), fit_line(inner)) > (_CURVED if is_short else _ARCHED) + 4 * scatter


def _angle(first: Line, second: Line) -> float:
    return abs(cmath.phase(first.direction / second.direction))
