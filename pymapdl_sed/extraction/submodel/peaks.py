"""The peak stress on a modelled rounding or hole."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fallback_solver.arrays import Floats, Ints
from pymapdl_sed.extraction import refusals
from pymapdl_sed.extraction.field.balance import balanced_cutout
from pymapdl_sed.extraction.field.cutout import Cutout
from pymapdl_sed.extraction.field.solution import Solution
from pymapdl_sed.extraction.mesh.mapping import Mapping, dot, length, unit
from pymapdl_sed.extraction.mesh.rules import face_rule
from pymapdl_sed.extraction.mesh.surface import Sides, Table
from pymapdl_sed.extraction.refusals import Refusal
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.submodel.checks import refusals_of
from pymapdl_sed.extraction.submodel.submodel import Grading, Target, solve_submodel, surroundings
from pymapdl_sed.extraction.toes.roundings import Rounding

_RIVAL = 0.85  # a place with this share of the highest stress in the user's mesh may hold the true peak
_MOST_PLACES = 4
_SEARCHED = 1.013  # around such a place, in elements
_FINEST = {2: 0.1, 3: 0.25}  # the longest edge there, in radii
_GRADING = Grading(1.0, 1.0)
_REACH = 4.013  # in radii, or in elements if those are larger
_MOST_TURN = math.radians(50)  # of the normal, over one quadratic element
_MOST_KINK = math.radians(17)  # and between two elements


@dataclass(frozen=True)
class Peak:
    position: Floats
    size: float  # of the user's elements there
    material: int
    stress: float = math.nan  # the principal stress of the largest size, with its sign
    refusal: Refusal | None = None


@dataclass(frozen=True)
class _Skin(Table):
    """For each of some faces, the mean of its place and its stress."""

    place: Floats
    stress: Floats


def peak_of(site: Site, rounding: Rounding, faces: Ints) -> Peak:
    """Over some of the rounding's faces. If one of the places that may hold it is refused, so is the peak."""
    peaks = [_peak_near(site, rounding, faces, face) for face in _likely_faces(site, faces)]
    return max(peaks, key=lambda peak: math.inf if peak.refusal else abs(peak.stress))


def _likely_faces(site: Site, faces: Ints) -> list[int]:
    """The most stressed in the user's mesh, each well away from those before it."""
    surface, stresses = site.surface, np.zeros(len(faces))
    centres, materials = surface.faces.centre[faces], _materials(site, faces)
    for material in np.unique(materials).tolist():
        ours = materials == material
        cutout, _ = balanced_cutout(site, [(centres[ours], float(surface.sizes[faces].max()))], material)
        sides = cutout.faces[cutout.face_numbers.searchsorted(faces[ours])]
        stresses[ours] = np.abs(_skin(Solution.of(cutout), sides).stress)
    found: list[int] = []
    is_open = stresses >= _RIVAL * stresses.max()
    while is_open.any() and len(found) < _MOST_PLACES:
        best = np.argmax(stresses * is_open)
        found.append(int(faces[best]))
        is_open &= length(centres - centres[best]) > _SEARCHED * surface.sizes[faces[best]]
    return found


def _peak_near(site: Site, rounding: Rounding, faces: Ints, face: int) -> Peak:
    surface = site.surface
    centre, size = surface.faces.centre[face], float(surface.sizes[face])
    peak = Peak(centre, size, int(_materials(site, np.array([face]))[0]))
    faces = faces[length(surface.faces.centre[faces] - centre) < _SEARCHED * size + surface.sizes[faces] / 2]
    reach = min(_REACH * max(rounding.radius, size), max(rounding.thickness, 2 * size))
    around = surroundings(site, surface.faces.centre[faces], 1.513 * reach, peak.material)
    (refusal,) = refusals_of(site, around, centre[None], np.array([reach]), np.array([size]))
    if refusal := _of_shape(site, rounding, faces) or refusal:
        return replace(peak, refusal=refusal)

    around = replace(around, cutout=_rounded(site, around.cutout, rounding))
    is_read = np.isin(around.cutout.face_numbers, faces)
    places = _skin(Solution.of(around.cutout), around.cutout.faces[is_read], order=5, mean=False).place
    try:
        finest = min(_FINEST[site.model.dimension] * rounding.radius, 0.713 * size)
        solution, parents = solve_submodel(site, around, [Target(places, finest)], _GRADING)
    except np.linalg.LinAlgError:
        return replace(peak, refusal=refusals.BAD_ELEMENT)
    skin = _skin(solution, solution.surface[is_read[parents]])
    highest = np.abs(skin.stress).argmax()
    return replace(peak, position=skin.place[highest], stress=float(skin.stress[highest]))


