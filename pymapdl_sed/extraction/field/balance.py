"""The forces on a cut-out's nodes. They show its loads, its supports, and what is not linear elasticity."""

from dataclasses import dataclass, replace

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.extraction.field.cutout import Cutout, Region, cut_out, turned_back
from pymapdl_sed.extraction.field.digits import beyond_rounding
from pymapdl_sed.extraction.mesh.forces import Formulation, element_results, formulations
from pymapdl_sed.extraction.mesh.mapping import dot, length
from pymapdl_sed.extraction.mesh.model import ABSENT, Block, Elastic
from pymapdl_sed.extraction.mesh.rules import volume_rule
from pymapdl_sed.extraction.mesh.supports import Supports
from pymapdl_sed.extraction.site import Site

_IN_BALANCE = 1e-6  # of the forces on the cut
_IDLE_SUPPORT = 2e-3  # of the stress: a face that carries less has only happened to stay plane
_LOADED = 0.02
_FEWEST_INNER = 12  # nodes, to fit or average their forces
_CLEAR_FIT = 0.25  # what a body force or another Poisson's ratio may leave of the unbalanced forces


@dataclass(frozen=True)
class Balance:
    forces: Floats  # (node, 3): the loads, as the user's own elements felt them
    residual: Floats  # what those leave out of balance in fully integrated quadratic elements
    held: Floats  # (node, 3, 3): the projection on the directions that are held
    held_faces: Floats  # the same for each face
    body: Floats  # the part of `forces` that gravity and rotation explain
    traction: Floats  # MPa: the loads over each node's area, without those, the supports' and the cut's
    scatter: float  # MPa: what the file's rounding typically gives there; `traction` leaves that out too
    reaction: Floats  # (node, 3): the supports', likewise
    stress: Floats  # MPa: of the elements around each node, from their energy
    sizes: Floats  # mm: of those elements
    choices: list[tuple[Block, Formulation]]

    @property
    def is_loaded(self) -> Bools:
        return self.traction > _LOADED * np.sqrt(np.mean(self.stress**2))


def balanced_cutout(site: Site, regions: list[Region], material: int) -> tuple[Cutout, Balance]:
    """A linear solve turns a body along tangents, and one with large deflections along arcs.

    Taking out the wrong kind of rotation leaves a false strain, which shows as forces on the free faces.
    """
    cutout = cut_out(site, regions, material)
    linear = cutout, balance_of(cutout, site.supports)
    if not linear[1].traction.any() or (turned := turned_back(site, cutout)) is None:
        return linear
    finite = turned, balance_of(turned, site.supports)
    is_better = finite[1].traction[~cutout.on_bond].sum() < linear[1].traction[~cutout.on_bond].sum() / 2
    return finite if is_better else linear


def balance_of(cutout: Cutout, supports: Supports) -> Balance:
    groups = _groups(cutout)
    totals = np.zeros((3, len(cutout.points)))  # of energy, volume and elements
    parts = []
    for block, options in groups:
        positions, moved = cutout.points[block.nodes], cutout.displacement[block.nodes]
        results = element_results(block.shape, positions, moved, cutout.elastic, options[0])
        parts.append(_assembled(cutout, block, results.forces))
        for total, values in zip(totals, (results.energies, results.volumes, np.ones(1)), strict=True):
            np.add.at(total, block.nodes, values[:, None])
    full = np.sum(parts, axis=0)

    directions = supports.directions(cutout.face_numbers) * ~cutout.is_bonded[:, None, None]
    may_be_held = projections(len(cutout.points), cutout.faces.nodes, directions)
    choices = [(block, options[0]) for block, options in groups]
    for place, (block, options) in enumerate(groups):
        for option in options[1:]:
            present = _imbalance(cutout, np.sum(parts, axis=0), may_be_held)
            if present < _IN_BALANCE * length(full).sum():
                break
            trial = [*parts[:place], _forces(cutout, block, option, cutout.elastic), *parts[place + 1 :]]
            if _imbalance(cutout, np.sum(trial, axis=0), may_be_held) < present:
                parts, choices[place] = trial, (block, option)
    forces = _on_own_nodes(cutout, np.sum(parts, axis=0))

    energies, volumes, counts = totals
    depth = np.ones(len(counts))
    if cutout.elastic.state == "axisymmetric":
        depth = np.maximum(cutout.points[:, 0], 1e-3 * cutout.points[:, 0].max())
    sizes = (volumes / counts / depth) ** (1 / cutout.dimension)
    per_area = np.where(cutout.on_cut, 0.0, 1 / (depth * sizes ** (cutout.dimension - 1)))
    stress = np.sqrt(2 * cutout.elastic.youngs_modulus * np.abs(energies) / volumes)

    facets = np.unique(supports.facets[cutout.face_numbers], return_inverse=True)[1]
    carried = np.zeros(len(facets))
    reactions = length(forces[cutout.faces.nodes] @ directions) * per_area[cutout.faces.nodes]
    np.maximum.at(carried, facets, reactions.max(axis=1))
    is_working = carried[facets] > _IDLE_SUPPORT * np.sqrt(np.mean(stress**2))
    is_support = is_working | supports.still_along[cutout.face_numbers]
    held_faces = directions * is_support[:, None, None]
    held = projections(len(cutout.points), cutout.faces.nodes, held_faces)
    free = _free_part(forces, held)
    is_inner = ~cutout.on_cut & (cutout.nodes != ABSENT)
    is_inner[cutout.faces.nodes] = False
    body = _body_forces(cutout, forces, is_inner)
    is_sample = is_inner if is_inner.sum() >= _FEWEST_INNER else ~cutout.on_cut & (cutout.nodes != ABSENT)
    notable = _LOADED * np.sqrt(np.mean(stress**2))
    traction, scatter = beyond_rounding(
        cutout, free - _free_part(body, held), per_area, sizes, is_sample, notable
    )
    reaction = (forces - free) * per_area[:, None]
    return Balance(
        forces, forces - full, held, held_faces, body, traction, scatter, reaction, stress, sizes, choices
    )


