"""The study's `[scatter]` table, and the samples that it makes of each case."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, ValidationError
from scipy.stats import qmc

from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.settings import Number, Table
from pymapdl_sed.study.cases import check_count
from pymapdl_sed.study.distributions import Distribution
from pymapdl_sed.study.keys import Key, keys_of, meanings, one_meaning, suggestion
from pymapdl_sed.study.messages import explain
from pymapdl_sed.study.plan import Case, Plan
from pymapdl_sed.study.schema import study_keys

_EXAMPLE = '"load.membrane" = { distribution = "normal", mean = 100, std = 10 }'
_Table = TypeVar("_Table", bound=Table)


class Sampling(Table):
    """The keys of `[scatter]` that name no input."""

    samples: int = Field(default=1024, ge=8)
    seed: int = Field(default=0, ge=0)
    percentiles: tuple[Annotated[Number, Field(gt=0, lt=100)], ...] = Field(
        default=(2.3, 5, 50, 95, 97.7), min_length=1, max_length=99
    )


@dataclass(frozen=True)
class Scatter:
    sampling: Sampling
    inputs: dict[str, Distribution]  # by key
    plan: Plan  # each sample is a case: those of the first case come first


def sample(plan: Plan) -> Scatter:
    """Every case gets the same points of a scrambled Sobol sequence, so that cases can be compared."""
    where = f"{plan.source}: [scatter]"
    settings = {name: value for name, value in plan.scatter.items() if name in Sampling.model_fields}
    sampling = _validated(Sampling, settings, f"{where} ")
    check_count(len(plan.cases) * sampling.samples, plan.source)
    kinds = {str(case.varied.get("joint.type") or case.base.get("joint.type", "butt")) for case in plan.cases}
    rest = {name: value for name, value in plan.scatter.items() if name not in settings}
    laws = _distributions(rest, study_keys(*kinds), where)
    for key, law in laws.items():
        if key in plan.cases[0].varied and not law.follows_case:
            raise InputError(
                f"{where} {key} would replace the value that the sweep or the cases table gives; "
                "use a distribution without a mean or mode, which lies about each case's own value"
            )
    sobol = qmc.Sobol(len(laws), seed=sampling.seed)
    points = sobol.random_base2(math.ceil(math.log2(sampling.samples)))[: sampling.samples]
    levels = np.maximum(points, 2.0**-31)  # a point can be exactly 0, where a quantile is infinite
    cases = [each for case in plan.cases for each in _samples(case, laws, levels, where, plan.single)]
    return Scatter(sampling, laws, replace(plan, cases=cases, single=False))


def _distributions(values: Mapping[str, Any], keys: Mapping[str, Key], where: str) -> dict[str, Distribution]:
    """In the order of their keys, so that the order of the lines does not change the samples."""
    given: dict[str, dict[str, Any]] = defaultdict(dict)
    for dotted, value in values.items():
        if meanings(dotted, keys):
            raise InputError(f"{where} {dotted} = {value!r:.60} must be a distribution, as in {_EXAMPLE}")
        if "." not in dotted:
            raise InputError(
                f"{where} {dotted} is not a known key{suggestion(dotted, Sampling.model_fields)}"
            )
        name, _, parameter = dotted.rpartition(".")
        given[name][parameter] = value
    laws = {}
    for name, parameters in given.items():
        key = one_meaning(name, keys, where)
        if not keys[key].continuous:
            raise InputError(f"{where} {key} is no real number, and cannot scatter; vary it in [sweep]")
        if key in laws:
            raise InputError(f"{where} gives {key} twice")
        laws[key] = _validated(Distribution, parameters, f"{where} {key}.")
    if not laws:
        raise InputError(f"{where} must give at least one input a distribution, as in {_EXAMPLE}")
    return dict(sorted(laws.items()))


def _validated(table: type[_Table], values: Mapping[str, Any], prefix: str) -> _Table:
    try:
        return table.model_validate(values)
    except ValidationError as error:
        faults = explain(error, values, keys_of(table))
        raise InputError(prefix + "; ".join(fault.message for fault in faults)) from None


def _samples(
    case: Case, laws: Mapping[str, Distribution], levels: NDArray[np.float64], where: str, alone: bool
) -> list[Case]:
    where = where if alone else f"{where} for case {case.name},"
    try:
        own = case.study().resolved() if any(law.follows_case for law in laws.values()) else {}
    except InputError as error:
        raise InputError(f"{where} {error}") from None
    columns = []
    for (key, law), shares in zip(laws.items(), levels.T, strict=True):
        try:
            columns.append(law.quantiles(shares, own.get(key)).tolist())
        except InputError as error:
            raise InputError(f"{where} {key}.{error}") from None
    return [
        replace(
            case,
            name=str(number) if alone else f"{case.name}-{number}",
            varied={**case.varied, **dict(zip(laws, values, strict=True))},
        )
        for number, values in enumerate(zip(*columns, strict=True), 1)
    ]
