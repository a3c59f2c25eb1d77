"""Shear on a mesh that holds no control volume: a series in each fan, and a rim integral for a crescent."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from fallback_solver.antiplane import ShearSolution, solve_shear
from fallback_solver.arrays import Floats
from fallback_solver.banded import add_shear, solve_banded_shear
from fallback_solver.disc_energy import disc_energies
from fallback_solver.mesh import MeshSettings, generate_mesh
from pymapdl_sed.backends.antiplane.loading import shear_load
from pymapdl_sed.backends.antiplane.tip_element import ShearTip, shear_tip
from pymapdl_sed.backends.quick.crescents import RIM_POINTS_PER_ORDER
from pymapdl_sed.backends.quick.fans import Fan
from pymapdl_sed.backends.quick.model import quick_model, quick_settings
from pymapdl_sed.backends.quick.polygon import chains_named, is_plain_polygon, polygon_mesh
from pymapdl_sed.backends.quick.solver import segment_edges
from pymapdl_sed.backends.quick.tip_element import rim_in
from pymapdl_sed.modelling import measured
from pymapdl_sed.modelling.crescent_search import crescent_at, lazzarin_placing
from pymapdl_sed.modelling.problem import NotchResult, Problem
from pymapdl_sed.modelling.recent import Recent
from pymapdl_sed.modelling.section import Notch
from pymapdl_sed.theory.fields import Reals

_CRESCENTS_KEPT = 32


@dataclass
class UncutShear:
    """One solve, which serves wherever the crescents lie."""

    problem: Problem
    sectors: dict[str, NotchResult]
    solution: ShearSolution | None = None  # a plain polygon has no crescent, and keeps no field
    _crescents: Recent[NotchResult] = field(default_factory=lambda: Recent(_CRESCENTS_KEPT))

    def results(self, stations: Mapping[str, float] | None) -> dict[str, NotchResult]:
        """With the crescents at those stations, or else where the shear itself puts them."""
        placed = self._own_stations if stations is None else stations
        return {
            notch.name: self.sectors.get(notch.name) or self._crescent(notch, placed.get(notch.name, 0.5))
            for notch in self.problem.section.notches
        }

    @cached_property
    def _own_stations(self) -> dict[str, float]:
        problem, radius = self.problem, self.problem.material.control_radius
        if self.solution and problem.section.measured:
            return {
                n.name: measured.search(self.solution, n, radius).station for n in problem.section.notches
            }
        stations = {notch.name: self._peak(notch)[1] for notch in problem.awaiting_peak}
        if stations:
            problem.control_volumes(stations)  # refuses a crescent that meets another feature
        return stations

    def _peak(self, notch: Notch) -> tuple[float, float]:
        assert self.solution
        assert notch.rounding
        return self.solution.surface_peak(notch.rounding_name, notch.rounding)

    def _crescent(self, notch: Notch, station: float) -> NotchResult:
        return self._crescents.get((notch.name, station), lambda: self._integrate(notch, station))

    def _integrate(self, notch: Notch, station: float) -> NotchResult:
        assert self.solution
        radius = self.problem.material.control_radius
        if notch.trace:
            found = crescent_at(self.solution, measured.self_fitting(notch, radius), station)
            return NotchResult((found.energy,), (found.area,), station=station)
        centres, radii = lazzarin_placing(notch, radius)(np.array([station]))
        rim_points = RIM_POINTS_PER_ORDER * self.problem.analysis.element_order
        energy, area = disc_energies(self.solution, centres, radii, rim_points)
        return NotchResult((energy.item(),), (area.item(),), self._peak(notch)[0], station=station)


def scan_shear(problem: Problem, settings: MeshSettings) -> UncutShear:
    section, radius = problem.section, problem.material.control_radius
    measured.check_settings(section, radius, problem.analysis)
    model = measured.uncut_model(section, problem.elastic, radius)
    return UncutShear(problem, {}, solve_shear(model, generate_mesh(model, settings), shear_load(section)))


def quick_shear(problem: Problem, fans: list[Fan]) -> UncutShear:
    """`fans` are those that `quick_fans` gave."""
    if is_plain_polygon(problem, fans):
        return UncutShear(problem, _sectors(problem, *_solve_polygon(problem, fans)))
    model, settings = quick_model(problem, fans), quick_settings(problem)
    mesh = generate_mesh(model, settings)
    tips = [shear_tip(fan, rim_in(mesh, model.lines_named(fan.name)), settings) for fan in fans]
    solution = solve_shear(model, mesh, shear_load(problem.section), [tip.patch for tip in tips])
    return UncutShear(problem, _sectors(problem, solution.warping, tips), solution)


def _solve_polygon(problem: Problem, fans: list[Fan]) -> tuple[Floats, list[ShearTip]]:
    load, settings = shear_load(problem.section), quick_settings(problem)
    outline, mesh, rims = polygon_mesh(problem.section, fans, settings.order)
    tips = [shear_tip(fan, rim, settings) for fan, rim in zip(fans, rims, strict=True)]
    forces = np.zeros(mesh.numbering.count)
    for name, traction in load.tractions.items():
        for chain in chains_named(outline, mesh, name):
            add_shear(forces, chain, traction, settings.order)
    chains = [chain for name in load.held for chain in chains_named(outline, mesh, name)]
    held = sorted({node for chain in chains for node in chain.nodes}) or [int(forces.argmax())]
    return solve_banded_shear(mesh, [tip.patch.matrix for tip in tips], held, forces), tips


def _sectors(problem: Problem, warping: Floats, tips: list[ShearTip]) -> dict[str, NotchResult]:
    return {tip.fan.notch.name: _sector(problem, tip, tip.amplitudes(warping)) for tip in tips}


def _sector(problem: Problem, tip: ShearTip, amplitudes: Reals) -> NotchResult:
    radius, edges = problem.material.control_radius, segment_edges(problem, tip.fan)
    # With ν = 0, a shear modulus of 1 MPa is a Young's modulus of 2 MPa.
    densities = tip.series.mean_energy(amplitudes, radius / tip.fan.radius, 0.0, edges) / 2
    areas = tuple([abs(last - first) * radius**2 / 2 for first, last in pairwise(edges)])
    k3 = tip.series.intensity(amplitudes) * tip.fan.radius ** (1 - tip.series.exponents[0])
    return NotchResult(tuple((densities * areas).tolist()), areas, k3=float(k3))
