"""From a surveyed shell model to one result for each station."""

import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from fallback_solver.graphs import by_label
from pymapdl_sed.extraction.mesh.mapping import dot
from pymapdl_sed.extraction.refusals import Refusal
from pymapdl_sed.extraction.result import Result, ShellAnswers, refused_joint
from pymapdl_sed.extraction.shells import thinning
from pymapdl_sed.extraction.shells.energies import Corner, energies_at
from pymapdl_sed.extraction.shells.junctions import NONE
from pymapdl_sed.extraction.shells.limits import (
    OTHER_PLATE,
    Conditions,
    conditions_at,
    refusals_at,
    remarks_on,
)
from pymapdl_sed.extraction.shells.line_loads import ACROSS
from pymapdl_sed.extraction.shells.neighbours import ENDING, GROWTH, THROUGH, Corners, corners_of
from pymapdl_sed.extraction.shells.sections import BOTTOM, TOP, Detail, Role, notches_of
from pymapdl_sed.extraction.shells.stations import Stations
from pymapdl_sed.extraction.shells.survey import ShellSite
from pymapdl_sed.extraction.toes.stations import Wanted
from pymapdl_sed.fatigue.joint_solves import CASE_ERRORS
from pymapdl_sed.modelling.settings import Material
from pymapdl_sed.remarks import caveat, keep
from pymapdl_sed.study.shell_welds import ShellWeld

_MOST_STATIONS = 2000  # more are thinned

_OPENING = math.radians(135)
_PASSED_ON = 0.5  # about how much the stresses in the other plates weigh
_AT_A_ROOT = 10.0  # how much more than the other stresses the membrane stress can weigh


def shell_results(
    site: ShellSite, wanted: Wanted, skipped: Set[int], materials: Sequence[Material]
) -> list[Result]:
    """Of the stations and loose joints that are wanted, and on none of the `skipped` toes."""
    stations = site.stations
    chosen = wanted(stations.position, stations.nodes) & ~np.isin(stations.toe, list(skipped))
    loose = [result for result in _of_loose_joints(site, wanted) if result.toe not in skipped]
    return [*(_of_stations(site, chosen, materials) if chosen.any() else ()), *loose]


def _of_stations(site: ShellSite, chosen: Bools, materials: Sequence[Material]) -> list[Result]:
    plates, arms, stations = site.plates, site.arms, site.stations
    stiffest = max(material.youngs_modulus for material in materials)
    corners = corners_of(plates, arms, stations)
    refusals, errors = refusals_at(plates, arms, stations, corners, stiffest)
    conditions, has_toe = conditions_at(plates, arms, stations), _faces_with_a_toe(site)
    lacks_a_plate = np.isin(corners.station, np.flatnonzero([*map(bool, refusals)])).max(axis=(1, 2))
    # A single fillet lies in only one corner.
    has_fillet = has_toe[corners.station[..., ENDING], corners.face[..., ENDING]] & ~lacks_a_plate[:, None]
    corners = replace(corners, station=np.where(has_fillet[..., None], corners.station, NONE))
    weld = site.weld_of_arm[stations.arm]
    thicknesses = _rounded([stations.thickness, stations.other_thickness])
    of_corners = np.append(thicknesses[0], 0.0)[corners.station]
    columns = [stations.role, weld, stations.material, *has_toe.T, *thicknesses, *vars(conditions).values()]
    columns += [lacks_a_plate, *of_corners.reshape(len(stations), -1).T]
    kinds = np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()

    ours = np.flatnonzero(chosen)
    is_counted = np.ones(len(stations), bool)  # what is skipped leaves a gap in the stations' numbers
    if len(ours) > _MOST_STATIONS:
        is_counted[ours], tolerance = _thinned(stations, corners, ours, kinds, refusals)
        ours, errors = ours[is_counted[ours]], errors + 2 * tolerance
    counts = np.cumsum(is_counted)
    numbers = counts - counts[np.searchsorted(stations.toe, stations.toe)] + 1

    results = []
    for members in by_label(ours, kinds[ours]):
        first = members[0]
        at, given, material = conditions[first], site.welds[weld[first]], materials[stations.material[first]]
        detail = _detail(Role(stations.role[first]), thicknesses[:, first], has_toe[first], at, given)
        stresses = corners[members].stresses(stations)
        around = [
            Corner(face, sizes, stresses[:, face])
            for face, sizes in enumerate(of_corners[first].tolist())
            if sizes[THROUGH]
        ]
        bare = _without_answers(stations[members], numbers[members])
        try:
            answers = _answers(site, stations[members], detail, around, material, errors[members])
        except CASE_ERRORS as error:
            failure = Refusal("obstacle", f"this weld's plane model cannot be solved: {error}")
            results += [
                result.doubted(refusals[i] or failure) for i, result in zip(members, bare, strict=True)
            ]
            continue
        remarks = (*remarks_on(at, detail, given), *[OTHER_PLATE] * bool(lacks_a_plate[first]))
        for i, result, own in zip(members, bare, answers, strict=True):
            results.append(
                result.doubted(refusals[i])
                if refusals[i]
                else replace(result, shell=replace(own, remarks=remarks))
            )
    return sorted(results, key=lambda result: (result.toe, result.station))


