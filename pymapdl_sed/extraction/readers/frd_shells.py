"""The shells in a CalculiX result. It stores each as the brick or wedge that it has expanded it to."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from fallback_solver.arrays import Bools, Floats, Ints
from fallback_solver.graphs import linked_groups, linked_nodes
from pymapdl_sed.extraction.mesh.mapping import dot, length, unit
from pymapdl_sed.extraction.mesh.model import ABSENT, rounding_of
from pymapdl_sed.extraction.mesh.shapes import BRICK, QUAD, TRIANGLE, WEDGE
from pymapdl_sed.extraction.mesh.shell_stresses import faces_of
from pymapdl_sed.extraction.mesh.shells import LAYERS, Elements, Motion, Shells
from pymapdl_sed.extraction.readers.source import PLASTIC, Cells

_SHELLS = {BRICK: QUAD, WEDGE: TRIANGLE}
_AS_A_QUAD = {QUAD: [*range(8)], TRIANGLE: [0, 1, 2, 2, 3, 4, 2, 5]}
_TO_THE_TOP = 2  # from a bottom node's number
_FEWEST_NODES = 3  # in a deck with shells
_SAME_PLACE = 6  # roundings of the largest coordinate
_SAME_MOVEMENT = 1e-3  # of the largest


def split_shells(
    cells: list[Cells],
    numbers: Ints,
    points: Floats,
    displacements: list[Floats],
    traces: Callable[[], Floats],
    yielded: Ints,
) -> tuple[list[Cells], Shells | None]:
    """The true solids, and the shells. `traces` gives the sums of the normal stresses, as (load, node)."""
    is_shell = _are_expanded(cells, numbers)
    parts = [
        each.part(np.flatnonzero(chosen))
        for each, chosen in zip(cells, is_shell, strict=True)
        if chosen.any()
    ]
    if not parts:
        return cells, None
    faces, motion = np.concatenate([_faces(each) for each in parts]), Motion(points, np.array(displacements))
    if _is_a_plane_model(faces, motion):
        return cells, None

    if not np.isfinite(motion.displacements[:, faces[faces != ABSENT]]).all():
        raise ValueError("some of its shells' nodes have no displacement; write U for all nodes")
    motion = replace(motion, displacements=np.nan_to_num(motion.displacements))
    solid = np.vstack([_padded(each.nodes, BRICK.node_count) for each in parts])
    bottom, top = faces[:, 0, :4], faces[:, 1, :4]
    thickness = length(motion.points[top] - motion.points[bottom]).mean(axis=1)
    rounding = rounding_of(motion.points[bottom])
    points, nodes = _middle_surface(faces, motion, float(thickness.min()), rounding)
    stored = np.moveaxis(traces()[:, faces[..., :4]].mean(axis=-1), 0, 1)
    stored[_is_at_a_knot(nodes[:, :4], bottom)] = np.nan
    fault = np.select(
        [_are_stacked(faces, motion, thickness), np.isin(solid, yielded).any(axis=1)], [2, 1], 0
    )
    elements = Elements(nodes, thickness, np.zeros(len(nodes), int), stored, solid, fault)
    solids = [each.part(np.flatnonzero(~chosen)) for each, chosen in zip(cells, is_shell, strict=True)]
    shells = Shells(
        points, elements, motion, ("", PLASTIC, LAYERS), is_averaged=True, point_rounding=rounding
    )
    return [each for each in solids if len(each.nodes)], shells


def _padded(nodes: Ints, count: int) -> Ints:
    return np.pad(nodes, ((0, 0), (0, count - nodes.shape[1])), constant_values=ABSENT)


def _faces(cells: Cells) -> Ints:
    """The nodes of the bottom and the top, as (element, face, 8)."""
    shape = _SHELLS[cells.shape]
    return _padded(cells.nodes, cells.shape.node_count)[:, faces_of(shape)[:, _AS_A_QUAD[shape]]]


def _are_expanded(cells: list[Cells], numbers: Ints) -> list[Bools]:
    """Its numbering shows a shell. A solid can have the same by chance, but hardly in a whole part.

    A solid that is numbered along a grid can. But a shell's new nodes come after those of its deck, and the
    top of one shell is never the bottom of another.
    """
    found = []
    for each in cells:
        found.append(np.zeros(len(each.nodes), bool))
        if each.shape in _SHELLS:
            bottom, top = np.moveaxis(_faces(each), 1, 0)
            found[-1] = ((numbers[top] - numbers[bottom] == _TO_THE_TOP) | (top == ABSENT)).all(axis=1)
            found[-1] &= ~np.isin(top[:, 0], bottom[found[-1]])
            found[-1] &= numbers[bottom[:, :4]].min(axis=1) > _FEWEST_NODES
    if not any(each.any() for each in found):
        return found
    parts = linked_nodes(len(numbers), [each.nodes for each in cells])
    of_cells = [parts[each.nodes[:, 0]] for each in cells]
    solid = np.concatenate([part[~fits] for part, fits in zip(of_cells, found, strict=True)])
    return [~np.isin(part, solid) for part in of_cells]


def _is_a_plane_model(faces: Ints, motion: Motion) -> bool:
    """Plane and axisymmetric elements are expanded in the same way, about z = 0, and do not bend."""
    bottom, top = faces[:, 0, :4].ravel(), faces[:, 1, :4].ravel()
    return all(
        np.abs(field[top] - field[bottom] * [1, 1, -1]).max() <= 1e-4 * np.abs(field[top]).max()
        for field in (motion.points, *motion.displacements)
    )


def _middle_surface(faces: Ints, motion: Motion, thinnest: float, rounding: float) -> tuple[Floats, Ints]:
    """Its points, and each element's. At a junction every plate has a pair of nodes of its own."""
    is_there = faces[:, 0] != ABSENT
    bottom, first, pair = np.unique(faces[:, 0][is_there], return_index=True, return_inverse=True)
    top = faces[:, 1][is_there][first]
    middles = (motion.points[bottom] + motion.points[top]) / 2
    reach = np.clip(_SAME_PLACE * rounding * np.abs(middles).max(), 1e-3 * thinnest, 0.1 * thinnest)
    one, other = cKDTree(middles, balanced_tree=False).query_pairs(reach, output_type="ndarray").T

    moved = (motion.displacements[:, bottom] + motion.displacements[:, top]) / 2
    largest = np.abs(moved).max(axis=(1, 2))[:, None]
    is_joined = (length(moved[:, one] - moved[:, other]) <= _SAME_MOVEMENT * largest).all(axis=0)
    labels = linked_groups(len(bottom), one[is_joined], other[is_joined])
    nodes = np.full(is_there.shape, ABSENT)
    nodes[is_there] = labels[pair]
    sums = np.column_stack([np.bincount(labels, column) for column in middles.T])
    return sums / np.bincount(labels)[:, None], nodes


def _are_stacked(faces: Ints, motion: Motion, thickness: Floats) -> Bools:
    """The layers of a composite shell lie face to face."""
    centres = motion.points[faces[..., :4]].mean(axis=2)
    outwards, tree = (
        unit(centres - centres[:, ::-1]).reshape(-1, 3),
        cKDTree(centres.reshape(-1, 3), balanced_tree=False),
    )
    pairs = tree.query_pairs(0.02 * thickness.min(), output_type="ndarray")
    are_facing = dot(outwards[pairs[:, 0]], outwards[pairs[:, 1]]) < -0.9
    return np.bincount(pairs[are_facing].ravel() // 2, minlength=len(faces)) > 0


def _is_at_a_knot(corners: Ints, bottom: Ints) -> Bools:
    """There a plate's stored stress is averaged with that beyond the junction."""
    own = np.zeros(corners.max() + 1, int)
    own[corners] = bottom
    return np.any(np.isin(corners, corners[own[corners] != bottom]), axis=1)
