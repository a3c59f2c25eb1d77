"""`assess`: from a study to the life of each notch."""

import os
from typing import Any

import pandas as pd

from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import to_frame
from pymapdl_sed.energy.measured import with_measures
from pymapdl_sed.fatigue.assess import ASSESS_COLUMNS, prepared_assessment
from pymapdl_sed.fatigue.assumptions import study_caveats, with_assumptions, with_plain_fillets
from pymapdl_sed.fatigue.load_files import read_records
from pymapdl_sed.fatigue.verdict import settle_verdicts
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.outcome.load_files import described_records
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome, bases_of, paths_of
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.fatigue import METHODS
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
    code, design life, corrections and variable amplitude.

    Returns:
        A row for each `case`, `notch` and `method`, with its `value` in `unit` (MJ/m³ or MPa), and under
        variable amplitude its `largest_value`. The life is `cycles` on the design curve, `cycles_mean` at
        50 % survival, or `repeats` of the file; `governing` marks a method's shortest. At `design_cycles`
        it has a `strength` as a nominal stress range in MPa, a `utilisation`, a `damage`, and the `verdict`
        "pass" or "fail". `bound` names what limits the row, if its method does not. `fat` is the curve's
        strength, `radius` is in mm, and `magnification`, `thickness_factor` and `residue` are the
        corrections that were applied. Then come `backend`, `status` and `message`, as for `run`.
        A method that cannot be applied has `status` "failed" and fails; the case's other rows are kept.
        A scanned toe has the further columns of `run`.

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    written = load_plan(study, cases)
    plan = with_plain_fillets(written)
    warn_of_idle_inputs(plan, FATIGUE)
    records = read_records(plan)
    caveats = study_caveats(plan)
    with solving(plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        task = prepared_assessment(records, reported=batch.folder is not None)
        rows = batch.run(task, records.fingerprint, superposes=True)
        rows = settle_verdicts(with_assumptions(rows, written, records))
        table = to_frame(rows, with_measures(ASSESS_COLUMNS, rows), plan)
        methods = [method for method in METHODS if (table["method"] == method).any()]
        outcome = Outcome(
            "Fatigue assessment",
            {"assessment": table},
            gather_notes(rows, caveats),
            plan,
            terms=(*methods, "utilisation"),
            draws_fields=True,
            unread=() if records.reads_load(plan) else ("load.",),
            paths=paths_of(rows),
            bases=bases_of(rows, table),
            load_files=described_records(records, plan.folder) if batch.folder else (),
        )
        batch.write(outcome)
    return outcome.public()
