"""The study's `[extract]` table."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.settings import Number, Table
from pymapdl_sed.study.keys import flatten
from pymapdl_sed.study.messages import explain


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


class _Extract(Table):
    skip: tuple[Skip, ...] = ()


def read_skips(table: Mapping[str, Any], source: str) -> tuple[Skip, ...]:
    try:
        return _Extract.model_validate(table).skip
    except ValidationError as error:
        faults = explain(error, flatten(table), {})
        raise InputError(f"{source}: {'; '.join(f'extract.{fault.message}' for fault in faults)}") from None
