"""The crescent with the largest SED along a stretch of surface, from one solve with no control volume."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fallback_solver.antiplane import ShearSolution
from fallback_solver.arrays import Floats, Points
from fallback_solver.disc_energy import RIM_POINTS, disc_energies
from fallback_solver.solution import Solution
from pymapdl_sed.modelling.control_volumes import crescent_offset
from pymapdl_sed.modelling.section import Notch

# From stations on a surface, in any measure of length, to the centre and outer radius of each crescent.
Placing = Callable[[Floats], tuple[Points, Floats]]

_SCOUTING_POINTS = 12  # on a rim: enough to tell which maxima are worth refining
_RIVAL = 0.93  # of the largest value: a lower maximum cannot overtake it between two stations
_MAX_RIVALS = 6
_NARROWING = 3
_ROUNDS = 2


@dataclass(frozen=True)
class Crescent:
    station: float
    centre: complex
    radius: float  # outer, in mm
    energy: float  # mJ per mm of thickness
    area: float  # mm²

    @property
    def sed(self) -> float:
        """In MJ/m³."""
        return self.energy / self.area


def lazzarin_placing(notch: Notch, control_radius: float) -> Placing:
    """The crescents of an ideal rounding; a station is a fraction of it."""
    rounding, offset = notch.rounding, crescent_offset(notch)
    assert rounding

    def place(fractions: Floats) -> tuple[Points, Floats]:
        spokes = (rounding.start - rounding.centre) * np.exp(1j * rounding.sweep * fractions)
        centres = rounding.centre + spokes * (1 - offset / rounding.radius)
        return centres, np.full(len(fractions), control_radius + offset)

    return place


def crescent_at(solution: Solution | ShearSolution, place: Placing, station: float) -> Crescent:
    """The one crescent at a station."""
    centres, radii = place(np.array([station]))
    energies, areas = disc_energies(solution, centres, radii, 3 * RIM_POINTS)
    return Crescent(station, complex(centres[0]), float(radii[0]), float(energies[0]), float(areas[0]))


def largest_crescent(solution: Solution | ShearSolution, place: Placing, stations: Floats) -> Crescent:
    """Tries the ascending `stations`, then refines around each local maximum that may be the largest.

    They may leave stretches out. The shortest step between them is the one that is refined.
    """

    def seds(at: Floats, rim_points: int) -> Floats:
        energies, areas = disc_energies(solution, *place(at.ravel()), rim_points)
        return (energies / areas).reshape(at.shape)

    values = seds(stations, _SCOUTING_POINTS)
    padded = np.pad(values, 1, constant_values=-np.inf)
    rivals = np.flatnonzero((values >= padded[:-2]) & (values >= padded[2:]))
    rivals = rivals[np.argsort(-values[rivals])[:_MAX_RIVALS]]
    best = stations[rivals[values[rivals] >= _RIVAL * max(values.max(), 0.0)]]

    step = np.diff(stations).min() if len(stations) > 1 else 0.0
    for _ in range(_ROUNDS):
        step /= _NARROWING
        trials = best[:, None] + step * np.arange(1 - _NARROWING, _NARROWING)
        trials = trials.clip(stations[0], stations[-1])
        values = seds(trials, RIM_POINTS)
        best = trials[np.arange(len(best)), values.argmax(axis=1)]
    return crescent_at(solution, place, float(best[values.max(axis=1).argmax()]))