def _of_shape(site: Site, rounding: Rounding, faces: Ints) -> Refusal | None:
    """A submodel has only the mesh's own shape, which must be round enough."""
    creases = site.surface.creases
    kink = np.abs(creases.kink[np.isin(creases.faces, faces).all(axis=1)]).max(initial=0.0)
    turn = site.surface.faces.bend[faces].max()
    is_round = kink <= _MOST_KINK and turn <= _MOST_TURN
    return None if is_round else refusals.coarse_rounding(rounding.radius, max(kink, turn))


def _rounded(site: Site, cutout: Cutout, rounding: Rounding) -> Cutout:
    """With the straight edges of a faceted rounding bent into arcs, since their corners would be singular."""
    faces = cutout.faces[np.isin(cutout.face_numbers, rounding.faces)]
    faces = faces[faces.bend < 1e-3]
    if not len(faces):
        return cutout
    corners = np.unique(faces.nodes[:, :4])
    normals: Floats = np.zeros(cutout.points.shape)
    own = np.zeros(cutout.points.shape)
    own[faces.nodes[:, :4]] = faces.normal[:, None]
    # By the inverse of each face's width, as suits a circle. Faces beyond a sharp edge stay out.
    for nodes in cutout.faces.nodes[:, :4].T:
        is_smooth = dot(cutout.faces.normal, own[nodes]) > math.cos(2 * _MOST_KINK)
        weights = is_smooth / length(cutout.faces.centre - cutout.points[nodes])
        np.add.at(normals, nodes, weights[:, None] * cutout.faces.normal)
    middles = np.setdiff1d(faces.nodes[:, 4:], corners)
    first, second = cutout.ends[middles].T
    normals, points = unit(normals), cutout.points.copy()
    rise = dot(normals[second] - normals[first], points[second] - points[first]) / 8
    points[middles] += rise[:, None] * unit(normals[first] + normals[second])
    return replace(cutout, points=points)


def _skin(solution: Solution, sides: Sides, order: int = 2, *, mean: bool = True) -> _Skin:
    """In the order of the `sides`. Without `mean`, for each of their Gauss points in no order."""
    parts, numbers = [], []
    for number, side in np.unique(np.column_stack([sides.block, sides.side]), axis=0).tolist():
        ours, block = np.flatnonzero((sides.block == number) & (sides.side == side)), solution.blocks[number]
        nodes, rule = block.nodes[sides.element[ours]], face_rule(block.shape, side, order)
        mapping = Mapping(rule, solution.points[nodes], axisymmetric=solution.elastic.state == "axisymmetric")
        stresses = solution.elastic.stress(mapping.displacement_gradient(solution.displacement[nodes]))
        places = mapping.values(solution.points[nodes])
        if mean:
            shares = rule.weights / rule.weights.sum()
            places, stresses = np.tensordot(places, shares, (1, 0)), np.tensordot(stresses, shares, (1, 0))
        lowest, _, highest = np.linalg.eigvalsh(stresses.reshape(-1, 3, 3)).T
        parts.append(_Skin(places.reshape(-1, 3), np.where(highest > -lowest, highest, lowest)))
        numbers.append(ours)
    found = _Skin.joined(parts)
    return found[np.argsort(np.concatenate(numbers))] if mean else found


def _materials(site: Site, faces: Ints) -> Ints:
    owners = site.surface.faces[faces]
    blocks = site.model.blocks
    return np.array(
        [blocks[number].materials[each] for number, each in zip(owners.block, owners.element, strict=True)]
    )
