"""A solved displacement field, and what is read from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fallback_solver.arrays import Floats, Ints, Points
from fallback_solver.errors import GeometryError
from fallback_solver.geometry import Curve
from fallback_solver.mesh import Mesh
from fallback_solver.mesh.cells import NEXT, PREVIOUS
from fallback_solver.model import PlaneModel
from fallback_solver.surface import SurfaceStress

_CANDIDATES = 6  # elements tried for each point that is looked up
_NEWTON_STEPS = 8
_BATCH = 256  # points that are sought together, among the elements near them


@dataclass(frozen=True)
class Solution:
    model: PlaneModel
    mesh: Mesh
    displacements: Floats  # (node, xy), in mm

    @cached_property
    def weights(self) -> Floats:
        """The area that each (element, quadrature point) stands for, in mm²."""
        return self._mapping[2] * self.mesh.element.quadrature[1]

    @cached_property
    def displacement_gradients(self) -> Floats:
        """du_i/dx_j (element, quadrature point, i, j)."""
        (place_xi, place_eta, jacobian), (xi, eta) = self._mapping, self._slopes(self.displacements)
        by_x, by_y = xi * place_eta.imag - eta * place_xi.imag, eta * place_xi.real - xi * place_eta.real
        pairs = np.stack([by_x / jacobian, by_y / jacobian], axis=-1).view(np.float64)
        return pairs.reshape(*jacobian.shape, 2, 2).swapaxes(-1, -2)

    @cached_property
    def _mapping(self) -> tuple[Points, Points, Floats]:
        xi, eta = self._slopes(self.mesh.nodes)
        return xi, eta, (xi.conjugate() * eta).imag

    def _slopes(self, vectors: Floats) -> Points:
        """A nodal field's slopes (reference direction, element, quadrature point), each as x + iy."""
        nodal = (vectors @ [1, 1j])[self.mesh.elements]
        return (nodal - nodal[:, :1]) @ self.mesh.element.quadrature_slopes.transpose(1, 2, 0).astype(
            complex, "C"
        )

    def energies(self) -> Floats:
        """The strain energy of each of the model's areas, in mJ per mm of thickness."""
        density = self.model.material.energy_density(self.displacement_gradients)
        return np.bincount(self.mesh.areas, (density * self.weights).sum(axis=1)).astype(float)

    def areas(self) -> Floats:
        """The meshed size of each of the model's areas, in mm²."""
        return np.bincount(self.mesh.areas, self.weights.sum(axis=1)).astype(float)

    def at(self, points: Sequence[complex] | Points, fields: Floats | None = None) -> tuple[Floats, Floats]:
        """Displacement (point, xy) in mm and stress (point, [xx, yy, xy]) in MPa at points of the model.

        `fields` are other displacements (field, node, xy) of this mesh, and put their axis first in both.
        """
        displacements, gradients = self.gradients_at(points, fields)
        return displacements, self.model.material.stress(gradients)

    def gradients_at(
        self, points: Sequence[complex] | Points, fields: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """As `at`, with du_i/dx_j (point, i, j) in place of the stress."""
        elements, local = self._locate(np.array(points, complex))
        values, slopes = self.mesh.element.shape(local)
        nodes = self.mesh.elements[elements]
        moved = (self.displacements if fields is None else fields).take(nodes, axis=-2)
        gradient = (_inverse(slopes @ self.mesh.nodes[nodes]) @ slopes @ moved).swapaxes(-1, -2)
        return (values[:, None] @ moved)[..., 0, :], gradient

    def surface_peak(self, name: str, curve: Curve) -> tuple[float, float]:
        """The signed extreme stress (MPa) on the free lines `name`, and its place along `curve` (0 to 1)."""
        return SurfaceStress.along(self.model, self.mesh, self.displacements[None], name, curve).peak([1.0])

    def _locate(self, points: Points) -> tuple[Ints, Floats]:
        """The element of each point, and the point's reference coordinates in it."""
        targets = np.column_stack([points.real, points.imag])
        ranked = np.vstack(
            [self._candidates(targets[i : i + _BATCH]) for i in range(0, len(targets), _BATCH)]
        )
        elements, local = np.zeros(len(targets), np.intp), np.zeros_like(targets)
        pending = np.arange(len(targets))
        # A point beside a curved side may lie in a neighbour of the straight triangle that holds it.
        for tried in ranked.T:
            elements[pending] = tried[pending]
            matrices = self._straight_inverses[elements[pending]]
            local[pending] = (matrices[..., :2] @ targets[pending, :, None])[:, 1:, 0] + matrices[:, 1:, 2]
            bent = pending[self.mesh.curved[elements[pending]]]
            if len(bent):
                local[bent] = self._invert(elements[bent], targets[bent], local[bent])
            pending = pending[_depth(local[pending]) < -1e-3]
            if not len(pending):
                return elements, local
        x, y = targets[pending[0]]
        raise GeometryError(f"the point ({x:g}, {y:g}) lies outside the model")

    @cached_property
    def _straight_inverses(self) -> Floats:
        """(element, corner, [x, y, 1]): the barycentric coordinates in the triangle of its corners."""
        corners = self.mesh.nodes[self.mesh.elements[:, :3]] @ [1, 1j]
        start, side = corners[:, NEXT], corners[:, PREVIOUS] - corners[:, NEXT]
        doubled_area = (side.conjugate() * (corners - start)).imag
        terms = np.stack([-side.imag, side.real, -(side.conjugate() * start).imag], axis=-1)
        return terms / doubled_area[..., None]

    @cached_property
    def _boxes(self) -> tuple[Floats, Floats]:
        """The lowest and highest x and y of each element, with room for what bulges between its nodes."""
        places = self.mesh.nodes[self.mesh.elements]
        low, high = places.min(axis=1), places.max(axis=1)
        margin = 0.1 * (high - low).max(axis=1, keepdims=True)
        return low - margin, high + margin

    def _candidates(self, targets: Floats) -> Ints:
        """For each point, the elements in whose straight triangles it lies deepest; the best first."""
        low, high = self._boxes
        near = np.flatnonzero(((low <= targets.max(axis=0)) & (high >= targets.min(axis=0))).all(axis=1))
        near = near if len(near) else np.zeros(1, np.intp)
        inverses = self._straight_inverses[near].transpose(1, 2, 0)
        depth = (targets @ inverses[:, :2] + inverses[:, 2:]).min(axis=0)
        ranked, rows = np.empty((len(targets), _CANDIDATES), np.intp), np.arange(len(targets))
        for rank in range(_CANDIDATES):
            ranked[:, rank] = depth.argmax(axis=1)
            depth[rows, ranked[:, rank]] = -np.inf
        return near[ranked]

    def _invert(self, elements: Ints, targets: Floats, local: Floats) -> Floats:
        """Newton's method for reference coordinates; far outside the triangle if it does not settle."""
        places = self.mesh.nodes[self.mesh.elements[elements]]
        for _ in range(_NEWTON_STEPS):
            local = local.clip(-0.2, 1.2)
            values, slopes = self.mesh.element.shape(local)
            miss = targets - (values[:, None] @ places)[:, 0]
            step = (miss[:, None] @ _inverse(slopes @ places))[:, 0]
            local = local + step
            settled = np.abs(step).max(axis=1) < 1e-3  # which leaves an error of its square
            if (settled | (_depth(local) < -0.2)).all():
                break
        return np.where(settled[:, None], local, -1.0)


def _inverse(matrices: Floats) -> Floats:
    """Of many 2 × 2 matrices, for which LAPACK is slow."""
    entries = matrices.reshape(-1, 4)
    determinants = entries[:, 0] * entries[:, 3] - entries[:, 1] * entries[:, 2]
    return (entries[:, [3, 1, 2, 0]] * [1, -1, -1, 1] / determinants[:, None]).reshape(-1, 2, 2)


def _depth(local: Floats) -> Floats:
    """How far inside the reference triangle a point lies; negative outside."""
    return np.minimum(np.minimum(local[..., 0], local[..., 1]), 1 - local[..., 0] - local[..., 1])
