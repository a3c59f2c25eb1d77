"""Writing tables, and naming the files of a case."""

import hashlib
import json
import math
import re
from collections.abc import Container
from pathlib import Path

import pandas as pd

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.formulas import guard


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be used as a folder: {error.strerror}") from error
    return path


def file_stem(case: str) -> str:
    """A short ASCII name that is safe on any file system and in APDL, and differs for each case."""
    if re.fullmatch(r"[a-z0-9_]{1,24}", case):
        return f"case_{case}"
    plain = re.sub(r"[^a-z0-9]+", "_", case.lower()).strip("_")[:16]
    return f"case_{plain}_{hashlib.sha256(case.encode()).hexdigest()[:8]}"


def to_csv(frame: pd.DataFrame) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe; numbers stay as they are."""
    guarded = frame.rename(columns=lambda header: guard(str(header)))
    for position, kind in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            cells = [guard(c) if isinstance(c, str) else c for c in frame.iloc[:, position].tolist()]
            guarded.isetitem(position, pd.Series(cells, frame.index, dtype=object))
    return str(guarded.to_csv(index=False, lineterminator="\n"))


def to_json(frame: pd.DataFrame) -> str:
    """A list of row objects, with null for an empty or infinite value."""
    rows = [
        {key: None if _is_empty(cell) else cell for key, cell in row.items()}
        for row in frame.to_dict("records")
    ]
    return json.dumps(rows, indent=1, default=str) + "\n"


def to_text(frame: pd.DataFrame, right_aligned: Container[str] = ()) -> str:
    """Aligned columns for a terminal, without those that are empty throughout."""
    columns = []
    for header in frame.columns:
        cells = [_shown(cell) for cell in frame[header].tolist()]
        if any(cells) or not cells:
            width = max(map(len, [header, *cells]))
            is_numeric = header in right_aligned or pd.api.types.is_numeric_dtype(frame[header])
            align = str.rjust if is_numeric else str.ljust
            columns.append([align(cell, width) for cell in [header, *cells]])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _is_empty(cell: object) -> bool:
    return (
        cell is None or cell is pd.NA or cell == "" or (isinstance(cell, float) and not math.isfinite(cell))
    )


def _shown(cell: object) -> str:
    if isinstance(cell, float) and not math.isnan(cell):
        return f"{cell:,.0f}" if 1e5 <= abs(cell) < 1e12 else f"{cell:.6g}"
    return "" if _is_empty(cell) else re.sub(r"[\x00-\x1f\x7f]+", " ", str(cell))
