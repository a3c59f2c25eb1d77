"""Stresses on a joint's surface: where to read them, and what to make of them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fallback_solver.geometry import Curve, dot
from pymapdl_sed.modelling.problem import FieldValue
from pymapdl_sed.modelling.section import Notch, Section
from pymapdl_sed.theory.hot_spot import TYPE_A_DISTANCES, TYPE_A_WEIGHTS

_ON_SURFACE = 1e-6  # mm
_ALONG = 0.9  # cosine
_STEP = math.radians(2.5)  # misses a peak by under 0.2 %
_INSET = 1e-4  # of the radius: keeps a point inside elements whose edges only approximate the arc


def hot_spot_points(section: Section) -> dict[str, list[complex]]:
    """By the names of the notches that have them."""
    return {notch.name: points for notch in section.notches if (points := _hot_spot_points(section, notch))}


def _hot_spot_points(section: Section, notch: Notch) -> list[complex]:
    """Measured from where the plate begins; empty unless the notch is a toe with enough plate beside it."""
    ends = (notch.rounding.start, notch.rounding.end) if notch.rounding else ()
    beyond = max(dot(end - notch.tip, notch.along_plate) for end in (notch.tip, *ends))
    points = [notch.tip + (beyond + at * notch.thickness) * notch.along_plate for at in TYPE_A_DISTANCES]
    on_plate = all(any(curve.distance(point) < _ON_SURFACE for curve in section.curves) for point in points)
    return points if notch.kind == "toe" and on_plate else []


def hot_spot_stress(notch: Notch, field: Sequence[FieldValue]) -> float:
    """Extrapolated to the toe, in MPa."""
    weighted = zip(TYPE_A_WEIGHTS, field, strict=True)
    return sum(weight * _stress_along(notch.along_plate, value) for weight, value in weighted)


def rounding_points(rounding: Curve) -> list[complex]:
    return [
        rounding.point(at) + 1j * _INSET * rounding.radius * rounding.tangent(at) for at in _steps(rounding)
    ]


def rounding_stresses(rounding: Curve, field: Sequence[FieldValue]) -> list[float]:
    """Along the surface at each of `rounding_points`, in MPa."""
    return [
        _stress_along(rounding.tangent(at), value) for at, value in zip(_steps(rounding), field, strict=True)
    ]


def bending_signs(section: Section) -> Mapping[str, float | None]:
    """The `bending_sign` of each notch, by its name."""
    return {notch.name: bending_sign(section, notch) for notch in section.notches}


def bending_sign(section: Section, notch: Notch) -> float | None:
    """+1 on the side of a loaded plate that bending pulls, −1 on the other, and None anywhere else."""
    if notch.kind == "root":
        return None
    outward = -notch.bisector
    if notch.kind == "toe":
        outward = 1j * notch.along_plate * math.copysign(1, dot(1j * notch.along_plate, outward))
    away = {edge.name: edge.curve.distance(notch.tip) for edge in section.outline}
    for load in sorted(section.tractions, key=lambda traction: away[traction.line]):
        if load.pattern == "bending" and abs(dot(load.gradient, outward)) > _ALONG * abs(load.gradient):
            return math.copysign(1, dot(load.gradient, outward))
    return None


def _steps(rounding: Curve) -> list[float]:
    fractions: list[float] = np.linspace(0, 1, math.ceil(abs(rounding.sweep) / _STEP) + 1).tolist()
    return fractions


def _stress_along(direction: complex, value: FieldValue) -> float:
    x, y = direction.real, direction.imag
    return value.sxx * x * x + value.syy * y * y + 2 * value.sxy * x * y
