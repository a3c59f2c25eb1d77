"""What a verdict rests on that its rows do not show at a glance, for the summary and the report's head."""

import logging

from pymapdl_sed.choices import respelt
from pymapdl_sed.fatigue.codes import CODES
from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES
from pymapdl_sed.study.fatigue import METHODS
from pymapdl_sed.study.given import case_flag, case_value, has_cycles_file
from pymapdl_sed.study.plan import Case, Plan

NO_DESIGN_LIFE = "no design life is given"

logger = logging.getLogger(__name__)


def warn_of_caveats(plan: Plan, *, sed_only: bool = False, constant: bool | None = None) -> str:
    """Once for all cases; returns the warnings, or "", for a table's `attrs["caveat"]`.

    `sed_only` is for a command that judges an SED, whatever the study's methods. Unless `constant` is
    False, it does so at constant amplitude.
    """
    caveats = []
    if assumed := _assumed_life(plan, sed_only if constant is None else constant):
        logger.warning("%s: %s; set fatigue.design_cycles", plan.source, assumed)
        caveats.append(assumed)
    if outside := [case for case in plan.cases if _is_outside_its_code(case, sed_only)]:
        caveats.append(
            f"the code covers none of the methods{_some(outside, plan)}, so this is no check by it"
        )
    if unbounded := [case for case in plan.cases if case_flag(case, "fatigue.bounds") is False]:
        caveats.append(f"the bounds are off{_some(unbounded, plan)}")
    return "; ".join(caveats)


def _assumed_life(plan: Plan, constant: bool) -> str:
    open_cases = [case for case in plan.cases if not case_value(case, "fatigue.design_cycles")]
    if not open_cases:
        return ""
    lives = set()
    for case in open_cases:
        one_pass = has_cycles_file(case) and not constant
        lives.add("one pass of the spectrum or history" if one_pass else f"{REFERENCE_CYCLES:,.0f} cycles")
    return f"{NO_DESIGN_LIFE}{_some(open_cases, plan)}, so the verdict is for {' or '.join(sorted(lives))}"


def _is_outside_its_code(case: Case, sed_only: bool) -> bool:
    code = CODES.get(respelt(str(case_value(case, "fatigue.code")), CODES))
    if code is None:
        return False
    listed = "sed" if sed_only else str(case_value(case, "fatigue.methods") or METHODS).lower()
    return not any(method in listed for method in code.methods)


def _some(cases: list[Case], plan: Plan) -> str:
    return "" if len(cases) == len(plan.cases) else f" for {len(cases):,} of the cases"
