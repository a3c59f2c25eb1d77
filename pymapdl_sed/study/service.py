"""The study's keys for where its cycles come from: a file, a distribution, or several events."""

from typing import Literal, Self

from pydantic import Field, model_validator

from pymapdl_sed.modelling.settings import Number, Table, unit

COLUMN_KEYS = ("membrane_column", "bending_column", "shear_column", "longitudinal_column")


class Weibull(Table):
    """Ranges that exceed Δσ with the probability exp(−(Δσ/scale)^shape)."""

    shape: Number = Field(ge=0.4, le=5)
    total_cycles: Number = Field(ge=1e3, le=1e15)
    # With neither of these, the range that is exceeded once is [load].
    largest_range: Number | None = unit(None, "MPa", gt=0, le=1e5)  # exceeded once in the total cycles
    scale: Number | None = unit(None, "MPa", gt=0, le=1e5)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.largest_range and self.scale:
            raise ValueError(f"scale = {self.scale:g} cannot be given with largest_range; keep one")
        return self


class CycleSource(Table):
    """At most one of a spectrum, a history and a distribution."""

    spectrum: str | None = Field(default=None, min_length=1)
    history: str | None = Field(default=None, min_length=1)
    weibull: Weibull | None = None
    membrane_column: str | None = None
    bending_column: str | None = None
    shear_column: str | None = None
    longitudinal_column: str | None = None
    residue: Literal["half", "repeat"] | None = None  # by default it is closed if the history is repeated
    repeats_per_year: Number | None = Field(default=None, gt=0, le=1e15)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.spectrum and self.history:
            raise ValueError(f"spectrum = {self.spectrum!r} cannot be given with a history; keep one")
        if self.weibull and self.file:
            raise ValueError(f"weibull cannot be given with the file {self.file!r}; keep one")
        if not self.history and any(getattr(self, key) for key in COLUMN_KEYS):
            raise ValueError("history is missing, though a column of it is named")
        return self

    @property
    def file(self) -> str | None:
        return self.spectrum or self.history


class Event(CycleSource):
    name: str = Field(min_length=1, max_length=200)
    repeats: Number | None = Field(default=None, gt=0, le=1e15)  # in the design life

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.file or self.weibull):
            raise ValueError("spectrum is missing; an event needs a spectrum, a history or weibull")
        if self.repeats and self.repeats_per_year:
            raise ValueError(f"repeats = {self.repeats:g} cannot be given with repeats_per_year; keep one")
        return self
