"""Which notches are roots: narrow ones, and the corners at the end of a gap between two plates."""

import math

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.toes.line import Line
from pymapdl_sed.extraction.toes.thickness import Gauge

_NARROW = math.radians(45)
_WIDEST_GAP = 2.0  # mm: the keyhole of the effective notch stress takes the place of such a gap's end
_FAN = np.radians(np.arange(-90, 91, 15))


def gap_at(gauge: Gauge, line: Line, edge: int) -> Floats:
    """From the flank that faces another across a narrow gap, to that other; or zero."""
    if line.edges.opening[edge] > _NARROW:
        for face, normal in zip(line.edges.faces[edge], line.edges.normals[edge], strict=True):
            width = gauge.air(gauge.surface.faces.centre[face], normal, _WIDEST_GAP)
            if width <= _WIDEST_GAP:
                return width * normal
    return np.zeros(3)


def is_root(site: Site, line: Line, edge: int) -> bool:
    """Also the short edge that crosses a gap, where its end turns a corner."""
    if line.edges.opening[edge] <= _NARROW or gap_at(site.gauge, line, edge).any():
        return True
    if line.is_point or line.closed or line.length > _WIDEST_GAP:
        return False
    end = line.edges.nodes[0, 0]
    meeting = (
        (other, side) for other in site.lines for side in (0, -1) if other.edges.nodes[side, side] == end
    )
    return any(gap_at(site.gauge, other, side).any() for other, side in meeting)


def ligament(gauge: Gauge, tip: Floats, frame: Floats, size: float) -> float:
    """The least depth of material ahead of a root. `frame` starts with its bisector and the axis across."""
    directions = np.outer(np.cos(_FAN), frame[0]) + np.outer(np.sin(_FAN), frame[1])
    return min(gauge.depth(tip, direction, size)[0] for direction in directions)
