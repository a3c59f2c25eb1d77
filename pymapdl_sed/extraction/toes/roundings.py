"""Notches that are modelled with a radius, and holes. They have a peak stress in place of an SED."""

from dataclasses import dataclass

import numpy as np

from fallback_solver.arrays import Bools, Ints
from fallback_solver.graphs import by_label
from pymapdl_sed.extraction.mesh.mapping import length
from pymapdl_sed.extraction.toes.finding import LEAST_KINK
from pymapdl_sed.extraction.toes.thickness import Gauge

_MOST_RAYS = 24


@dataclass(frozen=True)
class Rounding:
    """A concave part of the surface whose radius is less than the thickness under it."""

    faces: Ints
    nodes: Ints
    radius: float
    thickness: float


def find_roundings(gauge: Gauge, is_facet: Bools, on_line: Bools) -> list[Rounding]:
    """Faces that touch a node `on_line` are left to that toe, since the stress has no peak at it."""
    surface = gauge.surface
    faces, creases = surface.faces, surface.creases
    facets = creases[is_facet]
    pitch = length(faces.centre[facets.faces[:, 0]] - faces.centre[facets.faces[:, 1]])
    # Beside a rounding lies a wide, flat face, so the narrower of the two gives the radius.
    middles = surface.points[facets.nodes[:, ::2]].mean(axis=1)
    widths = 2 * length(faces.centre[facets.faces] - middles[:, None]).min(axis=1)
    curvature = np.where(faces.bend > LEAST_KINK / 100, faces.hollow, 0.0)
    np.maximum.at(curvature, facets.faces, (facets.kink / np.minimum(pitch, widths))[:, None])

    is_curved = (curvature > 1 / gauge.model.extent) & ~on_line[faces.nodes[:, :4]].any(axis=1)
    regions = surface.regions(
        is_curved[creases.faces].all(axis=1) & (is_facet | (np.abs(creases.kink) < LEAST_KINK))
    )
    curved = np.flatnonzero(is_curved)
    found = []
    for members in by_label(curved, regions[curved]):
        tightest = members[np.argmax(curvature[members] > 0.99 * curvature[members].max())]
        radius = 1 / curvature[tightest]
        thickness = _depth_under(gauge, members[curvature[members] > curvature[tightest] / 2])
        if radius < thickness:
            tight = members[curvature[members] > 1 / thickness]
            found.append(Rounding(tight, np.unique(faces.nodes[tight, :4]), radius, thickness))
    return found


def _depth_under(gauge: Gauge, chosen: Ints) -> float:
    """The upper quartile.

    So a hole counts beside a thin ligament, and a tube's bore not for a rib behind it.
    """
    surface, depths = gauge.surface, []
    for face in chosen[:: 1 + len(chosen) // _MOST_RAYS]:
        centre = surface.faces.centre[face]
        size = float(length(surface.points[surface.faces.nodes[face]] - centre).max())
        depths.append(gauge.depth(centre, -surface.faces.normal[face], size)[0])
    return float(np.quantile(depths, 0.75))
