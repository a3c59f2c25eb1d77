"""What the columns of a cases table mean: the case's name, a study key, or a label."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.files.spelling import Spelling
from pymapdl_sed.files.tables import Column, InputTable
from pymapdl_sed.files.thousands import as_counts, as_thousands
from pymapdl_sed.files.units import factor
from pymapdl_sed.files.unused import listed, warn_unused
from pymapdl_sed.joints import JOINT_TYPES
from pymapdl_sed.remarks import announce, caveat, note
from pymapdl_sed.study.bare_names import ESTABLISHED
from pymapdl_sed.study.keys import Key, meanings, suggestion
from pymapdl_sed.study.labels import Labels
from pymapdl_sed.study.schema import of_other_joints, study_keys
from pymapdl_sed.study.synonyms import SYNONYMS

# Keys whose bare names are also what people call their own labels.
_EVERYDAY = ("name", "model")
# As spreadsheets in other languages save them.
_TRUTH = dict.fromkeys(("wahr", "vrai", "vero", "verdadero", "waar", "sant", "ja", "oui"), True)
_TRUTH |= dict.fromkeys(("falsch", "faux", "falso", "onwaar", "falskt", "nein", "nej", "nee", "non"), False)


@dataclass(frozen=True)
class Columns:
    names: list[str]
    varied: dict[str, list[Any]]  # by dotted key
    labels: dict[str, list[Any]]  # by header


def sort_columns(
    table: InputTable,
    joint_types: Set[str],
    base: Mapping[str, Any],
    swept: Set[str],
    read_elsewhere: Collection[str] = (),
) -> Columns:
    """`base` holds the study's values, and `read_elsewhere` is as for `load_plan`."""
    keys = study_keys(*joint_types)
    varied: dict[str, list[Any]] = {}
    labels: list[Column] = []
    for column in _settle_marks(table):
        if column.name == "case":
            continue
        if (key := _named_key(table, column, keys, joint_types)) is None:
            labels.append(column)
        elif key in varied:
            raise InputError(f"{table.source}: two columns give {key}")
        else:
            varied[key] = _overrides(table, column, key, keys)

    # A label that is taken as an input stays a label too, since a program may look for it in the results.
    judge = Labels(keys, joint_types, base, varied.keys() | swept)
    unread = [column for column in labels if column.header not in read_elsewhere]
    adopted, readings = judge.adopted(unread), []
    if read_elsewhere:
        adopted = {header: meant for header, meant in adopted.items() if not meant.key.startswith("load.")}
    for column in unread:
        if meant := adopted.get(column.header):
            values = _overrides(table, column, meant.key, keys)
            varied[meant.key] = [meant.scale * v if isinstance(v, float) else v for v in values]
            readings.append(f"{column.header!r} as {meant.key}" + ", doubled" * (meant.scale == 2))
    if readings:
        announce(note("columns_read", f"{table.source}: reads {listed(readings)}"))
    hints = {column.header: judge.hint(column) for column in unread if column.header not in adopted}
    warn_unused(
        table,
        [column for column in table.columns if column.header not in hints],
        hints=hints,
        weigh=judge.weight,
    )
    if not varied and not read_elsewhere:
        announce(
            caveat(
                "no_input_column",
                f"{table.source}: no column is named like a key, so every row is the same case",
            )
        )
    return Columns(_case_names(table), varied, {column.header: label_values(column) for column in labels})


def _case_names(table: InputTable) -> list[str]:
    columns = [column for column in table.columns if column.name == "case"]
    if len(columns) > 1:
        raise InputError(f"{table.source}: two columns are called case; keep one")
    cells = columns[0].cells if columns else [""] * len(table.lines)
    names = [cell or str(number) for number, cell in enumerate(cells, 1)]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(
            f"{table.source}: the case name {repeated[0]!r} is used twice; give each row its own"
        )
    return names


def _named_key(
    table: InputTable, column: Column, keys: Mapping[str, Key], joint_types: Set[str]
) -> str | None:
    """The key that a column names outright: in full, or by an established bare name."""
    name = column.name
    if name in keys:
        return name
    if "." in name.rstrip(".") and not any(name in meant.names for meant in SYNONYMS):
        reason = of_other_joints(name, joint_types) or f"is not a known key{suggestion(name, keys)}"
        raise InputError(f"{table.source}: column {column.header} {reason}")
    found = meanings(name, ESTABLISHED & keys.keys())
    if len(found) == 1:
        return None if _only_shares_a_name(column, keys[found[0]]) else found[0]
    if found and any(len(meanings(name, study_keys(kind))) == 1 for kind in joint_types):
        raise InputError(
            f"{table.source}: column {column.header} is another key in each joint type; give each its "
            f"own column: {', '.join(sorted(found))}"
        )
    return None


def _settle_marks(table: InputTable) -> list[Column]:
    """No modulus is 206.000 MPa with three decimals, so that mark parts thousands, and the other decimals."""
    columns = table.columns
    modulus = next((column for column in columns if column.name.endswith("youngs_modulus")), None)
    if modulus is None or factor(modulus.unit or "MPa", "MPa") != 1:
        return columns
    if [column for column in columns if column.doubted_row is not None] == [modulus]:
        return [as_thousands(table, column) if column is modulus else column for column in columns]
    if modulus.decimal:
        return columns
    spellings = [Spelling(column.cells) for column in columns]
    for decimal, thousands in (".,", ",."):
        # If other columns are written like it, the whole table may just have three decimals.
        alike = [
            c for c, s in zip(columns, spellings, strict=True) if s.first_ambiguous(thousands) is not None
        ]
        if alike == [modulus]:
            return [
                column if column.decimal or spelling.marks else replace(column, decimal=decimal)
                for column, spelling in zip(columns, spellings, strict=True)
            ]
    return columns


def _only_shares_a_name(column: Column, key: Key) -> bool:
    cells = {cell.lower() for cell in column.cells if cell}
    return column.name in _EVERYDAY and not any(
        get_close_matches(cell, key.choices, 1, 0.7) for cell in cells
    )


def _overrides(table: InputTable, column: Column, name: str, keys: Mapping[str, Key]) -> list[Any]:
    key = keys[name]
    if key.numeric:
        return table.values(
            as_counts(table, column, whole=True)
            if name.endswith(("cycles", "repeats", "per_year"))
            else column,
            key.unit,
        )
    if key.boolean:
        return [_TRUTH.get(cell.lower(), cell or None) for cell in column.cells]
    choices = JOINT_TYPES if name == "joint.type" else key.choices
    spelt = {cell: respelt(cell.lower(), choices) if choices else cell for cell in set(column.cells)}
    return [spelt[cell] or None for cell in column.cells]


def label_values(column: Column) -> list[Any]:
    """Numbers if the whole column is plainly numeric; a code such as 007 stays text."""
    if all(re.fullmatch(r"(-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]\d\d)?)?", cell) for cell in column.cells):
        return [
            (int(cell) if cell.lstrip("-").isdigit() else float(cell)) if cell else None
            for cell in column.cells
        ]
    return [cell or None for cell in column.cells]
