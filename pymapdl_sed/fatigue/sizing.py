"""The least demanding value of one key that passes.

Every value is tried, since utilisation may rise and fall.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from pymapdl_sed.batch.work import Row
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.fatigue.verdict import FAIL, PASS, could_turn, severity
from pymapdl_sed.remarks import Remark, announce, caveat, note, remarks_of, safe_side
from pymapdl_sed.study.cases import check_count
from pymapdl_sed.study.fatigue import DESIGN_LIVES
from pymapdl_sed.study.given import case_value, gives_membrane, has_cycles_file
from pymapdl_sed.study.keys import leaf, one_meaning
from pymapdl_sed.study.plan import Case, Plan
from pymapdl_sed.study.schema import study_keys

Goal = Literal["smallest", "largest"]

SIZE_COLUMNS = ["key", "value", "utilisation", "verdict", "notch", "method", "bound"]
MOST_VALUES = 1000

_USUAL_COUNT = 20
# More of these is easier to build or to allow. Of any other key, less is.
_LARGEST = (
    *("membrane", "bending", "shear", "longitudinal", "force", "moment", "load_factor", "scf"),
    *("largest_range", "scale", "shape", "total_cycles", "repeats_per_year", *DESIGN_LIVES),
    *("design_factor", "partial_factor", "magnification", "eccentricity", "kink_angle", "support_distance"),
    *("axial_misalignment", "angular_misalignment", "unfused_length", "undercut", "height", "notch_depth"),
)
_STRESSES = (
    *("load.membrane", "load.bending", "load.shear", "load.longitudinal"),
    *("fatigue.weibull.largest_range", "fatigue.weibull.scale"),
)
# Each of a pair gives what the other does.
_PAIRS = (
    ("joint.throat", "joint.leg"),
    ("load.force", "load.membrane"),
    ("load.moment", "load.bending"),
    ("fatigue.design_cycles", "fatigue.design_repeats", "fatigue.design_years"),
)


class Trial(NamedTuple):
    """One value in one case."""

    value: float
    case: Case
    rows: list[Row]

    @property
    def passes(self) -> bool:
        return all(row["verdict"] == PASS for row in self.rows)

    @property
    def worst(self) -> Row:
        """A row that failed to be computed, or else the governing one."""
        return max(self.rows, key=lambda row: (row["status"] == "failed", *severity(row)))


@dataclass(frozen=True)
class Sizing:
    key: str
    values: list[float]  # the least demanding first
    goal: Goal

    @classmethod
    def of(
        cls, plan: Plan, vary: str, between: Sequence[float], step: float | None, goal: Goal | None
    ) -> "Sizing":
        keys = study_keys(*{str(case_value(case, "joint.type") or "butt") for case in plan.cases})
        key = one_meaning(vary, keys, "--vary")
        if not keys[key].continuous:
            raise InputError(f"--vary {key} is no real number, and cannot be sized; vary it in [sweep]")
        if varied := [each for each in _with_rivals(key) if each in plan.cases[0].varied]:
            raise InputError(
                f"{plan.source}: {key} cannot be sized while the sweep or the cases table gives {varied[0]}"
            )
        goal = goal or ("largest" if leaf(key) in _LARGEST else "smallest")
        return cls(key, sorted(_values(between, step), key=abs, reverse=goal == "largest"), goal)

    def trials(self, plan: Plan) -> Plan:
        """A case for each value in each case."""
        check_count(len(plan.cases) * len(self.values), plan.source)
        base = dict(plan.cases[0].base)
        for rival in [key for key in _with_rivals(self.key) if key != self.key and key in base]:
            announce(
                note("rival_key", f"{self.key} takes the place of {rival} = {base.pop(rival)}"), plan.source
            )
        cases = [
            replace(
                case, name=f"{case.name} at {value:.12g}", base=base, varied={**case.varied, self.key: value}
            )
            for case in plan.cases
            for value in self.values
        ]
        return replace(plan, cases=cases, single=False)

    def caveats(self, plan: Plan, records: Records) -> list[Remark]:
        if self.key != "joint.thickness" or not (records.hold_stresses or any(map(_has_stress, plan.cases))):
            return []
        text = "a load is a stress or strain, which stays the same in any plate; give it as a force or moment"
        return [caveat("constant_stress", text, "load.force")]

    def by_case(self, trials: Plan, rows: list[Row]) -> list[list[Trial]]:
        """For each case of the user's plan, its trials; the least demanding first."""
        of_case = defaultdict(list)
        for row in rows:
            of_case[row["case"]].append(row)
        found = [Trial(case.varied[self.key], case, of_case[case.name]) for case in trials.cases]
        count = len(self.values)
        return [found[first : first + count] for first in range(0, len(found), count)]

    def chosen(self, trials: list[Trial]) -> Trial:
        """The first that passes; or else the one that comes nearest."""
        nearest = min(trials, key=lambda trial: (trial.worst["status"] == "failed", *severity(trial.worst)))
        return next((trial for trial in trials if trial.passes), nearest)

    def row(self, trials: list[Trial]) -> Row:
        """The governing row of the chosen trial, with the remarks of all its rows."""
        chosen = self.chosen(trials)
        own = remarks_of(chosen.worst | {"status": "ok"})
        others = [remark for row in chosen.rows for remark in remarks_of(row) if could_turn(remark, row)]
        remarks = [*self._of_the_search(trials, chosen), *own, *(each for each in others if each not in own)]
        assumptions = [remark for row in chosen.rows for remark in row["assumptions"]]
        return chosen.worst | {
            "key": self.key,
            "value": chosen.value if chosen.passes else None,
            "verdict": PASS if chosen.passes else FAIL,
            "remarks": list(dict.fromkeys(remarks)),
            "assumptions": list(dict.fromkeys(assumptions)),
        }

    def _of_the_search(self, trials: list[Trial], chosen: Trial) -> list[Remark]:
        if not chosen.passes:
            span = f"from {min(self.values):g} to {max(self.values):g}"
            return [safe_side("no_size", f"no {self.key} {span} passes; {chosen.value:g} comes nearest")]
        position, remarks = trials.index(chosen), []
        if position == 0:
            remarks.append(
                note(
                    "end_of_range",
                    f"the {self.goal} value of the range passes, so widen it to find the limit",
                )
            )
        if lost := [trial for trial in trials[:position] if trial.worst["status"] == "failed"]:
            text = f"{len(lost)} less demanding values could not be computed; at {lost[-1].value:g}: "
            remarks.append(note("not_computed", text + lost[-1].worst["message"]))
        computed = [trial for trial in trials[position:] if trial.worst["status"] == "ok"]
        if again := next((trial for trial in computed if not trial.passes), None):
            text = f"{self.key} = {again.value:g} fails again, so more margin in this key is not always safer"
            remarks.append(caveat("not_monotonic", text))
        return remarks


def _with_rivals(key: str) -> tuple[str, ...]:
    return next((keys for keys in _PAIRS if key in keys), (key,))


def _has_stress(case: Case) -> bool:
    return any(case_value(case, key) for key in _STRESSES) or not (
        gives_membrane(case) or has_cycles_file(case)
    )


def _values(between: Sequence[float], step: float | None) -> list[float]:
    try:
        low, high = sorted(map(float, between))
    except (TypeError, ValueError):
        low = high = math.nan
    if not -math.inf < low < high < math.inf:
        raise InputError(f"between = {between!r:.60} must be two different numbers")
    if step is None:
        step = 10.0 ** math.floor(math.log10((high - low) / _USUAL_COUNT))
    if not (isinstance(step, int | float) and 0 < step < math.inf and (high - low) / step < MOST_VALUES):
        raise InputError(f"step = {step!r:.60} must be above 0, and make at most {MOST_VALUES:,} values")
    steps = range(math.floor((high - low) / step + 1e-9) + 1)
    return sorted({*(float(f"{low + count * step:.12g}") for count in steps), high})
