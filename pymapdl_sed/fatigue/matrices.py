"""A rainflow matrix, as the table of its filled cells."""

import re
from dataclasses import replace

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import Grid
from pymapdl_sed.files.spelling import is_number

_AXIS = r"(from|to|range|amplitude|mean)"
# Its corner names the rows and then the columns, as in "from\to" or "force range / mean [N/mm]".
_CORNER = re.compile(rf"(.*?)\b{_AXIS}\s*[\\/|_ -]\s*{_AXIS}\b(.*)", re.IGNORECASE)
_PAIRS = ({"from", "to"}, {"range", "mean"}, {"amplitude", "mean"})
_SEARCHED_ROWS = 50


def as_blocks(grid: Grid) -> Grid | None:
    """None if the grid is no matrix."""
    for index in range(min(len(grid.lines) - 1, _SEARCHED_ROWS)):
        corner, *levels = grid.row(index)
        filled = [level for level in levels if level]
        if not filled or not all(map(is_number, filled)):
            continue
        if (found := _CORNER.fullmatch(corner)) and {found[2].lower(), found[3].lower()} in _PAIRS:
            return _cells(grid, index, found)
        if not corner and len(filled) > 1 and is_number(grid.columns[0][index + 1]):
            raise InputError(
                f"{grid.source}, line {grid.lines[index]}: looks like a matrix, but does not say of "
                "what; write "
                "from\\to or range\\mean in its corner, with the rows first"
            )
    return None


def _cells(grid: Grid, head: int, corner: re.Match[str]) -> Grid:
    quantity, of_rows, of_columns, unit = corner.groups()
    # Its levels are surely no edges of bins, as a list's `from` and `to` may be.
    names = {"from": "from_level", "to": "to_level"}
    header = [f"{quantity}{names.get(axis.lower(), axis)}{unit}" for axis in (of_rows, of_columns)]
    rows, lines = [[*header, "cycles"]], [grid.lines[head]]
    for index in range(head + 1, len(grid.lines)):
        level, *counts = grid.row(index)
        if grid.widths and grid.widths[index] < sum(map(bool, grid.row(head))):
            raise InputError(
                f"{grid.source}, line {grid.lines[index]}: has fewer cells than the matrix's head"
            )
        for column, count in zip(grid.columns[1:], counts, strict=True):
            if count.strip("0.,-"):
                rows.append([level, column[head], count])
                lines.append(grid.lines[index])
    return replace(
        grid, columns=[list(column) for column in zip(*rows, strict=True)], lines=lines, widths=None
    )
