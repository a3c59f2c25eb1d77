"""Campbell Scientific's TOA5: a line on the logger, then the names, the units and the processing."""

import re
from dataclasses import replace
from itertools import pairwise

from pymapdl_sed.files.grid import Grid
from pymapdl_sed.files.headers import KNOWN
from pymapdl_sed.files.input_table import Column, InputTable
from pymapdl_sed.files.layout import Layout

_SEARCHED_ROWS = 10  # someone may have put a title above it
_DATA = re.compile(r"[-+.]?\d|-?(nan|inf)$", re.IGNORECASE)
_MARKED = {("TIMESTAMP", "TS"), ("RECORD", "RN")}
_PROCESSING = {"", "Smp", "Avg", "Max", "Min", "Std", "Tot"}


def find_toa5(grid: Grid) -> tuple[Grid, Layout] | None:
    """The grid from its names on, and its layout; or None if this is no TOA5 file."""
    names = _row_of_names(grid)
    if names is None:
        return None
    # The logger's line goes, since a program called psi.CR1 would speak of a unit.
    grid = replace(
        grid,
        columns=[column[names:] for column in grid.columns],
        lines=grid.lines[names:],
        widths=grid.widths and grid.widths[names:],
        # A logger writes decimal points. Another separator means that a spreadsheet saved the file.
        decimal=grid.decimal or ("." if grid.separator == "," else None),
    )
    # The rows of units and of processing are not in the grid if all their cells are empty.
    start, count = 1, len(grid.lines)
    while start < min(3, count) and not _DATA.match(next(filter(None, grid.row(start)))):
        start += 1
    has_units = start > 1 and not set(grid.row(1)) <= _PROCESSING
    return grid, Layout(0, 1 if has_units else None, slice(start, count), KNOWN)


def _row_of_names(grid: Grid) -> int | None:
    """It follows the word TOA5. If someone removed that line, the marks under the names still tell."""
    rows = [grid.row(row) for row in range(min(len(grid.lines), _SEARCHED_ROWS))]
    for index, (row, below) in enumerate(pairwise(rows)):
        if next(filter(None, row)) == "TOA5":
            return index + 1
        if _MARKED & set(zip(row, below, strict=True)):
            return index
    return None


def without_marks(table: InputTable) -> InputTable:
    """TS and RN stand among the units, but only mark the timestamp and the record number."""
    return replace(table, columns=list(map(_unmarked, table.columns)))


def _unmarked(column: Column) -> Column:
    if column.unit == "TS":
        return replace(column, name="timestamp", unit=None)
    if column.unit == "RN":
        return replace(column, name="row", unit=None)
    return column
