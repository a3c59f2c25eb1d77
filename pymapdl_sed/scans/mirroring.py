"""A whole butt weld from the scan of one plate and a part of the bead."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fallback_solver.arrays import Floats, Points
from fallback_solver.geometry import cross
from pymapdl_sed.errors import InputError
from pymapdl_sed.remarks import Remark, caveat, note
from pymapdl_sed.scans.polylines import Line, resampled, running_mean
from pymapdl_sed.scans.settings import Settings
from pymapdl_sed.scans.sides import COARSE, EVENED, FLUSH, WAVY, Side, straight_end, straight_reach

_LAST_PART = 0.3  # of the scanned bead's width: the stretch on which its last slope is taken
# Of the steepest slope: a crown has less than the first, and a flank more than the second.
_LEVEL, _FLANK = 0.15, 0.5
_CROWN = 0.8  # of the bead's height: the crown lies above it
_FALLEN = 0.02  # mm below the highest point: the scan has surely passed the crown
_BRIDGED = 1.5  # mm: in tilted axes, the other side may stop this far short of the weld's middle


@dataclass(frozen=True)
class _Part:
    """A side, seen from the end that may be its plate."""

    side: Side
    inwards: Points  # from that end
    plate: Line  # points inwards too
    up: int  # +1 if the side faces to the left of that line, else −1

    @cached_property
    def along(self) -> Floats:
        return self.plate.local(self.inwards).real

    @cached_property
    def heights(self) -> Floats:
        return running_mean(self.up * self.plate.height(self.inwards), EVENED)

    @property
    def rise(self) -> float:
        """Of the point that lies farthest off the plate, in mm."""
        return float(self.heights[np.abs(self.heights).argmax()])

    @property
    def reach(self) -> float:
        return straight_reach(self.plate, self.inwards)

    @property
    def width(self) -> float:
        """Of the scanned part of the bead, roughly, in mm."""
        return COARSE * int((self.heights > 0.1 * self.rise).sum())

    @cached_property
    def last_slope(self) -> float:
        """At the far end, as a share of the flank's steepest; positive if the bead still rises there."""
        count = max(round(_LAST_PART * self.width / COARSE), 3 * EVENED)
        last = self.plate.local(self.inwards[-count:])
        parabola = np.polynomial.Polynomial.fit(last.real, self.up * last.imag, 2)
        steepest = (self.heights[2 * EVENED :] - self.heights[: -2 * EVENED]).max() / (2 * EVENED * COARSE)
        return float(math.sin(math.atan(parabola.deriv()(last[-1].real))) / steepest)

    @property
    def crown(self) -> float:
        """The middle of the highest pass, along the plate's line."""
        top = int(self.heights.argmax())
        low = np.append(self.heights < max(self.heights[-1], _CROWN * self.rise), True)
        first, last = top - low[top::-1].argmax() + 1, top + low[top:].argmax() - 1
        return float(self.along[first] + self.along[last]) / 2


def mirrored(sides: list[Side], settings: Settings, *, apart: bool) -> tuple[list[Side], list[Remark]]:
    """The whole sides in the file's axes, and remarks. `apart` says that each has axes of its own."""
    groups = [[side] for side in sides] if apart else [sides]
    whole, remarks = [], []
    for group in groups:
        parts = [part for side in group if (part := _with_bead(side, group, settings))]
        if not parts:
            whole += group  # a flush side in its own axes is its own mirror image
            continue
        part = max(parts, key=lambda part: part.rise)
        middle = _middle(part, settings)
        mirror = Line(part.plate.point + middle * part.plate.direction, -part.plate.direction)
        whole += [_joined_to_its_image(side, mirror) for side in group]
        remarks += _remarks(part, middle, settings)
    if not remarks:
        raise InputError(f"joint.extent = {settings.extent!r} needs a bead, and the scan shows none")
    return whole, remarks


