"""Which of a result's load steps a run needs, and the loads of the model that they make."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from fallback_solver.arrays import Floats
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.fatigue_keys import factor_records
from pymapdl_sed.extraction.readers.source import Steps, listed_steps, step_numbers
from pymapdl_sed.extraction.settings import Settings
from pymapdl_sed.fatigue.assumptions import NO_DESIGN_LIFE
from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES
from pymapdl_sed.fatigue.load_columns import Record
from pymapdl_sed.fatigue.load_files import Records, needs_means
from pymapdl_sed.fatigue.step_columns import MOST_STEPS, ModelSteps
from pymapdl_sed.remarks import announce, caveat, note
from pymapdl_sed.study.plan import Case, Plan

NO_LOAD = 0  # in place of a load step
LAST = -1  # the file's last load step, whichever that is

Load: TypeAlias = tuple[int, int]  # from one load step to another


@dataclass(frozen=True)
class LoadSteps:
    """Steps that do not superpose are taken as changes from one `base`, so that what they share drops out."""

    loads: tuple[Load, ...]
    records: Records
    scaled: Load | None = None  # the range at constant amplitude, and under a plain `factor`
    base: int = NO_LOAD
    pairs: tuple[int, ...] = ()  # the steps among which the worst pair is wanted
    mean_step: int | None = None
    words: str = ""  # unless the reader's own say it

    @property
    def to_read(self) -> Steps:
        steps = dict.fromkeys(step for load in self.loads for step in load)
        return Steps(tuple(step for step in steps if step not in (NO_LOAD, LAST)))

    @property
    def mixes(self) -> Floats:
        """Each load, as factors on the steps that are read."""
        read = self.to_read.wanted or (LAST,)
        factors = [[(step == end) - (step == start) for step in read] for start, end in self.loads]
        return np.array(factors, float)

    def unit(self, load: Load) -> Floats:
        """Zero if it is none of the model's loads, as a constant one is not where the mean has no effect."""
        return np.array([load == each for each in self.loads], float)

    def state(self, step: int) -> Floats:
        """A load step, as the model's loads."""
        return self.unit((NO_LOAD, self.base)) + self.unit((self.base, step))

    def widened(self, loads: Sequence[Load]) -> Self:
        return replace(self, loads=tuple(loads), words=self.words or self.to_read.described([LAST]))


def load_steps(
    settings: Settings, steps: Steps, model_steps: ModelSteps, **options: Any
) -> tuple[LoadSteps, Settings]:
    """The `options` override the keys of `[extract]`.

    A sequence becomes the history of the settings' study.
    """
    given = settings.extract.model_dump()
    given |= {key: value for key, value in options.items() if value is not None}
    ways = [key for key in ("sequence", "worst_pair") if given[key] is not None]
    if steps.wanted:
        ways.append("step or between")
    if len(ways) > 1:
        raise InputError(
            f"{ways[0]} cannot be given with {ways[1]}, since each chooses the load steps; keep one"
        )
    mean_step = None if given["mean_step"] is None else step_numbers([given["mean_step"]])[0]
    with_means = needs_means(settings.plan.cases[0])
    if not {"sequence", "worst_pair"} & set(ways):
        found = _superposed(settings, steps, model_steps, with_means)
    elif mean_step:
        raise InputError(
            f"mean_step cannot be given with {ways[0]}, whose load steps hold their own mean stress"
        )
    else:
        way, named = ways[0], given[ways[0]]
        is_all = way == "worst_pair" and isinstance(named, str) and named.lower() == "all"
        listed = _listed(model_steps() if is_all else named, way)
        if way == "sequence":
            settings = replace(settings, plan=_with_sequence(settings.plan, listed))
        found = _apart(factor_records(settings.plan, model_steps), listed, way, with_means)
    if mean_step:
        found = _with_mean(found, mean_step, with_means)
    if len(found.to_read.wanted) > MOST_STEPS:
        raise InputError(
            f"{len(found.to_read.wanted):,} load steps are named; one run takes up to {MOST_STEPS}"
        )
    return found, settings