def _of_loose_joints(site: ShellSite, wanted: Wanted) -> Iterator[Result]:
    for toe, joint in site.loose.items():
        if len(places := joint.places[wanted(joint.places, joint.nodes)]):
            yield refused_joint(toe, places, joint.refusal)


def _faces_with_a_toe(site: ShellSite) -> Bools:
    stations = site.stations
    insides = np.array([weld.inside or (math.nan,) * 3 for weld in site.welds])[
        site.weld_of_arm[stations.arm]
    ]
    heights = dot(insides - stations.position, stations.top)
    # A point in the plate's own plane says nothing.
    is_inside = np.column_stack([-heights, heights]) > stations.thickness[:, None] / 2
    return stations.has_toe & ~(is_inside & (stations.role == Role.ENDING)[:, None])


def _rounded(sizes: list[Floats]) -> Floats:
    """To three digits, so that a file's rounding makes no further plane models."""
    steps = 10 ** (np.floor(np.log10(sizes)) - 2)
    return (np.round(sizes / steps) * steps).round(9)


def _detail(role: Role, thicknesses: Floats, has_toe: Bools, at: Conditions, weld: ShellWeld) -> Detail:
    thickness, other = thicknesses.tolist()
    faces = tuple(face for face in (BOTTOM, TOP) if has_toe[face])
    fillets = {"one": (1,), "both": (2,), None: (1, 2)}[weld.faces]
    given = weld.size, weld.penetration, fillets
    return Detail(role, thickness, other, faces, bool(at.is_spliced), *given, bool(at.is_edge))


def _thinned(
    stations: Stations, corners: Corners, ours: Ints, kinds: Ints, refusals: list[Refusal | None]
) -> tuple[Bools, float]:
    causes = np.unique([refusals[i].text if refusals[i] else "" for i in ours], return_inverse=True)[1]
    is_new = np.diff([stations.toe[ours], kinds[ours], causes, ours - np.arange(len(ours))], prepend=-1).any(
        axis=0
    )
    chosen = stations[ours]
    at_the_junction = chosen.readings.stress
    at_the_toe = (
        at_the_junction
        + chosen.readings.slope * (chosen.thickness + chosen.other_thickness / 2)[:, None, None, None]
    )
    stresses = np.stack([at_the_junction, at_the_toe], axis=2)
    weights = np.where(chosen.role == Role.ENDING, _AT_A_ROOT, 1.0)[:, None, None]
    around = np.moveaxis(np.delete(corners[ours].stresses(stations), GROWTH, axis=3), -1, 1)
    parts = stresses, weights * stresses[..., ACROSS].mean(axis=3), _PASSED_ON * around
    values = np.concatenate([each.reshape(*each.shape[:2], -1) for each in parts], axis=2)
    is_kept, tolerance = thinning.needed(np.cumsum(is_new), chosen.distance, values)
    text = (
        f"{np.count_nonzero(~is_kept):,} of {len(ours):,} stations have no row, since their stresses "
        "lie within "
        f"{100 * tolerance:g} % of a straight line between their neighbours'"
    )
    keep(caveat("thinned", text, above=1 - 2 * tolerance))
    return is_kept, tolerance


def _without_answers(stations: Stations, numbers: Ints) -> list[Result]:
    thickness = _rounded([stations.thickness])[0]
    columns = (
        stations.toe,
        numbers,
        stations.distance,
        stations.position,
        thickness,
        stations.size,
        stations.material,
    )
    return [
        Result(toe, number, distance, tuple(position), _OPENING, t, size, material)
        for toe, number, distance, position, t, size, material in zip(
            *(each.tolist() for each in columns), strict=True
        )
    ]


def _answers(
    site: ShellSite,
    stations: Stations,
    detail: Detail,
    corners: list[Corner],
    material: Material,
    errors: Floats,
) -> list[ShellAnswers]:
    readings, notches = stations.readings, notches_of(detail, material)
    to_the_toe = max(notch.distance for notch in notches)
    stresses = np.moveaxis(
        np.array([readings.stress, readings.stress + to_the_toe * readings.slope]), (0, 2), (1, 4)
    )
    columns = (
        site.arms.weld[stations.arm].tolist(),
        stresses,
        energies_at(readings, stations.size, detail, notches, corners, material),
        errors.tolist(),
    )
    return [
        ShellAnswers(weld + 1, detail.role.name.lower(), own, energies, error, ())
        for weld, own, energies, error in zip(*columns, strict=True)
    ]
