"""What a verdict assumes because a study does not say it, and the loads that it gives in vain."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

from pymapdl_sed.batch.work import Row
from pymapdl_sed.choices import respelt
from pymapdl_sed.fatigue.codes import CODES
from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.remarks import Remark, announce, caveat, safe_side, veto
from pymapdl_sed.study.fatigue import DESIGN_LIVES, METHODS
from pymapdl_sed.study.given import (
    case_flag,
    case_value,
    given_loads,
    gives_membrane,
    has_cycles_file,
    lacks_unfused_length,
)
from pymapdl_sed.study.plan import Case, Plan

NO_DESIGN_LIFE = "no_design_life"  # a remark's code

_DESIGN_LIVES = tuple(f"fatigue.{key}" for key in DESIGN_LIVES)
_ALUMINIUM = (5.5e4, 8.5e4)  # Young's modulus in MPa
_THICK = 20.0  # mm: beside such a plate, the default attachment is unusually thin
_SIZES = {  # of the weld, by joint type
    "butt": ("top.height", "top.opening_angle", "top.toe_distance"),
    "tee": ("leg", "throat"),
    "cruciform": ("leg", "throat"),
    "corner": ("leg", "throat"),
}

_PLAIN_FILLETS = safe_side(
    "plain_fillets",
    "the load-carrying welds are taken as plain fillets; give joint.unfused_length, which is 0 for full "
    "penetration",
    "joint.unfused_length",
)
# Each holds from the utilisation at which another usual value could fail.
_NO_THICKNESS = caveat(
    "default_thickness", "joint.thickness is not given, so it is 10 mm", "joint.thickness", 0.5
)
_NO_SIZE = caveat("default_weld", "the weld's size is not given, so it is the default one", "joint", 0.7)
_NO_ATTACHMENT = caveat(
    "default_attachment",
    "joint.attachment_thickness is not given, so it is 10 mm",
    "joint.attachment_thickness",
    0.85,
)
_NO_THROAT = _NO_SIZE._replace(key="joint.throat", above=0.3)
_NO_LOAD_PATH = caveat(
    "default_load_path",
    "the welds are taken to carry no load; give joint.load_carrying",
    "joint.load_carrying",
    0.3,
)
_NO_MATERIAL = veto(
    "default_material",
    "the Young's modulus is aluminium's, but the curves are those of steel; give material.name",
    "material.name",
)
_NO_LOAD = caveat(
    "default_load",
    "load.membrane is not set, so the file's factors scale the default, 100 MPa",
    "load.membrane",
)
_UNUSED_LOAD = veto(
    "unused_load",
    "[load] is not used, since the file holds stresses; remove it, or give the file a column named factor",
    "load",
)


def with_plain_fillets(plan: Plan) -> Plan:
    """Load-carrying welds of unknown penetration get none, which is the worse of the two usual kinds."""
    base = {**plan.cases[0].base, "joint.unfused_length": "thickness"}
    return replace(
        plan, cases=[replace(case, base=base) if lacks_unfused_length(case) else case for case in plan.cases]
    )


def with_assumptions(rows: list[Row], plan: Plan, records: Records) -> list[Row]:
    """`plan` is as the user wrote it. The store cannot hold these, since it knows only the inputs' values."""
    cases, found = {case.name: case for case in plan.cases}, []
    # A table may give some cases a file, and leave the study's own load to the others.
    is_shared = records.reads_load(plan)
    for name, own in groupby(rows, itemgetter("case")):
        case = cases[name]
        remarks, assumed = list(joint_remarks(case)), list(default_dimensions(case))
        loads = given_loads(case.varied if is_shared else case.values)
        if records.replace_the_load(case):
            remarks += [_UNUSED_LOAD] if loads else []
        elif has_cycles_file(case) and not gives_membrane(case):
            remarks.append(_NO_LOAD)
        for row in own:
            is_local = row.get("method") in ("sed", "notch_stress")
            found.append(
                row
                | {
                    "assumptions": [
                        each for each in assumed if is_local or each not in (_NO_SIZE, _NO_ATTACHMENT)
                    ]
                }
            )
            if remarks:
                found[-1]["remarks"] = [*remarks, *row.get("remarks", ())]
    return found


