"""A shape's answers to unit loads, from which its response to any load and modulus follows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.model import LoadCase
from fallback_solver.surface import SurfaceStress
from pymapdl_sed.modelling.problem import FieldValue, NotchResult, Problem, Response, SolverPath

UNIT_LOADS = ({"membrane": 1.0}, {"bending": 1.0})
# An energy is quadratic in the two loads, so its values under three mixes of them give all others.
MIXES = np.array([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]])
MIXED_LOADS = (*UNIT_LOADS, {"membrane": 1.0, "bending": 1.0})

Load = tuple[float, float]  # membrane and bending stress, in MPa


def as_load(case: LoadCase) -> Load:
    return case.get("membrane", 0.0), case.get("bending", 0.0)


def direction(load: Load) -> Load:
    """The load with its larger part scaled to 1; rounded off, so that all its multiples agree."""
    larger = max(load, key=abs)
    return (round(load[0] / larger, 12) + 0.0, round(load[1] / larger, 12) + 0.0) if larger else (1.0, 0.0)


def along_its_direction(problem: Problem) -> Problem:
    """Under the direction of its first load case, which puts the crescents in the same place."""
    membrane, bending = direction(as_load(problem.load_cases[0]))
    return replace(problem, load_cases=({"membrane": membrane, "bending": bending},))


def at_unit_modulus(problem: Problem) -> Problem:
    return replace(problem, material=problem.material.model_copy(update={"youngs_modulus": 1.0}))


def mixed_energy(energies: Sequence[float], load: Load) -> float:
    """The energy under a load, from those under the MIXES."""
    (membrane, bending), (of_membrane, of_bending, of_both) = load, energies
    coupling = of_both - of_membrane - of_bending
    return max(membrane**2 * of_membrane + bending**2 * of_bending + membrane * bending * coupling, 0.0)


class UnitNotch(Protocol):
    def result(self, load: Load, modulus: float, placing: Load) -> NotchResult:
        """`placing` is the load at whose peak a crescent lies, if it is free to move."""


@dataclass(frozen=True)
class FixedVolume:
    """A control volume that stays where it is under any load. Energies are for a modulus of 1 MPa."""

    energies: list[list[float]]  # (segment, mix)
    areas: tuple[float, ...]
    surface: SurfaceStress | None = None  # along a rounding, under the unit loads
    intensities: list[list[float]] | None = None  # (K1 or K2, unit load)
    station: float | None = None  # of a crescent that was sought

    def result(self, load: Load, modulus: float, placing: Load) -> NotchResult:
        energies = tuple([mixed_energy(segment, load) / modulus for segment in self.energies])
        if self.intensities:
            k1, k2 = [
                load[0] * of_membrane + load[1] * of_bending for of_membrane, of_bending in self.intensities
            ]
            return NotchResult(energies, self.areas, intensities=(k1, k2))
        peak = self.surface.peak(load)[0] if self.surface else None
        return NotchResult(energies, self.areas, peak, station=self.station)


@dataclass(frozen=True)
class Units:
    """Probes are (unit load, point, value), as FieldValue orders the values, for a modulus of 1 MPa."""

    notches: Mapping[str, UnitNotch]
    probes: Mapping[str, Floats] = field(default_factory=dict)
    check: Callable[[Load], None] | None = None  # refuses the crescents that a load puts in a wrong place

    def responses(self, problem: Problem, path: SolverPath | None = None) -> list[Response]:
        loads = [as_load(case) for case in problem.load_cases]
        if self.check:
            self.check(loads[0])
        return [self._response(load, problem.material.youngs_modulus, loads[0], path) for load in loads]

    def _response(self, load: Load, modulus: float, placing: Load, path: SolverPath | None) -> Response:
        notches = {name: notch.result(load, modulus, placing) for name, notch in self.notches.items()}
        probes = {}
        for name, unit in self.probes.items():
            values = load[0] * unit[0] + load[1] * unit[1]
            values[:, :2] /= modulus
            probes[name] = [FieldValue(*point) for point in values.tolist()]
        return Response(notches, probes, path)
