"""Which cases share a shape, and so their unit solutions."""

from collections.abc import Hashable

from fallback_solver.errors import SolverError
from pymapdl_sed.backends.unit_loads import Load, as_load, direction
from pymapdl_sed.batch.work import Work
from pymapdl_sed.errors import SedError
from pymapdl_sed.study.plan import Case

_OF_THE_SHAPE = ("joint.", "analysis.", "material.name", "material.poisson_ratio", "material.control_radius")

Place = tuple[int, int]  # the first case of a shape, and the first of those with the same crescents


def places_in_line(cases: list[Case], work: Work) -> list[Place]:
    """Cases with equal places share one solve. Places only order the work, and change no result."""
    if not work.superposes:
        return [(index, index) for index in range(len(cases))]
    firsts: dict[Hashable, int] = {}
    places = []
    for index, case in enumerate(cases):
        shape, mix = _on_a_macro(case) if work.runs_unit_macros else (_as_written(case), None)
        first = firsts.setdefault(shape, index)
        places.append((first, firsts.setdefault((first, mix), index) if mix else first))
    return places


def _as_written(case: Case) -> Hashable:
    varied = [(key, value) for key, value in case.varied.items() if key.startswith(_OF_THE_SHAPE)]
    values = [case.base.get(key) if value is None else value for key, value in varied]
    return tuple([value if isinstance(value, int | float | str) else repr(value) for value in values])


def _on_a_macro(case: Case) -> tuple[Hashable, Load | None]:
    """A macro is dear enough to look at the joint itself, and at whether the load moves its crescents."""
    try:
        study = case.study()
        problem = study.problem()
    except (SedError, SolverError):
        return case.name, None
    shape = repr([item for item in study.resolved().items() if item[0].startswith(_OF_THE_SHAPE)])
    moves = problem.awaiting_peak or problem.section.measured
    return shape, direction(as_load(problem.load_cases[0])) if moves else None
