"""From a surveyed model to one result for each station, by the ring integral or else by a submodel."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.extraction import refusals
from pymapdl_sed.extraction.pieces import PeakPiece, Piece, RingPiece, SubmodelPiece, result_at
from pymapdl_sed.extraction.refining import decisive_stations, has_poor_shape, loaded_stations
from pymapdl_sed.extraction.result import Name, Result, SurfaceStress, refused_joint
from pymapdl_sed.extraction.ring import may_suit_ring
from pymapdl_sed.extraction.rows import StationTable
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.stretch import Stretch, sharing_groups
from pymapdl_sed.extraction.submodel.peaks import likely_faces
from pymapdl_sed.extraction.submodel.stations import clusters, reaches_of
from pymapdl_sed.extraction.toes.stations import Stations, Wanted, stations_on, stretches

LEAST_REACH = 5.13  # in control radii, however fine the mesh

Solver: TypeAlias = Callable[[Sequence[Piece]], list[Result]]
Severity: TypeAlias = Callable[[Floats], Floats]  # ranks the points of a `SurfaceStress` by their stresses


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


@dataclass(frozen=True)
class Evaluation:
    site: Site
    lines: list[Stretch]
    control_radii: Mapping[int, float]  # for each material
    solve: Solver

    def fill(self, table: StationTable, others: Sequence[Result] = ()) -> None:
        """A submodel that only improves the ring integral's numbers is solved if they prove to matter."""
        results = {each.name: each for each in self._by_ring()}
        wanted = {(line.toe, number) for line in self.lines for number in line.stations.number.tolist()}
        missing = wanted - results.keys()
        pieces = self._submodels(missing | {name for name, each in results.items() if has_poor_shape(each)})
        needed = [piece for piece in pieces if piece.names & missing]
        results |= {each.name: each for each in self.solve(needed)}
        table.add([*(results[name] for name in sorted(results)), *others])
        loaded = loaded_stations(table.rows())
        improving = [piece for piece in pieces if piece.names & loaded and not piece.names & missing]
        table.add(self.solve(improving))
        table.add(self.solve(self._submodels(decisive_stations(table.rows(), table.rough))))

    def _by_ring(self) -> list[Result]:
        """Wherever that holds; and a refusal where the mesh is too coarse for any method."""
        results: list[Result] = []
        plain: list[Stretch] = []
        for whole in self.lines:
            stations = whole.stations
            reasons = list(map(refusals.of_mesh, stations.size, stations.thickness, stations.linear))
            results += [result_at(stations[i]).doubted(reason) for i, reason in enumerate(reasons) if reason]
            radii = np.array([self.control_radii[material] for material in stations.material.tolist()])
            stations = stations[may_suit_ring(stations, radii) & [reason is None for reason in reasons]]
            plain += [replace(whole, stations=stations[run]) for run in stretches(whole.line, stations)]
        pieces = [
            RingPiece([each.stations for each in group], self.control_radii[group[0].material])
            for group in sharing_groups(plain)
        ]
        return results + self.solve(pieces)

    def _submodels(self, chosen: Collection[Name]) -> list[SubmodelPiece]:
        if not chosen:
            return []
        stations = Stations.joined([line.stations for line in self.lines])
        names = zip(stations.toe.tolist(), stations.number.tolist(), strict=True)
        is_chosen, pieces = np.array([name in chosen for name in names]), []
        for material, radius in self.control_radii.items():
            if len(ours := np.flatnonzero(is_chosen & (stations.material == material))):
                parts = clusters(stations, reaches_of(self.site, stations, radius), ours)
                pieces += [SubmodelPiece(stations[members], radius) for members in parts]
        return pieces


def wanted_roundings(site: Site, wanted: Wanted = everywhere) -> dict[int, Ints]:
    """The faces of each modelled rounding, by its number. They are numbered after the sharp toes."""
    faces = (_wanted_faces(site, rounding.faces, wanted) for rounding in site.roundings)
    return {toe: chosen for toe, chosen in enumerate(faces, len(site.lines) + 1) if len(chosen)}


def peaks(site: Site, roundings: Mapping[int, Ints], severity: Severity, solve: Solver) -> list[Result]:
    """One for each rounding. If a place that may hold its peak is refused, so is the rounding."""
    pieces = [
        PeakPiece(toe, faces, face)
        for toe, faces in roundings.items()
        for face in likely_faces(site, faces, severity)
    ]
    found = solve(pieces)
    return [_at_peak([each for each in found if each.toe == toe], severity) for toe in roundings]


def unassessed_joints(site: Site, wanted: Wanted = everywhere) -> Iterator[Result]:
    """Where parts touch and cannot be assessed. They are numbered after the roundings."""
    for toe, contact in enumerate(site.bonds.unassessed, len(site.lines) + len(site.roundings) + 1):
        if len(chosen := _wanted_faces(site, contact.faces, wanted)):
            yield refused_joint(toe, site.surface.faces.centre[chosen], refusals.of_contact(contact))


def _at_peak(results: list[Result], severity: Severity) -> Result:
    """With the skins of all of a rounding's submodels."""
    skins = [result.skin for result in results if result.skin]
    if len(skins) < len(results):
        return next(result for result in results if result.refusal)
    whole = SurfaceStress(
        np.vstack([skin.places for skin in skins]), np.vstack([skin.stresses for skin in skins])
    )
    owners = [result for result, skin in zip(results, skins, strict=True) for _ in skin.places]
    peak = int(severity(whole.stresses).argmax())
    suspicion = owners[peak].suspicion or next((each.suspicion for each in results if each.suspicion), None)
    x, y, z = whole.places[peak].tolist()
    return replace(owners[peak], position=(x, y, z), skin=whole, suspicion=suspicion)


def _wanted_faces(site: Site, faces: Ints, wanted: Wanted) -> Ints:
    """Those with a corner or their centre among the wanted places."""
    corners = site.surface.faces.nodes[faces, :4]
    is_wanted = wanted(site.model.points[corners.ravel()], corners.reshape(-1, 1)).reshape(corners.shape)
    return faces[is_wanted.any(axis=1) | wanted(site.surface.faces.centre[faces], corners)]
