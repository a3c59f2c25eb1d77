"""`crack fit`: from beach marks to Paris's C."""

import logging
import os

import pandas as pd

from pymapdl_sed.batch.lock import open_folder
from pymapdl_sed.batch.runner import table_of
from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.fracture.beach_marks import read_specimens
from pymapdl_sed.fracture.fitting import FIT_COLUMNS, fit_rows
from pymapdl_sed.fracture.units import UNIT_SYSTEMS
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.study.crack import Flaw

_UNITS = dict.fromkeys(["from_depth", "to_depth", "length", "predicted_length"], "mm")
_GUESSES = {
    "corner": "corner crack",
    "surface": "surface crack",
    "edge": "straight edge crack, since they have no lengths",
}

logger = logging.getLogger(__name__)


@keeping_remarks()
def crack_fit(
    table: TableSource,
    *,
    paris_m: float | None = None,
    paris_units: str = "n_mm",
    flaw: Flaw | None = None,
    thickness: float | None = None,
    plate_width: float | None = None,
    stress_range: float | None = None,
    bending: float | None = None,
    out: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """The C of Paris's law with which a handbook crack takes the counted cycles from mark to mark.

    Args:
        table: A CSV or xlsx file, or a DataFrame, with a row for each beach mark: `depth` in mm, `cycles`
            from the start, and optionally `length` in mm and `specimen`.
        paris_m: The law's exponent; by default the table's column of that name, or 3.
        paris_units: Of the result: "n_mm", "mpa_m", "mpa_m_mm" (MPa√m, mm a cycle) or "ksi_in".
        flaw: "edge", "surface" or "corner". By default "edge" if the table has no lengths, "surface" if
            they are headed `2c` or `half_length`, and otherwise "corner".
        thickness: The plate's, in mm. This and the next three may be columns of the table instead.
        plate_width: The plate's whole width in mm; an edge crack needs none.
        stress_range: The membrane stress range in MPa.
        bending: The bending stress range at the cracked face in MPa; by default 0.
        out: A folder for the results and a plot.

    Returns:
        For each specimen a row for each `step` between two marks, then the row "overall": `paris_c` in
        `paris_units`, for that `paris_m` and `flaw`; the `cycles` counted; and `from_depth`, `to_depth`,
        the measured `length` and the `predicted_length` in mm.

    Raises:
        InputError: The input is wrong.
    """
    paris_units = respelt(paris_units, UNIT_SYSTEMS)
    if paris_units not in UNIT_SYSTEMS:
        raise InputError(f"paris_units = {paris_units!r} must be one of {', '.join(UNIT_SYSTEMS)}")
    given = {"thickness": thickness, "plate_width": plate_width, "stress_range": stress_range}
    specimens = read_specimens(table, flaw, given | {"bending": bending, "paris_m": paris_m})
    if flaw is None:
        logger.info(
            "the marks are taken as those of a %s; --flaw says otherwise", _GUESSES[specimens[0].plate.flaw]
        )
    rows = [row for specimen in specimens for row in fit_rows(specimen, paris_units)]
    tables = {"fit": table_of(rows, FIT_COLUMNS)}
    outcome = Outcome("Crack growth law from beach marks", tables, gather_notes(rows), units=_UNITS)
    with open_folder(out) as folder:
        if folder:
            from pymapdl_sed.report.crack_plots import fit_figure
            from pymapdl_sed.report.folder import write_folder

            write_folder(folder, outcome, {"Beach marks": fit_figure(specimens)})
    return outcome.public()
