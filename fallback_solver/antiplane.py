"""Antiplane shear of a plane model: the displacement along z is harmonic. The shear modulus is 1 MPa."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fallback_solver.arrays import Floats, Points
from fallback_solver.assembly import shear_stiffness
from fallback_solver.elements import gauss
from fallback_solver.geometry import Curve
from fallback_solver.linear import Patch, solve_elements
from fallback_solver.mesh import Mesh
from fallback_solver.model import PlaneModel
from fallback_solver.solution import Solution
from fallback_solver.surface import SurfaceStress


@dataclass(frozen=True)
class ShearLoad:
    """By the names of lines. If none is held, the tractions must balance."""

    tractions: Mapping[str, float]  # along z, in MPa
    held: Sequence[str]


@dataclass(frozen=True)
class ShearSolution:
    model: PlaneModel
    mesh: Mesh
    warping: Floats  # uz at each node, in mm

    @cached_property
    def _as_ux(self) -> Solution:
        """Points are found and gradients taken as for any other component."""
        return Solution(self.model, self.mesh, np.column_stack([self.warping, np.zeros_like(self.warping)]))

    def at(self, points: Sequence[complex] | Points) -> tuple[Floats, Points]:
        """uz in mm and τxz + i·τyz in MPa at points of the model."""
        displacements, gradients = self._as_ux.gradients_at(points)
        return displacements[:, 0], gradients[:, 0, 0] + 1j * gradients[:, 0, 1]

    def energies(self) -> Floats:
        """The strain energy of each of the model's areas, in mJ per mm of thickness."""
        density = (self._as_ux.displacement_gradients[..., 0, :] ** 2).sum(axis=-1) / 2
        return np.bincount(self.mesh.areas, (density * self._as_ux.weights).sum(axis=1)).astype(float)

    def areas(self) -> Floats:
        """The meshed size of each of the model's areas, in mm²."""
        return self._as_ux.areas()

    def surface_peak(self, name: str, curve: Curve) -> tuple[float, float]:
        """The largest shear stress (MPa) on the free lines `name`, and its place along `curve` (0 to 1)."""
        sides, slopes = self.mesh.sides_on(self.model.lines_named(name)), self.mesh.element.side_shape[1]
        shear = self.warping[sides] @ slopes.T / np.linalg.norm(slopes @ self.mesh.nodes[sides], axis=-1)
        peak, fraction = SurfaceStress.on_sides(self.mesh, sides, shear[None], curve).peak([1.0])
        return abs(peak), fraction


def solve_shear(
    model: PlaneModel, mesh: Mesh, load: ShearLoad, patches: Sequence[Patch] = ()
) -> ShearSolution:
    """The model's own supports, tractions and material play no part."""
    values, slopes = mesh.element.side_shape
    forces = np.zeros(len(mesh.nodes))
    for name, traction in load.tractions.items():
        sides = mesh.sides_on(model.lines_named(name))
        lengths = np.linalg.norm(slopes @ mesh.nodes[sides], axis=-1) * gauss(mesh.element.order)[1]
        np.add.at(forces, sides, traction * lengths @ values)

    held = np.zeros((len(mesh.nodes), 1), bool)
    for name in load.held:
        held[mesh.sides_on(model.lines_named(name))] = True
    if not load.held:
        held[forces.argmax()] = True  # it only stops the drift
    warping = solve_elements(mesh, shear_stiffness(mesh), held, forces[:, None, None], patches)
    return ShearSolution(model, mesh, warping.ravel())
