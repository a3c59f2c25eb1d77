"""Which rows govern."""

from dataclasses import dataclass

import pandas as pd

from pymapdl_sed.fatigue.verdict import by_utilisation, has_verdict


@dataclass(frozen=True)
class Measure:
    """A column by which cases are compared."""

    column: str
    name: str
    unit: str
    extreme: str  # of the worst case

    @property
    def worst(self) -> str:
        return f"{self.extreme} {self.name}"


UTILISATION = Measure("utilisation", "utilisation", "", "highest")

# The first that a table has is taken.
_MEASURES = (
    Measure("cycles", "life", "cycles", "shortest"),
    Measure("load_factor", "load factor", "", "lowest"),
    Measure("sed", "SED", "MJ/m³", "highest"),
    Measure("xi", "ξ", "", "highest"),
)


def measure_of(table: pd.DataFrame) -> Measure | None:
    """That by which the cases are ranked."""
    result = result_of(table)
    return UTILISATION if result and has_verdict(table) else result


def result_of(table: pd.DataFrame) -> Measure | None:
    """The table's main result, whatever is asked of it."""
    if "case" not in table or "status" not in table:
        return None
    results = table.columns[: table.columns.get_loc("status")]  # labels stand behind
    if "delta_k" in results:  # the cycles of a crack's steps are no lives to rank
        return None
    return next((measure for measure in _MEASURES if measure.column in results), None)


def worst_first(table: pd.DataFrame, measure: Measure | None = None) -> pd.DataFrame:
    """The solved rows. Of those that differ only by rounding, the first leads."""
    if (measure := measure or measure_of(table)) is None:
        return table.iloc[:0]
    if measure is UTILISATION:
        return by_utilisation(table)
    solved = table[(table["status"] == "ok") & table[measure.column].notna()]
    return solved.sort_values(
        measure.column,
        ascending=measure.extreme != "highest",
        kind="stable",
        key=lambda column: column.map(lambda value: float(f"{value:.9g}")),
    )
