"""A case's keys as they are written, for what is said of all cases before any is validated."""

from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from pymapdl_sed.study.plan import Case

_OF_CYCLES = ("fatigue.spectrum", "fatigue.history", "fatigue.events", "fatigue.weibull.shape")
_FLAG = TypeAdapter(bool)


def case_value(case: Case, key: str) -> Any:
    """None if neither the case nor the study gives it."""
    varied = case.varied.get(key)
    return case.base.get(key) if varied is None else varied


def case_flag(case: Case, key: str) -> bool | None:
    """A table's cell may say "yes" or "no". None if it is not given, or says neither."""
    value = case_value(case, key)
    try:
        return None if value is None else _FLAG.validate_python(value)
    except ValidationError:
        return None


def has_cycles_file(case: Case) -> bool:
    """Or events, or a distribution."""
    return any(case_value(case, key) for key in _OF_CYCLES)


def gives_membrane(case: Case) -> bool:
    """Whether the default membrane stress has no part in it."""
    return any(case_value(case, f"load.{key}") is not None for key in ("membrane", "force", "moment"))


def lacks_unfused_length(case: Case) -> bool:
    """Whether its welds carry the load, and it does not say how far they penetrate."""
    return case_value(case, "joint.unfused_length") is None and case_flag(case, "joint.load_carrying") is True


def given_loads(values: Mapping[str, Any]) -> list[str]:
    """The keys of `[load]` among them that are not 0."""
    return [key for key, value in values.items() if key.startswith("load.") and value]
