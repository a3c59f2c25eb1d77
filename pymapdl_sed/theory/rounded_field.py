"""The stress on the rounding of an endless wedge, under each term of the sharp notch's series.

Each potential is the term itself, plus simple poles outside the material that die away with the distance.
The poles' strengths free the surface, by least squares. Only tractions are given, so no elastic constant
enters. Here lengths are in radii, and points w are complex, from the rounding's centre.
"""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pymapdl_sed.theory.antiplane import ShearSeries
from pymapdl_sed.theory.fields import Points, Reals
from pymapdl_sed.theory.series import williams_series

_KEYHOLE_BELOW = math.radians(44.9)  # a fillet would fill a narrower notch for over 1.6 radii
_SEARCHED = 0.75 * math.pi  # to either side of a keyhole's apex, as on a joint's own keyhole
_POINTS = 91  # on the rounding
_BINOMIAL_TERMS = 7
_FAR = 200.0  # tip distances; beyond, a term's traction is only rounding error
_ARC_POLES = 24
_CORNER_POLES = 10


def has_keyhole(opening_angle: float) -> bool:
    return opening_angle < _KEYHOLE_BELOW


@lru_cache(maxsize=1024)
def rounding_stresses(opening_angle: float, radius: float) -> tuple[Reals, Reals]:
    """The stress along the rounding for each plane term, and the shear for each of mode III.

    Both are (term, point), for amplitudes of 1, 2α in radians and a radius in mm.
    """
    wedge = _Wedge.of(opening_angle)
    searched = min(wedge.half_sweep, _SEARCHED)
    points = np.exp(1j * np.linspace(-searched, searched, _POINTS))
    return _in_plane(wedge, radius, points), _antiplane(wedge, radius, points)


@dataclass(frozen=True)
class _Wedge:
    opening_angle: float
    tip: float  # the sharp one, on the real axis
    half_sweep: float  # of the rounding

    @classmethod
    def of(cls, opening_angle: float) -> "_Wedge":
        if has_keyhole(opening_angle):
            return cls(opening_angle, 1.0, math.pi - opening_angle)
        return cls(opening_angle, 1 / math.sin(opening_angle / 2), (math.pi - opening_angle) / 2)

    def surface(self) -> Points:
        """Points that crowd where the arc meets the flanks, and run out far beyond the last pole."""
        shares = np.r_[np.linspace(0, 1, 2 * _ARC_POLES), 1 - np.geomspace(1e-3, 0.2, 3 * _CORNER_POLES)]
        distances = np.r_[np.geomspace(1e-3, 10, 80), np.geomspace(12, 1e8, 60)] * self.half_sweep
        # Just short of the negative real axis, so that a slit's faces keep their sides of the branch cut.
        outwards = cmath.rect(1, math.pi - max(self.opening_angle / 2, 1e-12))
        upper = np.r_[np.exp(1j * self.half_sweep * shares), self._corner + outwards * distances]
        return np.asarray(np.r_[upper, upper.conj()])

    def poles_at(self, w: Points) -> tuple[Points, Points]:
        """1/(√w − pole) and its slope, as (point, pole). In √w even a slit has room behind its faces."""
        size = min(self.half_sweep, 1.0)
        inwards = cmath.exp(0.25j * math.pi) if has_keyhole(self.opening_angle) else 1.0
        by_corner = cmath.sqrt(self._corner) * (1 - inwards.conjugate() * size * self._crowded)
        by_arc = np.exp(0.5j * self.half_sweep * np.linspace(-1, 1, _ARC_POLES)) * (1 - 0.25 * size)
        on_axis = 1 - np.geomspace(0.4 * size, 300, 24)
        root = np.sqrt(w)[:, None]
        values = 1 / (root - np.r_[by_corner, by_corner.conj(), by_arc, on_axis, self._by_flanks(size)])
        return values, -(values**2) / (2 * root)

    def powers_at(self, exponents: Points, w: Points) -> tuple[Points, Points]:
        """(w − tip)^λ and its slope, as (point, λ), with the branch point moved out of the material.

        The binomial series about the centre does that. What it leaves out dies away, as the poles do.
        """
        values, slopes = np.zeros((2, len(w), len(exponents)), complex)
        term = w[:, None] ** exponents
        for k in range(_BINOMIAL_TERMS):
            values += term
            slopes += (exponents - k) * term / w[:, None]
            term = term * (k - exponents) / (k + 1) * self.tip / w[:, None]
        return values, slopes

    def is_near(self, w: Points) -> Reals:
        return (np.abs(w) < _FAR * self.tip).astype(float)[:, None]

    @property
    def _corner(self) -> complex:
        return cmath.rect(1, self.half_sweep)

    @property
    def _crowded(self) -> Reals:
        return np.geomspace(3e-3, 0.2, _CORNER_POLES)

    def _by_flanks(self, size: float) -> Points:
        heading = cmath.rect(1, math.pi - self.opening_angle / 2)
        distances = size * np.geomspace(0.2, 30, 12)
        flank = np.sqrt(self._corner + heading * distances)
        steps = flank - cmath.sqrt(self._corner)
        upper = flank + 1j * steps
        return np.asarray(np.r_[upper, upper.conj()])


def _in_plane(wedge: _Wedge, radius: float, points: Points) -> Reals:
    """A surface is free where φ + z·conj(φ′) + conj(ψ) = 0, and its stress is then 4·Re φ′."""
    terms = williams_series(wedge.opening_angle).terms
    scales = radius ** (terms.exponents - 1)
    a, b = (terms.a * scales).T, (terms.b * scales).T
    w = wedge.surface()
    z = (w - wedge.tip)[:, None]
    powers, power_slopes = wedge.powers_at(terms.exponents, w)
    left_over = wedge.is_near(w) * (powers @ a + z * np.conj(power_slopes @ a) + np.conj(powers @ b))

    poles, slopes = wedge.poles_at(w)
    of_phi = [part * poles + z * np.conj(part * slopes) for part in (1, 1j)]
    of_psi = [np.conj(part * poles) for part in (1, 1j)]
    effects = np.hstack(of_phi + of_psi)
    strengths = _fitted(np.vstack([effects.real, effects.imag]), -np.vstack([left_over.real, left_over.imag]))

    real, imaginary, _, _ = np.split(strengths, 4)
    slope = wedge.powers_at(terms.exponents, points)[1] @ a
    slope += wedge.poles_at(points)[1] @ (real + 1j * imaginary)
    return np.asarray(4 * slope.real.T)


def _antiplane(wedge: _Wedge, radius: float, points: Points) -> Reals:
    """With G·uz = Re F, a surface is free where Im F = 0."""
    series = ShearSeries(wedge.opening_angle)
    exponents = series.exponents.astype(complex)
    phases = np.where(np.arange(series.count) % 2, 1, -1j) * radius ** (exponents - 1)
    w = wedge.surface()
    left_over = wedge.is_near(w) * (wedge.powers_at(exponents, w)[0] * phases).imag
    poles = wedge.poles_at(w)[0]
    real, imaginary = np.split(_fitted(np.hstack([poles.imag, poles.real]), -left_over), 2)

    slope = wedge.powers_at(exponents, points)[1] * phases
    slope += wedge.poles_at(points)[1] @ (real + 1j * imaginary)
    return np.asarray((1j * points * slope.T).real)


def _fitted(effects: Reals, wanted: Reals) -> Reals:
    sizes = np.linalg.norm(effects, axis=0)
    return np.asarray(np.linalg.lstsq(effects / sizes, wanted)[0] / sizes[:, None])
