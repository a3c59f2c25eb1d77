"""A point that may part thousands, as in 20.000, judged by what its column holds."""

import re
from dataclasses import replace

from pymapdl_sed.files.spelling import Spelling
from pymapdl_sed.files.tables import Column, InputTable
from pymapdl_sed.files.units import factor
from pymapdl_sed.remarks import announce, note

_NUMBERING = ("block", "level", "id", "no", "specimen", "series", "case")
_THREE_DECIMALS = re.compile(r"([-+]?\d+\.\d{3})?")


def as_counts(table: InputTable, column: Column, *, whole: bool) -> Column:
    """A column of cycles, in which 250.000 is rarely 250.

    Args:
        whole: The cycles were counted in a test. Those of a spectrum may be fractions.
    """
    if factor(column.unit or "1", None) != 1:  # 1.250 million
        return column
    if whole and column.decimal is None:
        return _with_either_separator(column)
    if column.doubted_row is None:
        return column
    if _has_three_decimals_throughout(table):
        return column
    if whole or (_looks_whole(column) and not table.shows_decimal_point):
        return as_thousands(table, column)
    table.warn_of_thousands(column)
    return column


def as_thousands(table: InputTable, column: Column) -> Column:
    """A column with a doubted cell, read with its points as thousands separators. A warning says so."""
    assert column.doubted_row is not None
    cell = column.cells[column.doubted_row]
    announce(
        note(
            "thousands",
            f"{table.source}, line {table.lines[column.doubted_row]}: {column.header} = {cell} is "
            f"read as {cell.replace('.', '')}, with a thousands separator; if the point is a "
            "decimal point, put a line 'decimal=.' at the top of a text file",
        )
    )
    return replace(column, decimal=",", plain=False, doubted_row=None)


def _looks_whole(column: Column) -> bool:
    """Few write 20.000 for 20, and nobody who writes 800 beside it writes 22.500 for 22.5."""
    zeros = "0" if any(cell.isdigit() for cell in column.cells) else ".000"
    return any("." in cell and cell.endswith(zeros) for cell in column.cells)


def _with_either_separator(column: Column) -> Column:
    """Where nothing else tells the decimal mark, the one mark in whole numbers parts thousands."""
    text = "".join(column.cells)
    if Spelling(column.cells).marks or ("." in text and "," in text):
        return column
    return replace(column, decimal="," if "." in text else ".")


def _has_three_decimals_throughout(table: InputTable) -> bool:
    """As a program writes a table, with one format for all its numbers."""
    fixed = [c for c in table.columns if any(c.cells) and all(map(_THREE_DECIMALS.fullmatch, c.cells))]
    return len(fixed) > 1 and all(column in fixed for column in table.columns if _is_measured(column))


def _is_measured(column: Column) -> bool:
    """Not a column of names, nor one that numbers the rows or marks them with 0 and 1."""
    return column.plain and any(len(cell) > 1 for cell in column.cells) and column.name not in _NUMBERING
