"""The outcome's notes as the report lists them, each with the rows that it concerns."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from pymapdl_sed.files.numbers import shown
from pymapdl_sed.outcome.notes import Note
from pymapdl_sed.outcome.welds import has_stations, stretches_in_words
from pymapdl_sed.remarks import Weight

MOST_NOTES = 40

_MOST_NAMED = 6
_OF_ONE = "the numbers are those of one"


@dataclass(frozen=True)
class ShownNote:
    failed: bool
    text: str
    where: str


def shown_notes(notes: Sequence[Note], table: pd.DataFrame) -> list[ShownNote]:
    return [
        ShownNote(note.weight == Weight.ERROR, shown(note.text, longest=1500), _where(note, table))
        for note in notes[:MOST_NOTES]
    ]


def _where(note: Note, table: pd.DataFrame) -> str:
    """Such as "cases A, B and 4 more; hot_spot". A table's first column names its rows."""
    if has_stations(table):
        return "; ".join([stretches_in_words(table, note.rows) or "the model"] + [_OF_ONE] * note.varies)
    rows = table.iloc[list(note.rows)]
    names = [shown(name, longest=40) for name in rows.iloc[:, 0].unique()]
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    plural = "s" if names[1:] and table.columns[0] != "series" else ""
    parts = [f"{table.columns[0]}{plural} {', '.join(names[:_MOST_NAMED])}{more}"]
    if "method" in table and 0 < rows["method"].nunique() < table["method"].nunique():
        parts.append(", ".join(rows["method"].dropna().unique()))
    if note.varies:
        parts.append(_OF_ONE)
    return "; ".join(parts)
