"""Fatigue tests re-expressed in a local quantity, from the geometry of each specimen."""

import logging
import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from pymapdl_sed.batch.runner import Row
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.study_curves import curve_for
from pymapdl_sed.remarks import Remark, remarks_of
from pymapdl_sed.sn.specimens import Specimen
from pymapdl_sed.study.fatigue import Method
from pymapdl_sed.study.given import has_cycles_file
from pymapdl_sed.study.plan import Case, Plan

_MODEL_TABLES = ("joint.", "material.", "load.", "analysis.", "fatigue.")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class LocalValue:
    """What one specimen's model gave; `value` is NaN if it failed."""

    value: float
    notch: str | None
    remarks: list[Remark]


def specimen_plan(plan: Plan, specimens: Sequence[Specimen], method: Method, has_study: bool) -> Plan:
    """The plan of a table of tests, with each case under its test's stress range."""
    if len(plan.cases) != len(specimens):
        raise InputError(f"{plan.source}: a [sweep] cannot be used with a table of tests; remove it")
    given = [key for key in plan.cases[0].varied if key.startswith("joint.")]
    if not given and not has_study:
        raise InputError(
            f"the {method} of a test needs its geometry; add columns such as joint.thickness and "
            "joint.top.height, or give a study with --study"
        )
    rest = "the study" if has_study else "the default joint"
    logger.info("the table gives %s; all else comes from %s", ", ".join(given) or "no geometry", rest)
    cases = [_loaded(case, specimen, method) for case, specimen in zip(plan.cases, specimens, strict=True)]
    return replace(plan, cases=cases)


def published_curve(plan: Plan, method: Method) -> FatigueCurve:
    """The one curve against which all the tests stand."""
    curves, faults = set(), []
    for case in plan.cases:
        try:
            curves.add(curve_for(case.study(), method))
        except InputError as error:
            faults.append(f"case {case.name}: {error}")
    if len(curves) > 1:
        names = " and the ".join(sorted({f"{curve.name} ({curve.fat:.3g})" for curve in curves}))
        raise InputError(f"the tests belong on different curves, the {names}; fit them apart")
    if not curves:
        raise InputError(faults[0])
    return curves.pop()


def local_values(plan: Plan, rows: Sequence[Row], notch: str | None) -> list[LocalValue]:
    """Each case's value at the named notch, or else at its worst."""
    names = list(dict.fromkeys(row["notch"] for row in rows if "notch" in row))
    if notch and names and notch not in names:
        raise InputError(f"--notch {notch!r} must be one of {', '.join(names)}")
    by_case = defaultdict(list)
    for row in rows:
        if not notch or row.get("notch", notch) == notch:
            by_case[row["case"]].append(row)
    values = []
    for case in plan.cases:
        own = by_case[case.name] or [{"status": "failed", "message": f"the joint has no notch {notch!r}"}]
        row = max(own, key=lambda row: math.inf if row["status"] == "failed" else row["value"])
        values.append(LocalValue(row.get("value") or math.nan, row.get("notch"), remarks_of(row)))
    return values


def _loaded(case: Case, specimen: Specimen, method: Method) -> Case:
    """`[load]` gives only the share of bending in the nominal stress at the surface."""
    # A column such as `notch` or `model` says something else in a table of tests.
    case = replace(case, varied={k: v for k, v in case.varied.items() if k.startswith(_MODEL_TABLES)})
    changes: dict[str, object] = {"fatigue.methods": [method]}
    load = None
    with suppress(InputError):  # such a case fails by itself
        load = case.study().load
    if load:
        if load.along_weld:
            raise InputError(f"a test's stress range acts across the weld; remove {load.along_weld}")
        scale = specimen.stress_range / (abs(load.membrane) + abs(load.bending) or math.inf)
        changes |= {"load.membrane": scale * load.membrane, "load.bending": scale * load.bending}
    if has_cycles_file(case):
        raise InputError("tests have a constant amplitude; remove fatigue.spectrum and fatigue.history")
    return replace(case, varied={**case.varied, **changes})
