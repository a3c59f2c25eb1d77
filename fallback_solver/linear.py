"""Direct solution of the equations: frontal Cholesky for small graded meshes, SuperLU for any other."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf, dpotrs

from fallback_solver.arrays import Bools, Floats, Ints
from fallback_solver.errors import SingularModelError
from fallback_solver.mesh import Mesh

# A pivot this much smaller than its diagonal entry is what rounding leaves of a zero.
SINGULAR = 1e-11
_FREE_MOTION = 2e-15  # the same for the stiffness of a motion, over that of its unknowns alone
_MAX_FRONTAL_ELEMENTS = 1500
_ELEMENTS_PER_STEP, _LARGE_ELEMENTS_PER_STEP = 8, 4
_LARGE_ELEMENT = 30  # unknowns on its sides, as from order 5
_INVERSE_ITERATIONS = 6
UNSUPPORTED = "the supports leave the model, or a part of it, free to move"


class Patch(NamedTuple):
    """The stiffness of a part that is not meshed. It joins nodes on element sides, none of them held."""

    nodes: Ints
    matrix: Floats  # (dof, dof); a node's x and y are neighbours

    @property
    def dofs(self) -> Ints:
        axes = len(self.matrix) // len(self.nodes)
        return (axes * self.nodes[:, None] + np.arange(axes)).ravel()


def solve_elements(
    mesh: Mesh, matrices: Floats, held: Bools, forces: Floats, patches: Sequence[Patch] = ()
) -> Floats:
    """Displacements (node, axis, load case), zero where `held` (node, axis). The axes are x and y, or z.

    An element's interior nodes, which carry no load, are condensed out first.
    """
    _, axes, cases = forces.shape
    outer = 3 * mesh.element.order
    edge = axes * outer
    recovery = -np.linalg.inv(matrices[:, edge:, edge:]) @ matrices[:, edge:, :edge]
    condensed = matrices[:, :edge, :edge] + matrices[:, :edge, edge:] @ recovery

    dofs = (axes * mesh.elements[:, :outer, None] + np.arange(axes)).reshape(-1, edge)
    # A held unknown keeps only its diagonal entry, and no load.
    elements, local = np.nonzero(held.ravel()[dofs])
    condensed[elements, local] = condensed[elements, :, local] = 0.0
    condensed[elements, local, local] = 1.0
    loads = np.where(held[..., None], 0.0, forces).reshape(-1, cases)

    if len(dofs) <= _MAX_FRONTAL_ELEMENTS:
        order = _sweep_order(mesh.elements[:, :3])
        solved = _solve_frontal(condensed[order], dofs[order], loads, patches)
    else:
        solved = _solve_assembled(condensed, dofs, loads, patches)
    displacements = solved.reshape(forces.shape)
    displacements[mesh.elements[:, outer:]] = (recovery @ solved[dofs]).reshape(len(dofs), -1, axes, cases)
    return displacements


def solve_sparse(matrix: Any, forces: Floats) -> Floats:
    """Solve a symmetric positive definite system in CSC format; raises if it is singular."""
    from scipy.sparse.linalg import splu

    try:
        # Relaxed supernodes double the fill on a free mesh.
        factors = splu(
            matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise SingularModelError(UNSUPPORTED) from error
    # One step of inverse iteration finds a free motion; reading the pivots would double the memory.
    diagonal = matrix.diagonal()
    softest = factors.solve(np.sqrt(np.abs(diagonal)) * np.random.default_rng(0).standard_normal(len(forces)))
    if not softest @ (matrix @ softest) > _FREE_MOTION * (diagonal @ softest**2):
        raise SingularModelError(UNSUPPORTED)
    return factors.solve(forces)


def _solve_assembled(matrices: Floats, dofs: Ints, forces: Floats, patches: Sequence[Patch]) -> Floats:
    from scipy.sparse import coo_array

    used, equations = np.unique(dofs, return_inverse=True)
    equations, each = equations.reshape(dofs.shape), dofs.shape[1]
    places = np.repeat(equations, each, axis=1).ravel(), np.tile(equations, each).ravel()
    matrix = coo_array((matrices.ravel(), places)).tocsc()
    for patch in patches:
        own = used.searchsorted(patch.dofs)
        places = np.repeat(own, len(own)), np.tile(own, len(own))
        matrix += coo_array((patch.matrix.ravel(), places), shape=matrix.shape).tocsc()
    solved = np.zeros_like(forces)
    solved[used] = solve_sparse(matrix, forces[used])
    return solved


def _sweep_order(corners: Ints) -> Ints:
    """The elements along the smoothest mode of their corner graph (its Fiedler vector).

    That sweeps outwards from one notch and inwards to the next, so the front stays a few sides wide.
    """
    used, corners = np.unique(corners, return_inverse=True)
    corners = corners.reshape(-1, 3)
    laplacian = np.zeros((len(used),) * 2)
    laplacian[corners[:, :, None], corners[:, None, :]] = -1.0
    laplacian[np.diag_indices(len(used))] += 1e-3 - laplacian.sum(axis=1)
    factor, mode = dpotrf(laplacian.T, lower=1, clean=0, overwrite_a=1)[0], np.arange(len(used), dtype=float)
    for _ in range(_INVERSE_ITERATIONS):
        mode = dpotrs(factor, mode - mode.mean(), lower=1)[0]
    return np.argsort(mode[corners].sum(axis=1))


def _solve_frontal(matrices: Floats, dofs: Ints, forces: Floats, patches: Sequence[Patch]) -> Floats:
    """Add a few elements at a time to a dense front, and eliminate the unknowns that they complete."""
    each = _LARGE_ELEMENTS_PER_STEP if dofs.shape[1] >= _LARGE_ELEMENT else _ELEMENTS_PER_STEP
    steps = np.arange(len(dofs)) // each
    last = np.full(len(forces), -1)
    np.maximum.at(last, dofs.ravel(), np.repeat(steps, dofs.shape[1]))
    joining: dict[int, list[Patch]] = {}  # a patch is added with the last element beside it
    for patch in patches:
        last[patch.dofs] = final = last[patch.dofs].max()
        joining.setdefault(final, []).append(patch)
    sequence = np.argsort(last.astype(np.int16), kind="stable")
    numbers = np.empty_like(sequence)
    numbers[sequence] = np.arange(len(sequence))
    equations, bounds = numbers[dofs], np.searchsorted(last[sequence], np.arange(steps[-1] + 2)).tolist()

    # The loads are further rows of every front, which saves a forward substitution.
    total, cases = forces.shape
    loads, pivots, place = forces[sequence], np.ones(total), np.empty(total + cases, np.intp)
    active = np.arange(total + cases) >= total
    remainder: Floats = np.empty((0, 0))
    waiting, factors = np.empty(0, np.intp), []
    for step, (first, end) in enumerate(pairwise(bounds)):
        batch = slice(step * each, (step + 1) * each)
        active[equations[batch]] = True
        members = active[first:].nonzero()[0] + first
        size, count = len(members), end - first
        place[members] = np.arange(size)
        new, old = place[equations[batch]], place[waiting]
        # Only the lower triangle is kept up, in the column order that LAPACK works in.
        front = np.zeros(size * size)
        front[((old * size)[:, None] + old).ravel()] = remainder.ravel("F")
        np.add.at(front, ((new * size)[:, :, None] + new[:, None]).ravel(), matrices[batch].ravel())
        square = front.reshape(size, size).T
        for patch in joining.get(step, ()):
            own = place[numbers[patch.dofs]]
            square[own[:, None], own] += patch.matrix
        waiting, remainder = members[count:], square[count:, count:]
        if count:
            square[-cases:, :count] += loads[first:end].T
            factor, failed = dpotrf(square[:count, :count], lower=1, clean=0)
            if failed:
                raise SingularModelError(UNSUPPORTED)
            pivots[first:end] = factor.diagonal()
            below = dtrsm(1.0, factor, square[count:, :count], side=1, lower=1, trans_a=1)
            remainder = dsyrk(-1.0, below, 1.0, remainder, lower=1)
            factors.append((slice(first, end), waiting, factor, below))
    diagonal = np.bincount(equations.ravel(), matrices.diagonal(0, 1, 2).ravel(), total)
    if (pivots**2 <= SINGULAR * diagonal).any():
        raise SingularModelError(UNSUPPORTED)

    values = np.hstack([np.zeros((cases, total)), -np.eye(cases)])
    for done, waiting, factor, below in reversed(factors):
        values[:, done] = dtrsm(-1.0, factor, values.take(waiting, axis=1) @ below, side=1, lower=1)
    return values.T[numbers]
