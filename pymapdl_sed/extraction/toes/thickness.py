"""The thickness of the material under a place on the surface."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from fallback_solver.arrays import Floats, Ints
from pymapdl_sed.extraction.mesh.mapping import dot, length, unit
from pymapdl_sed.extraction.mesh.model import Model
from pymapdl_sed.extraction.mesh.supports import Supports
from pymapdl_sed.extraction.mesh.surface import Surface
from pymapdl_sed.extraction.toes.line import Line

_GRAZING = 1e-4  # a ray through an edge hits both its faces
_PARALLEL = math.cos(math.radians(12))
_RIB = 2.013  # a rib is this much deeper than its plate is thick, and no wider
_BARE_CORNER = math.radians(112)  # a wider opening has a weld's face on one side
_EDGE = 0.75  # the widest that a plate's edge is, over its depth


class _Exit(NamedTuple):
    """Where a ray leaves the material."""

    distance: float
    is_square: bool
    is_mirror: bool


@dataclass(frozen=True)
class Gauge:
    """Measures along rays."""

    model: Model
    surface: Surface
    supports: Supports

    def plate(self, line: Line, edge: int) -> tuple[float, Floats]:
        """The thickness at a toe, and the normal of the flank that is the plate's surface.

        That flank has a parallel face behind it. If both have or neither has, it is the thinner side.
        """
        (first, first_is_plate), (second, second_is_plate) = self._behind_flanks(line, edge)
        is_second = second < first * (1 - _GRAZING) if first_is_plate == second_is_plate else second_is_plate
        normals = line.edges.normals[edge]
        return (second, normals[1]) if is_second else (first, normals[0])

    def other_plate(self, line: Line, edge: int, normal: Floats) -> tuple[float, bool]:
        """Where two members meet with no weld between them: of the one that does not have that `normal`.

        Its thickness, or NaN if there is none; and whether the toe lies on its edge.
        """
        other = int(np.argmin(line.edges.normals[edge] @ normal))
        if line.is_halved or line.edges.opening[edge] > _BARE_CORNER:
            return math.nan, False
        depth, _ = self._behind_flanks(line, edge)[other]
        width = self.edge_width(line, edge, line.edges.normals[edge, other], depth)
        return min(depth, width), math.isfinite(width)

    def _behind_flanks(self, line: Line, edge: int) -> list[tuple[float, bool]]:
        origin = line.edges.positions[edge, 1]
        faces, normals = line.edges.faces[edge], line.edges.normals[edge]
        size = float(length(self.surface.faces.centre[faces] - origin).min())
        directions = [-normals[0], line.edges.bisector[edge] if line.is_halved else -normals[1]]
        may_mirror = line.is_halved or not self.supports.only_slide(faces)
        return [self.depth(origin, direction, size, may_mirror=may_mirror) for direction in directions]

    def plates(self, line: Line, edges: Ints) -> list[tuple[float, Floats]]:
        """As `plate`; but where a wall or a rib stands behind the plate, the thickness is taken beside it."""
        plate, found = cache(partial(self.plate, line)), []
        for edge in edges.tolist():
            depth, normal = plate(edge)
            gaps = np.abs(line.gap(line.middles, line.middles[edge])) - np.diff(line.joints) / 2
            beside = [(gaps[other], *plate(other)) for other in np.flatnonzero(gaps < depth).tolist()]
            thinner = [
                thickness
                for gap, thickness, facing in beside
                if thickness < depth / _RIB and gap < _RIB * thickness and facing @ normal > _PARALLEL
            ]
            found.append((min(thinner, default=depth), normal))
        return found

    def edge_width(self, line: Line, edge: int, normal: Floats, depth: float) -> float:
        """If the flank with this `normal` is a plate's edge, that plate's thickness; otherwise infinity.

        Such a flank ends squarely to both sides along the toe, and is narrower than the material is deep.
        """
        if line.is_point:
            return math.inf
        face = line.edges.faces[edge, np.argmax(line.edges.normals[edge] @ normal)]
        size, positions = float(self.surface.sizes[face]), line.edges.positions[edge]
        origin = self.surface.faces.centre[face] - 0.01 * size * normal
        tangent = unit(positions[2] - positions[0])
        first, second = (self._exit(origin, sign * tangent, 0.0, size, depth) for sign in (1, -1))
        if not (first.is_square and second.is_square) or (first.is_mirror and second.is_mirror):
            return math.inf
        width = (first.distance + second.distance) * (2 if first.is_mirror or second.is_mirror else 1)
        return width if width < _EDGE * depth else math.inf

    def depth(
        self, origin: Floats, direction: Floats, size: float, *, may_mirror: bool = True
    ) -> tuple[float, bool]:
        """How far the material goes, mirrored in a plane of symmetry, and whether it ends squarely."""
        found = self._exit(origin, direction, 0.05 * size, size, 2 * self.model.extent + 8 * size)
        halves = 2 if found.is_mirror and may_mirror else 1
        return min(found.distance, self.model.extent) * halves, found.is_square

    def air(self, origin: Floats, direction: Floats, reach: float) -> float:
        """How far it is from a face to one that is parallel and opposite; infinite if none is in `reach`."""
        faces = self.surface.nearby.around(origin[None], reach)
        faces = faces[self.surface.faces.normal[faces] @ direction < -_PARALLEL]
        distances = self._distances(faces, origin, direction)
        return float(distances[distances > _GRAZING * reach].min(initial=np.inf))

    def _exit(self, origin: Floats, direction: Floats, least: float, size: float, furthest: float) -> _Exit:
        """Faces nearer than `least` are the ray's own."""
        reach = 4 * size
        while reach < furthest or reach == 4 * size:
            reach *= 2
            faces = self.surface.nearby.around((origin + direction * reach / 2)[None], reach / 2)
            faces = faces[self.surface.faces.normal[faces] @ direction > _GRAZING]
            distances = self._distances(faces, origin, direction)
            distances[distances < least] = np.inf
            if len(faces) and distances.min() <= reach:
                hit = faces[distances <= distances.min() * (1 + _GRAZING)]
                square = hit[self.surface.faces.normal[hit] @ direction > _PARALLEL]
                is_mirror = (self.supports.held_along(square) != self.supports.held_across[square]).any()
                return _Exit(float(distances.min()), len(square) > 0, bool(is_mirror))
        return _Exit(math.inf, False, False)

    def _distances(self, faces: Ints, origin: Floats, direction: Floats) -> Floats:
        corners = self.model.points[self.surface.faces.nodes[faces, :4]] - origin
        if self.model.dimension == 2:
            start, along = corners[:, 0], corners[:, 1] - corners[:, 0]
            across = np.array([-direction[1], direction[0], 0.0])
            with np.errstate(divide="ignore", invalid="ignore"):
                share = -(start @ across) / (along @ across)
                distances = (start + share[:, None] * along) @ direction
            return np.where(np.abs(share - 0.5) <= 0.5 + _GRAZING, distances, np.inf)
        halves = [_through_triangles(corners[:, triangle], direction) for triangle in ([0, 1, 2], [0, 2, 3])]
        return np.minimum(*halves)


def _through_triangles(corners: Floats, direction: Floats) -> Floats:
    """How far a ray from the origin runs to each triangle; infinite if it misses."""
    x, y, z = direction
    crossed = corners[:, [2, 0, 1]] @ np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])  # quicker than np.cross
    volumes = dot(corners[:, [1, 2, 0]], crossed)
    total = volumes.sum(axis=1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = volumes / total
        distances = dot(shares, corners @ direction)
    return np.where((shares >= -_GRAZING).all(axis=1) & np.isfinite(distances), distances, np.inf)
