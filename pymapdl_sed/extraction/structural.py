"""The structural stresses at a toe: read on the member's surface, and extrapolated by the IIW's rules."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.extraction.field.balance import balanced_cutout
from pymapdl_sed.extraction.field.solution import Solution
from pymapdl_sed.extraction.mesh.mapping import dot, unit
from pymapdl_sed.extraction.mesh.surface import Table
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.toes.stations import Stations
from pymapdl_sed.theory.fields import gauss
from pymapdl_sed.theory.hot_spot import TYPE_A_DISTANCES, TYPE_A_WEIGHTS

# Distances from the toe, and their weights. Type a is in thicknesses, and its last point is only a filler.
_TYPE_A = (*TYPE_A_DISTANCES, TYPE_A_DISTANCES[-1]), (*TYPE_A_WEIGHTS, 0.0)
_TYPE_B = (4.0, 8.0, 12.0), (3.0, -3.0, 1.0)
_BULGE = 0.3  # how far a curved member may leave its tangent, over the distance from the toe
_CLEAR = 0.5  # of the first distance: nearer than this to another notch, a stress is not structural
_COARSEST = 0.863  # of the first distance, for the elements at the toe
_THROUGH = 8  # Gauss points in the thickness


@dataclass(frozen=True)
class Structural(Table):
    """In MPa, with their signs. NaN at a root, and where the member has no room for the points."""

    hot_spot: Floats  # square to the toe
    membrane: Floats  # its mean through the thickness
    shear: Floats
    longitudinal: Floats
    plate_stress: Floats  # at the furthest point
    thickness: Floats  # mm, of the member that has this hot-spot stress


def read_out_distances(stations: Stations) -> Floats:
    """As (station, point)."""
    return np.where(stations.on_edge[:, None], _TYPE_B[0], np.outer(stations.thickness, _TYPE_A[0]))


def read_out_places(stations: Stations) -> Floats:
    """As (station, point, 3), in the plane that touches the member at the toe."""
    return stations.position[:, None] + read_out_distances(stations)[..., None] * stations.away[:, None]


def is_too_coarse_to_read(stations: Stations) -> Bools:
    """An element at the toe has a poor stress at its far side.

    Only a free mesh evens that out along the toe.
    """
    reaches_the_point = stations.size > _COARSEST * read_out_distances(stations)[:, 0]
    return reaches_the_point & (stations.is_swept | stations.on_edge) & ~stations.is_root


def structural_stresses(site: Site, stations: Stations, solution: Solution) -> Structural:
    """Where two members meet at a station, each stress is the larger of theirs."""
    found = np.full((len(stations), 5), np.nan)
    is_toe, has_other = ~stations.is_root, ~np.isnan(stations.other_thickness)
    if is_toe.any():
        found[is_toe] = _extrapolated(site, stations[is_toe], solution)
    thickness = stations.thickness.copy()
    if has_other.any():
        others = np.full(found.shape, np.nan)
        others[has_other] = _extrapolated(site, stations.on_other_member, solution)
        is_larger = np.abs(others) > np.nan_to_num(np.abs(found), nan=-1.0)
        found = np.where(is_larger, others, found)
        thickness = np.where(is_larger[:, 0], stations.other_thickness, thickness)
    return Structural(*np.column_stack([found, thickness]).T)


def smoothed(found: Structural, stations: Stations) -> Structural:
    """Along a stretch, over an element to either side, since coarse elements' stresses jump."""
    values = np.column_stack([getattr(found, column.name) for column in fields(found)])
    is_read = ~np.isnan(values).any(axis=1)
    if is_read.sum() < 3:
        return found
    along, pitch = stations.along[is_read], stations.pitch[is_read]
    x = (along - along[:, None]) / pitch[:, None]
    weights = np.maximum(1 - x**2, 0.0) ** 2
    # A straight line is fitted, so that a gradient does not shift the value at the stretch's ends.
    basis = np.stack([np.ones(x.shape), x], axis=1) * weights[:, None] ** 0.5
    shares = np.linalg.pinv(basis)[..., 0] * weights**0.5
    values[is_read] = shares @ values[is_read]
    return replace(Structural(*values.T), thickness=found.thickness)


