"""A banded Cholesky solver for the long, thin models of solved_models.py."""

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from fallback_solver.arrays import Floats, Ints


class Band:
    """A symmetric matrix. An unknown with a negative number is left out."""

    def __init__(self, size: int, width: int) -> None:
        self._columns = np.zeros((size, width))  # each from the diagonal down

    def add(self, numbers: Ints, matrices: Floats) -> None:
        """From `numbers` as (element, unknown), and `matrices` as (element, unknown, unknown)."""
        rows, columns = numbers[:, :, None], numbers[:, None, :]
        is_kept = (rows >= columns) & (columns >= 0)
        places = rows + columns * (self._columns.shape[1] - 1)
        np.add.at(self._columns.reshape(-1), places[is_kept], matrices[is_kept])

    def solve(self, loads: Floats) -> Floats:
        self._columns[self._columns[:, 0] == 0, 0] = 1.0
        factor = cholesky_banded(self._columns.T, overwrite_ab=True, lower=True, check_finite=False)
        return cho_solve_banded((factor, True), loads, check_finite=False)


def band_order(elements: list[Ints], counts: Ints, along: Floats) -> tuple[Ints, int]:
    """The order of the nodes that gives the narrower band, and its width; each has `counts` unknowns."""
    sizes = np.concatenate([np.full(len(each), each.shape[1]) for each in elements])
    owners = np.repeat(np.arange(len(sizes)), sizes)
    nodes = np.concatenate([each.ravel() for each in elements])
    in_use = counts[nodes] > 0
    incidence = csr_array(
        (np.ones(in_use.sum(), np.float32), (owners[in_use], nodes[in_use])), (len(sizes), len(counts))
    )
    by_neighbours = reverse_cuthill_mckee((incidence.T @ incidence).tocsr(), symmetric_mode=True)
    orders = [by_neighbours, np.argsort(along.round(6), kind="stable")]
    return min(((order, _width(elements, counts, order)) for order in orders), key=lambda each: each[1])


def _width(elements: list[Ints], counts: Ints, order: Ints) -> int:
    ends = np.empty(len(counts), int)
    ends[order] = np.cumsum(counts[order])
    last, first = np.where(counts > 0, ends, 0), np.where(counts > 0, ends - counts, ends.max())
    return max(int((last[each].max(axis=1) - first[each].min(axis=1)).max()) for each in elements)
