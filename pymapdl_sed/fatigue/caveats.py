"""What a verdict rests on that its rows do not show at a glance, for the summary and the report's head."""

from pymapdl_sed.choices import respelt
from pymapdl_sed.fatigue.codes import CODES
from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES
from pymapdl_sed.remarks import Remark, announce, caveat
from pymapdl_sed.study.fatigue import METHODS
from pymapdl_sed.study.given import case_flag, case_value, has_cycles_file
from pymapdl_sed.study.plan import Case, Plan

NO_DESIGN_LIFE = "no_design_life"  # a remark's code


def study_caveats(plan: Plan, *, sed_only: bool = False, constant: bool = False) -> list[Remark]:
    """Once for all cases. A design life that is assumed is announced too.

    `sed_only` is for a command that judges an SED, whatever the study's methods; `constant` for one that
    does so at constant amplitude.
    """
    caveats = []
    if assumed := _assumed_life(plan, constant):
        key = "fatigue.design_cycles"
        announce(caveat(NO_DESIGN_LIFE, f"{assumed}; set {key}", key), plan.source)
    if outside := [case for case in plan.cases if _is_outside_its_code(case, sed_only)]:
        text = f"the code covers none of the methods{_some(outside, plan)}, so this is no check by it"
        caveats.append(caveat("outside_code", text, "fatigue.methods"))
    if unbounded := [case for case in plan.cases if case_flag(case, "fatigue.bounds") is False]:
        caveats.append(caveat("bounds_off", f"the bounds are off{_some(unbounded, plan)}", "fatigue.bounds"))
    return caveats


def _assumed_life(plan: Plan, constant: bool) -> str:
    open_cases = [case for case in plan.cases if not case_value(case, "fatigue.design_cycles")]
    if not open_cases:
        return ""
    lives = set()
    for case in open_cases:
        one_pass = has_cycles_file(case) and not constant
        lives.add("one pass of the spectrum or history" if one_pass else f"{REFERENCE_CYCLES:,.0f} cycles")
    return (
        f"no design life is given{_some(open_cases, plan)}, so the verdict is for "
        f"{' or '.join(sorted(lives))}"
    )


def _is_outside_its_code(case: Case, sed_only: bool) -> bool:
    code = CODES.get(respelt(str(case_value(case, "fatigue.code")), CODES))
    if code is None:
        return False
    listed = "sed" if sed_only else str(case_value(case, "fatigue.methods") or METHODS).lower()
    return not any(method in listed for method in code.methods)


def _some(cases: list[Case], plan: Plan) -> str:
    return "" if len(cases) == len(plan.cases) else f" for {len(cases):,} of the cases"
