"""The open solver on a measured section, whose crescents are sought anew for each mix of the loads."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.mesh import MeshSettings
from fallback_solver.solution import Solution
from fallback_solver.solve import solve
from pymapdl_sed.backends.meshed import probed
from pymapdl_sed.backends.unit_loads import MIXED_LOADS, FixedVolume, Load, Units, at_unit_modulus, direction
from pymapdl_sed.modelling import measured
from pymapdl_sed.modelling.crescent_search import crescent_at
from pymapdl_sed.modelling.problem import NotchResult, Problem
from pymapdl_sed.modelling.section import Notch


def searched_units(problem: Problem, settings: MeshSettings) -> Units:
    section, radius = problem.section, problem.material.control_radius
    measured.check_settings(section, radius, problem.analysis)
    model = measured.uncut_model(section, at_unit_modulus(problem).elastic, radius)
    solutions = solve(model, MIXED_LOADS, settings)
    fields = np.array([solution.displacements for solution in solutions[:2]])
    notches = {notch.name: _LargestCrescent(solutions, fields, notch, radius) for notch in section.notches}
    return Units(notches, probed(problem, solutions[0], fields))


class _LargestCrescent:
    def __init__(
        self, solutions: list[Solution], fields: Floats, notch: Notch, control_radius: float
    ) -> None:
        self._placed = lru_cache(maxsize=16)(partial(_search, solutions, fields, notch, control_radius))

    def result(self, load: Load, modulus: float, placing: Load) -> NotchResult:
        return self._placed(direction(placing)).result(load, modulus, placing)


def _search(
    solutions: list[Solution], fields: Floats, notch: Notch, control_radius: float, load: Load
) -> FixedVolume:
    loaded = replace(solutions[0], displacements=load[0] * fields[0] + load[1] * fields[1])
    largest = measured.search(loaded, notch, control_radius)
    place = measured.self_fitting(notch, control_radius)
    energies = [crescent_at(solution, place, largest.station).energy for solution in solutions]
    return FixedVolume([energies], (largest.area,), station=largest.station)
