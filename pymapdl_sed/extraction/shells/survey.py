"""A shell model with all that is found in it: its stations, and the joints that have none."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fallback_solver.arrays import Floats, Ints
from fallback_solver.graphs import by_label, linked_nodes
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.readers.doubles import first_of_each
from pymapdl_sed.extraction.readers.loading import Loaded
from pymapdl_sed.extraction.refusals import Refusal
from pymapdl_sed.extraction.shells.given_welds import GivenWelds
from pymapdl_sed.extraction.shells.junctions import Arms, arms_of
from pymapdl_sed.extraction.shells.loose_edges import touching_plates, touching_solids
from pymapdl_sed.extraction.shells.plates import Plates, sides_of
from pymapdl_sed.extraction.shells.stations import Stations, stations_of
from pymapdl_sed.study.extract import Extract
from pymapdl_sed.study.shell_welds import ShellWeld

_LOOSE = (
    "a shell's edge touches another shell, but shares no nodes with it, as with an offset, layers or "
    "bonded contact"
)
_ON_A_SOLID = "a shell touches a solid"
_DOUBLED = "two shells lie on the same nodes"


@dataclass(frozen=True)
class LooseJoint:
    """It is made of pieces, such as the sides of elements."""

    places: Floats
    nodes: Ints  # (piece, node)
    refusal: Refusal


@dataclass(frozen=True)
class ShellSite:
    """Its toes have their final numbers. The loose joints come after them."""

    plates: Plates
    arms: Arms
    stations: Stations
    welds: list[ShellWeld]
    weld_of_arm: Ints
    loose: dict[int, LooseJoint]

    @property
    def toe_count(self) -> int:
        return len(np.unique(self.stations.toe)) + len(self.loose)


def survey_shells(loaded: Loaded, extract: Extract, first_toe: int) -> ShellSite | None:
    """None for a model without shells."""
    whole, materials, solids = loaded.shells, loaded.materials, loaded.model
    if whole is None:
        if extract.weld or extract.butt:
            raise InputError(f"{loaded.name}: has no shells, so leave out extract.weld and extract.butt")
        return None
    is_first = np.bincount(first_of_each(whole.elements.corners), minlength=len(whole.elements)) > 0
    elements = whole.elements[is_first]
    fault = np.where(elements.is_triangle & elements.is_linear, len(whole.faults), elements.fault)
    shells = replace(
        whole, elements=replace(elements, fault=fault), faults=(*whole.faults, "only three nodes")
    )
    given, sides = GivenWelds(loaded.name, shells, extract.weld, extract.butt), sides_of(shells)
    plates = Plates(shells, sides, given.butt_sides(sides))
    arms = arms_of(plates)

    stations = stations_of(plates, arms, materials)
    stations = replace(stations, toe=stations.toe + first_toe)
    welds, weld_of_arm = given.of_arms(plates, arms, stations.toe, stations.arm)
    if any(weld.through for weld in welds):  # it changes what the plates do, but not the toes' numbers
        through = np.array([weld.through or (0.0, 0.0, 0.0) for weld in welds])[weld_of_arm]
        stations = replace(stations_of(plates, arms, materials, through), toe=stations.toe)

    pieces = {_DOUBLED: whole.elements.corners[~is_first], _LOOSE: touching_plates(plates).ends}
    pieces |= {_ON_A_SOLID: touching_solids(plates, solids)} if solids else {}
    pieces |= {
        f"a shell shares nodes with {words}": _linked(plates, nodes)
        for words, nodes in shells.attached.items()
    }
    joints = [joint for words, nodes in pieces.items() for joint in _joints(shells.points, nodes, words)]
    after = stations.toe.max(initial=first_toe - 1) + 1
    return ShellSite(plates, arms, stations, welds, weld_of_arm, dict(enumerate(joints, after)))


def _linked(plates: Plates, nodes: Ints) -> Ints:
    """Each of those nodes by itself, and the sides between them."""
    ends = plates.sides.ends
    corners = np.intersect1d(nodes, ends)
    return np.vstack([np.column_stack([corners, corners]), ends[np.isin(ends, corners).all(axis=1)]])


def _joints(points: Floats, nodes: Ints, words: str) -> Iterator[LooseJoint]:
    """Pieces that share a node are one joint."""
    refusal = Refusal("touching_parts", f"{words}, so their joint is not assessed")
    for members in by_label(nodes, linked_nodes(len(points), [nodes])[nodes[:, 0]]):
        yield LooseJoint(points[members].mean(axis=1), members, refusal)
