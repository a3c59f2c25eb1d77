"""A table that has been read: its columns, and their cells as numbers in our units."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.samples import Samples
from pymapdl_sed.files.spelling import parse_number
from pymapdl_sed.files.units import factor
from pymapdl_sed.remarks import Remark, Weight, announce

_MONTH = r"(jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DATE = re.compile(rf"\d+([-/.])\d\d?\1\d+( [\d:.]+)?|\d+[-. ]+{_MONTH}|{_MONTH}[- ]\d+", re.IGNORECASE)
# By unit. Pure numbers are ratios and exponents, but for cycles, which `as_counts` judges.
_LARGEST_LOAD: dict[str | None, float] = {"MPa": 5000, "N/mm": 2e4, "N*mm/mm": 2e5}
_LARGEST_LIKELY = {"mm": 5000, "MPa": 5000, "MJ/m³": 0, "MPa√m": 0, "deg": 0, "s": 0, None: 0}


@dataclass(frozen=True)
class Column:
    """`header` is as written; `name` is that in lower case, without its unit, with `_` for spaces."""

    header: str
    name: str
    cells: list[str]  # trimmed; "" is empty; a column of numbers is spelt as Python spells them
    unit: str | None = None  # as written in the header or the row of units
    decimal: str | None = "."  # how to read a cell such as 1,234; None if nothing tells
    plain: bool = False  # `float` reads every filled cell
    doubted_row: int | None = None  # of a cell such as 20.000, if none in the column shows a decimal point

    @property
    def samples(self) -> NDArray[Any] | None:
        """The numbers or moments behind the cells, if the source held them as an array."""
        return self.cells.values if isinstance(self.cells, Samples) else None


@dataclass(frozen=True)
class InputTable:
    source: str
    columns: list[Column]
    lines: Sequence[int]  # where each row stands in the file
    has_header: bool = True
    loose_units: Mapping[str, int] = field(default_factory=dict)  # named for no one column, with their lines
    shows_decimal_point: bool = False  # in some cell that can be read in no other way, such as 12.5
    row_word: str = "line"  # an array has no lines

    def place(self, row: int) -> str:
        return f"{self.source}, {self.row_word} {self.lines[row]}"

    def values(self, column: Column, unit: str | None = None) -> list[float | str | None]:
        """Each cell as a number in `unit`, as its text if it is no number, or None if it is empty.

        A `unit` of None asks for a pure number. A column that states no unit is taken to be in `unit`.
        """
        scale = self._scale(column, unit)
        self._check_thousands(column, unit, scale)
        if column.plain:
            return [_scaled(float(cell), scale) if cell else None for cell in column.cells]
        return [self._value(column, row, unit, scale) for row in range(len(self.lines))]

    def numbers(self, column: Column, unit: str | None = None) -> list[float]:
        """Each cell as a finite number in `unit`. Any other cell is an error that names its line."""
        numbers: list[float] = self.array(column, unit).tolist()
        return numbers

    def array(self, column: Column, unit: str | None = None) -> NDArray[np.float64]:
        """`numbers` as an array."""
        if column.samples is not None and column.samples.dtype.kind != "M":
            numbers = column.samples.astype(float) * self._scale(column, unit)
        elif column.plain and all(column.cells):
            scale = self._scale(column, unit)
            self._check_thousands(column, unit, scale)
            numbers = np.fromiter(map(float, column.cells), float) * scale
        else:
            numbers = np.array([v if isinstance(v, float) else math.nan for v in self.values(column, unit)])
        if not np.isfinite(numbers).all():
            raise self._fault(column, int(np.isfinite(numbers).argmin()), "must be a number")
        return numbers

    def warn_of_thousands(self, column: Column, weight: Weight = Weight.VETO) -> None:
        """Say how the column's doubted cell is read, if it has one. The other reading is the worse."""
        if (row := column.doubted_row) is not None:
            cell = column.cells[row]
            announce(
                Remark(
                    "decimal_point",
                    f"{self.source}, line {self.lines[row]}: {column.header} = {cell} is read with a "
                    f"decimal point, not as {cell.replace('.', '')}; put a line 'decimal=,' at the top of "
                    "a text file if the point is a thousands separator, or 'decimal=.' if it is not",
                    weight,
                )
            )

    def _check_thousands(self, column: Column, unit: str | None, scale: float) -> None:
        """Warn where the other reading is as likely: 1.200 N/mm may be 1200, but no plate has 12.500 mm."""
        if column.doubted_row is None or self.shows_decimal_point:
            return
        numbers = filter(None, map(parse_number, column.cells))
        largest = max(abs(float(number.plain(",") or 0)) for number in numbers)
        if largest * scale <= _LARGEST_LIKELY.get(unit, math.inf):
            could_fail = largest * scale <= _LARGEST_LOAD.get(unit, 0)
            self.warn_of_thousands(column, Weight.VETO if could_fail else Weight.NOTE)

    def _scale(self, column: Column, unit: str | None) -> float:
        if column.unit:
            if (scale := factor(column.unit, unit)) is None:
                raise InputError(f"{self.source}: column {column.header} {_unconvertible(column.unit, unit)}")
            return scale
        for loose, line in self.loose_units.items():
            if not math.isclose(factor(loose, unit) or 1, 1):
                raise InputError(
                    f"{self.source}, line {line}: speaks of {loose}, but column {column.header} states no "
                    f"unit; head it '{column.header} [{loose}]' or '{column.header} [{unit}]'"
                )
        return 1.0

    def _value(self, column: Column, row: int, unit: str | None, scale: float) -> float | str | None:
        cell = column.cells[row]
        if (number := parse_number(cell)) is None:
            if cell.startswith("="):
                raise self._fault(
                    column, row, "is a formula without a result; open the file in Excel and save it"
                )
            if _DATE.fullmatch(cell):
                raise self._fault(
                    column, row, "is a date, which Excel may have made of a number; type it again"
                )
            return cell or None
        if (plain := number.plain(column.decimal)) is None:
            low, high = sorted(number.readings.values(), key=lambda reading: abs(float(reading)))
            raise self._fault(
                column,
                row,
                f"is ambiguous: {low} with a decimal mark, or {high} with a thousands separator; write it "
                "another way, or put a line 'decimal=,' or 'decimal=.' at the top of a text file",
            )
        if not number.unit:
            return _scaled(float(plain), scale)
        if (own := factor(number.unit, unit)) is None:
            raise self._fault(column, row, _unconvertible(number.unit, unit))
        return _scaled(float(plain), own)

    def _fault(self, column: Column, row: int, reason: str) -> InputError:
        cell = column.cells[row][:80] or ("" if column.samples is None else "NaN")
        return InputError(f"{self.place(row)}: {column.header} = {cell!r} {reason}")


def _unconvertible(given: str, wanted: str | None) -> str:
    if wanted is None:
        return f"has the unit {given!r}, but must be a pure number"
    return f"has the unit {given!r}, which cannot be converted to {wanted}; give it in {wanted}"


def _scaled(value: float, scale: float) -> float:
    """Rounded, so that 0.0123 m is the same number as 12.3 mm."""
    return value if scale == 1 else float(f"{value * scale:.15g}")
