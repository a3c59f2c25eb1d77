"""A file or an object from Python, as grids of cells or as channels."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.delimited import split_text
from pymapdl_sed.files.grid import Grid, check_size, clean, make_grid
from pymapdl_sed.files.recordings.arrays import python_channels
from pymapdl_sed.files.recordings.channels import Channel
from pymapdl_sed.files.recordings.formats import read_channels, refuse_by_suffix
from pymapdl_sed.files.spelling import Typed
from pymapdl_sed.files.text import decode, read_bytes
from pymapdl_sed.files.workbook import is_workbook, read_sheets

_LONG = 50_000  # rows


class Recording(NamedTuple):
    source: str
    channels: list[Channel]


def read_source(source: Any) -> list[Grid] | Recording:
    """A file is judged by its content, not by its name."""
    if not isinstance(source, str | os.PathLike):
        return _from_python(source)
    data, name = read_bytes(Path(source)), str(source)
    if (channels := read_channels(data, name)) is not None:
        return Recording(name, channels)
    if is_workbook(data):
        return read_sheets(data, name)
    try:
        text = decode(data, name)
    except InputError:
        refuse_by_suffix(name)
        raise
    return [split_text(text, name)]


def _from_python(given: Any) -> list[Grid] | Recording:
    import pandas as pd

    name = "the table"
    if isinstance(given, pd.DataFrame) and _is_long_recording(given):
        return Recording(
            name, [Channel(header, header, column.to_numpy()) for header, column in given.items()]
        )
    if isinstance(given, pd.DataFrame):
        return [_frame_grid(given, name)]
    return Recording(name, python_channels(given, name))


def _is_long_recording(frame: Any) -> bool:
    """Plain numbers under plain names, which would take long to write as cells."""
    has_plain_names = all(isinstance(header, str) and header for header in frame.columns)
    holds_numbers = all(str(kind) in ("float64", "float32", "int64") for kind in frame.dtypes)
    return len(frame) > _LONG and has_plain_names and holds_numbers and not any(frame.index.names)


def _frame_grid(frame: Any, name: str) -> Grid:
    import pandas as pd

    if frame.columns.nlevels > 1:
        raise InputError(f"{name}: has {frame.columns.nlevels} levels of column names; join them into one")
    check_size(len(frame), len(frame.columns), name)
    if levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(levels)
    columns: list[list[str]] = []
    for header, column in frame.items():
        # A float32 is written with its own few digits, as it is shown.
        values = column.to_numpy() if column.dtype == "float32" else column.tolist()
        cells = [
            "" if empty else Typed(value) if pd.api.types.is_number(value) else clean(str(value))
            for value, empty in zip(values, column.isna().tolist(), strict=True)
        ]
        columns.append([clean(str(header)) or f"column {len(columns) + 1}", *cells])
    return make_grid(name, columns, range(1, len(frame) + 2))
