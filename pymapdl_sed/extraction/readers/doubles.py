"""Nodes and elements that a file holds twice. They would show as false slits, or hide a toe's faces."""

from dataclasses import replace

import numpy as np

from fallback_solver.arrays import Floats, Ints
from pymapdl_sed.extraction.readers.source import Source
from pymapdl_sed.remarks import note


def with_points_joined(source: Source) -> Source:
    """Points that have one place and move alike are one node, as where a file's pieces meet."""
    firsts = _first_alike(np.hstack([source.points, *source.displacements]))
    is_double = firsts != np.arange(len(firsts))
    # The faces of a real slit move alike only where both are held.
    if not any(field[is_double].any() for field in source.displacements):
        return source
    warning = f"has {is_double.sum():,} points that lie on another and move with it; they are joined"
    return replace(
        source,
        cells=[replace(each, nodes=firsts[each.nodes]) for each in source.cells],
        components={name: np.unique(firsts[nodes]) for name, nodes in source.components.items()},
        obstacles={words: np.unique(firsts[nodes]) for words, nodes in source.obstacles.items()},
        warnings=[*source.warnings, note("points_joined", warning)],
    )


def first_of_each(corners: Ints) -> Ints:
    """The elements that no earlier one has all corners in common with."""
    firsts = _first_alike(np.sort(corners, axis=1).astype(float))
    return np.flatnonzero(firsts == np.arange(len(firsts)))


def _first_alike(rows: Floats) -> Ints:
    """For each row, the first that equals it."""
    # Equal rows have equal sums, and sorting those is many times quicker than sorting rows.
    sums = sum(column * np.cbrt(place + 1.5) for place, column in enumerate(rows.T))
    _, groups, counts = np.unique(sums, return_inverse=True, return_counts=True)
    suspects = np.flatnonzero((counts[groups] > 1) & np.isfinite(sums))
    _, leaders, alike = np.unique(rows[suspects] + 0.0, axis=0, return_index=True, return_inverse=True)
    firsts = np.arange(len(rows))
    firsts[suspects] = suspects[leaders[alike.ravel()]]
    return firsts
