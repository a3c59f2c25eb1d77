"""The connected components of a graph."""

from collections.abc import Sequence

import numpy as np

from fallback_solver.arrays import Ints


def linked_groups(count: int, ones: Ints, others: Ints) -> Ints:
    """A label for each of `count` things, the same for those that the pairs link."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(ones), bool), (ones, others)), (count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def linked_nodes(count: int, cells: Sequence[Ints]) -> Ints:
    """A label for each of `count` nodes, the same for those that tables of (cell, node) connect."""
    firsts = np.concatenate([np.repeat(nodes[:, 0], nodes.shape[1]) for nodes in cells])
    return linked_groups(count, firsts, np.concatenate([nodes.ravel() for nodes in cells]))


def by_label(items: Ints, labels: Ints) -> list[Ints]:
    """The items of each label, in their own order. The lowest label comes first."""
    order = np.argsort(labels, kind="stable")
    return np.split(items[order], np.flatnonzero(np.diff(labels[order])) + 1) if len(items) else []
