"""Finding the columns of a spectrum, a history or a table of tests."""

import re
from collections.abc import Container, Iterable

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.tables import Column, InputTable


def find_column(table: InputTable, names: Container[str], remedy: str = "keep one") -> Column | None:
    """The one column that has any of these names."""
    found = [column for column in table.columns if column.name in names]
    if len(found) > 1:
        raise InputError(f"{table.source}: the columns {headers(found)} give the same quantity; {remedy}")
    return found[0] if found else None


def named_column(table: InputTable, name: str, option: str) -> Column:
    """The column that the user names in `option`, with or without its unit."""
    found = [column for column in table.columns if column.header == name]
    found = found or [c for c in table.columns if _plain(name) in (_plain(c.header), _plain(c.name))]
    found = found or [c for c in table.columns if _plain(name) == _plain(re.split(r"[\[(]", c.header)[0])]
    if len(found) != 1:
        raise InputError(f"{table.source}: {option} = {name!r} must name one of {headers(table.columns)}")
    return found[0]


def matching_column(table: InputTable, pattern: str, name: str | None, option: str) -> Column | None:
    """The column that the user names in `option`, or else the one whose name fits the pattern."""
    if name:
        return named_column(table, name, option)
    matching = {column.name for column in table.columns if re.fullmatch(pattern, column.name)}
    return find_column(table, matching, f"choose one with {option}")


def headers(columns: Iterable[Column]) -> str:
    return ", ".join(repr(column.header) for column in columns)


def cell_error(table: InputTable, column: Column, row: int, rule: str) -> InputError:
    return InputError(f"{table.place(row)}: {column.header} = {column.cells[row]!r} {rule}")


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().lower())
