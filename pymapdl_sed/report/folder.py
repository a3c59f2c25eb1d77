"""What `--out` leaves in its folder. docs/reference/results.md lists it."""

import logging
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pymapdl_sed.fatigue.verdict import has_verdict
from pymapdl_sed.files.output import to_csv
from pymapdl_sed.files.outputs import staged_outputs
from pymapdl_sed.files.xlsx_output import write_xlsx
from pymapdl_sed.report import design_plot
from pymapdl_sed.report.band_plot import sed_band_figure
from pymapdl_sed.report.case_pictures import picture_cases
from pymapdl_sed.report.gallery import save_picture
from pymapdl_sed.report.inputs import key_units, resolved_inputs, summarise_inputs
from pymapdl_sed.report.page import Contents, render_page
from pymapdl_sed.report.scan_plots import scan_figures
from pymapdl_sed.report.sweep_plots import sweep_figures
from pymapdl_sed.report.used_curves import CheckedRow, checked_rows
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.scans import CUT_KEY

logger = logging.getLogger(__name__)


def write_folder(
    folder: Path,
    plan: Plan | None,
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, Figure | None] | None = None,
    *,
    inputs: pd.DataFrame | None = None,
    files: Mapping[str, Callable[[Path], None]] | None = None,
) -> None:
    """Replace the last run's outputs, while the caller holds the folder's lock.

    Args:
        plan: The cases, if the tables come from a study.
        tables: Each becomes a CSV file, a sheet and a part of the report. The first is the main one.
            In its `attrs`, "units" may give each column's unit, "title" the report's heading, "method"
            a paragraph, "caveat" what a verdict assumes, and "load_files" a list of `LoadFile`.
            With the columns `verdict` and `utilisation`, the report leads with what fails.
        figures: Further figures, by their captions.
        inputs: As from `summarise_inputs`, if the model is not the plan's joint, which is then not drawn.
        files: Further files: for each name, what writes it.
    """
    tables = {name: table.reset_index(drop=True) for name, table in tables.items()}
    kind, main = next(iter(tables.items()))
    with staged_outputs(folder) as stage:
        for name, table in tables.items():
            _write_csv(stage / f"{name}.csv", table)
        for name, write in (files or {}).items():
            write(stage / name)
        summary, plots, cases = inputs, [], []
        if inputs is not None:
            _write_csv(stage / "inputs.csv", inputs)
        elif plan:
            by_case = resolved_inputs(plan)
            _write_csv(stage / "inputs.csv", by_case)
            summary = summarise_inputs(by_case)
        write_xlsx(stage / "results.xlsx", tables if summary is None else tables | {"inputs": summary})
        checked = checked_rows(main, plan) if plan and has_verdict(main) else []
        try:
            for stem, figure, caption in _plots(kind, main, plan, checked, figures or {}):
                plots.append(save_picture(figure, stage / "pictures" / f"{stem}.png", caption))
            if plan and inputs is None:
                cases = picture_cases(
                    stage / "pictures", plan, main, fields=kind in ("results", "assessment")
                )
        except OSError:
            raise
        # Hours of solving must not be lost for the sake of a picture.
        except Exception as error:
            logger.warning("some pictures could not be drawn (%r); the tables are complete", error)
        page = render_page(Contents(plan, tables, summary, checked, plots, cases))
        (stage / "report.html").write_text(page, encoding="utf-8", errors="replace")


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    path.write_text(to_csv(table), encoding="utf-8", errors="replace", newline="")


def _plots(
    kind: str,
    table: pd.DataFrame,
    plan: Plan | None,
    checked: list[CheckedRow],
    given: Mapping[str, Figure | None],
) -> Iterator[tuple[str, Figure, str]]:
    """The file name, figure and caption of each."""
    yield from ((_stem(caption), figure, caption) for caption, figure in given.items() if figure)
    if plan is None:
        return
    if kind == "assessment" and (design := design_plot.design_figure(checked)):
        yield "scatter_band", design, design_plot.CAPTION
    yield from scan_figures(table, plan)
    swept = [key for key in plan.cases[0].varied if key != CUT_KEY]
    for key, figure, caption in sweep_figures(table, swept, key_units()):
        yield _stem(f"sweep {key}"), figure, caption
    if kind == "results" and (band := sed_band_figure(table, plan)):
        yield "scatter_band", *band


def _stem(caption: str) -> str:
    plain = unicodedata.normalize("NFKD", caption).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "_", plain.lower()).strip("_")[:60]
