"""A fan as one hybrid Trefftz element in mode III, as `quick.tip_element` has it in the plane."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dposv

from fallback_solver.arrays import Floats
from fallback_solver.errors import SolverError
from fallback_solver.linear import Patch
from fallback_solver.mesh import MeshSettings
from fallback_solver.mesh.polygon import Chain
from pymapdl_sed.backends.quick.fans import Fan
from pymapdl_sed.backends.quick.tip_element import highest_exponent, rim_rule, upright_shape
from pymapdl_sed.theory.antiplane import ShearSeries
from pymapdl_sed.theory.fields import Reals
from pymapdl_sed.theory.reciprocal_work import dot


@dataclass(frozen=True)
class ShearTip:
    """The series takes the fan's radius as its unit of length."""

    fan: Fan
    series: ShearSeries
    patch: Patch
    recovery: Floats  # (term, node of the patch)

    def amplitudes(self, warping: Floats) -> Reals:
        return self.recovery @ warping[self.patch.nodes] / self.fan.radius


def shear_tip(fan: Fan, rim: Chain, settings: MeshSettings) -> ShearTip:
    """`rim` runs along the fan, in a mesh with those settings."""
    series, stiffness, recovery = _upright_element(*upright_shape(fan, rim), settings)
    return ShearTip(fan, series, Patch(np.array(rim.nodes), stiffness), recovery)


@lru_cache(maxsize=256)
def _upright_element(
    opening_angle: float, ends: tuple[complex, ...], settings: MeshSettings
) -> tuple[ShearSeries, Floats, Floats]:
    count = int(highest_exponent(settings) * (math.tau - opening_angle) / math.pi)
    series = ShearSeries(opening_angle, count)
    to_points, to_normals, to_nodes = rim_rule(settings.order, len(ends) - 1)
    corners = np.array(ends)
    terms = series.terms_at(to_points @ corners)
    forces = dot(terms.shear, to_normals @ corners)
    forces -= forces.mean(axis=1, keepdims=True)  # what quadrature leaves would resist a rigid movement
    work, nodal_forces = forces @ terms.displacement.T / 2, forces @ to_nodes.real
    _, recovery, failed = dposv((work + work.T) / 2, nodal_forces)
    if failed:
        raise SolverError(f"the series at a notch of {math.degrees(opening_angle):g}° has no stiffness")
    return series, nodal_forces.T @ recovery, recovery
