"""A study file, its sweep and a cases table, expanded into cases."""

import math
import os
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.files.toml import read_toml
from pymapdl_sed.joints import JOINT_TYPES
from pymapdl_sed.remarks import announce, note
from pymapdl_sed.study.bare_names import ESTABLISHED
from pymapdl_sed.study.keys import Key, flatten, leaf, one_meaning
from pymapdl_sed.study.plan import Case, Plan
from pymapdl_sed.study.schema import find_faults, study_keys

if TYPE_CHECKING:
    from pymapdl_sed.files.tables import InputTable, TableSource

StudySource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

MAX_CASES = 250_000
_SOFTEST = 1000  # MPa; a lower modulus was most likely given in GPa


def load_plan(
    study: StudySource,
    cases: "TableSource | None" = None,
    *,
    scattered: bool = False,
    read_elsewhere: Collection[str] = (),
) -> Plan:
    """Raises InputError for any fault that is not confined to particular cases.

    `scattered` says that the caller will sample `[scatter]`. `read_elsewhere` holds the headers of the
    table's columns that the caller uses itself, as it does those of fatigue tests. The load is then the
    caller's to find, and no other name stands for it.
    """
    source, folder, base = _read_study(study)
    tables = _take_arrays(base)
    if "joint.type" in base:
        base["joint.type"] = respelt(base["joint.type"], JOINT_TYPES)
    lists, mapdl, scatter = (_take_table(base, name, source) for name in ("sweep", "mapdl", "scatter"))
    extract = _take_table(base, "extract", source)
    if scatter and not scattered:
        announce(
            note("idle_scatter", f"{source}: [scatter] is not used here; the scatter command samples it")
        )
    table = None if cases is None else _read_table(cases)
    kinds = _joint_types(base, lists, table)
    keys = study_keys(*kinds)
    sweep = _sweep(lists, keys, source)
    check_count((len(table.lines) if table else 1) * math.prod(map(len, sweep.values())), source)
    rows = _rows(table, kinds, base, sweep.keys(), read_elsewhere) if table else [Case("", base)]

    if both := sweep.keys() & rows[0].varied.keys():
        raise InputError(f"{source}: {min(both)} is varied by both [sweep] and the cases table; keep one")
    varied = sweep.keys() | rows[0].varied.keys()
    faults = [fault for fault in find_faults(base) if not _may_pass(fault.key, varied, keys)]
    if faults:
        raise InputError(f"{source}: {'; '.join(fault.message for fault in faults)}")
    expanded = list(_expand(rows, sweep))
    _check_modulus(expanded, source)
    single = not sweep and table is None
    if "scan" in kinds:
        from pymapdl_sed.study.scans import with_scans  # it brings the table modules

        expanded = with_scans(expanded, folder, named=not single)
        check_count(len(expanded), source)
    return Plan(source, folder, expanded, single and len(expanded) == 1, mapdl, scatter, tables, extract)


def check_count(count: int, source: str) -> None:
    if count > MAX_CASES:
        raise InputError(f"{source}: makes {count:,} cases; the limit is {MAX_CASES:,}, so split the study")


def _may_pass(key: str | None, varied: Set[str], keys: Mapping[str, Key]) -> bool:
    """Whether some case may be free of a fault in the study's own value; if not, it is the whole study's."""
    if key is None:
        return bool(varied)
    of_a_joint = key.startswith("joint.") and key.partition("[")[0] in keys
    return key in varied or (of_a_joint and "joint.type" in varied)


def _check_modulus(cases: list[Case], source: str) -> None:
    key = "material.youngs_modulus"
    for case in cases:
        value = case.varied.get(key) or case.base.get(key)
        if isinstance(value, int | float) and 0 < value < _SOFTEST:
            announce(
                note(
                    "modulus_unit", f"{source}: {key} = {value:g} is taken in MPa, not GPa; steel has 206000"
                )
            )
            return


