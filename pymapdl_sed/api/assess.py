"""`assess`: from a study to the life of each notch."""

import os
from typing import Any

import pandas as pd

from pymapdl_sed.api.assessing import Assessing
from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import to_frame
from pymapdl_sed.fatigue.assess import assess_columns
from pymapdl_sed.fatigue.assumptions import study_caveats
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome, bases_of, paths_of
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.unused_inputs import FATIGUE, warn_of_idle_inputs


@keeping_remarks()
def assess(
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
    """The life and verdict of each case and notch, by SED, notch stress, hot-spot stress and nominal stress.

    The arguments are those of `run`. Stresses are ranges, and the study's `[fatigue]` table holds the
    code, design life, corrections and variable amplitude. In a dict, a spectrum may be a DataFrame, and a
    history also an array.

    Returns:
        A row for each `case`, `notch` and `method`, with its `value` in `unit` (MJ/m³ or MPa), and under
        variable amplitude its `largest_value`. The life is `cycles` on the design curve, `cycles_mean` at
        50 % survival, or `repeats` of the file; `governing` marks a method's shortest. At `design_cycles`
        it has a `strength` as a nominal stress range in MPa, a `utilisation`, a `damage`, and the `verdict`
        "pass" or "fail". `bound` names what limits the row, if its method does not. `fat` is the curve's
        strength, `radius` is in mm, and `magnification`, `thickness_factor` and `residue` are the
        corrections that were applied. Then come `backend`, `status` and `message`, as for `run`.
        A method that cannot be applied has `status` "failed" and fails; the case's other rows are kept.
        Loads with a rate add the life in `years`. Shear and stress along the weld add rows with the `method`
        "shear" and "longitudinal", and the columns `shear` in MPa and `interaction`, the code's sum.
        A scanned toe has the further columns of `run`.

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    assessing = Assessing.of(load_plan(study, cases))
    plan = assessing.plan
    warn_of_idle_inputs(plan, FATIGUE)
    caveats = study_caveats(plan)
    with solving(plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        rows = assessing.rows(batch)
        table = to_frame(rows, assess_columns(rows), plan)
        notes, bases = gather_notes(rows, caveats), bases_of(rows, table)
        outcome = Outcome(
            "Fatigue assessment", {"assessment": table}, notes, plan, paths=paths_of(rows), bases=bases
        )
        batch.write(assessing.described(outcome, rows))
    return outcome.public()