def _superposed(settings: Settings, steps: Steps, model_steps: ModelSteps, with_means: bool) -> LoadSteps:
    """By one range, or by files of factors on several steps."""
    records = factor_records(settings.plan, list if steps.wanted else model_steps)
    start, end = [NO_LOAD, *(steps.wanted or (LAST,))][-2:]
    scaled = start, end
    fatigue = settings.fatigue
    files = [(source, None if source.weibull else records.of(fatigue, source)) for source in fatigue.sources]
    naming = [record for _, record in files if record and record.steps]
    if not naming:
        return LoadSteps((scaled,), records, scaled)
    plain = [source.file or "fatigue.weibull" for source, record in files if not (record and record.steps)]
    if plain and not steps.wanted:
        raise InputError(f"{plain[0]}: names no load step, though another event does; give --step for it")
    if steps.wanted and not plain:
        raise InputError(
            f"{files[0][0].file}: names its own load steps, so leave out step and between; if its "
            "column step only numbers the rows, rename it"
        )
    named = sorted({step for record in naming for step in _acting(record, with_means)})
    loads = dict.fromkeys([(NO_LOAD, step) for step in named] + [scaled] * bool(plain))
    words = f"factors on load step{'s' * (len(named) > 1)} {listed_steps(named)}"
    return LoadSteps(tuple(loads), records, scaled if plain else None, words=words)


def _acting(record: Record, with_means: bool) -> list[int]:
    """A step that stays constant only gives a mean stress."""
    varying = [step for step, size in zip(record.steps, record.loading.sizes, strict=True) if size]
    return list(record.steps) if with_means or not varying else varying


def _apart(records: Records, listed: Sequence[int], key: str, with_means: bool) -> LoadSteps:
    if key == "worst_pair" and records.name_steps:
        raise InputError("worst_pair cannot be given with a file that names its own load steps; keep one")
    base, *others = sorted(set(listed))
    loads = [(base, step) for step in others] + [(NO_LOAD, base)] * (with_means and base != NO_LOAD)
    if key == "sequence":
        words = f"the sequence of load steps {_joined(listed)}"
        return LoadSteps(tuple(loads), records, base=base, words=words)
    words = f"the worst pair of the load steps {_joined([base, *others])}"
    return LoadSteps(tuple(loads), records, base=base, pairs=(base, *others), words=words)


def _with_mean(found: LoadSteps, step: int, with_means: bool) -> LoadSteps:
    if not with_means:
        advice = "it has with fatigue.stress_relieved = true"
        text = f"mean_step = {step} has no effect on an as-welded joint; {advice}"
        announce(note("idle_mean_step", text, "fatigue.stress_relieved"))
        return found
    if found.scaled == (NO_LOAD, LAST):
        raise InputError(f"mean_step = {step} needs step or between, for the load that varies")
    words = found.words or found.to_read.described([LAST])
    loads = dict.fromkeys([*found.loads, (NO_LOAD, step)])
    return replace(found, loads=tuple(loads), mean_step=step, words=f"{words}, on top of load step {step}")


def _listed(given: Any, key: str) -> tuple[int, ...]:
    steps = step_numbers(given, lowest=NO_LOAD)
    if len(set(steps)) < 2:
        raise InputError(
            f"{key} = {_joined(steps)} needs at least two different load steps; 0 stands for no load"
        )
    return steps


def _with_sequence(plan: Plan, listed: Sequence[int]) -> Plan:
    """As a history that repeats. `design_cycles` then counts the sequences."""
    case, name = plan.cases[0], "of the sequence"
    fatigue = case.study().fatigue
    if fatigue.variable_amplitude:
        raise InputError(
            "sequence cannot be given with a spectrum, a history or events, since it is the history; keep one"
        )
    values = {key: value for key, value in case.base.items() if key != "fatigue.design_cycles"}
    values |= {"fatigue.history": name, "fatigue.residue": "repeat"}
    if not fatigue.design_years:
        values["fatigue.design_repeats"] = fatigue.design_cycles or REFERENCE_CYCLES
    if not (fatigue.design_years or fatigue.design_cycles):
        key = "fatigue.design_cycles"
        text = (
            f"no design life is given, so the verdict is for {REFERENCE_CYCLES:,.0f} sequences; set {key} "
            "or design_years"
        )
        announce(caveat(NO_DESIGN_LIFE, text, key), plan.source)
    loaded = sorted(set(listed) - {NO_LOAD})
    history = pd.DataFrame({f"step_{step}": np.equal(listed, step) * 1.0 for step in loaded})
    return replace(plan, cases=[Case(case.name, values)], tables={**plan.tables, name: history})


def _joined(steps: Iterable[int]) -> str:
    return f"{', '.join(map(str, steps)):.200}"
