"""Stations along a line, in stretches that are each worked out together."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.extraction.mesh.mapping import dot, length, unit
from pymapdl_sed.extraction.mesh.model import Model
from pymapdl_sed.extraction.mesh.shapes import TETRAHEDRON
from pymapdl_sed.extraction.mesh.surface import Table
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.toes.ends import distances_to_ends
from pymapdl_sed.extraction.toes.line import Line
from pymapdl_sed.extraction.toes.roots import gap_at, is_root, ligament

SPACING = 1.0  # mm

# Chooses among places, by their positions and by nodes that must all be chosen.
Wanted = Callable[[Floats, Ints], Bools]

_CLOSEST = 0.05  # mm; one sliver of an element must not fill a line with stations
_ELEMENTS_IN_REACH = {2: 41.3, 3: 8.3}
_ALIKE = 1.43  # the largest ratio of reaches within a stretch
_LONGEST = 7.7  # a stretch, in reaches; less where the cut-out's equations are many
_LONGEST_IF_DENSE = 3.3
_MOST_OF_A_LOOP = 0.34
_DENSE = 0.19  # element size over reach


@dataclass(frozen=True)
class Stations(Table):
    toe: Ints  # from 1
    number: Ints  # from 1, along the whole line
    along: Floats
    position: Floats
    frame: Floats  # (station, 3, 3), as in `Located`
    opening: Floats
    thickness: Floats
    plate_side: Floats  # 1 if the plate's surface is the flank at negative angles, and otherwise −1
    reach: Floats  # the radius out to which the field is read
    size: Floats  # of the elements at the toe, across it
    pitch: Floats  # and along it
    material: Ints
    linear: Bools
    to_end: Floats  # the distance to a weld's end or corner
    to_edge: Floats  # and to where the toe runs out at the plate's cut edge
    on_edge: Bools  # the toe lies on a plate's edge, and not on its face
    other_thickness: Floats  # of the other flank, if that is a member too; otherwise NaN
    on_other_edge: Bools
    is_swept: Bools  # its elements are no tetrahedra, so all along the toe they are alike
    is_halved: Bools
    is_root: Bools
    gap: Floats  # (station, 3): across the gap that a root ends, if it has one
    ligament: Floats  # the least depth of material ahead of a root; infinite at a toe
    near_bond: Bools

    @property
    def away(self) -> Floats:
        """Along the plate's surface, square to the toe."""
        return self._in_section(math.pi - self.opening / 2)

    @property
    def normal(self) -> Floats:
        """Out of the plate's surface."""
        return self._in_section(1.5 * math.pi - self.opening / 2)

    @property
    def on_other_member(self) -> "Stations":
        """Those whose other flank is a member too, as they lie on that one."""
        turned = replace(
            self, plate_side=-self.plate_side, thickness=self.other_thickness, on_edge=self.on_other_edge
        )
        return turned[~np.isnan(self.other_thickness)]

    @property
    def wedge(self) -> tuple[Floats, Floats, Floats]:
        """Its opening, tip and frame. From a millimetre away, the end of a narrow gap looks like a slit's."""
        frames = _slit_frames(self.frame, self.gap)
        has_gap = self.gap.any(axis=1) | (self.is_root & (self.opening > math.pi / 3))
        return np.where(has_gap, 0.0, self.opening), self.position + self.gap / 2, frames

    def _in_section(self, angles: Floats) -> Floats:
        """From the bisector, towards the plate's side."""
        sideways = -self.plate_side * np.sin(angles)
        return np.cos(angles)[:, None] * self.frame[:, 0] + sideways[:, None] * self.frame[:, 1]

    @property
    def window(self) -> Floats:
        """A station's value is a weighted mean over this far to either side."""
        return np.maximum(2 * self.pitch, self.reach / 2)

    @property
    def window_limit(self) -> Floats:
        """The SED falls steeply towards a cut edge, so the window shrinks there, down to one element."""
        return np.maximum(self.to_edge, self.pitch)


def stations_on(site: Site, toe: int, wanted: Wanted, least_reach: float) -> Stations | None:
    """`wanted` chooses among stations, by their positions and the end nodes of their edges."""
    line = site.lines[toe - 1]
    pitches = np.diff(line.joints)
    count = 0 if line.is_point else math.ceil(line.length / np.clip(pitches.min(), _CLOSEST, SPACING) - 1e-3)
    along = np.linspace(0, line.length, count + 1)[: -1 if line.closed else None]
    chosen = np.flatnonzero(wanted(line.position(along), line.edges.nodes[line.edge_at(along), ::2]))
    return stations_at(site, toe, along[chosen], chosen + 1, least_reach) if len(chosen) else None


