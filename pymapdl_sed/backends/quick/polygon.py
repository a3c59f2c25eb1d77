"""The commonest sections, straight-sided with only sharp notches, by the shortest way."""

import math
from itertools import pairwise

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.banded import add_traction, solve_banded
from fallback_solver.material import Elastic
from fallback_solver.mesh.polygon import Chain, Hub, PolygonMesh, mesh_polygon
from pymapdl_sed.backends.quick.fans import Fan, without_fans
from pymapdl_sed.backends.quick.model import quick_settings
from pymapdl_sed.backends.quick.tip_element import TipElement, tip_element
from pymapdl_sed.backends.unit_loads import UNIT_LOADS
from pymapdl_sed.modelling.partition import check_length
from pymapdl_sed.modelling.problem import Problem
from pymapdl_sed.modelling.section import Edge, Section, turn_between

_TOUCH = 1e-6  # mm
_SHARPEST_CORNER = math.radians(135)  # how far the outline may turn left
_MOST_EDGES = 40
_LARGEST_ELEMENT = 1.5  # plate thicknesses


def is_plain_polygon(problem: Problem, fans: list[Fan]) -> bool:
    """Whether it is one loop of straight edges, whose stress is singular only within the fans."""
    section = problem.section
    if problem.analysis.mesh_refinement > 1 or len(section.outline) > _MOST_EDGES:
        return False  # the band would be wide
    if section.slits or any(curve.sweep for curve in section.curves):
        return False
    if any(isinstance(support.where, str) and support.axes == "xy" for support in section.supports):
        return False
    corners = list(pairwise(section.curves + section.curves[:1]))
    if any(abs(before.end - after.start) > _TOUCH for before, after in corners):
        return False
    turns = [turn_between(before, after) for before, after in corners]
    return max(turns) <= _SHARPEST_CORNER and sum(turn < -1e-6 for turn in turns) == len(fans)


def solve_polygon(problem: Problem, fans: list[Fan]) -> tuple[Floats, list[TipElement]]:
    """Displacements (unit load, node, xy) for a modulus of 1 MPa, and the element of each fan."""
    section, settings = problem.section, quick_settings(problem)
    material = Elastic(1.0, problem.material.poisson_ratio, problem.analysis.plane)
    outline, mesh, rims = polygon_mesh(section, fans, settings.order)
    tips = [tip_element(fan, rim, settings, material) for fan, rim in zip(fans, rims, strict=True)]

    forces = np.zeros((len(UNIT_LOADS), mesh.numbering.count, 2))
    for load, nodal in zip(UNIT_LOADS, forces, strict=True):
        for traction in [traction for traction in section.tractions if traction.pattern in load]:
            for chain in chains_named(outline, mesh, traction.line):
                add_traction(nodal, chain, traction, settings.order)
    patches = [tip.patch.matrix for tip in tips]
    return solve_banded(mesh, material, patches, _held(section, outline, mesh), forces), tips


def polygon_mesh(
    section: Section, fans: list[Fan], order: int
) -> tuple[list[Edge], PolygonMesh, list[Chain]]:
    """The outline without the fans, its mesh, and the rim of each fan."""
    check_length(section)
    outline = without_fans(section, fans)[0]
    hubs = [_hub(outline, fan) for fan in fans]
    polygon, largest = [edge.curve.start for edge in outline], _LARGEST_ELEMENT * section.thickness
    mesh = mesh_polygon(polygon, hubs, largest, order)
    return outline, mesh, [mesh.chain(hub.lines) for hub in hubs]


def chains_named(outline: list[Edge], mesh: PolygonMesh, name: str) -> list[Chain]:
    return [mesh.chain(range(line, line + 1)) for line in _lines_named(outline, name)]


def _hub(outline: list[Edge], fan: Fan) -> Hub:
    lines = _lines_named(outline, fan.name)
    return Hub(fan.notch.tip, range(lines[0], lines[-1] + 1))


def _lines_named(outline: list[Edge], name: str) -> list[int]:
    return [index for index, edge in enumerate(outline) if edge.name == name]


def _held(section: Section, outline: list[Edge], mesh: PolygonMesh) -> list[int]:
    held = set()
    for support in section.supports:
        if isinstance(place := support.where, str):
            nodes = [node for chain in chains_named(outline, mesh, place) for node in chain.nodes]
        else:
            gaps = [abs(edge.curve.start - place) for edge in outline]
            nodes = mesh.numbering.on_lines[gaps.index(min(gaps))][:1]
        held |= {2 * node + "xy".index(axis) for node in nodes for axis in support.axes}
    return sorted(held)