def _with_bead(side: Side, group: list[Side], settings: Settings) -> _Part | None:
    """The side as seen from its plate; None if no bead stands out of it."""
    parts = []
    for inwards in (side.coarse, side.coarse[::-1]):
        if plate := straight_end(inwards[: 2 * len(inwards) // 3]):
            outward = _outward(side, group, plate, settings)
            parts.append(_Part(side, inwards, plate, 1 if cross(plate.direction, outward) > 0 else -1))
    if not parts:
        raise InputError(f"the {side.name} side has no straight plate at either end, {side.end_places}")

    longest = max(parts, key=lambda part: part.reach)
    # Upside down, the crown would pass for the plate, and the plate for a wide bead.
    if longest.rise < -WAVY and len(group) == 1 and not settings.outward:
        raise InputError(
            f"the longer straight end of the {side.name} side lies above the rest, so it is not clear "
            'which end is the plate; give joint.outward = "+z" or "-z", the way that the side faces'
        )
    return max((part for part in parts if part.rise > 2 * FLUSH), key=lambda part: part.reach, default=None)


def _outward(side: Side, group: list[Side], plate: Line, settings: Settings) -> complex:
    """A direction that points out of the material."""
    for other in group:
        if other is not side:
            return plate.point - complex(other.coarse[np.abs(other.coarse - plate.point).argmin()])
    return -1j if settings.faces_down(side.name) else 1j


def _middle(part: _Part, settings: Settings) -> float:
    """Of the weld, along the plate's line."""
    heights, given = part.heights, f"joint.extent = {settings.extent!r}"
    end = f"the {part.side.name} side ends at {part.side.place(complex(part.inwards[-1]))}"
    if settings.extent == "past_crown" and heights[-1] < part.rise - _FALLEN:
        return part.crown
    if part.last_slope > _FLANK:
        raise InputError(
            f"{end}, where the bead still rises, so its width and height are not known; "
            f"{given} needs a scan that reaches the weld's middle"
        )
    if settings.extent == "past_crown":
        raise InputError(
            f"{end}, where the bead has not begun to fall, so {given} cannot find the weld's middle; "
            'scan farther, or cut the scan at the middle and give "half"'
        )
    if heights[-1] < part.rise / 2:
        raise InputError(f'{end}, far below the crown, which contradicts {given}; give "past_crown"')
    return float(part.along[-1])


def _remarks(part: _Part, middle: float, settings: Settings) -> list[Remark]:
    place = part.side.place(complex(part.inwards[np.abs(part.along - middle).argmin()]))
    text = f"the scan is mirrored at {place}, so the other toe and the misalignment are not measured"
    remarks = [note("scan_mirrored", text, "joint.extent")]
    if part.heights[-1] < FLUSH:
        text = (
            "the scan also reaches the other toe, which is left out; without joint.extent, both are assessed"
        )
        remarks.append(caveat("scan_toe_left_out", text, "joint.extent"))
    is_at_end = middle == part.along[-1]
    if is_at_end and part.last_slope > _LEVEL:
        text = (
            "the bead still rises where the scan ends; if that is short of the weld's middle, the SED is low"
        )
        remarks.append(caveat("scan_ridge", text, "joint.extent"))
    if is_at_end and part.last_slope < -_LEVEL and settings.extent == "half":
        found = "the bead falls where the scan ends, so the mirror image makes a valley there"
        advice = 'if the scan has passed the weld\'s middle, give joint.extent = "past_crown"'
        remarks.append(caveat("scan_valley", f"{found}; {advice}", "joint.extent"))
    return remarks


def _joined_to_its_image(side: Side, mirror: Line) -> Side:
    local = mirror.local(side.chain)
    local = local if local[0].real > local[-1].real else local[::-1]  # from the plate to the middle
    if local[-1].real > _BRIDGED:
        raise InputError(
            f"the {side.name} side, with its ends at {side.end_places}, stops {local[-1].real:.1f} mm short "
            "of the weld's middle; check that the file is complete, or leave that side out"
        )
    count = int(np.append(local.real <= 0, True).argmax())
    near = local[count - 1 : count + 1][::-1]
    on_mirror = 1j * np.interp(0, near.real, near.imag)
    bridge = resampled(np.array([local[count - 1], on_mirror]), COARSE)[1:]
    if math.isclose(local[count - 1].real, 0, abs_tol=1e-6):
        count -= 1
    half = mirror.point + mirror.direction * np.append(local[:count], bridge)
    spikes = side.spikes[mirror.local(side.spikes).real > 0]
    return replace(
        side,
        chain=np.append(half, mirror.reflected(half)[-2::-1]),
        spikes=np.append(spikes, mirror.reflected(spikes)),
        mirror=mirror,
    )
