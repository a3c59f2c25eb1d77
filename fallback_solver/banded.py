"""Solve a polygon's mesh as one banded system, which for a few dozen elements beats any sparse method."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from scipy.linalg.lapack import dpbsv

from fallback_solver.arrays import Floats, Ints
from fallback_solver.assembly import reference_matrices, reference_weights, straight_shear_stiffness
from fallback_solver.elements import gauss, triangle
from fallback_solver.errors import SingularModelError
from fallback_solver.linear import SINGULAR, UNSUPPORTED
from fallback_solver.material import Elastic
from fallback_solver.mesh.numbering import Numbering
from fallback_solver.mesh.polygon import Chain, PolygonMesh
from fallback_solver.model import Traction

_RIGID = 1e30  # times a diagonal entry, which holds its unknown


def solve_banded(
    mesh: PolygonMesh, material: Elastic, patches: Sequence[Floats], held: list[int], forces: Floats
) -> Floats:
    """Displacements from forces, both as (load case, node, xy).

    `patches` are the matrices of the mesh's hubs. `held` lists unknowns, each as 2·node + axis.
    """
    return _solve(mesh.numbering, _condensed(mesh, material), patches, held, forces)


def solve_banded_shear(
    mesh: PolygonMesh, patches: Sequence[Floats], held: list[int], forces: Floats
) -> Floats:
    """The same for the antiplane problem: G·uz from forces, with one value for each node."""
    order = mesh.numbering.order
    matrices, edge = straight_shear_stiffness(mesh.corners, triangle(order)), 3 * order
    recovery = np.linalg.inv(matrices[:, edge:, edge:]) @ matrices[:, edge:, :edge]
    condensed = matrices[:, :edge, :edge] - matrices[:, :edge, edge:] @ recovery
    entries = condensed.reshape(len(condensed), -1).T[_lower_triangle(edge)[2]]
    return _solve(mesh.numbering, entries, patches, held, forces[None, :, None]).ravel()


def _solve(
    numbering: Numbering, condensed: Floats, patches: Sequence[Floats], held: list[int], forces: Floats
) -> Floats:
    axes = forces.shape[-1]
    entries = [condensed, *(patch.take(_lower_triangle(len(patch))[2]) for patch in patches)]
    places, width = _places_in_band(numbering, axes)
    band = np.bincount(places, np.concatenate(entries, axis=None), axes * numbering.count * width)
    lower: Floats = np.asarray(band, float).reshape(-1, width).T
    diagonal = lower[0].copy()
    lower[0, held] *= _RIGID
    factor, solved, failed = dpbsv(lower, forces.reshape(len(forces), -1).T, lower=1, overwrite_ab=1)
    if failed or (factor[0] ** 2 <= SINGULAR * diagonal).any():
        raise SingularModelError(UNSUPPORTED)
    return np.asarray(solved.T.reshape(forces.shape))


def _condensed(mesh: PolygonMesh, material: Elastic) -> Floats:
    """The lower triangle of each element's matrix without its interior nodes, as (entry, element)."""
    weights = reference_weights(mesh.corners, material)
    outer, coupling, inner = _reference_blocks(mesh.numbering.order)
    count, (inside, edge) = len(weights), coupling.shape[1:]
    coupling = (weights @ coupling.reshape(len(coupling), -1)).reshape(count, inside, edge)
    flexibility = np.linalg.inv((weights @ inner).reshape(count, inside, inside))
    relief = coupling.transpose(0, 2, 1) @ (flexibility @ coupling)
    entries = outer @ weights.T
    entries -= relief.reshape(count, -1).T[_lower_triangle(edge)[2]]
    return entries


@cache
def _reference_blocks(order: int) -> tuple[Floats, Floats, Floats]:
    """Of the reference matrices: the sides' lower triangle, the interior with the sides, and the interior."""
    element, edge = triangle(order), 6 * order
    size = 2 * len(element.nodes)
    matrices = reference_matrices(element).reshape(-1, size, size)
    rows, columns, _ = _lower_triangle(edge)
    inner = matrices[:, edge:, edge:].reshape(len(matrices), -1)
    return matrices[:, rows, columns].T.copy(), matrices[:, edge:, :edge].copy(), inner


@lru_cache(maxsize=32)
def _places_in_band(numbering: Numbering, axes: int) -> tuple[Ints, int]:
    """Of the entries of `_condensed` and then of each patch's lower triangle; and the band's width."""
    patches = [numbering.along(lines)[1] for lines in numbering.joined]
    spans = [max(nodes) - min(nodes) for nodes in patches]
    width = axes * (max([int(np.ptp(numbering.nodes, axis=1).max()), *spans]) + 1)
    places = []
    for nodes in [numbering.nodes.T, *map(np.array, patches)]:
        dofs = (axes * nodes).repeat(axes, axis=0)
        dofs[1::axes] += axes - 1
        rows, columns, _ = _lower_triangle(len(dofs))
        one, other = dofs.take(rows, axis=0), dofs.take(columns, axis=0)
        # A column of the band starts on the diagonal. In place, since these arrays are large.
        place = np.minimum(one, other)
        place *= width - 1
        place += np.maximum(one, other, out=one)
        places.append(place)
    return np.concatenate(places, axis=None), width


@cache
def _lower_triangle(size: int) -> tuple[Ints, Ints, Ints]:
    """Rows, columns, and places in the flattened matrix."""
    rows, columns = np.tril_indices(size)
    return rows, columns, rows * size + columns


def add_traction(forces: Floats, chain: Chain, traction: Traction, order: int) -> None:
    """To the nodal forces (node, xy) of one load case, in N per mm of thickness."""
    nodal = [0j] * len(chain.nodes)
    for side, (start, end) in enumerate(pairwise(chain.points)):
        outward = -1j * (end - start)
        at_start, at_end = outward * traction.at(start), outward * traction.at(end)
        for node, (of_start, of_end) in enumerate(_shares_of_ends(order), side * order):
            nodal[node] += of_start * at_start + of_end * at_end
    forces.view(complex)[chain.nodes, 0] += nodal


def add_shear(forces: Floats, chain: Chain, shear: float, order: int) -> None:
    """A uniform shear stress along z, to the force at each node."""
    shares = np.sum(_shares_of_ends(order), axis=1)
    for side, (start, end) in enumerate(pairwise(chain.points)):
        forces[chain.nodes[side * order : (side + 1) * order + 1]] += shear * abs(end - start) * shares


@cache
def _shares_of_ends(order: int) -> list[list[float]]:
    """(side node, end): what each node takes of a stress that falls from 1 at that end to 0 at the other."""
    places, weights = gauss(order)
    shares = triangle(order).side_shape[0].T @ (np.column_stack([1 - places, places]) * weights[:, None])
    return list(shares.tolist())
