"""One reader for every table that users give us."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import Grid
from pymapdl_sed.files.headers import KNOWN, Names, stated_unit
from pymapdl_sed.files.input_table import Column, InputTable
from pymapdl_sed.files.layout import Layout, check_widths, find_layout, has_totals, mentioned_units
from pymapdl_sed.files.recordings.table import channel_table
from pymapdl_sed.files.sources import Recording, read_source
from pymapdl_sed.files.spelling import Spelling, parse_number
from pymapdl_sed.files.toa5 import find_toa5, without_marks
from pymapdl_sed.files.units import factor, is_mechanical
from pymapdl_sed.remarks import announce, caveat

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

__all__ = ["Column", "InputTable", "LoadSource", "TableSource", "read_table"]

TableSource: TypeAlias = Union[str, os.PathLike[str], "pd.DataFrame"]
LoadSource: TypeAlias = Union[TableSource, "pd.Series", "NDArray[Any]", Sequence[float]]

# A case called 1.2 says nothing of the decimal mark, and keeps its spelling.
_IDENTIFIER = re.compile(r"case|id|no\.?|nr\.?|name|specimen|series|version|section|table|date|.*_(id|no)")


def read_table(
    source: LoadSource,
    names: Collection[str] = (),
    header_optional: bool = False,
    *,
    reshape: Callable[[Grid], Grid | None] | None = None,
) -> InputTable:
    """A text file, a workbook or a logger's file; or a DataFrame, a Series, an array or a list.

    Args:
        names: The column names that the caller knows. They pick the sheet, the header row and, among
            channels of several rates, the rate. A header that spells one differently is given that name.
        header_optional: Accept bare numbers, as columns named column_1, column_2 and so on.
        reshape: Gives the table for cells that are laid out in another way, and None for any others.
    """
    read = read_source(source)
    if isinstance(read, Recording):
        return channel_table(read.channels, read.source, names, header_optional)
    grids = [(reshape and reshape(grid)) or grid for grid in read]
    return table_of_grids(grids, source, names, header_optional)


def table_of_grids(
    grids: list[Grid], source: LoadSource, names: Collection[str], header_optional: bool
) -> InputTable:
    """As `read_table`, from cells that have been read from `source`."""
    known, is_file = Names(names), isinstance(source, str | os.PathLike)
    if is_file and len(grids) == 1 and (toa5 := find_toa5(grids[0])):
        return _toa5_table(*toa5, names)
    found = [
        (grid, find_layout(grid, known) if is_file else Layout(0, None, slice(1, len(grid.lines)), 0))
        for grid in grids
    ]
    found = [(grid, layout) for grid, layout in found if layout.body.start < layout.body.stop]
    if not found:
        name = Path(source) if isinstance(source, str | os.PathLike) else "the table"
        raise InputError(f"{name}: needs a header and at least one row")
    grid, layout = _choose_sheet(found)
    if layout.header is None and not header_optional:
        line = grid.lines[layout.body.start]
        raise InputError(f"{grid.source}, line {line}: has numbers, but no header above it names the columns")
    check_widths(grid, layout)
    return _table(grid, layout, known)


def _toa5_table(grid: Grid, layout: Layout, names: Collection[str]) -> InputTable:
    if layout.body.start >= layout.body.stop:
        raise InputError(f"{grid.source}: is a TOA5 file without a record")
    check_widths(grid, layout)
    return without_marks(_table(grid, layout, Names(names, indexed=True)))


def _choose_sheet(found: list[tuple[Grid, Layout]]) -> tuple[Grid, Layout]:
    """The first whose header we recognise and that has numbers; notes before it are passed over."""
    if len(found) == 1:
        return found[0]
    numeric = [
        (g, at) for g, at in found if any(parse_number(c) for cells in g.columns for c in cells[at.body])
    ]
    likely = [(grid, layout) for grid, layout in numeric if layout.weight >= 1]
    first, *others = likely or [sheet for sheet in found if sheet[1].weight >= KNOWN] or numeric or found
    if others:
        announce(
            caveat(
                "other_sheets",
                f"{first[0].source}: is the first of {len(others) + 1} sheets with a table; only it "
                "is read, so save the others apart",
            )
        )
    return first


def _table(grid: Grid, layout: Layout, known: Names) -> InputTable:
    written, lines = _columns_as_written(grid, layout, known), grid.lines[layout.body]
    spellings = [Spelling(column.cells) for column in written]
    marks = [
        set() if _IDENTIFIER.fullmatch(c.name) else s.marks for c, s in zip(written, spellings, strict=True)
    ]
    everywhere = set().union(*marks)
    columns, loose = [], mentioned_units(grid, layout)
    for column, spelling, own in zip(written, spellings, marks, strict=True):
        mark = grid.decimal or _decimal_mark(grid, spelling, own, everywhere)
        # Among decimal points, "1,2" is a list unless the caller asks for numbers.
        stays = _IDENTIFIER.fullmatch(column.name) or (mark == grid.separator and "." in everywhere)
        cells = column.cells if stays else spelling.respelt(mark)
        if cells is column.cells:
            guessed = mark == "." and not grid.decimal and not spelling.marks
            doubted = spelling.first_ambiguous(".") if guessed else None
            columns.append(replace(column, decimal=mark, plain=spelling.is_plain(mark), doubted_row=doubted))
        else:
            columns.append(replace(column, cells=cells, plain=True))
        if re.fullmatch(r"(.*_)?(units?|einheit)", column.name):
            loose |= {cell: line for cell, line in zip(cells, lines, strict=True) if is_mechanical(cell)}
    if has_totals(grid.source, [column.cells for column in columns], lines[-1]):
        lines, columns = lines[:-1], [_without_last_row(column) for column in columns]
    return InputTable(grid.source, columns, lines, layout.header is not None, loose, "." in everywhere)


def _without_last_row(column: Column) -> Column:
    cells = column.cells[:-1]
    return replace(
        column, cells=cells, doubted_row=None if column.doubted_row == len(cells) else column.doubted_row
    )


def _columns_as_written(grid: Grid, layout: Layout, known: Names) -> list[Column]:
    columns = []
    for position, column in enumerate(grid.columns, 1):
        header, below = ("" if row is None else column[row] for row in (layout.header, layout.units))
        if any(cells := column[layout.body]) or header:
            header = " ".join(header.split()) or f"column {position}"
            name, unit = known.split(header)
            if (second := stated_unit(below)) and below != header:
                unit = second if not unit or factor(unit, second) == 1 else f"{unit} | {second}"
            columns.append(Column(header, name, cells, unit))
    if twice := [header for header, count in Counter(c.header for c in columns).items() if count > 1]:
        raise InputError(f"{grid.source}: two columns are headed {twice[0]!r}; give each its own name")
    first = columns[0]
    if (
        len(columns) == 1
        and any(mark in first.header and mark in first.cells[0] for mark in ",;")
        and not is_mechanical(first.unit or "")
    ):
        raise InputError(
            f"{grid.source}: each whole row stands in one cell, as {first.header!r} does; split them into "
            "columns (in Excel: Data, Text to Columns)"
        )
    return columns


def _decimal_mark(grid: Grid, spelling: Spelling, own: set[str], everywhere: set[str]) -> str | None:
    """What the column itself shows, or else the rest of the table, or else the kind of file."""
    if own:
        return min(own) if len(own) == 1 else None
    if everywhere == {"."} or (everywhere == {","} and grid.separator != ","):
        return min(everywhere)
    if spelling.first_ambiguous(",") is not None:
        return "," if everywhere == {","} else None
    if grid.separator == ",":
        return None if everywhere == {","} else "."
    # Semicolons come from countries where 206.000 is a whole number, and tabs may.
    if everywhere or grid.separator == ";" or (grid.separator == "\t" and spelling.looks_grouped):
        return None
    return "."
