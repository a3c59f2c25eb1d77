"""`crack grow`: from a study to the life of a crack."""

import os
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import to_frame
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.fracture.task import GROWTH_COLUMNS, STEP_COLUMNS, growth_task, step_rows
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.remarks import announce, keeping_remarks, note
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.unused_inputs import CRACK, warn_of_idle_inputs

_MAX_WARNINGS = 10
_UNITS = dict.fromkeys(["depth", "length", "x", "y"], "mm") | {
    name: "N/mm^1.5" for name in GROWTH_COLUMNS + STEP_COLUMNS if name.startswith(("delta_k", "threshold"))
}
_METHOD = (
    "Linear elastic fracture mechanics under a constant stress range: da/dN = C ΔK^m above a threshold, with "
    "C in N and mm. Cycles are counted from the initial depth to the stop that the outcome names."
)


@keeping_remarks()
def crack_grow(
    study: StudySource,
    cases: TableSource | None = None,
    *,
    backend: str = "fallback",
    mapdl: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    steps: bool = False,
    templates: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """The cycles in which each case's crack grows, under the constant range of its load.

    Args:
        study: A study file, or a dict of its tables or dotted keys. Its `[crack]` table is optional.
        cases: A CSV or xlsx file, or a DataFrame, with one case a row.
        backend: What solves the model.
        mapdl: For ANSYS: a dict like the study's `[mapdl]` table, or a running `Mapdl` object.
        jobs: The number of worker processes.
        scheduler: The address of a Dask scheduler to run the cases on.
        out: A folder for the results, the steps, and plots of the growth and the crack's path.
        steps: Give a row for each step of the growth, not one for each case.
        templates: A folder of APDL templates that override ours.

    Returns:
        A row for each `case`, with the `notch` that cracks and the `model`. `outcome` says why the crack
        stopped, and `cycles` when: infinite if it is "arrested", and empty if its load keeps it "closed".
        `depth` and `length` are in mm; `delta_k_start`, `delta_k_end` and `threshold` in N/mm^1.5; and
        `paris_c` in N and mm.

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    plan = _with_crack(load_plan(study, cases))
    warn_of_idle_inputs(plan, CRACK)
    with solving(plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        rows = batch.run(partial(growth_task, with_steps=bool(steps or out)))
        warnings = dict.fromkeys(warning for row in rows for warning in row.get("warnings", []))
        for warning in list(warnings)[:_MAX_WARNINGS]:
            announce(note("crack", warning))
        tables = {"growth": to_frame(rows, GROWTH_COLUMNS, plan)}
        if steps or out:
            tables["steps"] = to_frame(step_rows(rows), STEP_COLUMNS, plan)
        outcome = Outcome("Crack growth", tables, gather_notes(rows), plan, _UNITS, _METHOD)
        if out:
            from pymapdl_sed.report.crack_plots import growth_figures

            batch.write(outcome, growth_figures(rows, plan))
    return outcome.public("steps" if steps else "growth")


def _with_crack(plan: Plan) -> Plan:
    """Every case with a `[crack]` table, so that its defaults are recorded among the inputs."""
    base = {"crack.model": "fe", **plan.cases[0].base}
    return replace(plan, cases=[replace(case, base=base) for case in plan.cases])