def _body_forces(cutout: Cutout, forces: Floats, is_inner: Bools) -> Floats:
    """The nodal forces of the load on the volume that fits the inner nodes' best, if one fits at all.

    Gravity and a steady or quickening rotation all give a load that is linear in the coordinates.
    """
    if is_inner.sum() < _FEWEST_INNER:
        return np.zeros(forces.shape)
    terms = np.column_stack([np.ones(len(forces)), cutout.points - cutout.points.mean(axis=0)])
    shares: Floats = np.zeros(terms.shape)
    for block in cutout.blocks:
        rule = volume_rule(block.shape, 2)
        mapping = cutout.mapping(rule, block.nodes)
        np.add.at(
            shares,
            block.nodes,
            rule.values.T @ (mapping.values(terms[block.nodes]) * mapping.volumes[..., None]),
        )
    shares = _on_own_nodes(cutout, shares)
    body = shares @ np.linalg.lstsq(shares[is_inner], forces[is_inner])[0]
    return body * (np.linalg.norm((forces - body)[is_inner]) < _CLEAR_FIT * np.linalg.norm(forces[is_inner]))


def fitting_poisson_ratio(cutout: Cutout, balance: Balance, nodes: Ints) -> float | None:
    """In plane strain or a solid: another ratio with which the forces on these nodes would vanish, if any."""
    elastic = cutout.elastic
    shear_only = replace(elastic, poisson_ratio=0.0, youngs_modulus=2 * elastic.shear_modulus)
    parts = [_forces(cutout, block, formulation, shear_only) for block, formulation in balance.choices]
    base = _on_own_nodes(cutout, np.sum(parts, axis=0))
    given, base = (_free_part(forces, balance.held)[nodes].ravel() for forces in (balance.forces, base))
    change = given - base
    if not change.any():
        return None
    share = -(base @ change) / (change @ change)
    if np.linalg.norm(base + share * change) > _CLEAR_FIT * np.linalg.norm(given):
        return None
    lame = share * elastic.lame
    return float(lame / (2 * (lame + elastic.shear_modulus)))


def _groups(cutout: Cutout) -> list[tuple[Block, list[Formulation]]]:
    groups = []
    for block in cutout.blocks:
        is_linear = (cutout.nodes[block.nodes[:, block.shape.corner_count :]] == ABSENT).all(axis=1)
        for linear in np.unique(is_linear).tolist():
            groups.append((block.part(is_linear == linear), formulations(block.shape, linear=linear)))
    return groups


def _forces(cutout: Cutout, block: Block, formulation: Formulation, elastic: Elastic) -> Floats:
    positions, moved = cutout.points[block.nodes], cutout.displacement[block.nodes]
    results = element_results(block.shape, positions, moved, elastic, formulation)
    return _assembled(cutout, block, results.forces)


def _assembled(cutout: Cutout, block: Block, element_forces: Floats) -> Floats:
    columns = element_forces.reshape(-1, 3).T
    return np.column_stack([np.bincount(block.nodes.ravel(), each, len(cutout.points)) for each in columns])


def _on_own_nodes(cutout: Cutout, forces: Floats) -> Floats:
    is_added = cutout.nodes == ABSENT
    return np.where(is_added[:, None], 0.0, forces + cutout.on_corners(forces, is_added))


def _imbalance(cutout: Cutout, forces: Floats, held: Floats) -> float:
    return float(
        length(_free_part(_on_own_nodes(cutout, forces), held))[~cutout.on_cut & ~cutout.on_bond].sum()
    )


def _free_part(forces: Floats, held: Floats) -> Floats:
    return forces - dot(held, forces[:, None])


def projections(count: int, faces: Ints, directions: Floats) -> Floats:
    """For each of `count` nodes, on all that its faces hold. `faces` is (face, node)."""
    sums = np.zeros((count, 3, 3))
    is_held = directions.any(axis=(1, 2))
    np.add.at(sums, faces[is_held], directions[is_held, None])
    nodes = np.unique(faces[is_held])
    values, vectors = np.linalg.eigh(sums[nodes])
    sums[nodes] = (vectors * (values > 0.01 * values[:, -1:])[:, None]) @ vectors.swapaxes(1, 2)
    return sums
