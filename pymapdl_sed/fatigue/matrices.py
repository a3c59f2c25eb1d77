"""A rainflow matrix, as the table of its filled cells."""

import re
from dataclasses import replace

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import Grid
from pymapdl_sed.files.spelling import is_number
from pymapdl_sed.remarks import announce, veto

_AXIS = r"(from|to|range|amplitude|mean)"
_UNIT = r"\s*[\[(].*?[\])]"
# Its corner names the rows and then the columns, as in "from\to" or "force range / mean [N/mm]".
_CORNER = re.compile(
    rf"(.*?)\b{_AXIS}({_UNIT})?\s*[\\/|_ -]\s*\1?{_AXIS}\b(?: stress)?(.*)",
    re.IGNORECASE,
)
_PAIRS = ({"from", "to"}, {"range", "mean"}, {"amplitude", "mean"})
_TOTALS = ("total", "sum")
_SEARCHED_ROWS = 50


def as_blocks(grid: Grid) -> Grid | None:
    """None if the grid is no matrix."""
    has_header = False
    for index in range(min(len(grid.lines) - 1, _SEARCHED_ROWS)):
        corner, *levels = grid.row(index)
        filled = [level for level in levels if level and level.lower() not in _TOTALS]
        found, wrong = _CORNER.fullmatch(corner), [level for level in filled if not is_number(level)]
        if found and {found[2].lower(), found[4].lower()} in _PAIRS and len(wrong) < len(filled):
            if wrong:
                raise InputError(
                    f"{grid.source}, line {grid.lines[index]}: the level {wrong[0]!r:.40} is no number"
                )
            _doubt_class_numbers(grid, filled, found)
            return _cells(grid, index, found)
        if wrong or not filled:
            has_header = has_header or len(filled) > 1
            continue
        if not corner and not has_header and len(filled) > 1 and is_number(grid.columns[0][index + 1]):
            raise InputError(
                f"{grid.source}, line {grid.lines[index]}: looks like a matrix, but does not say of what; "
                "write from\\to or range\\mean in its corner, with the rows first"
            )
    return None


def _doubt_class_numbers(grid: Grid, levels: list[str], corner: re.Match[str]) -> None:
    counts_up = any(levels == [str(first + step) for step in range(len(levels))] for first in (0, 1))
    if counts_up and len(levels) > 2 and not (corner[3] or corner[5]):
        text = f"{grid.source}: its levels may be the numbers of classes; if they are loads, state their unit"
        announce(veto("class_numbers", text))


def _cells(grid: Grid, head: int, corner: re.Match[str]) -> Grid:
    quantity, of_rows, unit_of_rows, of_columns, unit = corner.groups(default="")
    # Its levels are surely no edges of bins, as a list's `from` and `to` may be.
    names = {"from": "from_level", "to": "to_level"}
    axes = (of_rows, unit_of_rows or unit), (of_columns, unit or unit_of_rows)
    header = [f"{quantity}{names.get(axis.lower(), axis)}{own_unit}" for axis, own_unit in axes]
    titles = [
        [" ".join(filter(None, grid.row(index))), "", ""] for index in range(head)
    ]  # they may name a unit
    rows, lines = [*titles, [*header, "cycles"]], list(grid.lines[: head + 1])
    for index in range(head + 1, len(grid.lines)):
        level, *counts = grid.row(index)
        if grid.widths and grid.widths[index] < sum(map(bool, grid.row(head))):
            raise InputError(
                f"{grid.source}, line {grid.lines[index]}: has fewer cells than the matrix's head"
            )
        for column, count in zip(grid.columns[1:], counts, strict=True):
            if count.strip("0.,-") and not {level.lower(), column[head].lower()} & set(_TOTALS):
                if not is_number(count):
                    raise InputError(f"{grid.source}, line {grid.lines[index]}: {count!r:.40} is no count")
                rows.append([level, column[head], count])
                lines.append(grid.lines[index])
    return replace(
        grid, columns=[list(column) for column in zip(*rows, strict=True)], lines=lines, widths=None
    )
