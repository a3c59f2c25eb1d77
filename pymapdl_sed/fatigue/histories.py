"""A load history's file, put in the order of time."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.load_columns import (
    BENDING,
    FACTOR,
    MEMBRANE,
    Record,
    doubt_small_stresses,
    is_gauge,
    read_stresses,
    weigh_unused,
)
from pymapdl_sed.fatigue.loading import Rival, from_history
from pymapdl_sed.files.columns import find_column, headers, named_column
from pymapdl_sed.files.tables import Column, InputTable, read_table
from pymapdl_sed.files.units import factor as unit_factor
from pymapdl_sed.files.unused import holds_numbers, warn_unused
from pymapdl_sed.remarks import announce, caveat, note, veto
from pymapdl_sed.study.fatigue import Fatigue

# The surest first. A step may be a step's size, and T a temperature, so those two do not order the rows.
_TIME = ("time", "timestamp", "datetime", "date_time", "zeit", "seconds", "t", "sample", "index", "step")
_OF_CYCLES = ("stress_range", "membrane_range", "bending_range")  # known, so that they pass for no history
_FEWEST_FOR_A_CLOCK = 4  # samples
_USUAL = ("stress", "membrane", "bending", "factor", "time")


def read_history(path: Path, fatigue: Fatigue) -> Record:
    table = read_table(path, [*MEMBRANE, *BENDING, *FACTOR, *_TIME, *_OF_CYCLES], header_optional=True)
    membrane, bending, factor = loads = _channels(table, fatigue)
    clocks = [column for name in _TIME for column in table.columns if column.name == name]
    clocks = [column for column in clocks if column not in loads]
    are_chosen = bool(fatigue.membrane_column or fatigue.bending_column)
    warn_unused(table, [*loads, *clocks], _USUAL, weigh=partial(weigh_unused, are_chosen=are_chosen))
    stresses = read_stresses(table, membrane, bending, factor)
    doubt_small_stresses(table, membrane or bending, stresses)
    if len(stresses) > _FEWEST_FOR_A_CLOCK and (np.diff(stresses[:, 0]) > 0).all():
        text = f"{table.source}: the load only rises, as a time or a row's number does; check the column"
        announce(caveat("only_rises", text, "fatigue.membrane_column"))
    stresses, other_order = _in_time_order(table, clocks[0], stresses) if clocks else (stresses, None)
    record = Record(from_history(stresses, fatigue.residue_rule), bool(factor))
    if other_order is None:
        return record
    text = (
        f"{table.source}: it fails with its rows in the other order; sort them, or remove {clocks[0].header}"
    )
    return replace(
        record, rival=Rival(from_history(other_order, fatigue.residue_rule), veto("time_order", text))
    )


def _channels(table: InputTable, fatigue: Fatigue) -> tuple[Column | None, Column | None, Column | None]:
    """Those of the membrane stress, the bending stress and a factor."""
    if fatigue.membrane_column or fatigue.bending_column:
        membrane, bending = (
            named_column(table, name, f"fatigue.{key}") if (name := getattr(fatigue, key)) else None
            for key in ("membrane_column", "bending_column")
        )
        return membrane, bending, None
    membrane, bending, factor = (find_column(table, names) for names in (MEMBRANE, BENDING, FACTOR))
    if membrane or bending or factor:
        return membrane, bending, factor
    in_mpa = [column for column in table.columns if column.unit and unit_factor(column.unit, "MPa")]
    gauges = [column for column in in_mpa if is_gauge(column)] if table.has_header else table.columns
    if len(gauges) != 1:
        raise InputError(
            f"{table.source}: a history needs a column named stress, membrane, bending or factor; it has "
            f"{headers(table.columns)}. Rename one, or name it in fatigue.membrane_column"
        )
    if table.has_header:
        text = f"{table.source}: {gauges[0].header} is read as the membrane stress"
        announce(note("channel", text, "fatigue.membrane_column"))
    return gauges[0], None, None


def _in_time_order(table: InputTable, clock: Column, stresses: Floats) -> tuple[Floats, Floats | None]:
    """In the likelier order; and in the other, if the rows are not in the order of time."""
    times = _times(table, clock)
    if times is None:
        return stresses, None
    timed = np.flatnonzero(~np.isnan(times))
    backwards = timed[1:][np.diff(times[timed]) < 0]
    if not backwards.size:
        return stresses, None
    row = backwards[0]
    fault = f"{table.place(row)}: {clock.header} = {clock.cells[row]} is out of order"
    # A time that repeats comes from records that were joined, and sorting would shuffle them together.
    if np.unique(times).size < times.size or timed.size < times.size or not _surely_orders(clock):
        announce(
            note("time_order", f"{fault}, but the rows are counted as they stand; sort them if that is wrong")
        )
        return stresses, None
    announce(
        note("time_order", f"{fault}, so the rows are sorted by time; remove that column to keep their order")
    )
    return stresses[np.argsort(times)], stresses


def _surely_orders(clock: Column) -> bool:
    if clock.name == "step" or ":" in clock.cells[0][:3]:  # a time of day starts again at midnight
        return False
    return clock.name != "t" or bool(unit_factor(clock.unit, "s") if clock.unit else clock.header == "t")


def _times(table: InputTable, clock: Column) -> Floats | None:
    """Numbers that rise with time, NaN for a cell that is none; or None if no cell is one."""
    if (samples := clock.samples) is not None:
        if samples.dtype.kind != "M":
            return samples.astype(float)
        return (samples - np.nanmin(samples)) / np.timedelta64(1, "s")
    if clock.plain:
        times = np.array(clock.cells if all(clock.cells) else [cell or "nan" for cell in clock.cells], float)
        if clock.doubted_row is None:
            return times
        # Samples that are numbered 999, 1.000 and 1.001 are in order.
        grouped = np.array([float(cell.replace(".", "") or "nan") for cell in clock.cells])
        return grouped if (np.diff(grouped) >= 0).all() else times
    if holds_numbers(clock):
        with suppress(InputError):  # a cell that is ambiguous, or has another unit
            values = table.values(replace(clock, unit=None), "s")
            return np.array([value if isinstance(value, float) else np.nan for value in values])
    return _moments(table, clock)


def _moments(table: InputTable, clock: Column) -> Floats | None:
    import pandas as pd  # late, since every worker loads this module

    cells = pd.Series(clock.cells)
    if ":" in clock.cells[0][:3]:
        cells = "2000-01-01 " + cells
    moments = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    if moments.isna().all():
        announce(
            note(
                "time_unchecked",
                f"{table.source}: the order of {clock.header} is not checked, as its cells are no "
                "plain numbers or ISO dates",
            )
        )
        return None
    seconds: Floats = (moments - moments.min()).dt.total_seconds().to_numpy()
    return seconds
