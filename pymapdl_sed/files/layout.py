"""Where in a grid the table is: title, header, row of units, body and totals."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import Grid
from pymapdl_sed.files.headers import KNOWN, Names, stated_unit
from pymapdl_sed.files.spelling import is_number, parse_number
from pymapdl_sed.files.units import is_mechanical, parse_unit
from pymapdl_sed.remarks import announce, note

_SEARCHED_ROWS = 200
_UNITS_ROW = re.compile(r"(units?|einheit(en)?):?", re.IGNORECASE)
_BRACKETED = re.compile(r"[\[(][^\W\d].*[\])]")  # but not (20.5), an accountant's negative number
_MEAN = re.compile(r"(average|avg|mean|mittel(wert)?|moyenne)\W*", re.IGNORECASE)
_TOTAL = re.compile(r"((grand )?totals?|sum|summe|gesamt|somme|totale|suma|σ)\W*", re.IGNORECASE)
# "in" and "m" alone are mostly no units, so they count only behind "in", "units" or a bracket.
_MENTION = re.compile(
    r"(?:\b(?:in|units?|einheit(?:en)?)\b[\s:=]*|[\[(])(?=([^\s,;)\]]+?)\.?(?:[\s,;)\]]|$))"
    r"|\b(inch(?:es)?|ksi|psi|kips?|[kG]?Pa|kN(?:m?/m+)?|cm|radians)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    header: int | None  # rows of the grid
    units: int | None
    body: slice
    weight: float  # how much of the header was recognised


class _Rank(NamedTuple):
    """The row that ranks highest is the header."""

    score: float
    terse: bool
    place: int  # the last row behind a gap, or else the first
    weight: float
    cells: int


def find_layout(grid: Grid, names: Names) -> Layout:
    rows = [grid.row(index) for index in range(min(len(grid.lines), _SEARCHED_ROWS))]
    ranks, first_data = _rank_rows(rows, grid.lines, names)
    header = max(ranks, key=ranks.__getitem__, default=None)
    if header is None or (first_data is not None and _is_title(ranks[header], rows[first_data])):
        start = first_data or 0
        above = start - 1 if start and _is_units(rows[start - 1]) else None
        return Layout(None, above, slice(start, len(grid.lines)), 0)
    start, weight = header + 1, ranks[header].weight
    # A header that is merged over two rows repeats itself in the second.
    if start < len(rows) and _is_units(_apart(rows[start], rows[header]), rows[start + 1 :]):
        return Layout(header, start, slice(start + 1, len(grid.lines)), weight)
    above = header - 1 if header and _is_units(rows[header - 1]) else None
    return Layout(header, above, slice(start, len(grid.lines)), weight)


def _rank_rows(rows: list[list[str]], lines: list[int], names: Names) -> tuple[dict[int, _Rank], int | None]:
    """The rows that could be the header, and the first that is surely data."""
    width = max((sum(map(bool, row)) for row in rows[len(rows) // 2 :]), default=0)
    ranks: dict[int, _Rank] = {}
    first_data = None
    for index, row in enumerate(rows):
        cells = [cell for cell in row if cell]
        numbers = [is_number(cell) for cell in cells]
        weight = sum(names.weight(cell) for cell, number in zip(cells, numbers, strict=True) if not number)
        # A header may have a number among its names, but "Thickness, 12" is none.
        named = (
            len(cells) > 2
            and weight >= KNOWN * sum(numbers)
            and all(r.weight < KNOWN for r in ranks.values())
        )
        if any(numbers) and not named:
            # "Date, 2024" above a table is not yet data, and "Project, 47, 11" may not be.
            if 2 * len(cells) > width and (numbers[0] or sum(numbers) > 1):
                first_data = index if first_data is None else first_data
                if numbers[0] or any(
                    rank.cells >= len(cells) or rank.weight >= KNOWN for rank in ranks.values()
                ):
                    break
        elif weight >= KNOWN or (first_data is None and (weight or not _is_units(row))):
            after_gap = index > 0 and lines[index] > lines[index - 1] + 1
            terse = all(len(cell.split()) <= 3 for cell in cells)
            ranks[index] = _Rank(
                weight + len(cells), terse, index if after_gap else -index, weight, len(cells)
            )
    return ranks, first_data


def _is_title(rank: _Rank, data: list[str]) -> bool:
    """One cell above several columns of bare numbers."""
    cells = [cell for cell in data if cell]
    return rank.cells == 1 and rank.weight < 1 and len(cells) > 1 and all(map(is_number, cells))


def _apart(row: list[str], header: list[str]) -> list[str]:
    return ["" if cell == name else cell for cell, name in zip(row, header, strict=True)]


def _is_units(row: list[str], below: list[list[str]] | None = None) -> bool:
    """With `below`, one unit over a column of numbers is enough; the others may be unknown to us."""
    units = {index: stated_unit(cell) for index, cell in enumerate(row) if cell}
    if not units or any(is_number(cell) and cell != "1" for cell in row):
        return False
    if _UNITS_ROW.fullmatch(row[min(units)]) and len(units) > 1 and below:
        return True
    known = [index for index, unit in units.items() if unit is None or (parse_unit(unit) and unit != "1")]
    if len(known) == len(units) and (below is None or not any(units.values())):
        return True
    sure = [index for index in units if (index in known and units[index]) or _BRACKETED.fullmatch(row[index])]
    firsts = (next((other[index] for other in below or [] if other[index]), "") for index in sure)
    return any(map(is_number, firsts))


def check_widths(grid: Grid, layout: Layout) -> None:
    """A row with a cell too many or too few may have all its values in the wrong columns."""
    if grid.widths is None:
        return
    first = layout.body.start if layout.header is None else layout.header
    needed = max(index for index, cell in enumerate(grid.row(first), 1) if cell)
    allowed, widths = grid.widths[first], grid.widths[layout.body]
    if needed <= min(widths) and max(widths) <= allowed:
        return
    # Separators at the end of every row are harmless; at the end of one, they may have been pushed there.
    padded = len(set(widths)) == 1 or grid.separator != ","
    for index, width in enumerate(widths, layout.body.start):
        if width < needed or (width > allowed and (not padded or any(grid.row(index)[allowed:]))):
            advice = (
                "keep the separators of empty cells"
                if width < needed
                else "a cell with a comma in it, such as 12,5, needs quotation marks"
                if grid.separator == ","
                else "give every column a name"
            )
            raise InputError(
                f"{grid.source}, line {grid.lines[index]}: has {width} cell{'s' * (width > 1)}, but line "
                f"{grid.lines[first]} has {needed if width < needed else allowed}; {advice}"
            )


def has_totals(source: str, columns: list[list[str]], line: int) -> bool:
    """Whether the last row is called a total, and is one in some column."""
    label = next(
        (cells[-1] for cells in columns if _TOTAL.fullmatch(cells[-1]) or _MEAN.fullmatch(cells[-1])), ""
    )
    for cells in columns if _TOTAL.fullmatch(label) else []:
        *parts, total = [float(n.plain(".") or 0) if (n := parse_number(cell)) else 0.0 for cell in cells]
        if total and len(parts) > 1 and math.isclose(sum(parts), total, rel_tol=5e-3):
            announce(note("totals_left_out", f"{source}, line {line}: is a row of totals, and is left out"))
            return True
    if label:
        announce(
            note("totals_read", f"{source}, line {line}: is called {label!r}, but is read like any other row")
        )
    return False


def mentioned_units(grid: Grid, layout: Layout) -> dict[str, int]:
    """The units that the lines above the table speak of, each with its line."""
    found = {}
    for index in range(layout.body.start):
        if index not in (layout.header, layout.units):
            for words in _MENTION.findall(" ".join(grid.row(index))):
                if is_mechanical(unit := "".join(words)):
                    found[unit] = grid.lines[index]
    return found
