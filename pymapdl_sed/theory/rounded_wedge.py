"""The effective notch stress of a sharp notch: the stress that it would have if it were rounded.

A rounding is small beside the joint, so the sharp notch's series is the load on it. An endless wedge with
that rounding is solved once for each term, and a joint's notch stress is the sum. From 45° on the rounding
is a fillet, tangent to both flanks. Below that it is a keyhole with its apex at the tip.

Amplitudes run along the last axis: those of `williams_series(opening_angle)`, and then those of
`ShearSeries(opening_angle)`, for lengths in mm. That is the layout of `extract`'s `Amplitudes.best`.

    found = notch_stress(opening_angle, amplitudes, poisson_ratio, axial_stress=youngs_modulus * strain)
    found.principal, found.peak_shear  # MPa, one for each row of amplitudes
    found.across, found.shear  # MPa at points of the rounding; linear in the load, so load steps add

    notch_stress(opening_angle, leading_amplitudes(opening_angle, k1, k2, k3), poisson_ratio)
    safe_notch_stress(opening_angle, sed, control_radius, youngs_modulus, poisson_ratio)

K1, K2 and K3 are enough at a toe. A keyhole reaches 2 mm from the tip, and needs the further terms.

An endless wedge does not know that a keyhole also takes material out of a small weld. So a root, and the toe
of its weld, read low if `is_crowded`; the caller should say so. benchmarks/notch_stress.py measures all this
against rounded models of whole joints.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pymapdl_sed.theory.antiplane import ShearSeries
from pymapdl_sed.theory.fields import Plane, Reals
from pymapdl_sed.theory.rounded_field import has_keyhole, rounding_stresses
from pymapdl_sed.theory.series import williams_series

_DIRECTIONS = np.linspace(0, math.pi, 180, endpoint=False)  # in the surface, from the notch's section
_KEYHOLE_ROOM = 5.0  # radii, for 4 % in tension; a root in bending needs about 15, but seldom governs


@dataclass(frozen=True)
class NotchStress:
    """The stresses in the rounding's surface, in MPa, as (..., point)."""

    across: Reals  # square to the notch's edge
    along: Reals
    shear: Reals

    @property
    def principal(self) -> Reals:
        """The effective notch stress: the size of the largest principal stress, wherever it lies."""
        centre = (self.across + self.along) / 2
        radius = np.hypot((self.across - self.along) / 2, self.shear)
        return np.asarray(np.max(np.abs(centre) + radius, axis=-1))

    @property
    def peak_shear(self) -> Reals:
        """The size of the largest shear along the notch's edge."""
        return np.asarray(np.max(np.abs(self.shear), axis=-1))


def notch_stress(
    opening_angle: float,
    amplitudes: Reals,
    poisson_ratio: float,
    *,
    plane: Plane = "strain",
    axial_stress: Reals | float = 0.0,
    radius: float = 1.0,
) -> NotchStress:
    """For 2α in radians, from 0 to 175°, and a reference radius in mm.

    `axial_stress` is Young's modulus times the strain along the edge, one for each row of amplitudes.
    """
    of_plane, of_shear = rounding_stresses(opening_angle, radius)
    across = amplitudes[..., : len(of_plane)] @ of_plane
    shear = amplitudes[..., len(of_plane) :] @ of_shear
    hindered = poisson_ratio if plane == "strain" else 0.0
    return NotchStress(across, hindered * across + np.asarray(axial_stress)[..., None], shear)


def leading_amplitudes(
    opening_angle: float, k1: Reals | float, k2: Reals | float = 0.0, k3: Reals | float = 0.0
) -> Reals:
    """The amplitudes of a field with these intensity factors, in MPa·mm^(1 − λ), and no further terms."""
    series, shear = williams_series(opening_angle), ShearSeries(opening_angle)
    count = len(series.is_skew)
    factors = np.r_[series.intensities(np.ones(2)), shear.intensity(np.ones(1))]
    leading = np.stack(np.broadcast_arrays(k1, k2, k3), axis=-1) / factors
    return np.asarray(leading @ np.eye(count + shear.count)[[0, 1, count]])


def is_crowded(opening_angle: float, clearance: float, radius: float = 1.0) -> bool:
    """Whether a keyhole would weaken the weld markedly. `clearance` is to the next surface, in mm."""
    return has_keyhole(opening_angle) and clearance < _KEYHOLE_ROOM * radius


def safe_notch_stress(
    opening_angle: float,
    sed: Reals | float,
    control_radius: float,
    youngs_modulus: float,
    poisson_ratio: float,
    *,
    radius: float = 1.0,
) -> Reals:
    """The largest notch stress in MPa that a straight edge with this SED, in MJ/m³, can have.

    It takes the worst mix of the three modes, the stress along the edge and, at a keyhole, the T-stress.
    It is meant for a vertex, where there is no series; for a vertex it is an estimate, and no proven bound.
    """
    factor = _worst_factor(opening_angle, control_radius, poisson_ratio, radius)
    return np.asarray(factor * np.sqrt(youngs_modulus * sed))


@lru_cache(maxsize=256)
def _worst_factor(opening_angle: float, control_radius: float, poisson_ratio: float, radius: float) -> float:
    """The largest notch stress with E·SED = 1."""
    fields = _fields_of_unit_energy(opening_angle, control_radius, poisson_ratio)
    found = notch_stress(opening_angle, fields, poisson_ratio, radius=radius)
    cos, sin = np.cos(_DIRECTIONS)[:, None, None], np.sin(_DIRECTIONS)[:, None, None]
    normal = found.across * cos**2 + found.along * sin**2 + 2 * found.shear * sin * cos
    axial = math.sqrt(2) * sin[:, 0] ** 2
    # The fields' energies add, so by Cauchy and Schwarz their worst mix gives the root of the sum of squares.
    return math.sqrt(np.max(np.sum(normal**2, axis=1) + axial**2))


def _fields_of_unit_energy(opening_angle: float, control_radius: float, poisson_ratio: float) -> Reals:
    """Amplitudes, as (field, term), that span the leading terms. Each has E·SED = 1, and they share none."""
    series, shear = williams_series(opening_angle), ShearSeries(opening_angle)
    count = len(series.is_skew)

    def energy(amplitudes: Reals) -> Reals:
        in_plane = series.mean_energy(amplitudes[..., :count], control_radius, poisson_ratio, "strain")
        return (in_plane + shear.mean_energy(amplitudes[..., count:], control_radius, poisson_ratio))[..., 0]

    terms = leading_amplitudes(opening_angle, *np.eye(3))
    if has_keyhole(opening_angle):
        terms = np.vstack([terms, np.eye(count + shear.count)[2]])
    products = (energy(terms[:, None] + terms) - energy(terms[:, None] - terms)) / 4
    return np.linalg.solve(np.linalg.cholesky(products), terms).astype(float)
