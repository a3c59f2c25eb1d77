"""The task of `assess`: the life of each notch by each method."""

import math
from functools import partial

from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.batch.runner import Row, Task
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.case_check import CaseCheck
from pymapdl_sed.fatigue.load_files import Records, read_records
from pymapdl_sed.study.fatigue import METHODS
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.schema import Study

ASSESS_COLUMNS = [
    *("notch", "method", "value", "unit", "cycles", "cycles_mean", "governing"),
    *("design_cycles", "strength", "utilisation", "verdict", "bound", "damage", "repeats", "largest_value"),
    *("fat", "radius", "magnification", "thickness_factor", "residue"),
]

_AGREEMENT = 2.5  # the longest life over the shortest, among the methods at a notch
_ALIKE = 1.001  # lives within this factor are those of mirrored notches


def prepared_assessment(
    plan: Plan, records: Records | None = None, *, judged: bool = True
) -> tuple[Task, str]:
    """The task and its fingerprint. Spectra and histories are read and counted here, not in each worker.

    Without `judged` only the values matter, as for tests, so no bound is put on a life.
    """
    records = records or read_records(plan)
    return partial(assess_task, records, judged=judged), records.fingerprint


def assess_task(
    records: Records, study: Study, backend: Backend, job: Job, *, judged: bool = True
) -> list[Row]:
    loading, warnings = records.loading(study)
    check = CaseCheck(study, loading, warnings, backend, job, with_bounds=judged and study.fatigue.bounds)
    rows = [check.row(method, notch) for notch in check.notches for method in check.methods_at(notch)]
    if not rows and check.notches == [None]:
        raise InputError(
            "the joint has no notch, so only the nominal method applies; give fatigue.code, or "
            "fatigue.nominal.fat (112 MPa for a steel butt weld that is ground flush and inspected)"
        )
    if not rows:
        raise InputError(
            f"fatigue.methods = {check.methods} applies to no notch of this joint; use sed or notch_stress"
        )
    for method in METHODS:
        _mark_governing([row for row in rows if row["method"] == method])
    _warn_of_disagreement(rows)
    return rows


def _mark_governing(rows: list[Row]) -> None:
    """The shortest life of one method; unknown if any of its notches failed."""
    if all("cycles" in row for row in rows):
        shortest = min(rows, key=lambda row: (row["cycles"], -(row["utilisation"] or 0.0)), default=None)
        for row in rows:
            row["governing"] = row is shortest


def _warn_of_disagreement(rows: list[Row]) -> None:
    """At each notch that governs by some method. Elsewhere a difference decides nothing."""
    solved = [row for row in rows if "cycles" in row]
    governing = {row["method"]: row["cycles"] for row in solved if row.get("governing")}
    deciding = {
        row["notch"] for row in solved if row["cycles"] <= _ALIKE * governing.get(row["method"], math.inf)
    }
    for notch in deciding:
        own = sorted((row for row in solved if row["notch"] == notch), key=lambda row: row["cycles"])
        shortest, longest = own[0], own[-1]
        if longest["cycles"] > _AGREEMENT * shortest["cycles"] > 0:
            factor = longest["cycles"] / shortest["cycles"]
            by = f"a factor of {factor:.2g}" if factor < 100 else "more than a factor of 100"
            warning = (
                f"the methods differ by {by} in life here: "
                f"{shortest['method']} gives the shortest and {longest['method']} the longest"
            )
            for row in own:
                row["message"] = "; ".join(filter(None, [row["message"], warning]))