def _take_table(values: dict[str, Any], name: str, source: str) -> dict[str, Any]:
    """Remove a table that is no input of a case, and return it."""
    if name in values:
        raise InputError(f"{source}: {name} = {values[name]!r:.60} must be a table, written [{name}]")
    return {
        key.removeprefix(f"{name}."): values.pop(key) for key in list(values) if key.startswith(f"{name}.")
    }


def _take_arrays(values: dict[str, Any]) -> dict[str, Any]:
    """Put a name in place of each spectrum or history that is given from Python, and return those."""
    tables: dict[str, Any] = {}

    def named(key: str, value: Any) -> Any:
        if leaf(key) not in ("spectrum", "history"):
            return value
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, str) or not hasattr(value, "__len__"):
            return value
        name = f"<{type(value).__name__} {len(tables) + 1}>"
        tables[name] = value
        return name

    for key in ("fatigue.spectrum", "fatigue.history"):
        if key in values:
            values[key] = named(key, values[key])
    if isinstance(events := values.get("fatigue.events"), list | tuple):
        values["fatigue.events"] = [
            {key: named(key, value) for key, value in event.items()} if isinstance(event, Mapping) else event
            for event in events
        ]
    return tables


def _read_study(study: StudySource) -> tuple[str, Path, dict[str, Any]]:
    if isinstance(study, Mapping):
        return "the study", Path(), flatten(study)
    path = Path(study)
    return str(path), path.parent, flatten(read_toml(path))


def _joint_types(base: Mapping[str, Any], lists: Mapping[str, Any], table: "InputTable | None") -> set[str]:
    """Those that some case has. The study's own counts only where nothing overrides it."""
    names, own = ("joint.type", "type"), base.get("joint.type", "butt")
    given = [kind for name in names if isinstance(lists.get(name), list | tuple) for kind in lists[name]]
    given += [
        cell for column in (table.columns if table else []) if column.name in names for cell in column.cells
    ]
    return {respelt(str(kind or own), JOINT_TYPES) for kind in given} & JOINT_TYPES.keys() or {str(own)}


def _sweep(lists: Mapping[str, Any], keys: Mapping[str, Key], source: str) -> dict[str, Sequence[Any]]:
    sweep: dict[str, Sequence[Any]] = {}
    for name, given in lists.items():
        key = one_meaning(name, keys, f"{source}: [sweep]")
        values = given.tolist() if hasattr(given, "tolist") else given
        if not isinstance(values, list | tuple | range) or not values:
            raise InputError(f"{source}: [sweep] {name} = {given!r} must be a list of at least one value")
        if key in sweep:
            raise InputError(f"{source}: [sweep] gives {key} twice")
        sweep[key] = [respelt(kind, JOINT_TYPES) for kind in values] if key == "joint.type" else values
    return sweep


def _read_table(cases: "TableSource") -> "InputTable":
    # The table modules are loaded late, since they bring pandas and every worker loads this module.
    from pymapdl_sed.files.tables import read_table

    # Later keys would make a header of a title block, with its project and author.
    return read_table(cases, names=["case", *ESTABLISHED])


def _rows(
    table: "InputTable",
    kinds: Set[str],
    base: Mapping[str, Any],
    swept: Set[str],
    read_elsewhere: Collection[str],
) -> list[Case]:
    from pymapdl_sed.study.columns import sort_columns

    columns = sort_columns(table, kinds, base, swept, read_elsewhere)
    return [
        Case(
            name,
            base,
            {key: cells[row] for key, cells in columns.varied.items()},
            {header: cells[row] for header, cells in columns.labels.items()},
        )
        for row, name in enumerate(columns.names)
    ]


def _expand(rows: list[Case], sweep: Mapping[str, Sequence[Any]]) -> Iterator[Case]:
    for row in rows:
        for number, values in enumerate(product(*sweep.values()), 1):
            name = f"{row.name}-{number}" if row.name and sweep else row.name or str(number)
            yield Case(name, row.base, {**row.varied, **dict(zip(sweep, values, strict=True))}, row.labels)
