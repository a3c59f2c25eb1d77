"""What the fillet-welded joints share: their keys, a weld with its toe, and an unfused root."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self

from pydantic import model_validator

from fallback_solver.errors import GeometryError
from fallback_solver.geometry import Curve, polyline
from fallback_solver.model import Support
from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.joints.base import END_CLEARANCE, Dimension, Joint
from pymapdl_sed.modelling.section import (
    Edge,
    Notch,
    Section,
    make_notch,
    mirrored_chain,
    plate_end_loads,
    turn_between,
    upside_down,
)
from pymapdl_sed.modelling.settings import Length, LengthOrZero, Number, unit

_THICKNESSES = ("thickness", "attachment_thickness")
_DRAWN = 0.02  # a drawing rounds a leg or a throat by less than this share


@dataclass(frozen=True)
class Side:
    """One side of the plate, from its loaded end to the centre line."""

    edges: list[Edge]
    notches: list[Notch] = field(default_factory=list)
    holes: list[Edge] = field(default_factory=list)
    slits: list[Edge] = field(default_factory=list)

    def upside_down(self) -> "Side":
        edges, holes, slits = (
            mirrored_chain(chain, upside_down) for chain in (self.edges, self.holes, self.slits)
        )
        return Side(edges, [notch.mirrored(upside_down) for notch in self.notches], holes, slits)


class AttachmentJoint(Joint):
    """A plate along x with a transverse attachment at x = 0; the right half is modelled."""

    thickness: Length = unit(10.0, "mm")
    attachment_thickness: Length = unit(10.0, "mm")
    leg: Length = unit(8.0, "mm")  # along the plate
    throat: Length | None = unit(None, "mm")  # in place of the leg
    opening_angle: Number = unit(135.0, "deg", ge=100, le=170)
    toe_radius: LengthOrZero = unit(0.0, "mm")
    unfused_length: LengthOrZero = unit(0.0, "mm")
    root_radius: LengthOrZero = unit(0.0, "mm")  # of a keyhole at each end of the unfused face

    @model_validator(mode="wrap")
    @classmethod
    def _follow_a_thickness(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        """Plain fillets leave a plate's whole edge unfused, so `unfused_length` may name that plate's key."""
        key = respelt(given.get("unfused_length"), _THICKNESSES) if isinstance(given, dict) else None
        if not isinstance(key, str) or key not in _THICKNESSES:
            return validate(given)
        joint = validate(given | {"unfused_length": 0.0})
        object.__setattr__(joint, "unfused_length", getattr(joint, key))  # a table is frozen
        return joint

    @model_validator(mode="after")
    def _leg_from_throat(self) -> Self:
        fit_leg(self, self.leg, self.throat, self.opening_angle)
        return self

    def rounded(self, radius: float) -> Self:
        return self.model_copy(
            update={"toe_radius": radius, "root_radius": radius if self.unfused_length else 0.0}
        )

    def dimensions(self) -> list[Dimension]:
        t, face, toe = self.thickness, self.attachment_thickness / 2, self._toe
        over, under = 1j * (self._height + 0.15 * t), 0.3j * t
        marks = [
            Dimension(f"thickness {t:g}", toe + t * (0.4 - 1j), toe + 0.4 * t),
            Dimension(f"attachment_thickness {self.attachment_thickness:g}", over - face, over + face),
            Dimension(f"leg {self.leg:.4g}", toe - self.leg - under, toe - under),
        ]
        note = f"opening_angle {self.opening_angle:g}°" + (
            f"\ntoe_radius {self.toe_radius:g}" if self.toe_radius else ""
        )
        marks.append(Dimension(note, toe + (0.6 + 0.6j) * t, toe, pointer=True))
        if self.unfused_length:
            tip = self._root()[0]
            note = f"unfused_length {self.unfused_length:g}"
            note += f"\nroot_radius {self.root_radius:g}" if self.root_radius else ""
            marks.append(Dimension(note, complex(face + 0.8 * t, self._height - 0.3 * t), tip, pointer=True))
        return marks

    @property
    def _toe(self) -> complex:
        return complex(self.attachment_thickness / 2 + self.leg, self.thickness / 2)

    @property
    def _rise(self) -> float:
        return self.leg * math.tan(math.radians(180 - self.opening_angle))

    @property
    def _height(self) -> float:
        return self.thickness / 2 + self._rise + 1.5 * self.attachment_thickness

    @property
    def _length(self) -> float:
        return self._toe.real + self.toe_radius + END_CLEARANCE * self.thickness

    def _root(self) -> tuple[complex, complex]:
        """The tip of the unfused face on top, and the direction in which it points."""
        self._check_unfused("attachment_thickness")
        return complex(self.unfused_length / 2, self.thickness / 2), 1 + 0j

    def _check_unfused(self, key: str) -> None:
        if self.unfused_length > getattr(self, key):
            limit = f"the {key}, {getattr(self, key):g} mm"
            raise InputError(f"joint.unfused_length = {self.unfused_length:g} can be at most {limit}")

    def _welded_side(self, name: str) -> Side:
        face, level = self.attachment_thickness / 2, self.thickness / 2
        corners = [complex(self._length, level), self._toe, complex(face, level + self._rise)]
        corners += [complex(face, self._height), 1j * self._height]
        parts = (f"{name} {part}" for part in ("plate", "weld", "attachment", "attachment end"))
        plate, weld, *rest = map(Edge, polyline(corners), parts)
        edges, toe = rounded_toe(name, plate, weld, plate, self.toe_radius, self.thickness)
        if not self.unfused_length:
            if self.root_radius:
                raise InputError(f"joint.root_radius = {self.root_radius:g} needs an unfused_length above 0")
            return Side(edges + rest, [toe])
        root, hole, slit = self._unfused(f"{name}_root")
        return Side(edges + rest, [toe, root], hole, [slit])

    def _unfused(self, name: str) -> tuple[Notch, list[Edge], Edge]:
        """The root, its keyhole if it is rounded, and the unfused face from its middle outwards."""
        (tip, ahead), radius, half = self._root(), self.root_radius, self.unfused_length / 2
        root = Notch(name, tip, 0.0, ahead, -ahead, self.thickness, kind="root")
        room = min(half / 2, self.leg / 2, self.thickness / 2.5, self.attachment_thickness / 2.5)
        if radius >= room:
            raise InputError(
                f"joint.root_radius = {radius:g} leaves no room for the keyhole; "
                f"it must be below {room:.4g} mm"
            )
        mouth = tip - 2 * radius * ahead
        slit = Edge(Curve(tip - half * ahead, mouth), f"{name} face")
        if not radius:
            return root, [], slit
        # The keyhole's apex is the root. All but the quarter around its mouth is searched for the peak.
        first, last = (tip - radius * ahead * (1 + turn / abs(turn)) for turn in (1 - 1j, 1 + 1j))
        rounding = Curve(first, last, -1.5 * math.pi)
        beside = [
            Edge(Curve(a, b, -math.pi / 4), f"{name} keyhole") for a, b in ((mouth, first), (last, mouth))
        ]
        return (
            replace(root, rounding=rounding),
            [beside[0], Edge(rounding, root.rounding_name), beside[1]],
            slit,
        )

    def _section(self, top: Side, bottom: Side) -> Section:
        bottom = bottom.upside_down()
        end = Edge(Curve(bottom.edges[-1].curve.end, top.edges[0].curve.start), "loaded end")
        centre_line = Edge(Curve(top.edges[-1].curve.end, bottom.edges[0].curve.start), "centre line")
        return Section(
            (*bottom.edges, end, *top.edges, centre_line, *top.holes, *bottom.holes),
            (*top.notches, *bottom.notches),
            (Support(centre_line.name, "x"), Support(centre_line.curve.end, "y")),
            plate_end_loads(end.name, end.curve.middle, end.curve.end),
            self.thickness,
            (*top.slits, *bottom.slits),
        )


def fit_leg(joint: Joint, leg: float, throat: float | None, opening_angle: float) -> None:
    """While a joint is validated, give it the leg of its throat, which is square to the weld's face."""
    if throat is None:
        return
    fitting = throat / math.sin(math.radians(opening_angle))
    if "leg" not in joint.model_fields_set:
        object.__setattr__(joint, "leg", fitting)  # a table is frozen
    elif not math.isclose(leg, fitting, rel_tol=_DRAWN):
        raise ValueError(f"throat = {throat:g} makes a leg of {fitting:.4g} mm, but leg = {leg:g}; keep one")


def rounded_toe(
    name: str, before: Edge, after: Edge, plate: Edge, radius: float, thickness: float
) -> tuple[list[Edge], Notch]:
    """As `make_notch`, with an error that names the key."""
    try:
        return make_notch(name, before, after, radius, plate=plate, thickness=thickness)
    except GeometryError as error:
        room = min(before.curve.length, after.curve.length)
        limit = room / math.tan(-turn_between(before.curve, after.curve) / 2)
        raise InputError(
            f"joint.toe_radius = {radius:g} does not fit on the weld; it can be at most {limit:.4g} mm"
        ) from error
