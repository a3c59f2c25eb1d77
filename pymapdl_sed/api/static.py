"""`static`: the load at which a brittle notched part breaks."""

import os
from typing import Any

import pandas as pd

from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import to_frame
from pymapdl_sed.errors import InputError
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.static_strength.task import (
    NO_STATIC_TABLE,
    STATIC_COLUMNS,
    STATIC_METHOD,
    STATIC_UNITS,
    static_task,
)
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.unused_inputs import NOT_FOR_THE_SED, STATIC, warn_of_idle_inputs


@keeping_remarks()
def static(
    study: StudySource,
    cases: TableSource | None = None,
    *,
    backend: str = "fallback",
    mapdl: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    templates: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """The failure load of each case and notch, by the critical SED of the study's `[static]` table.

    The arguments are those of `run`. The study's load is a static stress here, not a range.

    Returns:
        A row for each `case` and `notch`: `control_radius` in mm; `sed` and `critical_sed` in MJ/m³; the
        `load_factor` on the study's load at failure, and that load as `failure_membrane` and
        `failure_bending` in MPa and, given `static.breadth`, as `failure_force` in N and `failure_moment`
        in N·mm. `governing` marks the weakest notch.

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    plan = load_plan(study, cases)
    if not any(key.startswith("static.") for key in [*plan.cases[0].base, *plan.cases[0].varied]):
        raise InputError(f"{plan.source}: {NO_STATIC_TABLE}")
    warn_of_idle_inputs(plan, STATIC)
    with solving(plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        rows = batch.run(static_task, superposes=True)
        tables = {"static": to_frame(rows, STATIC_COLUMNS, plan)}
        notes = gather_notes(rows)
        outcome = Outcome(
            "Static strength", tables, notes, plan, STATIC_UNITS, STATIC_METHOD, unread=NOT_FOR_THE_SED
        )
        batch.write(outcome)
    return outcome.public()
