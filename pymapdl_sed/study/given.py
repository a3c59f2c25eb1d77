"""A case's keys as they are written, for what is said of all cases before any is validated."""

from typing import Any

from pydantic import TypeAdapter, ValidationError

from pymapdl_sed.study.plan import Case

_FLAG = TypeAdapter(bool)


def case_value(case: Case, key: str) -> Any:
    """None if neither the case nor the study gives it."""
    varied = case.varied.get(key)
    return case.base.get(key) if varied is None else varied


def case_flag(case: Case, key: str) -> bool | None:
    """A table's cell may say "yes" or "no". None if it is not given, or says neither."""
    try:
        return _FLAG.validate_python(case_value(case, key))
    except ValidationError:
        return None


def has_cycles_file(case: Case) -> bool:
    return bool(case_value(case, "fatigue.spectrum") or case_value(case, "fatigue.history"))
