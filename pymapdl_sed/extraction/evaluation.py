"""From a surveyed model to one result for each station, by the ring integral or else by a submodel."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.batch.progress import progress
from pymapdl_sed.extraction import refusals
from pymapdl_sed.extraction.conditions import conditions_of
from pymapdl_sed.extraction.field.solution import Solution
from pymapdl_sed.extraction.mesh.mapping import length
from pymapdl_sed.extraction.reading import read_stretch
from pymapdl_sed.extraction.refusals import Cause, Refusal
from pymapdl_sed.extraction.ring import may_suit_ring, ring_numbers, ring_refusals, suits_ring
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.stretch import Solved, Stretch, sharing_groups, solve_around
from pymapdl_sed.extraction.structural import is_too_coarse_to_read, smoothed, structural_stresses
from pymapdl_sed.extraction.submodel.checks import refusals_of
from pymapdl_sed.extraction.submodel.error import expected_error
from pymapdl_sed.extraction.submodel.peaks import peak_of
from pymapdl_sed.extraction.submodel.stations import (
    clusters,
    numbers_at,
    reaches_of,
    solve_at,
    solve_for_read_outs,
    surroundings_of,
)
from pymapdl_sed.extraction.toes.stations import Stations, Wanted, stations_on, stretches
from pymapdl_sed.extraction.wedge import Numbers
from pymapdl_sed.theory.rounded_wedge import is_crowded

LEAST_REACH = 5.13  # in control radii, however fine the mesh
_GOOD_RING = 0.07  # a larger `sed_error` is worth a submodel,
_WORTH_IT = 1.5  # if that can be expected to divide it by this much


@dataclass(frozen=True)
class Result:
    """Of one station or rounding, in mm, MPa and radians. Without a number, `refusal` says why."""

    toe: int
    station: int
    distance: float
    position: tuple[float, float, float]
    opening: float
    thickness: float
    element_size: float
    material: int
    kind: Literal["toe", "root", "rounding"] = "toe"
    refusal: str = ""
    cause: Cause | Literal[""] = ""
    route: Literal["ring", "submodel", ""] = ""
    sed: float = math.nan
    sed_error: float = math.nan
    intensities: tuple[float, float, float] = (math.nan, math.nan, math.nan)  # NaN at a vertex too
    notch_stress: float = math.nan  # its size, for r = 1 mm; from the SED if there are no intensities
    is_crowded: bool = False  # a keyhole would weaken this weld markedly, so `notch_stress` reads low
    # These four have signs. At a root, and on a face too short to read, only `longitudinal` is known.
    hot_spot: float = math.nan
    membrane: float = math.nan
    shear: float = math.nan
    longitudinal: float = math.nan
    plate_stress: float = math.nan
    peak_stress: float = math.nan  # on a rounding: the principal stress of the largest size, with its sign
    radius: float = math.nan


def everywhere(positions: Floats, nodes: Ints) -> Bools:
    return np.ones(len(positions), bool)


def stations_of(
    site: Site, control_radius: float, wanted: Wanted = everywhere, thickness: float | None = None
) -> list[Stretch]:
    """Each line that is wanted, whole. A toe keeps its number, whichever others are wanted."""
    found = []
    for toe, line in enumerate(site.lines, 1):
        if (stations := stations_on(site, toe, wanted, LEAST_REACH * control_radius)) is not None:
            if thickness:
                stations = replace(
                    stations,
                    thickness=np.full(len(stations), thickness),
                    other_thickness=np.where(np.isnan(stations.other_thickness), np.nan, thickness),
                    reach=np.minimum(stations.reach, thickness),
                )
            found.append(Stretch(toe, line, stations))
    return found


def evaluate(site: Site, lines: list[Stretch], control_radii: Mapping[int, float]) -> list[Result]:
    """`control_radii` has one for each material."""
    results: list[Result] = []
    for_ring, for_submodel = [], []
    for whole in lines:
        reasons = list(
            map(refusals.of_mesh, whole.stations.size, whole.stations.thickness, whole.stations.linear)
        )
        results += _refused(whole.stations, reasons)
        stations = whole.stations[_is_none(reasons)]
        is_plain = may_suit_ring(
            stations, np.array([control_radii[each] for each in stations.material.tolist()])
        )
        plain = stations[is_plain]
        for_ring += [replace(whole, stations=plain[run]) for run in stretches(whole.line, plain)]
        for_submodel.append(stations[~is_plain])

    with progress(lambda: len(results), sum(len(line.stations) for line in lines), "stations"):
        for group in sharing_groups(for_ring):
            solved = solve_around(site, group)
            for stretch in group:
                done, left = _by_ring(site, stretch, solved, control_radii[stretch.material])
                results += done
                for_submodel.append(left)
        for material, radius in control_radii.items() if for_submodel else ():
            stations = Stations.joined(for_submodel)
            ours = np.flatnonzero(stations.material == material)
            for members in clusters(stations, reaches_of(site, stations, radius), ours) if len(ours) else ():
                results += _by_submodel(site, stations[members], radius)
    return sorted(results, key=lambda result: (result.toe, result.station))


def other_places(site: Site, wanted: Wanted = everywhere) -> Iterator[Result]:
    """Numbered after the sharp toes: each modelled rounding, and then each joint that cannot be assessed."""
    faces = site.surface.faces
    for toe, rounding in enumerate(site.roundings, len(site.lines) + 1):
        if len(chosen := _wanted_faces(site, rounding.faces, wanted)):
            peak = peak_of(site, rounding, chosen)
            x, y, z = peak.position.tolist()
            result = Result(
                toe, 1, 0.0, (x, y, z), math.nan, rounding.thickness, peak.size, peak.material, "rounding"
            )
            result = replace(result, peak_stress=peak.stress, radius=rounding.radius)
            yield _with_refusal(result, peak.refusal) if peak.refusal else replace(result, route="submodel")
    for toe, contact in enumerate(site.bonds.unassessed, len(site.lines) + len(site.roundings) + 1):
        if len(chosen := _wanted_faces(site, contact.faces, wanted)):
            places = faces.centre[chosen]
            x, y, z = places[length(places - places.mean(axis=0)).round(6).argmin()].tolist()
            result = Result(toe, 1, 0.0, (x, y, z), math.nan, math.nan, math.nan, 0)
            yield _with_refusal(result, refusals.of_contact(contact))


def _wanted_faces(site: Site, faces: Ints, wanted: Wanted) -> Ints:
    """Those with a corner or their centre among the wanted places."""
    corners = site.surface.faces.nodes[faces, :4]
    is_wanted = wanted(site.model.points[corners.ravel()], corners.reshape(-1, 1)).reshape(corners.shape)
    return faces[is_wanted.any(axis=1) | wanted(site.surface.faces.centre[faces], corners)]


def _by_ring(
    site: Site, stretch: Stretch, solved: Solved, control_radius: float
) -> tuple[list[Result], Stations]:
    """Also the stations that are left for a submodel."""
    stations, reading = stretch.stations, read_stretch(stretch, solved)
    found = conditions_of(site, reading)
    is_left = ~suits_ring(reading, found, control_radius)
    reasons = ring_refusals(reading, found, site.typical_stress)
    results = _refused(
        stations[~is_left], [each for each, left in zip(reasons, is_left, strict=True) if not left]
    )
    parts = list(ring_numbers(reading, found, np.flatnonzero(~is_left & _is_none(reasons)), control_radius))
    if parts:
        chosen, numbers = (
            np.concatenate([each for each, _ in parts]),
            Numbers.joined([each for _, each in parts]),
        )
        own_stress = np.sqrt(2 * solved.cutout.elastic.youngs_modulus * np.maximum(numbers.sed, 1e-300))
        reaches = reaches_of(site, stations[chosen], control_radius)
        at_best = expected_error(site, stations[chosen], reaches, found.ring_stress[chosen] / own_stress)
        at_best += found.scatter[chosen] / own_stress
        is_good = numbers.sed_error <= np.maximum(_GOOD_RING, _WORTH_IT * at_best)
        is_left[chosen[~is_good]] = True
        good, solution = stations[chosen[is_good]], Solution.of(solved.cutout, solved.correction)
        if is_too_coarse_to_read(good).any():
            with suppress(np.linalg.LinAlgError):
                solution = solve_for_read_outs(site, good, control_radius)
        results += _with_numbers(site, good, numbers[is_good], solution, "ring")
    return results, stations[is_left]


def _by_submodel(site: Site, stations: Stations, control_radius: float) -> list[Result]:
    reaches = reaches_of(site, stations, control_radius)
    around = surroundings_of(site, stations, reaches)
    reasons = refusals_of(site, around, stations.position, reaches, stations.size)
    results, stations = _refused(stations, reasons), stations[_is_none(reasons)]
    if not len(stations):
        return results
    try:
        solution = solve_at(site, around, stations, control_radius)
    except np.linalg.LinAlgError:
        return results + _refused(stations, [refusals.BAD_ELEMENT] * len(stations))
    numbers = numbers_at(site, around, solution, stations, control_radius)
    return results + _with_numbers(site, stations, numbers, solution, "submodel")


def _with_numbers(
    site: Site, stations: Stations, numbers: Numbers, solution: Solution, route: Literal["ring", "submodel"]
) -> list[Result]:
    structural = structural_stresses(site, stations, solution)
    if route == "ring":
        structural = smoothed(structural, stations)
    is_read = ~np.isnan(structural.hot_spot)
    longitudinal = np.where(
        is_read, structural.longitudinal, solution.elastic.youngs_modulus * numbers.strain
    )
    openings = stations.wedge[0]
    return [
        replace(
            _result(stations[i]),
            route=route,
            thickness=float(structural.thickness[i]),
            sed=float(numbers.sed[i]),
            sed_error=float(numbers.sed_error[i]),
            intensities=tuple(numbers.intensities[i].tolist()),
            notch_stress=float(numbers.notch_stress[i]),
            is_crowded=bool(is_crowded(openings[i], stations.ligament[i])),
            hot_spot=float(structural.hot_spot[i]),
            membrane=float(structural.membrane[i]),
            shear=float(structural.shear[i]),
            longitudinal=float(longitudinal[i]),
            plate_stress=abs(float(structural.plate_stress[i])),
        )
        for i in range(len(stations))
    ]


def _is_none(reasons: list[Refusal | None]) -> Bools:
    return np.array([reason is None for reason in reasons], bool)


def _refused(stations: Stations, reasons: list[Refusal | None]) -> list[Result]:
    return [_with_refusal(_result(stations[i]), reason) for i, reason in enumerate(reasons) if reason]


def _with_refusal(result: Result, refusal: Refusal) -> Result:
    return replace(result, refusal=refusal.text, cause=refusal.cause)


def _result(station: Stations) -> Result:
    x, y, z = station.position.tolist()
    place = int(station.toe), int(station.number), float(station.along), (x, y, z)
    sizes = float(station.opening), float(station.thickness), float(station.size)
    return Result(*place, *sizes, int(station.material), "root" if station.is_root else "toe")
