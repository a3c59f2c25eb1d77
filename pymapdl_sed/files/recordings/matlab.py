"""MATLAB's .mat files: up to version 7 by SciPy, and version 7.3, which is HDF5, by h5py."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import MAX_COLUMNS
from pymapdl_sed.files.recordings.channels import (
    Channel,
    check_samples,
    extra_library,
    refusing_damage,
)
from pymapdl_sed.files.recordings.mat_elements import unpacked
from pymapdl_sed.files.recordings.variables import variable_channels

_KIND = "a MATLAB file"
_REMEDY = "save vectors or a struct of them; for a table T, save table2struct(T, 'ToScalar', true)"
_NUMERIC = ("double", "single", "logical", "int", "uint")


def read_mat(data: bytes, source: str) -> list[Channel]:
    from scipy.io import loadmat

    with refusing_damage(source, _KIND):
        if 0 not in data[:4]:  # version 4 starts with a number, and has no elements
            data = unpacked(data, source)
        loaded = loadmat(io.BytesIO(data), squeeze_me=True, struct_as_record=False)
        named = [(name, value) for name, value in loaded.items() if not name.startswith("__")]
        leaves = (leaf for name, value in named for leaf in _leaves(name, value))
        variables = dict(islice(leaves, MAX_COLUMNS + 1))
    if len(variables) > MAX_COLUMNS:
        raise InputError(f"{source}: has more than {MAX_COLUMNS:,} variables, cells and fields; {_REMEDY}")
    return variable_channels(variables, source, _REMEDY)


def read_mat_hdf5(data: bytes, source: str) -> list[Channel]:
    h5py = extra_library("h5py", source, "a MATLAB 7.3 file")
    with refusing_damage(source, _KIND), h5py.File(io.BytesIO(data), "r") as file:
        paths: list[str] = []
        file.visit(paths.append)
        # MATLAB keeps the contents of cells and objects in groups such as #refs#.
        items = {path: file[path] for path in paths if not path.startswith("#")}
        datasets = {path: item for path, item in items.items() if isinstance(item, h5py.Dataset)}
        check_samples(sum(dataset.size for dataset in datasets.values()), source)
        variables = {path.replace("/", "."): _dataset_value(dataset) for path, dataset in datasets.items()}
    return variable_channels(variables, source, _REMEDY)


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """What structs and cells hold. An object such as a table is None."""
    if hasattr(value, "_fieldnames"):
        for field in value._fieldnames:
            yield from _leaves(f"{name}.{field}", getattr(value, field))
    elif isinstance(value, str):
        yield name, value
    elif isinstance(value, int | float):
        yield name, np.array(value)
    elif type(value) is not np.ndarray:
        yield name, None
    elif value.dtype.kind == "O":
        for number, item in enumerate(value.ravel("F"), 1):
            yield from _leaves(f"{name}_{number}", item)
    else:
        yield name, value if value.dtype.kind in "biuf" else None


def _dataset_value(dataset: Any) -> Any:
    kind = dataset.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    is_elsewhere = dataset.external or dataset.is_virtual
    if is_elsewhere or dataset.attrs.get("MATLAB_empty") or dataset.dtype.kind not in "biuf":
        return None
    if kind == "char":
        return dataset[()].astype("<u2").tobytes().decode("utf-16-le", "replace")
    # MATLAB stores by columns, so HDF5 shows each matrix transposed.
    return np.asarray(dataset[()]).T if kind.startswith(_NUMERIC) else None
