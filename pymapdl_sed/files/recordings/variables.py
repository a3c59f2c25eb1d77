"""The named variables of a MATLAB or NumPy file, as channels."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import check_size
from pymapdl_sed.files.recordings.channels import Channel
from pymapdl_sed.files.recordings.table import is_clock, quoted
from pymapdl_sed.files.units import factor, is_mechanical
from pymapdl_sed.remarks import announce, caveat, note

_WIDE = 10  # a matrix with this many times more columns than rows has a channel in each row
_CONTENTS = ("data", "values", "value", "samples")  # stress.values is the stress
_COLUMN_KINDS = "biufmMSU"


def variable_channels(variables: Mapping[str, Any], source: str, remedy: str) -> list[Channel]:
    """A variable is an array, a text, or None if it cannot be read. A struct's field is `struct.field`."""
    arrays = {name: value for name, value in variables.items() if _holds_columns(value)}
    # Beside vectors, a single number is a setting such as the rate.
    arrays = {name: array for name, array in arrays.items() if array.size > 1 or array.dtype.names} or arrays
    if not arrays:
        found = f", only {quoted(variables)}" if variables else ""
        raise InputError(f"{source}: has no vector or matrix of real numbers{found}; {remedy}")
    texts = {name: value for name, value in variables.items() if isinstance(value, str)}
    channels, used = [], set(arrays)
    for name, array in arrays.items():
        own = array_channels(array, name, source, alone=len(arrays) == 1)
        if stated := _unit_variable(name, texts):
            used.add(stated)
            own = [each if is_clock(each.label) else replace(each, unit=texts[stated]) for each in own]
        channels += own
    _announce_unread([name for name in variables if name not in used], texts, source)
    return channels


def array_channels(array: NDArray[Any], name: str, source: str, alone: bool = True) -> list[Channel]:
    """A vector keeps its name. The columns of a matrix have none, unless other variables stand beside it."""
    if not _holds_columns(array):
        raise InputError(
            f"{source}: is an array of {array.dtype.name} with the shape {array.shape}, but must be a "
            "vector or matrix of real numbers, or a structured array with one value in each field"
        )
    if array.dtype.names:
        prefix = "" if alone else f"{name}."
        return [Channel(prefix + field, field, array[field].ravel()) for field in array.dtype.names]
    array = np.atleast_1d(array.squeeze())
    label = _label(name)
    if array.ndim == 1:
        return [Channel(name, label, array)]
    if array.shape[1] > _WIDE * array.shape[0]:
        rows, columns = array.shape
        text = f"{source}: {name or 'the matrix'} has {rows} rows of {columns:,} values; each is a channel"
        announce(note("transposed", text))
        array = array.T
    check_size(array.shape[0], array.shape[1], source)
    if alone:
        return [Channel("", "", column) for column in array.T]
    return [Channel(f"{name}_{n}", f"{label}_{n}", column) for n, column in enumerate(array.T, 1)]


def _holds_columns(value: Any) -> bool:
    if not isinstance(value, np.ndarray) or not value.size:
        return False
    if fields := value.dtype.names:
        return value.squeeze().ndim <= 1 and all(value.dtype[f].kind in _COLUMN_KINDS for f in fields)
    return value.squeeze().ndim <= 2 and value.dtype.kind in _COLUMN_KINDS


def _label(name: str) -> str:
    *structs, field = name.split(".")
    return structs[-1] if structs and field.lower() in _CONTENTS else field


def _unit_variable(name: str, texts: Mapping[str, str]) -> str | None:
    """For `rig.stress`, the text `rig.stress_unit`, or else `rig.unit`."""
    for prefix in (f"{name}_", re.sub(r"[^.]*$", "", name)):
        for word in ("unit", "units", "Unit", "Units"):
            if prefix + word in texts:
                return prefix + word
    return None


def _announce_unread(names: list[str], texts: Mapping[str, str], source: str) -> None:
    if names:
        announce(note("variables_unread", f"{source}: these variables are not read: {quoted(names)}"))
    for name in names:
        unit = texts.get(name, "")
        if is_mechanical(unit) and factor(unit, "MPa") != 1:
            text = (
                f"{source}: {name} = {unit!r} is not applied to any channel; give the unit of a variable "
                "such as stress in a text called stress_unit"
            )
            announce(caveat("unit_unread", text))
