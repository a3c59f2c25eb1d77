"""A fan as one hybrid Trefftz element: Williams's series within it, tied to the mesh along its sides."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg.lapack import dposv

from fallback_solver.arrays import Floats, Points
from fallback_solver.elements import gauss, triangle
from fallback_solver.errors import SolverError
from fallback_solver.linear import Patch
from fallback_solver.material import Elastic
from fallback_solver.mesh import Mesh, MeshSettings
from fallback_solver.mesh.polygon import Chain
from pymapdl_sed.backends.quick.fans import Fan
from pymapdl_sed.theory.fields import Reals, kolosov, traction
from pymapdl_sed.theory.series import Series, williams_series

_EXPONENTS_PER_ORDER = 1.8  # the highest λ, over the order of the elements beside the fan
_STEPS = 1e13  # in a fan's radius, to which its corners are rounded
_DENSEST = 3.0  # a denser mesh gets no further terms, which would be lost in rounding


@dataclass(frozen=True)
class TipElement:
    """The series takes the fan's radius as its unit of length."""

    series: Series
    patch: Patch
    recovery: Reals  # (term, dof of the patch)

    def amplitudes(self, displacements: Floats) -> Reals:
        """(load case, term), from displacements as (load case, node, xy)."""
        return displacements[:, self.patch.nodes].reshape(len(displacements), -1) @ self.recovery.T


def tip_element(fan: Fan, rim: Chain, settings: MeshSettings, material: Elastic) -> TipElement:
    """`rim` runs along the fan, in a mesh with those settings."""
    series, *upright = _upright_element(*upright_shape(fan, rim), settings, material)
    nodal_forces, recovery = [(matrix * fan.notch.bisector).view(float) for matrix in upright]
    return TipElement(series, Patch(np.array(rim.nodes), nodal_forces.T @ recovery), recovery / fan.radius)


def upright_shape(fan: Fan, rim: Chain) -> tuple[float, tuple[complex, ...]]:
    """The opening angle, and the ends of the rim's sides on the series' own axes."""
    notch = fan.notch
    spoke = fan.radius * notch.bisector
    # Rounded off, so that notches of one angle share their element, whatever their size and direction.
    ends = tuple([_rounded((point - notch.tip) / spoke) for point in rim.points])
    return round(notch.opening_angle, 12), ends


def highest_exponent(settings: MeshSettings) -> float:
    """Of the series in a fan, beside a mesh with those settings."""
    return _EXPONENTS_PER_ORDER * settings.order * math.sqrt(min(settings.density, _DENSEST))


def _rounded(point: complex) -> complex:
    return complex(round(point.real * _STEPS), round(point.imag * _STEPS)) / _STEPS


@lru_cache(maxsize=256)
def _upright_element(
    opening_angle: float, ends: tuple[complex, ...], settings: MeshSettings, material: Elastic
) -> tuple[Series, Points, Points]:
    """The series, each term's nodal forces, and what a node's movement adds to each term's amplitude.

    Each term's tractions do the same work on the series' displacements as on those of the mesh.
    """
    series = williams_series(opening_angle, highest_exponent(settings))
    to_points, to_normals, to_nodes = rim_rule(settings.order, len(ends) - 1)
    corners = np.array(ends)
    points, normals = to_points @ corners, to_normals @ corners
    terms = series.terms.at(points, kolosov(material.poisson_ratio, material.plane))
    forces = _balanced(traction(terms.mean, terms.deviator, normals), points)
    work, nodal_forces = forces.view(float) @ terms.displacement.view(float).T, forces @ to_nodes
    _, recovery, failed = dposv((work + work.T) / (4 * material.shear_modulus), nodal_forces.view(float))
    if failed:
        raise SolverError(f"the series at a notch of {math.degrees(opening_angle):g}° has no stiffness")
    return series, nodal_forces, np.ascontiguousarray(recovery).view(complex)


@lru_cache(maxsize=64)
def rim_rule(order: int, sides: int) -> tuple[Points, Points, Points]:
    """A rim's Gauss points and n·ds there from its sides' ends, and their shape functions (point, node)."""
    element, (shares, weights) = triangle(order), gauss(order + 3)
    shapes = element.shape(np.column_stack([shares, np.zeros_like(shares)]))[0][:, element.sides[0]]
    starts, ends = np.eye(sides, sides + 1), np.eye(sides, sides + 1, 1)
    to_points = np.kron(starts, 1 - shares[:, None]) + np.kron(ends, shares[:, None])
    to_nodes = np.zeros((sides, len(shares), sides * order + 1), complex)
    for side in range(sides):
        to_nodes[side, :, side * order : (side + 1) * order + 1] = shapes
    to_normals = np.kron(ends - starts, 1j * weights[:, None])
    return to_points.astype(complex), to_normals.astype(complex), to_nodes.reshape(len(to_points), -1)


def rim_in(mesh: Mesh, lines: list[int]) -> Chain:
    """The element sides on a fan's lines, in order."""
    sides = mesh.sides_on(lines).tolist()
    starting = {side[0]: side for side in sides}
    (first,) = starting.keys() - {side[-1] for side in sides}
    nodes = [first]
    while nodes[-1] in starting:
        nodes += starting[nodes[-1]][1:]
    return Chain(mesh.nodes.view(complex)[nodes[:: mesh.element.order], 0].tolist(), nodes)


def _balanced(forces: Points, points: Points) -> Points:
    """Without what quadrature leaves of resultant and moment, which would resist a rigid movement."""
    turn = 1j * (points - points.sum() / len(points))
    moments = (forces @ turn.conj()).real / np.vdot(turn, turn).real
    return forces - forces.sum(axis=1, keepdims=True) / len(points) - moments[:, None] * turn
