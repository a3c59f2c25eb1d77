"""The study's `[extract]` table."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, Literal, Self

from pydantic import Field, StrictInt, ValidationError, model_validator

from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.settings import Number, Table
from pymapdl_sed.study.keys import flatten, nest
from pymapdl_sed.study.messages import explain
from pymapdl_sed.study.shell_welds import ButtWeld, ShellWeld


class Skip(Table):
    """A place that the user judges another way."""

    toe: int | None = Field(default=None, ge=1, strict=True)
    box: tuple[Number, ...] | None = None  # xmin, xmax, ymin, ymax and perhaps zmin, zmax, in mm
    reason: str = Field(min_length=1, max_length=500)

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if (self.toe is None) == (self.box is None):
            raise ValueError("toe or box must be given, and only one of them")
        return self


class Extract(Table):
    """In a list of load steps, 0 stands for no load."""

    skip: tuple[Skip, ...] = ()
    sequence: tuple[StrictInt, ...] | None = None  # load steps that do not superpose, in their order
    worst_pair: tuple[StrictInt, ...] | Literal["all"] | None = None  # or any two of them in turn
    mean_step: int | None = Field(default=None, ge=1, strict=True)  # a constant load
    weld: tuple[ShellWeld, ...] = ()
    butt: tuple[ButtWeld, ...] = ()


def _with_lists(table: Mapping[str, Any]) -> dict[str, Any]:
    """A single `[extract.weld]` needs no double brackets."""
    nested = nest(table)
    return nested | {key: [nested[key]] for key in ("weld", "butt") if isinstance(nested.get(key), dict)}


def read_extract(table: Mapping[str, Any], source: str) -> Extract:
    try:
        return Extract.model_validate(_with_lists(table))
    except ValidationError as error:
        faults = explain(error, flatten(table), {})
        raise InputError(f"{source}: {'; '.join(f'extract.{fault.message}' for fault in faults)}") from None


def described_welds(extract: Extract) -> Iterator[tuple[str, str, str]]:
    """The key, value and unit of all that it says of a shell model's welds."""
    for table, entries in (("weld", extract.weld), ("butt", extract.butt)):
        for number, entry in enumerate(entries, 1):
            for key, value in entry.model_dump(exclude_none=True).items():
                is_length = key not in ("toe", "through") and not isinstance(value, str) and value != math.inf
                yield (
                    f"{table}[{number}].{key}",
                    "full" if value == math.inf else str(value),
                    "mm" * is_length,
                )
