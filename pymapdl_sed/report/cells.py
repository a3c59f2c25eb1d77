"""Tables as a page shows them: few digits, few rows, and no wider than the paper."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import pandas as pd

from pymapdl_sed.files.numbers import DIGITS, shown

_PAGE_CHARACTERS = 122
_WRAPPED_WIDTH = 28  # longer text goes on in the next line
_MOST_COLUMNS = 48
_ROW_NAMES = (
    "case",
    "series",
    "specimen",
    "position",
    "toe",
    "notch",
    "method",
    "segment",
    "quantity",
    "input",
    "warning",
)
_INPUT_DIGITS = 9


@dataclass(frozen=True)
class ShownColumn:
    header: str
    unit: str
    numeric: bool
    cells: list[str]

    @property
    def wraps(self) -> bool:
        return max(map(len, self.cells)) > _WRAPPED_WIDTH

    @property
    def width(self) -> int:
        """In characters; a header breaks at its dots and underscores."""
        words = self.header.replace("_", "_.").split(".")
        return 3 + min(max(map(len, [*words, self.unit, *self.cells])), _WRAPPED_WIDTH)


def split_columns(
    table: pd.DataFrame, units: Mapping[str, str], given: Collection[str]
) -> list[list[ShownColumn]]:
    """Parts that each fit a page's width, and each begin with the columns that name the row.

    Results are rounded; the columns that the user has `given` keep their digits.
    """
    columns = []
    for header, column in table.iloc[:, :_MOST_COLUMNS].items():
        cells = [shown(cell, _INPUT_DIGITS if header in given else DIGITS) for cell in column.tolist()]
        if any(cells):
            numeric = pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)
            columns.append(ShownColumn(shown(str(header)), units.get(header, ""), numeric, cells))
    names = [column for column in columns if column.header in _ROW_NAMES] or columns[:1]
    parts = [list(names)]
    for column in columns:
        if column not in names:
            if len(parts[-1]) > len(names) and sum(c.width for c in [*parts[-1], column]) > _PAGE_CHARACTERS:
                parts.append(list(names))
            parts[-1].append(column)
    return parts
