"""The curves on which a table's verdicts were found."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.life import design_curve
from pymapdl_sed.fatigue.sed_check import at_constant_amplitude
from pymapdl_sed.fatigue.study_curves import curve_for, root_curve
from pymapdl_sed.fatigue.verdict import by_utilisation
from pymapdl_sed.fatigue.welds import has_loaded_root
from pymapdl_sed.study.fatigue import Method
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.schema import Study

_MOST_ROWS = 4000  # more only blacken a plot


@dataclass(frozen=True)
class CheckedRow:
    cells: Mapping[str, Any]
    study: Study
    method: Method
    curve: FatigueCurve  # before any factor

    @property
    def thickness_factor(self) -> float:
        factor = self.cells.get("thickness_factor", 1.0)
        return 1.0 if pd.isna(factor) else float(factor)

    @property
    def design_curve(self) -> FatigueCurve:
        return design_curve(self.study.fatigue, self.curve.scaled(self.thickness_factor))


def checked_rows(table: pd.DataFrame, plan: Plan) -> list[CheckedRow]:
    """The worst first. A table without methods has the SED of another model."""
    return list(_checked(by_utilisation(table).head(_MOST_ROWS).loc[:, :"status"], plan))


def _checked(rows: pd.DataFrame, plan: Plan) -> Iterator[CheckedRow]:
    cases, studies = {case.name: case for case in plan.cases}, {}
    is_counted = "method" in rows or "repeats" in rows
    for cells in rows.to_dict("records"):
        # The cases behind a weld's line loads are named by their plate thickness.
        case = cases.get(cells.get("case", repr(cells.get("thickness"))), plan.cases[0])
        if case.name not in studies:
            studies[case.name] = case.study() if is_counted else at_constant_amplitude(case.study())
        study, method = studies[case.name], cells.get("method", "sed")
        on_throat = method == "nominal" and has_loaded_root(study.joint) and cells["notch"].endswith("_root")
        yield CheckedRow(cells, study, method, root_curve(study) if on_throat else curve_for(study, method))
