"""`scatter`: from distributions of the inputs to percentiles of SED and life."""

import os
from dataclasses import replace
from typing import Any, Literal, get_args

import pandas as pd

from pymapdl_sed.api.assessing import Assessing
from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import Row, to_frame
from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.spread import percentile_column, spread
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.outcome.notes import Note, gather_notes
from pymapdl_sed.outcome.outcome import Outcome, paths_of
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.scatter import Scatter, sample
from pymapdl_sed.study.unused_inputs import FATIGUE, warn_of_idle_inputs

Shown = Literal["percentiles", "ranking", "samples"]

_NAMES = ["notch", "method", "quantity"]
_SAMPLE_COLUMNS = [
    *("sample", "notch", "method", "value", "unit", "cycles", "cycles_mean", "governing", "bound")
]
_METHOD = (
    "Each sample is a point of a scrambled Sobol sequence, assessed like any case. A distribution with no "
    "mean or mode lies about the study's value. The percentiles cover the scatter of these inputs only; "
    "that of the fatigue tests is in the curve. A share is the part of the variance that one input explains."
)


@keeping_remarks()
def scatter(
    study: StudySource,
    cases: TableSource | None = None,
    *,
    show: Shown = "percentiles",
    backend: str = "fallback",
    mapdl: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    templates: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Sample the inputs that the study's `[scatter]` table gives a distribution, and assess each sample.

    Args:
        study: As for `run`. The method is SED, unless `fatigue.methods` lists others.
        cases: As for `run`. Each case, and each of a sweep, is scattered by itself.
        show: Which table to return. `out` gets all three.
        backend, mapdl, jobs, scheduler, out, templates: As for `run`.

    Returns:
        "percentiles": a row for each `notch`, `method` and `quantity`, which is "sed" in MJ/m³, "stress" in
        MPa, "cycles" at 97.7 % survival, or "cycles_mean". It has `p50` and the other percentiles, `mean`,
        `std`, the counts `samples` and `left_out`, and the inputs' `ranking` in words. The notch "governing"
        is each sample's worst.
        "ranking": each `input`'s `share` of the variance of those, and its rank `correlation` with them.
        "samples": each `sample`'s inputs, and its results as from `assess`.
        Samples that fail are counted in a row with `status` "failed".

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    show = respelt(show, get_args(Shown))
    if show not in get_args(Shown):
        raise InputError(f"show = {show!r} must be one of {', '.join(get_args(Shown))}")
    plan = _by_sed_unless_given(load_plan(study, cases, scattered=True))
    sampled = sample(plan)
    assessing = Assessing.of(sampled.plan)
    sampled = replace(sampled, plan=assessing.plan)
    load = sampled.inputs.get("load.membrane")  # without a mean of its own, it may lie about the default
    warn_of_idle_inputs(plan if load and load.follows_case else sampled.plan, FATIGUE)
    with solving(sampled.plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        rows = assessing.rows(batch, reported=False)
        tables, notes = _tables(rows, plan, sampled, batch.backend.name)
        outcome = Outcome("Scatter study", tables, notes, sampled.plan, method=_METHOD, paths=paths_of(rows))
        if batch.folder:
            from pymapdl_sed.report.scatter_plots import scatter_figures

            batch.write(outcome, scatter_figures(tables["samples"], tables["ranking"]))
    return outcome.public(show)


def _by_sed_unless_given(plan: Plan) -> Plan:
    """Each further method costs solves of its own, for every sample."""
    base = {"fatigue.methods": ["sed"], **plan.cases[0].base}
    return replace(plan, cases=[replace(case, base=base) for case in plan.cases])


def _tables(
    rows: list[Row], plan: Plan, sampled: Scatter, backend: str
) -> tuple[dict[str, pd.DataFrame], list[Note]]:
    count, levels = sampled.sampling.samples, list(dict.fromkeys(sampled.sampling.percentiles))
    position = {case.name: divmod(index, count) for index, case in enumerate(sampled.plan.cases)}
    numbered = [row | {"sample": position[row["case"]][1] + 1} for row in rows]
    samples = to_frame(numbered, _SAMPLE_COLUMNS, sampled.plan)
    samples["case"] = [plan.cases[position[row["case"]][0]].name for row in rows]

    percentiles, ranking = [], []
    for case, (_, own) in zip(plan.cases, samples.groupby("case", sort=False), strict=True):
        found = spread(own, list(sampled.inputs), levels)
        common = {"case": case.name, "backend": backend, "status": "ok", "message": "", **case.varied}
        percentiles += [common | row for row in found.percentiles]
        failures = [row for row in found.percentiles if row["status"] == "failed"]
        ranking += [common | row for row in [*found.ranking, *failures]]
    statistics = [*map(percentile_column, levels), "mean", "std", "samples", "left_out", "ranking"]
    drawn = sampled.sampling.model_dump(include={"samples", "seed"})
    laws = [{"input": key, **law.model_dump(), **drawn} for key, law in sampled.inputs.items()]
    tables = {
        "percentiles": to_frame(percentiles, [*_NAMES, *statistics], plan),
        "distributions": pd.DataFrame(laws).dropna(axis="columns", how="all"),
        "ranking": to_frame(ranking, [*_NAMES, "rank", "input", "share", "correlation"], plan),
        "samples": samples,
    }
    return tables, gather_notes(percentiles)
