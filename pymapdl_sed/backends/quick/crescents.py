"""The crescents along a rounding, by rim integrals on a mesh that follows none of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.disc_energy import disc_energies
from fallback_solver.elements import gauss
from fallback_solver.solution import Solution
from fallback_solver.surface import SurfaceStress
from pymapdl_sed.backends.meshed import near_an_end, surface_stress
from pymapdl_sed.backends.unit_loads import MIXES, Load, direction, mixed_energy
from pymapdl_sed.modelling.control_volumes import crescent, find_obstacle
from pymapdl_sed.modelling.crescent_search import lazzarin_placing
from pymapdl_sed.modelling.problem import NotchResult, Problem
from pymapdl_sed.modelling.section import Notch

RIM_POINTS_PER_ORDER = 14
_STRETCH = math.radians(6)  # of a rounding, along which one polynomial holds
_LEAST_STRETCHES = 8


class Solved(NamedTuple):
    solution: Solution  # for its mesh
    fields: Floats  # displacements (unit load, node, xy)


@dataclass
class Crescents:
    """The peak moves with the mix of the loads, so crescents are interpolated between fixed stations.

    That way a further load needs no integral, and no load's result depends on those before it.
    """

    problem: Problem
    notch: Notch
    solved: Solved
    solve_finer: Callable[[], Solved]
    _stretches: dict[int, Floats | None] = field(default_factory=dict)

    def result(self, load: Load, modulus: float, placing: Load) -> NotchResult:
        station = self.peak_fraction(placing) if self.problem.analysis.placement == "peak" else None
        *energies, area = self._on_bisector if station is None else self._interpolated(station)
        energy = mixed_energy(energies, load) / modulus
        return NotchResult((energy,), (area,), self._surface.peak(load)[0], station=station)

    def peak_fraction(self, load: Load) -> float:
        """Where on the rounding the stress peaks."""
        mix = direction(load)
        fraction = self._surface.peak(mix)[1]
        return self._finer_surface.peak(mix)[1] if near_an_end(fraction) else fraction

    @cached_property
    def _surface(self) -> SurfaceStress:
        return surface_stress(*self.solved, self.notch)

    @cached_property
    def _finer_surface(self) -> SurfaceStress:
        return surface_stress(*self.solve_finer(), self.notch)

    @cached_property
    def _on_bisector(self) -> list[float]:
        return self._exactly_at(0.5)

    def _interpolated(self, fraction: float) -> list[float]:
        assert self.notch.rounding
        count = max(math.ceil(abs(self.notch.rounding.sweep) / _STRETCH), _LEAST_STRETCHES)
        number = min(int(fraction * count), count - 1)
        if number not in self._stretches:
            shares, to_powers = _stations(self.problem.analysis.element_order)
            stations = (number + shares) / count
            self._stretches[number] = self._integrate(stations) @ to_powers if self._clear(stations) else None
        if (polynomials := self._stretches[number]) is None:
            return self._exactly_at(fraction)
        return list((polynomials @ (fraction * count - number) ** np.arange(polynomials.shape[1])).tolist())

    def _clear(self, stations: Floats) -> bool:
        """Whether the crescents there meet nothing but their notch, and so change smoothly."""
        section, radius = self.problem.section, self.problem.material.control_radius
        ends = stations[[0, -1]].tolist()
        return not any(find_obstacle(section, crescent(self.notch, radius, end)) for end in ends)

    def _exactly_at(self, fraction: float) -> list[float]:
        return list(self._integrate(np.array([fraction]))[:, 0].tolist())

    def _integrate(self, fractions: Floats) -> Floats:
        """A column for each crescent: its energy under each of the MIXES, and then its area."""
        solution, fields = self.solved
        centres, radii = lazzarin_placing(self.notch, self.problem.material.control_radius)(fractions)
        rim_points = RIM_POINTS_PER_ORDER * self.problem.analysis.element_order
        return np.vstack(disc_energies(solution, centres, radii, rim_points, np.tensordot(MIXES, fields, 1)))


@cache
def _stations(count: int) -> tuple[Floats, Floats]:
    """Places from 0 to 1, and what turns values there into a polynomial's ascending coefficients."""
    shares = gauss(count)[0]
    return shares, np.linalg.inv(np.vander(shares, increasing=True)).T
