"""What a verdict on shells rests on, wherever their stations are."""

import math
from collections.abc import Iterator

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.graphs import linked_nodes
from pymapdl_sed.extraction.fatigue_keys import methods_of
from pymapdl_sed.extraction.mesh.mapping import dot, length, unit
from pymapdl_sed.extraction.shells.plates import Plates, Sides
from pymapdl_sed.extraction.shells.survey import ShellSite
from pymapdl_sed.remarks import Remark, caveat, note, veto
from pymapdl_sed.study.extract import Extract
from pymapdl_sed.study.fatigue import Fatigue

_SHARP = math.radians(50)  # a hole of eight sides turns by less
_STILL = 1e-5  # of the largest displacement
# The two nodes of each corner, in the solid that a shell is expanded to.
_ACROSS_A_BRICK, _ACROSS_A_WEDGE = [[0, 4], [1, 5], [2, 6], [3, 7]], [[0, 3], [1, 4], [2, 5], [2, 5]]
_NO_NOTCH_STRESS = "a shell gives no notch stress"


def shell_remarks(site: ShellSite, extract: Extract, fatigue: Fatigue) -> Iterator[Remark]:
    shells = site.plates.shells
    if not extract.butt:
        text = "a butt weld between equal shells cannot be seen, and has no row; name each in extract.butt"
        yield caveat("unseen_butts", text, "extract.butt")
    if np.isnan(site.stations.readings.misfit).all() and len(site.stations):
        text = (
            "the file holds no stresses to check ours by, so the shells are taken to have no thermal strain, "
            "large deflection or reduced linear elements; solve with the stresses written"
        )
        yield caveat("unchecked_shells", text)
    if len(notches := _sharp_notches(site.plates)):
        text = (
            f"the plates' free edges have {len(notches):,} sharp inner corners, such as at "
            f"{_place(notches[0])}; they have no row, so judge any that is the toe of a weld on a plate's "
            "edge another way"
        )
        yield caveat("edge_notches", text)
    if len(held := _held_edges(site.plates)):
        text = (
            f"{held.length.sum():,.0f} mm of the plates' edges are held, such as at "
            f"{_place(held.middle[0])}; they have no row, so model the support of any that is welded"
        )
        yield caveat("held_edges", text)
    corners = shells.elements.corners
    parts = linked_nodes(len(shells.points), [corners])[corners[:, 0]]
    if (count := len(np.unique(parts))) > 1:
        text = f"the shells are {count:,} parts that share no node; a joint across a gap has no row"
        yield caveat("separate_shells", text)
    if methods_of(fatigue) == ["notch_stress"]:
        yield veto(
            "unread_keys", f"{_NO_NOTCH_STRESS}; add sed or hot_spot to fatigue.methods", "fatigue.methods"
        )
    elif "notch_stress" in methods_of(fatigue):
        yield (caveat if fatigue.methods else note)(
            "no_notch_stress", f"{_NO_NOTCH_STRESS}, so that method is left out"
        )


def _place(point: Floats) -> str:
    return f"({', '.join(f'{each:.6g}' for each in point.round(3) + 0.0)})"


def _held_edges(plates: Plates) -> Sides:
    """The free sides that no load moves. Those on a plane of symmetry move within it."""
    free, motion = plates.sides[plates.count == 1], plates.shells.motion
    elements = plates.shells.elements[free.element]
    if motion.rotations is not None:
        moved = motion.displacements[:, elements.corners]
    else:
        pairs = np.where(elements.is_triangle[:, None, None], _ACROSS_A_WEDGE, _ACROSS_A_BRICK)
        moved = motion.displacements[:, elements.solid[np.arange(len(free))[:, None, None], pairs]].mean(
            axis=3
        )
    largest = np.abs(motion.displacements).max(axis=(1, 2))
    is_still = (length(moved) <= _STILL * largest[:, None, None]).all(axis=0)
    is_an_end = (elements.corners[..., None] == free.ends[:, None]).any(axis=2)
    return free[(is_still | ~is_an_end).all(axis=1)]


def _sharp_notches(plates: Plates) -> Floats:
    """Where a plate's outline turns inwards, as at a gusset that lies in its plane."""
    free, points = plates.sides[plates.count == 1], plates.shells.points
    nodes = free.ends.ravel()
    away = unit(points[free.ends[:, ::-1].ravel()] - points[nodes])
    sums = np.zeros((2, len(points), 3))
    np.add.at(sums[0], nodes, away)
    np.add.at(sums[1], nodes, np.repeat(free.inward, 2, axis=0))
    is_plain = np.bincount(nodes, minlength=len(points)) == 2
    is_plain[plates.sides.ends[plates.is_weld]] = False
    return points[is_plain & (dot(*sums) < -2 * math.sin(_SHARP))]
