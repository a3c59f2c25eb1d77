"""A case, and the plan that holds all cases of a study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pymapdl_sed.errors import InputError
from pymapdl_sed.joints.scan import Scan
from pymapdl_sed.scans.cuts import Cut
from pymapdl_sed.study.schema import Study, parse_study


@dataclass(frozen=True)
class Case:
    name: str
    base: Mapping[str, Any]  # the study file's values, by dotted key
    varied: Mapping[str, Any] = field(default_factory=dict)  # None overrides nothing
    labels: Mapping[str, Any] = field(default_factory=dict)
    scan: Cut | str | None = None  # the points of a scanned joint, or why they cannot be read

    @property
    def values(self) -> dict[str, Any]:
        return {**self.base, **{key: v for key, v in self.varied.items() if v is not None}}

    def study(self) -> Study:
        """Raises InputError if the values are wrong."""
        study = parse_study(self.values)
        if isinstance(self.scan, str):
            raise InputError(self.scan)
        if self.scan and isinstance(study.joint, Scan):
            return study.model_copy(update={"joint": study.joint.holding(self.scan)}).with_stresses()
        return study


@dataclass(frozen=True)
class Plan:
    """The cases of a study."""

    source: str
    folder: Path  # file names within the study are relative to this
    cases: list[Case]
    single: bool  # nothing is varied, so a wrong case is wrong input
    mapdl: Mapping[str, Any] = field(default_factory=dict)  # how to reach ANSYS, which is no input of a case
    scatter: Mapping[str, Any] = field(default_factory=dict)  # the [scatter] table, not yet checked
    tables: Mapping[str, Any] = field(default_factory=dict)  # loads from Python, by their stand-in names
    extract: Mapping[str, Any] = field(default_factory=dict)  # the [extract] table, not yet checked