def stations_at(site: Site, toe: int, along: Floats, numbers: Ints, least_reach: float) -> Stations:
    """The reach is the thickness; in a fine mesh it is less, but at least `least_reach`."""
    line, gauge = site.lines[toe - 1], site.gauge
    positions, pitches = line.position(along), np.diff(line.joints)
    edges, places = np.unique(line.edge_at(along), return_inverse=True)
    plates = gauge.plates(line, edges)
    middles = line.edges.positions[edges, 1]
    frames = line.locate(middles).frame
    # The flank at negative angles faces the positive side.
    facing = dot(np.array([normal for _, normal in plates]), frames[:, 1])
    is_slit = line.edges.opening[edges] < math.radians(1)
    owners = gauge.surface.faces[line.edges.faces[edges, 0]]
    blocks = [
        gauge.model.blocks[number].part([element])
        for number, element in zip(owners.block, owners.element, strict=True)
    ]
    period = line.length if line.closed else None
    size = np.array([_size_across(gauge.model, line, edge) for edge in edges])
    roots = np.array([is_root(site, line, edge) for edge in edges])
    gaps = np.array([gap_at(gauge, line, edge) for edge in edges])
    widths, ligaments = np.full((2, len(edges)), np.inf)
    others, on_other_edge = np.full(len(edges), np.nan), np.zeros(len(edges), bool)
    for i, (depth, normal) in enumerate(plates):
        if roots[i]:
            ligaments[i] = ligament(gauge, middles[i] + gaps[i] / 2, _slit_frames(frames, gaps)[i], size[i])
        else:
            widths[i] = gauge.edge_width(line, edges[i], normal, depth)
            others[i], on_other_edge[i] = gauge.other_plate(line, edges[i], normal)
    thickness = np.minimum([depth for depth, _ in plates], widths)
    reach = np.minimum(thickness, np.maximum(_ELEMENTS_IN_REACH[gauge.model.dimension] * size, least_reach))
    to_end, to_edge = distances_to_ends(line, gauge, along, reach.max())
    return Stations(
        toe=np.full(len(numbers), toe),
        number=numbers,
        along=along,
        position=positions,
        frame=line.locate(positions).frame,
        opening=np.interp(along, line.middles, line.edges.opening, period=period),
        thickness=thickness[places],
        plate_side=np.where(is_slit | (facing > 0), 1.0, -1.0)[places],
        reach=reach[places],
        size=size[places],
        pitch=pitches[edges][places],
        material=np.concatenate([block.materials for block in blocks])[places],
        linear=np.concatenate([block.is_linear for block in blocks])[places],
        to_end=to_end,
        to_edge=to_edge,
        on_edge=np.isfinite(widths)[places],
        other_thickness=others[places],
        on_other_edge=on_other_edge[places],
        is_swept=np.array([block.shape is not TETRAHEDRON for block in blocks])[places],
        is_halved=np.full(len(numbers), line.is_halved),
        is_root=roots[places],
        gap=gaps[places],
        ligament=ligaments[places],
        near_bond=site.bond_points.query(positions)[0] < reach[places] + size[places],
    )


def _slit_frames(frames: Floats, gaps: Floats) -> Floats:
    """Turned about the toe, so that the bisector runs along the gap."""
    across = unit(gaps)
    bisectors = unit(frames[:, 0] - dot(frames[:, 0], across)[:, None] * across)
    return np.stack([bisectors, np.cross(frames[:, 2], bisectors), frames[:, 2]], axis=1)


def stretches(line: Line, stations: Stations) -> list[Ints]:
    """Runs of neighbouring stations that are alike."""
    runs, start = [], 0
    for station in range(1, len(stations)):
        ratio = stations.reach[station] / stations.reach[start]
        is_next = stations.number[station] == stations.number[station - 1] + 1
        if not (
            is_next and 1 / _ALIKE < ratio < _ALIKE and stations.material[station] == stations.material[start]
        ):
            runs.append(np.arange(start, station))
            start = station
    runs.append(np.arange(start, len(stations)))

    found = []
    for run in runs if len(stations) else []:
        reach, size = np.median(stations.reach[run]), np.median(stations.size[run])
        is_dense = size < _DENSE * reach or stations.linear[run].any()
        longest = reach * (_LONGEST_IF_DENSE if is_dense else _LONGEST)
        if line.closed:
            longest = np.minimum(longest, _MOST_OF_A_LOOP * line.length)
        parts = math.ceil(np.ptp(stations.along[run]) / longest)
        found += np.array_split(run, min(max(1, parts), len(run)))
    return found


def _size_across(model: Model, line: Line, edge: int) -> float:
    """The root mean square, over the element edges that leave this edge's ends, of their length across it."""
    ends, positions = line.edges.nodes[edge, ::2], line.edges.positions[edge]
    chord = positions[2] - positions[0]
    tangent = chord / (np.linalg.norm(chord) or 1.0)
    leaving = []
    for number, elements in model.blocks_near(positions[::2], 0.0):
        pairs = model.blocks[number].nodes[elements][:, model.blocks[number].shape.edges].reshape(-1, 2)
        leaving.append(pairs[((pairs == ends[0]) | (pairs == ends[1])).any(axis=1)])
    pairs = np.unique(np.sort(np.concatenate(leaving), axis=1), axis=0)
    neighbours = line.edges.nodes[np.arange(edge - 1, edge + 2) % len(line.edges), ::2]
    pairs = pairs[~np.isin(pairs, neighbours).all(axis=1)]
    spans = model.points[pairs[:, 1]] - model.points[pairs[:, 0]]
    across = length(spans - np.outer(spans @ tangent, tangent))
    return float(np.sqrt(np.mean(across**2)))
