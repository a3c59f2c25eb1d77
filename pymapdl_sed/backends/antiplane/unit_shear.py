"""A shape's answers to a nominal shear stress of 1 MPa along the weld, whatever solved it in the plane."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fallback_solver.antiplane import ShearSolution
from fallback_solver.geometry import dot
from fallback_solver.mesh import MeshSettings
from pymapdl_sed.backends.antiplane.meshed import meshed_shear, shear_field
from pymapdl_sed.backends.antiplane.uncut import UncutShear, quick_shear, scan_shear
from pymapdl_sed.backends.base import Job
from pymapdl_sed.backends.fallback import FallbackBackend, refine_until
from pymapdl_sed.backends.meshed import mesh_settings
from pymapdl_sed.backends.quick.choice import quick_fans
from pymapdl_sed.modelling.problem import NotchResult, Problem, Response
from pymapdl_sed.modelling.recent import Recent
from pymapdl_sed.theory.hot_spot import LEAST_ORDER, LEAST_REFINEMENT, TYPE_A_WEIGHTS

# No backend owns these, since all share them.
_UNCUT: Recent[UncutShear | None] = Recent(6)  # these keep their field, and are large
_MESHED: Recent[dict[str, NotchResult]] = Recent(24)
_HOT_SPOTS: Recent[dict[str, float]] = Recent(4)
_IN_PLANE = FallbackBackend()


def unit_shear(problem: Problem, response: Response | None = None) -> dict[str, NotchResult]:
    """At each notch, `sed` and the segments' `energies` per MPa²; `k3` and `peak_stress` per MPa.

    The control volumes are those of `response`, an answer to the problem; without one, those that the open
    solver would give it. If the problem's first load case is 0, the shear places the crescents.
    `peak_stress` is the largest shear stress on a rounding, without a sign.
    """
    problem = replace(problem, probes={}) if problem.probes else problem
    ever_finer = _ever_finer(problem, _stations(problem, response))
    tolerance = problem.analysis.tolerance
    (found,) = refine_until(ever_finer, tolerance) if tolerance else next(ever_finer)
    modulus = problem.elastic.shear_modulus
    return {
        name: replace(result, energies=tuple([energy / modulus for energy in result.energies]))
        for name, result in found.notches.items()
    }


def hot_spot_shears(problem: Problem) -> Mapping[str, float]:
    """The surface shear extrapolated to each toe, per MPa and without a sign.

    The problem's probes are, for each toe, the points of its plate's surface at 0.4·t and 1.0·t.
    """

    def solve() -> dict[str, float]:
        own = mesh_settings(problem)
        finer = replace(own, order=max(own.order, LEAST_ORDER), density=max(own.density, LEAST_REFINEMENT))
        solution = shear_field(problem, {}, finer)
        return {name: _extrapolated(solution, *points) for name, points in problem.probes.items()}

    return _HOT_SPOTS.get(problem.shape, solve)


def _extrapolated(solution: ShearSolution, near: complex, far: complex) -> float:
    shears = solution.at([near, far])[1]
    return abs(dot(complex(shears @ TYPE_A_WEIGHTS), (far - near) / abs(far - near)))


def _stations(problem: Problem, response: Response | None) -> dict[str, float] | None:
    """Where the load in the plane has put the crescents that can move; None if there is no such load."""
    if not any(problem.load_cases[0].values()):
        return None
    names = [n.name for n in (problem.section.notches if problem.section.measured else problem.awaiting_peak)]
    if not names:
        return {}
    if response is None or response.path is None:
        # A macro does not report where it found a peak, so the open solver finds it again.
        response = _IN_PLANE.solve(problem, Job())[0]
    return {name: station for name in names if (station := response.notches[name].station) is not None}


def _ever_finer(problem: Problem, stations: Mapping[str, float] | None) -> Iterator[list[Response]]:
    settings = mesh_settings(problem)
    while True:
        yield [Response(_results(problem, stations, settings), {})]
        settings = settings.refined()


def _results(
    problem: Problem, stations: Mapping[str, float] | None, settings: MeshSettings
) -> dict[str, NotchResult]:
    key = problem.shape, settings
    if uncut := _UNCUT.get(key, lambda: _uncut(problem, settings)):
        return uncut.results(stations)
    placing = None if stations is None else tuple(stations.items())
    return _MESHED.get((key, placing), lambda: meshed_shear(problem, stations, settings))


def _uncut(problem: Problem, settings: MeshSettings) -> UncutShear | None:
    """None if the control volumes must be meshed."""
    if problem.section.measured:
        return scan_shear(problem, settings)
    fans = quick_fans(problem)
    return None if fans is None else quick_shear(problem, fans)
