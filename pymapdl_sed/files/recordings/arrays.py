"""NumPy's .npy and .npz files, and an array, list or Series from Python."""

import io
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.recordings.channels import Channel, check_unpacked, refusing_damage
from pymapdl_sed.files.recordings.variables import array_channels, variable_channels

_REMEDY = "save arrays of plain numbers, as with array.astype(float)"


def read_npy(data: bytes, source: str) -> list[Channel]:
    file = io.BytesIO(data)
    with refusing_damage(source, "a .npy file"):
        array = _read_array(file)
    if array is None:
        raise InputError(f"{source}: holds pickled Python objects, which are never loaded; {_REMEDY}")
    if file.read(1):
        raise InputError(f"{source}: has more data behind its first array; join the arrays and save once")
    return array_channels(array, "", source)


def read_npz(data: bytes, source: str) -> list[Channel]:
    variables: dict[str, Any] = {}
    with refusing_damage(source, "a .npz file"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()), source)
        for member in archive.namelist():
            with archive.open(member) as file:
                array = _read_array(file) if member.endswith(".npy") else None
            is_text = array is not None and array.ndim == 0 and array.dtype.kind == "U"
            variables[member.removesuffix(".npy")] = str(array) if is_text else array
    if list(variables) == ["arr_0"]:  # NumPy's name for an array that was given none
        variables = {"": variables["arr_0"]}
    return variable_channels(variables, source, f"pickled objects are never loaded, so {_REMEDY}")


def python_channels(given: Any, source: str) -> list[Channel]:
    import pandas as pd

    if isinstance(given, pd.Series):
        return _series_channels(given, source)
    if not isinstance(given, np.ndarray | list | tuple | range):
        raise InputError(
            f"{source}: is a {type(given).__name__}, but must be a file's path, a DataFrame, a Series, an "
            "array or a list of numbers"
        )
    array = _as_array(given, source)
    return array_channels(array, "", source) if array.size else []


def _read_array(file: IO[bytes]) -> NDArray[Any] | None:
    """None for an array of objects, since unpickling it could run any code."""
    try:
        return np.lib.format.read_array(file, allow_pickle=False)
    except ValueError as error:
        if "allow_pickle" in str(error):
            return None
        raise


def _series_channels(series: Any, source: str) -> list[Channel]:
    """As with a DataFrame, an index that has a name is a column."""
    name = series.name if isinstance(series.name, str) else ""
    values = series.to_numpy(na_value=np.nan) if series.hasnans else series.to_numpy()
    channels = array_channels(_as_array(values, source), name, source) if len(values) else []
    if name and isinstance(index := series.index.name, str):
        is_zoned = getattr(series.index, "tz", None) is not None
        moments = series.index.tz_convert(None) if is_zoned else series.index
        channels.insert(0, Channel(index, index, moments.to_numpy()))
    return channels


def _as_array(given: Any, source: str) -> NDArray[Any]:
    try:
        if np.ma.is_masked(given):
            return np.ma.filled(given.astype(float), np.nan)
        array = np.asarray(given)
        return array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{source}: must hold only numbers, in rows of one length; use a DataFrame for anything else"
        ) from error
