"""The studies of one case after another. Reading a case whole would take longer than summing its loads."""

from typing import Any, NamedTuple

from pymapdl_sed.study.keys import flatten
from pymapdl_sed.study.plan import Case
from pymapdl_sed.study.schema import Study, parse_study


class _Read(NamedTuple):
    case: Case
    study: Study
    inputs: dict[str, Any]


class Reader:
    """Reads only the tables in which a case differs from the one before."""

    def __init__(self) -> None:
        self._last: _Read | None = None

    def read(self, case: Case) -> tuple[Study, dict[str, Any]]:
        """The same as `case.study()` and its `resolved()`. Raises InputError if the values are wrong."""
        changed = _changed_tables(self._last.case, case) if self._last else None
        if self._last and changed is not None and not (case.scan and "joint" in changed):
            self._last = _amended(self._last, case, changed)
        else:
            study = case.study()
            self._last = _Read(case, study, study.resolved())
        return self._last.study, self._last.inputs


def _changed_tables(before: Case, case: Case) -> set[str] | None:
    """None if more than values differ."""
    if before.scan is not case.scan or before.varied.keys() != case.varied.keys():
        return None
    if before.base is not case.base and not _same(before.base, case.base):
        return None
    return {
        key.partition(".")[0] for key, value in case.varied.items() if not _same(value, before.varied[key])
    }


def _same(one: Any, other: Any) -> bool:
    """True is no number, though it equals 1; and an array equals nothing."""
    try:
        return one is other or (type(one) is type(other) and bool(one == other))
    except ValueError:
        return False


def _amended(last: _Read, case: Case, changed: set[str]) -> _Read:
    if "joint" in changed and (last.study.load.force is not None or last.study.load.moment is not None):
        changed = changed | {"load"}  # its stresses follow the thickness
    prefixes = tuple([f"{table}." for table in changed])
    kept = {table: getattr(last.study, table) for table in last.study.model_fields_set - changed}
    study = parse_study(kept | {key: value for key, value in case.values.items() if key.startswith(prefixes)})
    new = flatten(study.model_dump(include=changed, exclude_none=True))
    inputs = {key: value for key, value in last.inputs.items() if key in new or not key.startswith(prefixes)}
    return _Read(case, study, inputs | new)
