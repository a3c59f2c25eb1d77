"""The inputs of all cases, with every default filled in."""

import json
from contextlib import suppress
from typing import Any

import pandas as pd

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.numbers import shown
from pymapdl_sed.joints import JOINT_TYPES
from pymapdl_sed.study.given import given_loads, has_cycles_file
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.schema import study_keys

_CASES_AT_ONCE = 5000  # a dict for each of all cases would not fit in memory
_LISTED_VALUES = 8


def resolved_inputs(plan: Plan) -> pd.DataFrame:
    """One row for each case whose values are valid."""
    parts = []
    for start in range(0, len(plan.cases), _CASES_AT_ONCE):
        rows = []
        for case in plan.cases[start : start + _CASES_AT_ONCE]:
            with suppress(InputError):
                values = case.study().resolved()
                if has_cycles_file(case) and not given_loads(case.values):  # the file takes their place
                    values = {key: value for key, value in values.items() if not key.startswith("load.")}
                rows.append({"case": case.name} | {key: _flat(value) for key, value in values.items()})
        parts += [pd.DataFrame(rows)] if rows else []
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=["case"])


def summarise_inputs(inputs: pd.DataFrame) -> pd.DataFrame:
    """Each `key` with its `unit`, and its `value`, or if it is `varied`, its values in words."""
    units, rows = key_units(), []
    tables = list(dict.fromkeys(key.partition(".")[0] for key in inputs))
    for key in sorted(inputs.columns.drop("case"), key=lambda key: tables.index(key.partition(".")[0])):
        column = inputs[key]
        values = column.drop_duplicates().tolist()
        varied = len(values) > 1
        rows.append((key, _in_words(column) if varied else values[0], units.get(key, ""), varied))
    return pd.DataFrame(rows, columns=["key", "value", "unit", "varied"])


def key_units() -> dict[str, str]:
    units = {name: key.unit for name, key in study_keys(*JOINT_TYPES).items() if key.unit}
    return {name: "°" if unit == "deg" else unit.replace("*", "·") for name, unit in units.items()}


def _in_words(column: pd.Series) -> str:
    values, numeric = column.dropna().drop_duplicates(), pd.api.types.is_float_dtype(column)
    if len(values) <= _LISTED_VALUES:
        words = ", ".join(shown(value, 9) for value in (values.sort_values() if numeric else values))
    elif numeric:
        words = f"{len(values):,} values from {shown(values.min(), 6)} to {shown(values.max(), 6)}"
    else:
        words = f"{len(values):,} values"
    return f"where set: {words}" if column.isna().any() else words


def _flat(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return value
    return ", ".join(value) if all(isinstance(item, str) for item in value) else json.dumps(value)
