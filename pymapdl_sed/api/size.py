"""`size`: from a study to the least demanding value of one key that passes."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, get_args

import pandas as pd

from pymapdl_sed.api.assessing import Assessing
from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import to_frame
from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.assess import assess_columns
from pymapdl_sed.fatigue.assumptions import study_caveats
from pymapdl_sed.fatigue.life import where_given
from pymapdl_sed.fatigue.sizing import SIZE_COLUMNS, Goal, Sizing
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome, bases_of, paths_of
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.unused_inputs import FATIGUE, warn_of_idle_inputs


@keeping_remarks()
def size(
    study: StudySource,
    cases: TableSource | None = None,
    *,
    vary: str,
    between: Sequence[float],
    step: float | None = None,
    find: Literal["smallest", "largest"] | None = None,
    backend: str = "fallback",
    mapdl: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    templates: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """The smallest throat or thickness, or the largest load or misalignment, with which each case passes.

    Every value of the range is assessed. The other arguments are those of `assess`.

    Args:
        vary: The study's key, such as "joint.throat".
        between: The two ends of its range, in the key's unit: mm, MPa, N/mm and so on.
        step: Between the values that are tried. By default a power of ten that makes 20 to 200 of them.
        find: "smallest" or "largest" in magnitude. By default "largest" for a load, a life, a factor, a
            misalignment or a flaw, and otherwise "smallest".

    Returns:
        A row for each `case`: the `key`, its `value`, and there the `utilisation` and `verdict`, with the
        `notch`, `method` and `bound` that govern. If nothing in the range passes, `value` is empty, the
        verdict is "fail", and the rest is for the value that comes nearest.

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    find = respelt(find, get_args(Goal))
    if find not in (*get_args(Goal), None):
        raise InputError(f'find = {find!r:.60} must be "smallest" or "largest"')
    given = load_plan(study, cases)
    sizing = Sizing.of(given, vary, between, step, find)
    assessing = Assessing.of(sizing.trials(given))
    warn_of_idle_inputs(assessing.plan, FATIGUE)
    caveats = study_caveats(replace(given, cases=assessing.plan.cases[:: len(sizing.values)]))
    caveats += sizing.caveats(given, assessing.records)
    with solving(assessing.plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        tried = assessing.rows(batch)
        by_case = dict(
            zip((case.name for case in given.cases), sizing.by_case(assessing.plan, tried), strict=True)
        )
        rows = [sizing.row(trials) | {"case": name} for name, trials in by_case.items()]
        if given.single and rows[0]["status"] == "failed" and "method" not in rows[0]:
            raise InputError(
                f"{given.source}: no value could be assessed; at the nearest: {rows[0]['message']}"
            )

        chosen = {name: sizing.chosen(trials) for name, trials in by_case.items()}
        at_size = [row | {"case": name} for name, trial in chosen.items() for row in trial.rows]
        # The report shows each case as it is at its size.
        sized = [
            replace(case, base={**chosen[case.name].case.base, sizing.key: chosen[case.name].value})
            for case in given.cases
        ]
        plan = replace(given, cases=sized)
        combined = where_given(["interaction"], rows)
        tables = {
            "size": to_frame(rows, SIZE_COLUMNS + combined, plan),
            "assessment": to_frame(at_size, assess_columns(at_size), plan),
            "trials": to_frame(tried, assess_columns(tried), assessing.plan),
        }
        notes, bases = gather_notes(rows, caveats), bases_of(at_size, tables["size"])
        outcome = Outcome("Sizing for fatigue", tables, notes, plan, paths=paths_of(at_size), bases=bases)
        if batch.folder:
            from pymapdl_sed.report.size_plot import size_figures

            batch.write(assessing.described(outcome, at_size), size_figures(sizing, by_case))
    return outcome.public()
