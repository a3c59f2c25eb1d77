"""`sn-fit`: from a table of fatigue tests to S-N curves."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.lock import open_folder
from pymapdl_sed.batch.runner import table_of
from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.assess import prepared_assessment
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.files.output import make_folder
from pymapdl_sed.files.tables import TableSource, read_table
from pymapdl_sed.files.unused import warn_unused
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.sn import local_tests
from pymapdl_sed.sn.series import FLATTEST, STEEPEST, evaluate
from pymapdl_sed.sn.specimens import KNOWN_NAMES, Naming, read_specimens, thickness_column, used_columns
from pymapdl_sed.sn.tables import CURVE_COLUMNS, FIT_METHOD, TEST_COLUMNS, curve_rows, specimen_rows
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.fatigue import METHODS
from pymapdl_sed.study.unused_inputs import TESTS, warn_of_idle_inputs

_PICTURE_KINDS = (".png", ".svg", ".pdf")
_WELD_SLOPE = 3.0


@keeping_remarks()
def sn_fit(
    table: TableSource,
    *,
    slope: float | Literal["free"] | None = None,
    by: str | Sequence[str] = (),
    stress: str | None = None,
    cycles: str | None = None,
    runout: str | None = None,
    stress_is: Literal["range", "amplitude"] | None = None,
    runout_cycles: float | None = None,
    exclude: Sequence[int] = (),
    method: Literal["nominal", "sed", "notch_stress", "hot_spot"] = "nominal",
    study: StudySource | None = None,
    notch: str | None = None,
    tests: bool = False,
    plot: str | os.PathLike[str] | None = None,
    backend: str = "fallback",
    mapdl: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    templates: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """S-N curves, log N = log C − m·log Δσ, by the IIW's procedure and by censored maximum likelihood.

    Args:
        table: A CSV or xlsx file, or a DataFrame, with one test a row. Stresses in MPa.
        slope: A fixed m, or "free". By default it is free from ten failures, and fixed below.
        by: The columns that tell the series apart; by default one named `series`.
        stress, cycles, runout: The name of that column, if it is an unusual one.
        stress_is: Whether stresses are ranges or amplitudes, if the header does not say.
        runout_cycles: Tests of at least so many cycles are run-outs.
        exclude: The lines of tests to leave out; the header is line 1.
        method: Other than "nominal", each test is re-expressed from the study keys in its row.
        study: What the specimens have in common, for such a method.
        notch: Where the specimens cracked; by default the worst notch of each.
        tests: Give a row for each test instead.
        plot: A .png, .svg or .pdf file for the Wöhler plot.
        out: A folder for both tables and the plot. The other arguments are those of `run`.

    Returns:
        A row for each series, with its `n` failures and its `runouts`. The line has a `slope`, which
        `slope_is` free or fixed, and `log_c` with its `std_log_c`, the factor `k` and the `scatter` T_N.
        `fat_mean` and `fat_characteristic` are ranges at 2·10⁶ cycles in `unit`: MPa, or MJ/m³ for SED.
        `ml_slope`, `ml_log_c`, `ml_std_log_c`, `ml_fat_mean` and `ml_fat_characteristic` use the run-outs
        too. `thickness_exponent` is fitted across the series, and `in_band` is the share of failures on a
        local method's published band.

    Raises:
        InputError: The input is wrong, or no series can be fitted.
    """
    slope, method = respelt(slope, ["free"]), respelt(method, METHODS)
    stress_is = respelt(stress_is, ["range", "amplitude"])
    _check(slope, method, stress_is, runout_cycles, plot)
    if method == "nominal" and (study is not None or notch):
        raise InputError("a study or a notch is for re-expressing tests; give --method sed or notch_stress")
    read = read_table(table, KNOWN_NAMES)
    naming = Naming(
        stress, cycles, runout, stress_is, runout_cycles, [by] if isinstance(by, str) else by, exclude
    )
    specimens, band, local = read_specimens(read, naming), None, {}
    used = used_columns(read, naming)
    with ExitStack() as held:
        if method == "nominal":
            warn_unused(read, [*used, thickness_column(read)], KNOWN_NAMES)
            folder = held.enter_context(open_folder(out))
        else:
            plan = load_plan({} if study is None else study, table, read_elsewhere=[c.header for c in used])
            warn_of_idle_inputs(plan, TESTS)
            plan = local_tests.specimen_plan(plan, specimens, method, study is not None)
            band = local_tests.published_curve(plan, method)
            task = prepared_assessment(Records(), judged=False)
            batch = held.enter_context(solving(plan, backend, mapdl, jobs, scheduler, out, templates))
            folder = batch.folder
            values = local_tests.local_values(plan, batch.run(task), notch)
            local = {specimen.line: found for specimen, found in zip(specimens, values, strict=True)}
            specimens = [replace(specimen, value=local[specimen.line].value) for specimen in specimens]
        series = evaluate(specimens, slope, band.slope if band else _WELD_SLOPE)
        curves, each_test = curve_rows(series, local, band), specimen_rows(series, local, band)
        tables = {"curves": table_of(curves, CURVE_COLUMNS), "tests": table_of(each_test, TEST_COLUMNS)}
        outcome = Outcome("S-N curves from fatigue tests", tables, gather_notes(curves), method=FIT_METHOD)
        if not tests and not any(one.line for one in series):
            raise InputError(f"{read.source}: series {series[0].name!r}: {tables['curves']['message'][0]}")
        if plot or folder:
            from pymapdl_sed.report.sn_plots import woehler_figure

            figure = woehler_figure(series, method, band)
            if folder:
                from pymapdl_sed.report.folder import write_folder

                write_folder(folder, outcome, {"Wöhler plot": figure})
            if plot:
                make_folder(Path(plot).parent)
                figure.savefig(plot, dpi=150)
    return outcome.public("tests" if tests else "curves")


def _check(slope: object, method: str, stress_is: str | None, runout_cycles: float | None, plot: Any) -> None:
    if slope not in (None, "free") and not (isinstance(slope, int | float) and STEEPEST <= slope <= FLATTEST):
        raise InputError(f"slope = {slope!r} must be 'free', or a number from {STEEPEST:g} to {FLATTEST:g}")
    if method not in METHODS:
        raise InputError(f"method = {method!r} must be one of {', '.join(METHODS)}")
    if stress_is not in (None, "range", "amplitude"):
        raise InputError(f"stress_is = {stress_is!r} must be 'range' or 'amplitude'")
    if runout_cycles is not None and not runout_cycles >= 1:
        raise InputError(f"runout_cycles = {runout_cycles:g} must be at least 1")
    if plot and Path(plot).suffix.lower() not in _PICTURE_KINDS:
        raise InputError(f"{plot}: a plot's name must end in {', '.join(_PICTURE_KINDS)}")
