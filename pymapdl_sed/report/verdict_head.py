"""The head of a report on any table with a verdict: what fails, worst first."""

from dataclasses import dataclass

import pandas as pd

from pymapdl_sed.fatigue.verdict import (
    PASS,
    Summary,
    beside_one,
    by_utilisation,
    margin_of,
    place_of,
    summarise,
)
from pymapdl_sed.files.numbers import shown

_MOST_FAILING, _FEWEST_LISTED = 40, 12  # lines of the table; passing ones fill it up to the second
_MOST_NAMED = 2000  # further failing ones, in running text
_LONGEST_NAME = 90


@dataclass(frozen=True)
class Line:
    place: str
    name: str  # of its case, or else the place again
    passes: bool
    computed: bool = True
    utilisation: str = ""
    cycles: str = ""
    design_cycles: str = ""
    bound: str = ""
    warning: str = ""  # its number


@dataclass(frozen=True)
class VerdictHead:
    summary: Summary
    lines: list[Line]
    further: list[Line]  # that fail too
    unlisted: int  # of the failing ones
    of_rows: bool  # the lines are the rows of the only case

    @property
    def governing(self) -> str:
        row = self.summary.governing
        return f"{shown(place_of(row), longest=200)}; {margin_of(row)}" if row else ""


def verdict_head(table: pd.DataFrame, warnings: pd.Series) -> VerdictHead:
    """`warnings` has the number of each row's note."""
    summary, ranked = summarise(table), failing_first(table)
    of_rows = summary.noun == "case" and summary.total == 1
    if summary.noun == "case" and not of_rows:
        ranked = ranked.drop_duplicates("case")
    elif summary.noun == "weld":
        ranked = ranked.drop_duplicates("toe")
    failing = int((ranked["verdict"] != PASS).sum())
    count = len(ranked) if of_rows else max(_FEWEST_LISTED, min(failing, _MOST_FAILING))
    listed = ranked.head(max(count, min(failing, _MOST_NAMED)))
    results = listed.loc[:, :"status"] if "status" in listed else listed
    if of_rows:
        results = results.drop(columns="case")
    lines = [_line(row, warnings[index]) for index, row in results.to_dict("index").items()]
    return VerdictHead(summary, lines[:count], lines[count:], max(failing - len(lines), 0), of_rows)


def failing_first(table: pd.DataFrame) -> pd.DataFrame:
    """All rows: those that exceed their strength, those that are not computed, and those that pass."""
    ranked = by_utilisation(table)
    passes = ranked["verdict"] == PASS
    return table.loc[[*ranked.index[~passes], *table.index.difference(ranked.index), *ranked.index[passes]]]


def _line(row: dict[str, object], warning: str) -> Line:
    place = shown(place_of(row), longest=_LONGEST_NAME)
    name = shown(place_of({"case": row["case"]}), longest=_LONGEST_NAME) if "case" in row else place
    if row.get("status") == "failed":
        return Line(place, name, passes=False, computed=False, warning=warning)
    utilisation = row["utilisation"]
    return Line(
        place,
        name,
        passes=row["verdict"] == PASS,
        utilisation=beside_one(utilisation) if isinstance(utilisation, float) and shown(utilisation) else "",
        cycles=shown(row.get("cycles")),
        design_cycles=shown(row.get("design_cycles")),
        bound=shown(row.get("bound")).replace("_", " "),
        warning=warning,
    )
