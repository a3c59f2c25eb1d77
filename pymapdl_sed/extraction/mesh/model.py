"""A mesh with its displacements, in mm and MPa."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from fallback_solver.graphs import linked_nodes
from pymapdl_sed.extraction.mesh.mapping import length
from pymapdl_sed.extraction.mesh.nearby import Nearby
from pymapdl_sed.extraction.mesh.shapes import Shape
from pymapdl_sed.theory.fields import Plane, kolosov

State: TypeAlias = Literal["solid", "strain", "stress", "axisymmetric"]

ABSENT = -1  # in place of a midside node, as on every edge of a linear element

_DIGITS_SAMPLE = 2000
_FEWEST_DIGITS = 5  # values with fewer are round numbers, and not rounded ones


@dataclass(frozen=True)
class Elastic:
    """An isotropic material, in the model's state."""

    youngs_modulus: float
    poisson_ratio: float
    state: State

    @property
    def plane(self) -> Plane:
        """Of the field at a toe."""
        return "stress" if self.state == "stress" else "strain"

    @property
    def kappa(self) -> float:
        return kolosov(self.poisson_ratio, self.plane)

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def lame(self) -> float:
        """Lamé's first constant; in plane stress, what stands in its place."""
        return self.shear_modulus * (3 - self.kappa) / (self.kappa - 1)

    def stress(self, gradient: Floats) -> Floats:
        """From displacement gradients as (..., 3, 3)."""
        stress = self.shear_modulus * (gradient + gradient.swapaxes(-1, -2))
        pressure = self.lame * np.einsum("...ii->...", gradient)
        for axis in range(2 if self.state == "stress" else 3):
            stress[..., axis, axis] += pressure
        return stress


@dataclass(frozen=True)
class Block:
    """Elements of one shape."""

    shape: Shape
    nodes: Ints  # (element, node), with room for every midside node
    materials: Ints  # each element's place in the model's

    @property
    def corners(self) -> Ints:
        return self.nodes[:, : self.shape.corner_count]

    @property
    def is_linear(self) -> Bools:
        return (self.nodes[:, self.shape.corner_count :] == ABSENT).all(axis=1)

    def part(self, elements: Ints | Bools) -> "Block":
        return Block(self.shape, self.nodes[elements], self.materials[elements])

    def gather(self, nodal: Floats) -> Floats:
        """From (node, ...) to (element, node, ...). An absent node takes its edge's mean."""
        values = nodal[self.nodes]
        elements, places = np.nonzero(self.nodes == ABSENT)
        ends = self.shape.edges[places - self.shape.corner_count]
        values[elements, places] = values[elements[:, None], ends].mean(axis=1)
        return values


@dataclass(frozen=True)
class Model:
    """What `extract` works on, whichever file it came from."""

    points: Floats  # (node, 3)
    displacements: Floats  # (node, load, 3); a load is a load step, or the difference of two
    blocks: list[Block]
    materials: list[Elastic]
    # The rounding in the file, relative to a coordinate; and in the displacements in mm, as (node, load).
    point_rounding: float = 0.0
    displacement_rounding: Floats | None = None
    # Nodes near which the method does not hold, by what is there, such as "contact".
    obstacles: dict[str, Ints] = field(default_factory=dict)

    @property
    def dimension(self) -> int:
        return self.blocks[0].shape.dimension

    @property
    def load_count(self) -> int:
        return self.displacements.shape[1]

    @property
    def is_axisymmetric(self) -> bool:
        return self.materials[0].state == "axisymmetric"

    @cached_property
    def noise(self) -> Floats:
        """How far rounding may have moved each node's displacement, as (node, load)."""
        given = self.displacement_rounding
        return np.zeros(self.displacements.shape[:2]) if given is None else given

    @cached_property
    def valence(self) -> Ints:
        """How many elements have each node as a corner."""
        corners = np.concatenate([block.corners.ravel() for block in self.blocks])
        return np.bincount(corners, minlength=len(self.points))

    @cached_property
    def extent(self) -> float:
        """About the model's diameter, however it is turned."""
        corners = self.points[self.valence > 0]
        return 2 * float(length(corners - corners.mean(axis=0)).max())

    @cached_property
    def parts(self) -> Ints:
        """For each corner node, a label of the part that it is in."""
        return linked_nodes(len(self.points), [block.corners for block in self.blocks])

    def with_loads(self, loads: list[int]) -> "Model":
        return replace(
            self, displacements=self.displacements[:, loads], displacement_rounding=self.noise[:, loads]
        )

    def blocks_near(self, places: Floats, radius: float) -> Iterator[tuple[int, Ints]]:
        """Each block's number, and those of its elements that may lie within `radius` of a place."""
        return ((number, nearby.around(places, radius)) for number, nearby in enumerate(self._nearby))

    @cached_property
    def _nearby(self) -> list[Nearby]:
        return [Nearby(self.points, block.corners) for block in self.blocks]


def rounding_of(values: Floats) -> float:
    """The largest relative error that writing these numbers may have made, judged by their digits."""
    sample = values.ravel()[:: max(1, values.size // _DIGITS_SAMPLE) | 1]
    sample = sample[np.abs(sample) > 1e-30].astype(float)
    mantissas = sample / 10 ** np.floor(np.log10(np.abs(sample)))
    is_single = bool((sample.astype(np.float32) == sample).all())
    slack = 1e-7 if is_single else 1e-14
    for digits in range(1, 7 if is_single else 13):
        if np.allclose(mantissas.round(digits - 1), mantissas, rtol=slack, atol=0):
            return 5 * 10.0**-digits if digits >= _FEWEST_DIGITS else 0.0
    return 6e-8 if is_single else 1e-15
