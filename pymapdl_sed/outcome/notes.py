"""The remarks of all rows, gathered into a few notes. Those that could turn the verdict are marked."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from pymapdl_sed.fatigue.verdict import could_turn
from pymapdl_sed.remarks import Remark, Weight, announced, remarks_of

_MOST_TOES = 6  # that are named
_NUMBER = re.compile(r"-?\d[\d.,e+-]*")

# What explains a failure comes before what doubts a pass.
_ORDER = (Weight.ERROR, Weight.VETO, Weight.SAFE_SIDE, Weight.CAVEAT, Weight.NOTE)

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Note:
    code: str
    weight: Weight
    text: str  # of its worst row
    key: str
    rows: Sequence[int] = ()  # their places in the table; none for a remark on the whole run
    varies: bool = False  # other rows have other numbers in the text
    verdict_line: str = ""  # if it stands beside the verdict


class _Notes(tuple[dict[str, Any], ...]):
    """pandas copies a table's `attrs` at every step, and a note can name a million rows."""

    def __deepcopy__(self, _: object) -> Self:
        return self


def gather_notes(rows: Sequence[Row], of_the_run: Iterable[Remark] = ()) -> list[Note]:
    """Those of the rows, the weightiest first; then those of the run, with all that it has announced.

    Remarks that differ only in their numbers make one note. A row's `assumptions` are left out unless they
    could turn its verdict.
    """
    kinds: dict[tuple[str, str, Weight], list[tuple[int, Remark]]] = defaultdict(list)
    for position, row in enumerate(rows):
        assumptions = [remark for remark in row.get("assumptions", ()) if could_turn(remark, row)]
        for remark in [*remarks_of(row), *assumptions]:
            kinds[remark.code, _without_numbers(remark.text), remark.weight].append((position, remark))
    total = len({_unit(row, position) for position, row in enumerate(rows)})
    notes = [_of_rows(found, rows, total) for found in kinds.values()]
    notes.sort(
        key=lambda note: (note.weight != Weight.ERROR, not note.verdict_line, _ORDER.index(note.weight))
    )
    texts = {note.text for note in notes}
    for remark in [each for each in [*of_the_run, *announced()] if each.text not in texts]:
        line = remark.text if any(could_turn(remark, row) for row in rows) else ""
        notes.append(Note(remark.code, remark.weight, remark.text, remark.key, verdict_line=line))
    return notes


def numbers_by_row(notes: Sequence[Note], count: int, most: int) -> list[str]:
    """For each of a table's rows, such as "1, 3". Only the first `most` notes have a number."""
    numbers: list[list[str]] = [[] for _ in range(count)]
    for number, note in enumerate(notes, 1):
        for row in note.rows:
            numbers[row].append(str(number) if number <= most else "…")
    return [", ".join(dict.fromkeys(own)) for own in numbers]


def verdict_lines(notes: Sequence[Note]) -> list[str]:
    return [note.verdict_line for note in notes if note.verdict_line]


def as_attrs(notes: Sequence[Note]) -> Sequence[dict[str, Any]]:
    return _Notes(vars(note) | {"weight": note.weight.name.lower()} for note in notes)


def from_attrs(attrs: Mapping[str, Any]) -> list[Note]:
    return [Note(**each | {"weight": Weight[each["weight"].upper()]}) for each in attrs.get("remarks", ())]


def _of_rows(found: list[tuple[int, Remark]], rows: Sequence[Row], total: int) -> Note:
    turning = [(position, remark) for position, remark in found if could_turn(remark, rows[position])]
    _, worst = max(turning or found, key=lambda each: rows[each[0]].get("utilisation") or 0.0)
    affected = list(dict.fromkeys(_unit(rows[position], position) for position, _ in turning))
    units = "cases" if "case" in rows[0] else "welds" if "toe" in rows[0] else "places"
    scope = "" if len(affected) == total else f"in {len(affected):,} of the {units}: "
    if scope and units == "welds" and len(affected) <= _MOST_TOES:
        scope = f"at toe {', '.join(map(str, affected))}: "
    positions = tuple(dict.fromkeys(position for position, _ in found))
    varies = any(remark.text != worst.text for _, remark in found)
    line = scope + worst.text if turning else ""
    return Note(worst.code, worst.weight, worst.text, worst.key, positions, varies, line)


def _unit(row: Row, position: int) -> object:
    """What the verdict counts."""
    return row.get("case", row.get("toe", position))


@lru_cache(maxsize=1024)
def _without_numbers(text: str) -> str:
    return _NUMBER.sub("#", text)