def joint_remarks(case: Case) -> Iterator[Remark]:
    if lacks_unfused_length(case):
        yield _PLAIN_FILLETS
    is_light = _ALUMINIUM[0] < _number(case, "material.youngs_modulus") < _ALUMINIUM[1]
    if is_light and not case_value(case, "material.name"):
        yield _NO_MATERIAL


def default_dimensions(case: Case) -> Iterator[Remark]:
    kind = str(case_value(case, "joint.type") or "butt")
    if kind not in _SIZES:
        return
    if case_value(case, "joint.thickness") is None:
        yield _NO_THICKNESS
    if all(case_value(case, f"joint.{key}") is None for key in _SIZES[kind]):
        yield _NO_THROAT if case_flag(case, "joint.load_carrying") else _NO_SIZE
    if kind == "cruciform" and case_value(case, "joint.load_carrying") is None:
        yield _NO_LOAD_PATH._replace(above=_NO_LOAD_PATH.above * _throat_share(case))
    is_thick = _number(case, "joint.thickness") >= _THICK
    is_attachment = kind in ("tee", "cruciform") and not case_flag(case, "joint.load_carrying")
    if is_attachment and is_thick and case_value(case, _NO_ATTACHMENT.key) is None:
        yield _NO_ATTACHMENT


def _throat_share(case: Case) -> float:
    """Two throats over the plate's thickness, up to 1; 0 if that is not known."""
    throat = _number(case, "joint.throat") or _number(case, "joint.leg") / math.sqrt(2)
    thickness = _number(case, "joint.thickness")
    return min(1.0, 2 * throat / thickness) if thickness else 0.0


def _number(case: Case, key: str) -> float:
    value = case_value(case, key)
    return value if isinstance(value, int | float) else 0.0


def study_caveats(plan: Plan, methods: Sequence[str] | None = None) -> list[Remark]:
    """Once for all cases. A design life that is assumed is announced too.

    `methods` is for a command that has its own, whatever the study lists.
    """
    caveats = []
    if assumed := _assumed_life(plan):
        key = _DESIGN_LIVES[all(map(has_cycles_file, plan.cases))]
        announce(caveat(NO_DESIGN_LIFE, f"{assumed}; set {key} or design_years", key), plan.source)
    if outside := [case for case in plan.cases if _is_outside_its_code(case, methods)]:
        text = f"the code covers none of the methods{_some(outside, plan)}, so this is no check by it"
        caveats.append(caveat("outside_code", text, "fatigue.methods"))
    if unbounded := [case for case in plan.cases if case_flag(case, "fatigue.bounds") is False]:
        caveats.append(caveat("bounds_off", f"the bounds are off{_some(unbounded, plan)}", "fatigue.bounds"))
    return caveats


def _assumed_life(plan: Plan) -> str:
    open_cases = [case for case in plan.cases if not _has_design_life(case)]
    if not open_cases:
        return ""
    lives = set()
    for case in open_cases:
        one_pass = has_cycles_file(case)
        lives.add("one pass of the spectrum or history" if one_pass else f"{REFERENCE_CYCLES:,.0f} cycles")
    return (
        f"no design life is given{_some(open_cases, plan)}, so the verdict is for "
        f"{' or '.join(sorted(lives))}"
    )


def _has_design_life(case: Case) -> bool:
    """A distribution's cycles, and the repeats of events, are those of the design life."""
    if any(case_value(case, key) for key in _DESIGN_LIVES):
        return True
    if isinstance(events := case_value(case, "fatigue.events"), list | tuple):
        return all(isinstance(event, Mapping) and event.get("repeats") for event in events)
    return bool(case_value(case, "fatigue.weibull.total_cycles"))


def _is_outside_its_code(case: Case, methods: Sequence[str] | None) -> bool:
    code = CODES.get(respelt(str(case_value(case, "fatigue.code")), CODES))
    if code is None:
        return False
    listed = methods or str(case_value(case, "fatigue.methods") or METHODS).lower()
    return not any(method in listed for method in code.methods)


def _some(cases: list[Case], plan: Plan) -> str:
    return "" if len(cases) == len(plan.cases) else f" for {len(cases):,} of the cases"
