"""The open solver, called directly. It solves each shape once, for the unit loads."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from fallback_solver.mesh import MeshSettings
from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.backends.meshed import mesh_settings, meshed_units, solve_fields
from pymapdl_sed.backends.quick.choice import quick_fans
from pymapdl_sed.backends.quick.fans import Fan
from pymapdl_sed.backends.quick.solver import quick_units
from pymapdl_sed.backends.scan_solver import searched_units
from pymapdl_sed.backends.unit_loads import Units, along_its_direction, as_load, direction
from pymapdl_sed.errors import SolveError
from pymapdl_sed.modelling.problem import Problem, Response
from pymapdl_sed.modelling.recent import Recent

__all__ = ["FallbackBackend", "mesh_settings", "solve_fields"]

_PROBLEMS_OF_A_CASE = 4  # SED, hot spot, and notch stress with two radii
_MAX_MESHES = 6
# Errors fall about tenfold from mesh to mesh, so a change far below that is luck, not convergence.
_FASTEST_FALL = 0.1


class FallbackBackend(Backend):
    name = "fallback"

    def __init__(self) -> None:
        self._fans: Recent[list[Fan] | None] = Recent(2 * _PROBLEMS_OF_A_CASE)
        self._with_mesh: Recent[Units] = Recent(_PROBLEMS_OF_A_CASE)  # these keep their field, and are large
        self._meshed: Recent[Units] = Recent(_PROBLEMS_OF_A_CASE * _MAX_MESHES)

    def solve(self, problem: Problem, job: Job) -> list[Response]:
        if (fans := self._quick_fans(problem)) is not None:
            units = self._with_mesh.get(problem.shape, lambda: quick_units(problem, fans))
            return units.responses(problem, "quick")
        if problem.analysis.tolerance:
            return refine_until(self._ever_finer(problem), problem.analysis.tolerance)
        return next(self._ever_finer(problem))

    def reads_intensities(self, problem: Problem) -> bool:
        return self._quick_fans(problem) is not None

    def _quick_fans(self, problem: Problem) -> list[Fan] | None:
        return self._fans.get(problem.shape, lambda: quick_fans(problem))

    def _ever_finer(self, problem: Problem) -> Iterator[list[Response]]:
        settings = mesh_settings(problem)
        while True:
            yield self._meshed_units(problem, settings).responses(
                problem, "scan" if problem.section.measured else "meshed"
            )
            settings = settings.refined()

    def _meshed_units(self, problem: Problem, settings: MeshSettings) -> Units:
        if problem.section.measured:
            return self._with_mesh.get((problem.shape, settings), lambda: searched_units(problem, settings))
        placing = direction(as_load(problem.load_cases[0])) if problem.awaiting_peak else None
        key = problem.shape, settings, placing
        return self._meshed.get(key, lambda: meshed_units(along_its_direction(problem), settings))


def refine_until(ever_finer: Iterator[list[Response]], tolerance: float) -> list[Response]:
    """The change from the mesh before is taken as the error, which it overstates."""
    history: list[list[Response]] = []
    for responses in islice(ever_finer, _MAX_MESHES):
        history.append(responses)
        if len(history) >= 3:
            estimated = [_with_errors(*steps) for steps in zip(*history[-3:], strict=True)]
            worst = max((n.sed_error or 0.0 for r in estimated for n in r.notches.values()), default=0.0)
            if worst <= tolerance:
                return estimated
    raise SolveError(f"analysis.tolerance = {tolerance:g} was not reached; the last estimate was {worst:.2g}")


def _with_errors(coarse: Response, middle: Response, fine: Response) -> Response:
    notches = {}
    for name, result in fine.notches.items():
        first, second = coarse.notches[name].sed, middle.notches[name].sed
        change = max(abs(result.sed - second), _FASTEST_FALL * abs(second - first))
        notches[name] = replace(result, sed_error=change / result.sed if change else 0.0)
    return replace(fine, notches=notches)
