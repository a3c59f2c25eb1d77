"""The task of `assess`: the life of each notch by each method."""

import math
from dataclasses import replace
from functools import partial

from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.batch.runner import Row, Task
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.basis import basis_of
from pymapdl_sed.fatigue.check import Check
from pymapdl_sed.fatigue.joint_places import BOTH_FACES, JointPlaces
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.fatigue.odd_values import odd_range
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.fatigue.welds import weld_of
from pymapdl_sed.files.numbers import shown
from pymapdl_sed.remarks import note
from pymapdl_sed.study.fatigue import METHODS
from pymapdl_sed.study.schema import Study

ASSESS_COLUMNS = [
    *("notch", "method", "value", "unit", "cycles", "cycles_mean", "governing"),
    *("design_cycles", "strength", "utilisation", "verdict", "bound", "damage", "repeats", "largest_value"),
    *("fat", "radius", "magnification", "thickness_factor", "residue"),
]

_AGREEMENT = 2.5  # the longest life over the shortest, among the methods at a notch
_ALIKE = 1.001  # lives within this factor are those of mirrored notches


def prepared_assessment(records: Records, *, judged: bool = True, reported: bool = False) -> Task:
    """Spectra and histories come read and counted, so that no worker does it again.

    Args:
        judged: Without it only the values matter, as for tests, so no bound is put on a life.
        reported: Each case's first row also has its `basis`.
    """
    return partial(assess_task, records, judged=judged, reported=reported)


def assess_task(
    records: Records, study: Study, backend: Backend, job: Job, *, judged: bool, reported: bool
) -> list[Row]:
    service = records.on_a_joint(study, (study.load.membrane, study.load.bending))
    largest = BOTH_FACES.largest(service.loading)
    service = replace(service, remarks=[*service.remarks, *odd_range(study, largest)])
    check = Check(Curves(study, weld_of(study.joint)), service, with_bounds=judged)
    joint = JointPlaces(check, backend, job)
    columns = {"residue": study.fatigue.residue_rule if study.fatigue.history else None}
    rows, judgements = [], []
    for notch in joint.notches:
        place, failures = joint.place(notch)
        for method in joint.methods_at(notch):
            row: Row = {"notch": place.name, "method": method}
            if method in failures:
                unit = check.curves.of(method, place.kind).unit
                rows.append(row | {"unit": unit, "status": "failed", "message": failures[method]})
                continue
            judgements.append(check.judge(place, method))
            row |= columns | judgements[-1].row
            rows.append(row | {"strength": largest / row["utilisation"] if row["utilisation"] else None})
    if not rows and joint.notches == [None]:
        raise InputError(
            "the joint has no notch, so only the nominal method applies; give fatigue.code, or "
            "fatigue.nominal.fat (112 MPa for a steel butt weld that is ground flush and inspected)"
        )
    if not rows:
        raise InputError(
            f"fatigue.methods = {joint.methods} applies to no notch of this joint; use sed or notch_stress"
        )
    for method in METHODS:
        _mark_governing([row for row in rows if row["method"] == method])
    _warn_of_disagreement(rows)
    if reported and judgements:
        load = (
            f"{shown(study.load.membrane, 9)} MPa membrane and {shown(study.load.bending, 9)} MPa bending "
            "stress"
        )
        rows[0]["basis"] = basis_of(check, judgements, load, joint.not_checked()).stored()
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
                row["remarks"].append(note("methods_differ", warning))
