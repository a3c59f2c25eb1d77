"""From the sets of elements that a deck summed to its control volumes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pymapdl_sed.errors import InputError
from pymapdl_sed.legacy.migrate.body import Body
from pymapdl_sed.legacy.migrate.boundary import Loop, at, free_faces
from pymapdl_sed.legacy.migrate.coarseness import connected
from pymapdl_sed.legacy.migrate.shapes import KIND, RADIUS, Shape, centre_of, shape_of
from pymapdl_sed.legacy.migrate.sites import Corner, Site, hollow_splines, notch_sites
from pymapdl_sed.legacy.migrate.tracing import traced
from pymapdl_sed.legacy.migrate.watch import Elements, Solve
from pymapdl_sed.modelling.control_volumes import SEGMENT


@dataclass(frozen=True, eq=False)
class Volume:
    site: Site
    elements: Elements
    shape: Shape
    sed: float  # MJ/m³
    parameter: str | None  # of the deck, that holds this SED
    quadratic: bool


def control_volumes(solve: Solve, body: Body, loops: Sequence[Loop]) -> tuple[list[Volume], list[str]]:
    """Those at notches, in the deck's order, and notes on sums that lie elsewhere."""
    sites, surface = notch_sites(body, loops), {f for loop in loops for side in loop for f in side.faces}
    pieces: dict[Site | None, list[Elements]] = defaultdict(list)
    if not (sums := solve.summed or traced(solve, body, sites)):
        raise InputError(
            "the deck has no SED sum that can be traced: it takes the energy of the whole model, not of a "
            "control volume. Select that volume's elements before SSUM or the loop"
        )
    on_splines: list[complex] = []
    for piece in dict.fromkeys(part for summed in sums for part in connected(body.elements, summed)):
        nodes, centre = _nodes(body, piece), centre_of(body, piece)
        touched = [site for site in sites if site.nodes & nodes]
        if not touched and (hollow := [s for s in hollow_splines(loops) if s.nodes & nodes]):
            on_splines.append(hollow[0].curve.middle)
        pieces[min(touched, key=lambda site: site.distance(centre), default=None)].append(piece)
    apart = pieces.pop(None, [])

    def volume(site: Site, elements: Elements) -> Volume:
        rim = {node for face in free_faces(body, elements) if face not in surface for node in face[:2]}
        if not rim:
            raise InputError(f"the sum at {at(site.place)} is over a whole body, not a control volume in it")
        shape = shape_of(body, site, elements, [body.places[node] for node in sorted(rim)])
        parameter = solve.parameter_holding(body.sed(elements) / body.units.megapascals)
        quadratic = all(len(body.elements[number].nodes) > 4 for number in elements)
        return Volume(site, elements, shape, body.sed(elements), parameter, quadratic)

    volumes = []
    for site, parts in pieces.items():
        assert site
        found = [volume(site, each) for each in dict.fromkeys(_unions(body, parts, apart))]
        # Parts of a volume, such as its segments, are summed too; what the deck reports settles it.
        proper = [each for each in found if each.shape.fit != "other"] or found[:1]
        kept = [each for each in proper if each.parameter] or [
            each for each in proper if each.elements in parts
        ]
        volumes += [_with_segments(body, each, parts) for each in kept or proper[:1]]
    if not volumes and on_splines:
        raise InputError(
            f"its notch at {at(on_splines[0])} is a spline or an ellipse, and a study's notch is a corner or "
            "a circular arc. Draw that part with LFILLT or LARC, or sweep the deck with `apdl run --cases`"
        )
    if not volumes:
        place = at(centre_of(body, apart[0]))
        raise InputError(f"the deck sums energy around {place}, but at no re-entrant corner or concave arc")
    every = [*apart, *(piece for parts in pieces.values() for piece in parts)]
    left = [piece for piece in every if not any(piece <= each.elements for each in volumes)]
    places = ", ".join(at(centre_of(body, piece)) for piece in left[:5])
    return volumes, [f"sums over no notch's control volume are left out: around {places}"] * bool(left)


def _unions(body: Body, parts: list[Elements], apart: list[Elements]) -> Iterator[Elements]:
    """What may be meant at one notch: all its parts together, each alone, or all with the rings around."""
    whole = frozenset().union(*parts)
    yield whole
    yield from parts
    for piece in sorted(apart, key=lambda piece: abs(centre_of(body, piece) - centre_of(body, whole))):
        if _nodes(body, piece) & _nodes(body, whole):
            whole |= piece
            yield whole


def _with_segments(body: Body, volume: Volume, parts: list[Elements]) -> Volume:
    """A sector is subdivided if it is built or summed in 15° segments."""
    site, settings = volume.site, volume.shape.settings
    if not isinstance(site, Corner) or settings[KIND][0] != "full":
        return volume
    by_area = defaultdict(set)
    for number in volume.elements:
        by_area[body.elements[number].area].add(number)
    segment = SEGMENT * settings[RADIUS][0] ** 2 / 2
    for division in (by_area.values(), parts):
        count = sum(math.isclose(body.area(part), segment, rel_tol=0.02) for part in division)
        if count >= site.angle / SEGMENT - 1.5:
            shape = replace(volume.shape, settings=settings | {KIND: ("subdivided", "full")})
            return replace(volume, shape=shape)
    return volume


def _nodes(body: Body, elements: Elements) -> set[int]:
    return {node for number in elements for node in body.elements[number].corners}
