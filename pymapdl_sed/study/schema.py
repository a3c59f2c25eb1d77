"""A study: its tables, and how flat dotted keys become one."""

from collections.abc import Mapping, Set
from functools import cache
from typing import Any, Self

from pydantic import SerializeAsAny, ValidationError, field_validator, model_validator

from pymapdl_sed.errors import InputError
from pymapdl_sed.joints import JOINT_TYPES, Joint
from pymapdl_sed.modelling.problem import Problem
from pymapdl_sed.modelling.recent import remembered
from pymapdl_sed.modelling.section import Section
from pymapdl_sed.modelling.settings import Analysis, Load, Material, Table
from pymapdl_sed.study.crack import Crack
from pymapdl_sed.study.fatigue import Fatigue
from pymapdl_sed.study.keys import Key, flatten, keys_of, meanings, nest
from pymapdl_sed.study.messages import Fault, explain
from pymapdl_sed.study.report import Report
from pymapdl_sed.study.static import Static


class Study(Table):
    """The inputs of one case, with every default filled in."""

    joint: SerializeAsAny[Joint]
    material: Material = Material()
    load: Load = Load()
    analysis: Analysis = Analysis()
    fatigue: Fatigue = Fatigue()
    static: Static | None = None
    crack: Crack | None = None
    report: Report = Report()

    @field_validator("joint", mode="before")
    @classmethod
    def _of_its_type(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        kind = given.get("type", "butt")
        if not isinstance(kind, str) or kind not in JOINT_TYPES:
            raise ValueError(f"type = {kind!r} must be one of {', '.join(JOINT_TYPES)}")
        return JOINT_TYPES[kind].model_validate(given)

    @model_validator(mode="after")
    def _code_is_for_the_material(self) -> Self:
        if self.fatigue.code not in (None, "iiw") and self.material.name != "steel":
            raise ValueError(
                f'fatigue.code = "{self.fatigue.code}" is for steel; {self.material.name} needs "iiw"'
            )
        return self

    def resolved(self) -> dict[str, Any]:
        """Every value that is used, by its dotted key."""
        return flatten(self.model_dump(exclude={"report"}, exclude_none=True))

    def with_stresses(self) -> Self:
        """A force or moment as the stress in its plate. A scan's thickness may not be known yet."""
        if not self.joint.thickness or (load := self.load.on_plate(self.joint.thickness)) is self.load:
            return self
        return self.model_copy(update={"load": load})

    def with_thickness(self, thickness: float) -> Self:
        """For a plate that a table or a solved model gives, in mm. The joint is not checked again."""
        return self.model_copy(update={"joint": self.joint.model_copy(update={"thickness": thickness})})

    def section(self) -> Section:
        """The joint's. Cases that share their joint share its section."""
        return remembered(type(self.joint).section, self.joint)

    def problem(self) -> Problem:
        """The joint under the study's load."""
        return Problem(self.section(), self.material, self.analysis, (self.load.case,))


def study_keys(*joint_types: str) -> dict[str, Key]:
    """The keys that may differ between the cases of a study of any of those joint types."""
    keys = {name: key for name, key in keys_of(Study).items() if not name.startswith("report.")}
    for kind in joint_types:
        keys |= _keys_of_joint(kind) if kind in JOINT_TYPES else {}
    return keys


def of_other_joints(name: str, joint_types: Set[str]) -> str:
    """For a name that is no key of those joint types: the types that have it, in words, or ""."""
    owners = [kind for kind in JOINT_TYPES if meanings(name, _keys_of_joint(kind))]
    own = " or ".join(sorted(joint_types))
    return f"is not a known key with joint.type = {own}, only with {' or '.join(owners)}" if owners else ""


@cache
def _keys_of_joint(kind: str) -> dict[str, Key]:
    return keys_of(JOINT_TYPES[kind], "joint.")


def parse_study(values: Mapping[str, Any]) -> Study:
    """Raises InputError, naming each wrong key, its value and what would be right."""
    try:
        return _validate(values).with_stresses()
    except ValidationError as error:
        raise InputError("; ".join(fault.message for fault in _explain(error, values))) from None


def find_faults(values: Mapping[str, Any]) -> list[Fault]:
    try:
        _validate(values)
    except ValidationError as error:
        return _explain(error, values)
    return []


def _validate(values: Mapping[str, Any]) -> Study:
    return Study.model_validate({"joint": {}} | nest(values))


def _explain(error: ValidationError, values: Mapping[str, Any]) -> list[Fault]:
    kind = str(values.get("joint.type", "butt"))
    keys = study_keys(kind) | keys_of(Report, "report.")
    return [
        Fault(fault.key, f"{fault.key} {reason}")
        if (key := fault.key or "").startswith("joint.")
        and key not in keys
        and (reason := of_other_joints(key, {kind}))
        else fault
        for fault in explain(error, values, keys)
    ]
