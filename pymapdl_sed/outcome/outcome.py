"""A command's tables and remarks, with all that the solver and the check used for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from pymapdl_sed.batch.work import Row
from pymapdl_sed.fatigue.basis import Basis
from pymapdl_sed.fatigue.verdict import by_utilisation, has_verdict
from pymapdl_sed.modelling.problem import SolverPath
from pymapdl_sed.outcome.band import Band
from pymapdl_sed.outcome.load_files import LoadFile
from pymapdl_sed.outcome.notes import Note, as_attrs, verdict_lines
from pymapdl_sed.study.plan import Plan

_MOST_BASES = 1000  # more only blacken a plot


@dataclass(frozen=True)
class Outcome:
    title: str
    tables: Mapping[str, pd.DataFrame]  # by their files' names; the first is the main one
    notes: Sequence[Note] = ()  # on the main table
    plan: Plan | None = None
    units: Mapping[str, str] = field(default_factory=dict)  # of columns
    method: str = ""  # a paragraph on it
    terms: Sequence[str] = ()  # what the report explains: methods, "k1" for `run`'s columns, or "utilisation"
    draws_fields: bool = False  # the pictures show the mesh and energy of a few cases
    unread: tuple[str, ...] = ()  # how the keys start on which no result depends
    inputs: pd.DataFrame | None = None  # as from `summarise_inputs`, if the model is not the plan's joint
    paths: Mapping[str, SolverPath] = field(default_factory=dict)  # by case
    bases: Mapping[str, Basis] = field(default_factory=dict)  # by case; the governing one first
    load_files: Sequence[LoadFile] = ()
    band: Band | None = None

    @property
    def main(self) -> pd.DataFrame:
        return next(iter(self.tables.values()))

    def public(self, name: str | None = None) -> pd.DataFrame:
        """A table as a public function returns it; by default the main one."""
        table = self.main if name is None else self.tables[name]
        table.attrs |= {key: value for key in ("method", "units") if (value := getattr(self, key))}
        if table is self.main:
            table.attrs["remarks"] = as_attrs(self.notes)
            if has_verdict(table):
                table.attrs["caveat"] = "; ".join(verdict_lines(self.notes))
        return table


def paths_of(rows: Sequence[Row]) -> dict[str, SolverPath]:
    """Of the cases that have an SED from the open solver."""
    return {row["case"]: row["path"] for row in rows if row.get("path")}


def bases_of(rows: Sequence[Row], table: pd.DataFrame) -> dict[str, Basis]:
    """Of the worst cases, from the rows that bring them."""
    stored = {row["case"]: row["basis"] for row in rows if "basis" in row}
    ranked = by_utilisation(table)["case"].unique()[:_MOST_BASES] if stored else []
    return {case: Basis.restored(stored[case]) for case in ranked if case in stored}