def _extrapolated(site: Site, stations: Stations, solution: Solution) -> Floats:
    distances, places = read_out_distances(stations), read_out_places(stations).reshape(-1, 3)
    points = stations[np.repeat(np.arange(len(stations)), distances.shape[1])]
    within = _BULGE * distances.ravel()

    def on_surface(source: Solution, chosen: Ints) -> tuple[Ints, Floats]:
        spots = source.on_surface(places[chosen], points.normal[chosen], within[chosen])
        return spots.target, np.column_stack(
            [source.stress(spots).reshape(-1, 9), spots.normal, spots.distance]
        )

    read = _read(site, solution, stations, places, on_surface, 13)
    stress, normals = read[:, :9].reshape(-1, 3, 3), read[:, 9:12]
    places = places - read[:, 12:] * points.normal
    along = unit(np.cross(points.away, normals))
    away = np.cross(normals, along)
    across, shear, lengthwise = (
        dot(first, dot(stress, second[:, None])).reshape(distances.shape)
        for first, second in ((away, away), (along, away), (along, along))
    )
    through = _through_thickness(site, solution, points, places, normals, away).reshape(distances.shape)
    # A plate's edge has no bending through its thickness to speak of. Where that is not known either, the
    # safe side is none.
    membrane = np.where(stations.on_edge[:, None] | np.isnan(through), across, through)

    weights = np.where(stations.on_edge[:, None], _TYPE_B[1], _TYPE_A[1])
    found = np.column_stack(
        [dot(weights, each) for each in (across, membrane, shear, lengthwise)] + [across[:, -1]]
    )
    room = site.notch_points.query(np.nan_to_num(places))[0].reshape(distances.shape).min(axis=1)
    found[room < _CLEAR * distances[:, 0]] = np.nan
    return found


def _through_thickness(
    site: Site, solution: Solution, points: Stations, places: Floats, normals: Floats, away: Floats
) -> Floats:
    """The mean normal stress under some places. Past a plane of symmetry it repeats itself."""
    shares, weights = gauss(_THROUGH)
    is_wanted = ~np.isnan(places[:, 0]) & ~points.on_edge
    depths = np.outer(points.thickness[is_wanted], shares)
    inner = (places[is_wanted, None] - depths[..., None] * normals[is_wanted, None]).reshape(-1, 3)
    directions = np.repeat(away[is_wanted], _THROUGH, axis=0)

    def inside(source: Solution, chosen: Ints) -> tuple[Ints, Floats]:
        spots = source.inside(inner[chosen])
        direction = directions[chosen[spots.target]]
        return spots.target, dot(direction, dot(source.stress(spots), direction[:, None]))[:, None]

    values = _read(site, solution, points, inner, inside, 1).reshape(-1, _THROUGH)
    found = np.full(len(places), np.nan)
    found[is_wanted] = np.where(np.isnan(values), values[:, ::-1], values) @ weights
    return found


def _read(
    site: Site,
    solution: Solution,
    stations: Stations,
    places: Floats,
    reader: Callable[[Solution, Ints], tuple[Ints, Floats]],
    width: int,
) -> Floats:
    """From the `solution`; and from the user's own elements, at places that lie beyond it."""
    found = np.full((len(places), width), np.nan)
    if len(places):
        rows, values = reader(solution, np.arange(len(places)))
        found[rows] = values
    # In a graded mesh, the elements out there are far larger than those at the toe.
    near, far = 3 * float(stations.size.max(initial=0)), float(stations.thickness.max(initial=0))
    for radius in (near, far) if far > near else (near,):
        if len(missing := np.flatnonzero(np.isnan(found[:, 0]))):
            regions = [(np.vstack([places[missing], stations.position[:1]]), radius)]
            cutout, _ = balanced_cutout(site, regions, int(stations.material[0]))
            rows, values = reader(Solution.of(cutout), missing)
            found[missing[rows]] = values
    return found
