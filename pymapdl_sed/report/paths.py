"""Which of the open solver's two paths gave each case's SED."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from fallback_solver.errors import SolverError
from pymapdl_sed.backends.quick.choice import quick_fans
from pymapdl_sed.errors import SedError
from pymapdl_sed.files.unused import listed
from pymapdl_sed.modelling.problem import Problem
from pymapdl_sed.modelling.recent import Recent
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.reader import Reader

_QUICK = "not meshed (the quick path: Williams's series at sharp notches, a rim integral at rounded ones)"


@dataclass(frozen=True)
class Paths:
    """The names of the cases on each."""

    quick: list[str] = field(default_factory=list)
    meshed: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        if not (self.quick and self.meshed):
            return _QUICK if self.quick else "meshed" if self.meshed else ""
        return f"meshed in the cases {listed(self.meshed)}; in the other {len(self.quick):,}, {_QUICK}"


def paths_taken(plan: Plan | None, kind: str, table: pd.DataFrame) -> Paths:
    """Of the cases that have an SED from the open solver in the main table of that kind."""
    paths = Paths()
    if plan is None or kind not in ("results", "assessment", "percentiles") or "backend" not in table:
        return paths
    rows = table[(table["backend"] == "fallback") & (table["status"] == "ok")]
    solved = set(rows["case"] if kind == "results" else rows.loc[rows["method"] == "sed", "case"])
    reader, known = Reader(), Recent[bool](1)
    for case in plan.cases:
        if case.name in solved or (kind == "percentiles" and solved):
            with suppress(SedError, SolverError):
                problem = reader.read(case)[0].problem()
                quick = known.get(problem.shape, partial(_is_quick, problem))
                (paths.quick if quick else paths.meshed).append(case.name)
    return paths


def _is_quick(problem: Problem) -> bool:
    return problem.section.measured or quick_fans(problem) is not None
