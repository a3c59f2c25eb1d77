"""Find the control volumes of a deck that reads every element's energy and then picks by arithmetic."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pymapdl_sed.legacy.migrate.body import Body
from pymapdl_sed.legacy.migrate.shapes import centroid, circle_centres
from pymapdl_sed.legacy.migrate.sites import Site
from pymapdl_sed.legacy.migrate.watch import Elements, Solve

_SAME_NUMBER = 1e-10  # the same sums, but for the order of their terms


def traced(solve: Solve, body: Body, sites: Sequence[Site]) -> list[Elements]:
    """The areas, and the elements nearest to a notch, whose SED a parameter of the deck holds exactly."""
    held = (
        np.unique(np.concatenate([[0.0], *(values for _, values in solve.values)])) * body.units.megapascals
    )
    limit, found = body.area(body.elements) / 4, []
    for numbers in _orders(body, sites):
        areas = np.cumsum([body.areas[number] for number in numbers])
        seds = np.cumsum([body.energies[number] for number in numbers]) / areas
        nearest = held[np.searchsorted(held, seds * (1 - _SAME_NUMBER)).clip(max=len(held) - 1)]
        counts = np.flatnonzero((np.abs(nearest - seds) <= _SAME_NUMBER * seds) & (areas < limit)) + 1
        # One element's density is no average over a volume.
        found += [frozenset(numbers[:count]) for count in counts if count > 1]
    return list(dict.fromkeys(found))


def _orders(body: Body, sites: Sequence[Site]) -> Iterator[list[int]]:
    by_area = defaultdict(list)
    for number, element in body.elements.items():
        by_area[element.area].append(number)
    yield from by_area.values()
    places = {number: centroid(body, number) for number in body.elements}
    for site in sites:
        for centre, *_ in circle_centres(body, site):
            distances = {number: abs(place - centre) for number, place in places.items()}
            yield sorted(distances, key=distances.__getitem__)
