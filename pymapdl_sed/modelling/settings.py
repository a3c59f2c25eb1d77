"""The study tables that describe a model: material, load and analysis."""

import math
import re
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError


def _no_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _not_tiny(length: float) -> float:
    if 0 < length < 1e-3:
        raise ValueError("must be 0, or at least 0.001 mm")
    return length


Number = Annotated[float, BeforeValidator(_no_truth_value)]
Length = Annotated[float, Field(ge=1e-3, le=1e5), BeforeValidator(_no_truth_value)]
LengthOrZero = Annotated[
    float, Field(ge=0, le=1e5), BeforeValidator(_no_truth_value), AfterValidator(_not_tiny)
]
Stress = Annotated[float, Field(ge=-1e6, le=1e6), BeforeValidator(_no_truth_value)]

_PRESETS = {
    "steel": {"youngs_modulus": 206000.0, "poisson_ratio": 0.3, "control_radius": 0.28},
    "aluminium": {"youngs_modulus": 70000.0, "poisson_ratio": 0.33, "control_radius": 0.12},
}


class Table(BaseModel):
    """A table of the study file."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    # A wrapping validator runs first, so those of each table see its choices in our spelling.
    @model_validator(mode="wrap")
    @classmethod
    def _respell_choices(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        if isinstance(given, dict):
            choices = _choices_by_key(cls)
            given = given | {key: _respelt_each(given[key], choices[key]) for key in choices if key in given}
        return validate(given)


@cache
def _choices_by_key(table: type[BaseModel]) -> dict[str, list[str]]:
    found = {key: _choices(field.annotation) for key, field in table.model_fields.items()}
    return {key: choices for key, choices in found.items() if choices}


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _respelt_each(given: Any, choices: list[str]) -> Any:
    """One choice, a list of them, or such a list in one cell."""
    if isinstance(given, list | tuple):
        return [respelt(entry, choices) for entry in given]
    if isinstance(given, str):
        return re.sub("[^,;]+", lambda entry: respelt(entry[0], choices), given)
    return given


def unit(default: Any, symbol: str, **limits: Any) -> Any:
    """A key with a default and a unit, to which a table's column is converted."""
    return Field(default, json_schema_extra={"unit": symbol}, **limits)


class Material(Table):
    """Linear elastic constants and the control radius R0; `name` presets all three."""

    name: Literal["steel", "aluminium"] = "steel"
    youngs_modulus: Number = unit(206000.0, "MPa", ge=1e-3, le=1e12)
    poisson_ratio: Number = Field(default=0.3, ge=0, le=0.49)
    control_radius: Length = unit(0.28, "mm")
    yield_strength: Number | None = unit(None, "MPa", ge=10, le=1e4)  # it only bounds a fatigue life

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, given: Any) -> Any:
        return _PRESETS.get(str(given.get("name")), {}) | given if isinstance(given, dict) else given


class Load(Table):
    """Nominal stress ranges in MPa; positive bending is tension on top."""

    membrane: Stress = unit(100.0, "MPa")
    bending: Stress = unit(0.0, "MPa")
    shear: Stress = unit(0.0, "MPa")  # along the weld
    longitudinal: Stress = unit(0.0, "MPa")  # the normal stress along the weld
    force: Number | None = unit(None, "N/mm", ge=-1e9, le=1e9)  # in place of the membrane stress
    moment: Number | None = unit(None, "N*mm/mm", ge=-1e12, le=1e12)  # in place of the bending stress

    def on_plate(self, thickness: float) -> Self:
        """With the stresses that its force and moment give in a plate of that thickness, in mm."""
        stresses = {}
        for key, name, section in (("force", "membrane", thickness), ("moment", "bending", thickness**2 / 6)):
            if (load := getattr(self, key)) is None:
                continue
            stresses[name], given = load / section, getattr(self, name)
            if name in self.model_fields_set and not math.isclose(given, stresses[name], rel_tol=1e-6):
                raise InputError(
                    f"load.{key} = {load:g} makes a stress of {stresses[name]:.4g} MPa, but load.{name} = "
                    f"{given:g}; keep one"
                )
        if stresses and "membrane" not in self.model_fields_set:
            stresses.setdefault("membrane", 0.0)
        return self.model_copy(update=stresses) if stresses else self

    @property
    def stresses(self) -> tuple[float, float, float, float]:
        return self.membrane, self.bending, self.shear, self.longitudinal

    @property
    def case(self) -> dict[str, float]:
        """The factor on each of a joint's load patterns."""
        return {"membrane": self.membrane, "bending": self.bending}

    @property
    def along_weld(self) -> str:
        """The loads that a plane model leaves out, in words for a message; "" if there are none."""
        stresses = {"shear": self.shear, "longitudinal": self.longitudinal}
        return " and ".join(f"load.{key} = {stress:g}" for key, stress in stresses.items() if stress)


class Analysis(Table):
    """How the model is idealised and how finely it is solved."""

    plane: Literal["strain", "stress"] = "strain"
    control_volume: Literal["full", "subdivided", "half"] = "full"
    placement: Literal["peak", "bisector"] = "peak"
    half_offset: LengthOrZero = unit(0.0, "mm")
    half_offset_factor: Number = Field(default=1.0, ge=0, le=10)
    tolerance: Number | None = Field(default=None, ge=1e-6, le=0.1)
    element_order: int = Field(default=4, ge=2, le=8)
    mesh_refinement: Number = Field(default=1.0, ge=1, le=8)
    meshed_volume: bool | None = None  # true keeps the open solver off its quick path

    @model_validator(mode="after")
    def _offset_needs_half(self) -> Self:
        if self.half_offset and self.control_volume != "half":
            raise ValueError(f'half_offset = {self.half_offset:g} needs control_volume = "half"')
        return self
