"""Finds a model's sharp notches, and chains them into lines."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.extraction.mesh.mapping import dot, unit
from pymapdl_sed.extraction.mesh.model import ABSENT, Model
from pymapdl_sed.extraction.mesh.supports import Supports
from pymapdl_sed.extraction.mesh.surface import Creases, Surface
from pymapdl_sed.extraction.toes.line import Edges, Line

LEAST_KINK = math.radians(4.5)  # a flatter edge is no notch
_NO_KINK = math.radians(0.2)
_FACET_KINK = math.radians(33)  # straight-sided elements on a curved surface meet at less than this
_STRAY_KINK = math.radians(14)
_CORNER = math.radians(21)  # a line ends where it turns by more, or where its section changes by more
_SQUARE_ON = math.cos(_CORNER / 2)
_ON_PLANE = 1e-5  # of the model's extent


def faceting(model: Model, surface: Surface) -> Bools:
    """The creases of a curved surface: slight ones, and mild ones with another an element away."""
    creases = surface.creases
    mild = np.flatnonzero((creases.kink > LEAST_KINK / 4) & (creases.kink < _FACET_KINK))
    at_node = defaultdict(list)
    for crease, ends in zip(mild.tolist(), creases.nodes[mild, ::2].tolist(), strict=True):
        for node in set(ends):
            at_node[node].append(crease)

    kinks = creases.kink
    is_facet = (kinks > _NO_KINK) & (kinks <= LEAST_KINK)
    for crease in mild[kinks[mild] > LEAST_KINK].tolist():
        chain = [other for node in creases.nodes[crease, ::2].tolist() for other in at_node[node]]
        across = set(surface.faces.nodes[creases.faces[crease], :4].ravel().tolist())
        if len(set(chain)) <= 3:  # no more than a line's own neighbours
            across -= set(creases.nodes[chain, ::2].ravel().tolist())
        else:
            across -= set(creases.nodes[crease].tolist())
        others = [other for node in across for other in at_node.get(node, ())]
        is_facet[crease] = bool(others) and kinks[others].max() > 0.3 * kinks[crease]
    return is_facet


def find_lines(
    model: Model, surface: Surface, supports: Supports, is_facet: Bools, rims: Creases
) -> list[Line]:
    """In the order of their lowest node, so that turning a model does not reorder them.

    `rims` are the creases between bonded parts.
    """
    creases = surface.creases
    is_clamped = supports.still_along & supports.held_across
    sharp = creases[(creases.kink > LEAST_KINK) & ~is_facet & ~is_clamped[creases.faces].all(axis=1)]
    sharp = Creases.joined([sharp, rims[rims.kink > LEAST_KINK]])
    edges = Edges.joined([_edges(model, sharp, halved=False), _halved_edges(model, surface, supports)])
    if model.dimension == 2:
        lines = [Line(edges[[edge]], about_axis=model.is_axisymmetric) for edge in range(len(edges))]
    else:
        lines = [_with_mirrors(line, surface, supports) for line in _chained(edges)]
        lines = [line for line in lines if not _is_stray_facet(line)]
    return sorted(lines, key=lambda line: line.edges.nodes[:, ::2].min())


def _is_stray_facet(line: Line) -> bool:
    """Flat triangles on a curved surface meet at short, slight creases here and there."""
    is_slight = line.edges.opening.min() > math.pi - _STRAY_KINK
    return bool(is_slight and len(line.edges) <= 2 and any(mirror is None for mirror in line.mirrors))


def _edges(model: Model, creases: Creases, *, halved: bool) -> Edges:
    positions = model.points[creases.nodes]
    is_straight = creases.nodes[:, 1] == ABSENT
    positions[is_straight, 1] = positions[is_straight, ::2].mean(axis=1)
    half = creases.opening[:, None] / 2
    bisector = -creases.inward * np.cos(half) - creases.normals[:, 0] * np.sin(half)
    flags = np.full(len(creases), halved)
    return Edges(creases.nodes, positions, creases.faces, creases.normals, bisector, creases.opening, flags)


def _halved_edges(model: Model, surface: Surface, supports: Supports) -> Edges:
    """Notches that a plane of symmetry cuts in two, such as a slit that is only a face left free."""
    # On a plane of antisymmetry the notch is found too; its reactions then make it a refusal.
    is_mirror = supports.still_along != supports.held_across
    is_free = ~supports.still_along & ~supports.held_across
    creases = surface.creases
    opening = np.maximum(2 * creases.opening - math.tau, 0.0)
    meets = is_mirror[creases.faces].any(axis=1) & is_free[creases.faces].any(axis=1)
    chosen = meets & (creases.kink < LEAST_KINK) & (opening < math.pi - _FACET_KINK / 2)
    creases, opening = creases[chosen], opening[chosen]

    # The free face comes first.
    creases = replace(creases.turned(is_mirror[creases.faces[:, 0]]), opening=opening)
    facets, planes = supports.facets[creases.faces[:, 1]], surface.faces[creases.faces[:, 1]]
    bounds_model = np.zeros(len(creases), bool)
    for facet, one in zip(*np.unique(facets, return_index=True), strict=True):
        beyond = (surface.faces.centre - planes.centre[one]) @ planes.normal[one]
        bounds_model[facets == facet] = beyond.max() < _ON_PLANE * model.extent
    return _edges(model, creases[bounds_model], halved=True)


def _chained(edges: Edges) -> list[Line]:
    links = _links(edges)
    lines, unused = [], set(range(len(edges)))
    starts = [(edge, end) for edge in range(len(edges)) for end in (0, 1)]
    for start in sorted(starts, key=lambda each: each in links):  # open lines first, from their ends
        chain, entered = [], start
        while entered[0] in unused:
            unused.remove(entered[0])
            chain.append(entered)
            entered = links.get((entered[0], 1 - entered[1]), entered)
        if chain:
            order, backwards = np.array(chain).T
            lines.append(Line(_directed(edges[order], backwards == 1), closed=start in links))
    return lines


def _links(edges: Edges) -> dict[tuple[int, int], tuple[int, int]]:
    """From an edge and one of its ends to the edge and end that carry the line on."""
    first, middle, last = np.moveaxis(edges.positions, 1, 0)
    leaving = unit(np.stack([4 * middle - 3 * first - last, 4 * middle - 3 * last - first], axis=1))
    at_node = defaultdict(list)
    for edge, ends in enumerate(edges.nodes[:, ::2].tolist()):
        for end, node in enumerate(ends):
            at_node[node].append((edge, end))
    links = {}
    for one, other in (meeting for meeting in at_node.values() if len(meeting) == 2):
        is_smooth = -leaving[one] @ leaving[other] > math.cos(_CORNER)
        is_alike = abs(edges.opening[one[0]] - edges.opening[other[0]]) < _CORNER
        if is_smooth and is_alike and edges.halved[one[0]] == edges.halved[other[0]]:
            links[one], links[other] = other, one
    return links


def _directed(edges: Edges, backwards: Bools) -> Edges:
    nodes = np.where(backwards[:, None], edges.nodes[:, ::-1], edges.nodes)
    positions = np.where(backwards[:, None, None], edges.positions[:, ::-1], edges.positions)
    return replace(edges, nodes=nodes, positions=positions)


def _with_mirrors(line: Line, surface: Surface, supports: Supports) -> Line:
    if line.closed:
        return line
    first, last = (_mirror_at(line, end, surface, supports) for end in (0, -1))
    return replace(line, mirrors=(first, last))


def _mirror_at(line: Line, end: int, surface: Surface, supports: Supports) -> Floats | None:
    """The normal of a plane of symmetry that the line meets squarely at this end."""
    positions = line.edges.positions[end]
    near: Ints = surface.nearby.around(positions[[end]], 0.0)
    touching = near[(surface.faces.nodes[near] == line.edges.nodes[end, end]).any(axis=1)]
    outwards = unit(positions[end] - positions[1])
    square = touching[dot(surface.faces.normal[touching], outwards) > _SQUARE_ON]
    if len(square) and supports.held_along(square).all() and not supports.held_across[square].any():
        return surface.faces.normal[square[0]]
    return None
