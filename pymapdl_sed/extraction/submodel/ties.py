"""Joins the refined faces of bonded parts by stiff springs, at points of each side in turn."""

import numpy as np

from fallback_solver.arrays import Floats, Ints
from pymapdl_sed.extraction.field.cutout import Cutout
from pymapdl_sed.extraction.mesh.bonds import TOUCHING
from pymapdl_sed.extraction.mesh.frontal import Group
from pymapdl_sed.extraction.mesh.locating import meet
from pymapdl_sed.extraction.mesh.mapping import Mapping, length, unit
from pymapdl_sed.extraction.mesh.rules import face_rule
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.submodel.refinement import CUT, Refined

# Each side's springs are as stiff as a layer of an element's size over this. Stiffer ones would lock
# the two meshes, which cannot follow each other exactly.
_STIFFNESS = 20.0


def ties_of(site: Site, cutout: Cutout, fine: Refined) -> list[Group]:
    faces = cutout.face_numbers[fine.parent_faces]
    bonded = np.flatnonzero((fine.parent_faces != CUT) & np.isin(site.bonds.regions[faces], site.bonds.pairs))
    if not len(bonded):
        return []
    sides, nodes, faces = fine.sides[bonded], fine.side_nodes[bonded], faces[bonded]
    shape = fine.block.shape
    owners, local, places, areas = _points_on(cutout, fine, bonded)
    within = TOUCHING * site.surface.sizes[faces[owners]]
    met = meet(
        [fine.block],
        fine.points,
        sides,
        places,
        unit(areas),
        within,
        lambda rays, others: site.bonds.are_bonded(faces[owners[rays]], faces[others]),
    )
    owners = owners[met.target]
    pairs = np.column_stack([owners, met.face])
    jumps = []
    for side, at, sign in ((owners, local[met.target], 1), (met.face, met.local, -1)):
        is_node = fine.block.nodes[sides.element[side], None, :] == nodes[side, :, None]
        jumps.append(sign * np.einsum("pkn,pn->pk", is_node, shape.values(at)))
    jump = np.hstack(jumps)
    sizes = length(fine.points[nodes[:, 1]] - fine.points[nodes[:, 0]])[pairs].max(axis=1)
    stiffness = _STIFFNESS * cutout.elastic.youngs_modulus * length(areas[met.target]) / sizes

    pairs, where = np.unique(pairs, axis=0, return_inverse=True)
    matrices = np.zeros((len(pairs), jump.shape[1], jump.shape[1]))
    np.add.at(matrices, where.ravel(), stiffness[:, None, None] * jump[:, :, None] * jump[:, None])
    return [(nodes[pairs].reshape(len(pairs), -1), np.kron(matrices, np.eye(3)))] if len(pairs) else []


def _points_on(cutout: Cutout, fine: Refined, chosen: Ints) -> tuple[Ints, Floats, Floats, Floats]:
    """Gauss points on some sides: which side, their places in its element and in space, and their n·dS."""
    sides, parts = fine.sides[chosen], []
    for side in np.unique(sides.side).tolist():
        ours, rule = np.flatnonzero(sides.side == side), face_rule(fine.block.shape, side, 2)
        positions = fine.points[fine.block.nodes[sides.element[ours]]]
        mapping = Mapping(rule, positions, axisymmetric=cutout.elastic.state == "axisymmetric")
        owners, local = np.repeat(ours, len(rule.points)), np.tile(rule.points, (len(ours), 1))
        parts.append(
            (owners, local, mapping.values(positions).reshape(-1, 3), mapping.areas().reshape(-1, 3))
        )
    owners, local, places, areas = map(np.concatenate, zip(*parts, strict=True))
    return owners, local, places, areas
