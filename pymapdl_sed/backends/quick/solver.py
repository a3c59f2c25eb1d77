"""One solve for both unit loads: a series at each sharp notch, and rim integrals at each rounded one."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

from fallback_solver.arrays import Floats
from fallback_solver.geometry import cross
from fallback_solver.mesh import MeshSettings, generate_mesh
from fallback_solver.model import PlaneModel
from fallback_solver.solution import Solution
from fallback_solver.solve import displacements
from pymapdl_sed.backends.meshed import for_a_peak_near_an_end
from pymapdl_sed.backends.quick.crescents import Crescents, Solved
from pymapdl_sed.backends.quick.fans import Fan
from pymapdl_sed.backends.quick.model import quick_model, quick_settings
from pymapdl_sed.backends.quick.polygon import is_plain_polygon, solve_polygon
from pymapdl_sed.backends.quick.tip_element import TipElement, rim_in, tip_element
from pymapdl_sed.backends.unit_loads import MIXES, UNIT_LOADS, FixedVolume, Load, UnitNotch, Units
from pymapdl_sed.modelling.control_volumes import SEGMENT, sector
from pymapdl_sed.modelling.problem import Problem
from pymapdl_sed.theory.fields import Reals
from pymapdl_sed.theory.series import Series


def quick_units(problem: Problem, fans: list[Fan]) -> Units:
    """`fans` are those that `quick_fans` gave."""
    if is_plain_polygon(problem, fans):
        return Units(_sectors(problem, fans, *solve_polygon(problem, fans)))
    if problem.section.rounded:
        problem.control_volumes({})  # refuses what is wrong under any load; a sector in its fan cannot be
    model, settings = quick_model(problem, fans), quick_settings(problem)
    solved, tips = _solve(model, fans, settings)
    sectors = _sectors(problem, fans, solved.fields, tips)
    if not problem.section.rounded:
        return Units(sectors)

    # The same order as a meshed crescent's search has, since there are many more elements.
    finer = for_a_peak_near_an_end(replace(settings, order=settings.order - 1))
    solve_finer = cache(lambda: _solve(model, fans, finer)[0])
    crescents = {n.name: Crescents(problem, n, solved, solve_finer) for n in problem.section.rounded}

    def refuse_clashes(placing: Load) -> None:
        problem.control_volumes({name: along.peak_fraction(placing) for name, along in crescents.items()})

    found: dict[str, UnitNotch] = {**sectors, **crescents}
    notches = {notch.name: found[notch.name] for notch in problem.section.notches}
    return Units(notches, check=refuse_clashes if problem.awaiting_peak else None)


def _solve(model: PlaneModel, fans: list[Fan], settings: MeshSettings) -> tuple[Solved, list[TipElement]]:
    mesh = generate_mesh(model, settings)
    rims = [rim_in(mesh, model.lines_named(fan.name)) for fan in fans]
    tips = [tip_element(fan, rim, settings, model.material) for fan, rim in zip(fans, rims, strict=True)]
    fields = displacements(model, mesh, UNIT_LOADS, [tip.patch for tip in tips])
    return Solved(Solution(model, mesh, fields[0]), fields), tips


def _sectors(
    problem: Problem, fans: list[Fan], fields: Floats, tips: list[TipElement]
) -> dict[str, FixedVolume]:
    return {
        fan.notch.name: _sector(problem, fan, tip.series, tip.amplitudes(fields))
        for fan, tip in zip(fans, tips, strict=True)
    }


def _sector(problem: Problem, fan: Fan, series: Series, amplitudes: Reals) -> FixedVolume:
    radius, edges = problem.material.control_radius, segment_edges(problem, fan)
    state = problem.material.poisson_ratio, problem.analysis.plane
    densities = series.mean_energy(MIXES @ amplitudes, radius / fan.radius, *state, edges)
    areas = tuple([abs(last - first) * radius**2 / 2 for first, last in pairwise(edges)])
    intensities = series.intensities(amplitudes, fan.radius)
    return FixedVolume((densities * areas).T.tolist(), areas, None, intensities.T.tolist())


def segment_edges(problem: Problem, fan: Fan) -> list[float]:
    """The angles from the bisector between which the control volume's segments lie."""
    notch = fan.notch
    volume = sector(notch, problem.material.control_radius, problem.analysis)
    if volume.half:
        return [-math.pi / 2, math.pi / 2]
    from_plate = [*(SEGMENT * i for i in range(volume.segments)), fan.wedge]
    sense = math.copysign(1, cross(notch.along_plate, notch.bisector))
    return [sense * (angle - fan.wedge / 2) for angle in from_plate]
