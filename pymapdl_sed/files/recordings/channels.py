"""What every reader of a recording returns, and the errors that they share."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.grid import MAX_CELLS
from pymapdl_sed.files.workbook import MAX_UNPACKED_BYTES


@dataclass(frozen=True)
class Channel:
    header: str  # with its group or struct; "" if it has no name
    label: str  # the part of the header that says what it holds
    values: NDArray[Any]
    unit: str = ""
    interval: float | None = None  # seconds between samples, if the file tells


def extra_library(module: str, source: str, kind: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f'{source}: is {kind}, and reading it needs an extra: pip install "pymapdl-sed[loads]"'
        ) from error


@contextmanager
def refusing_damage(source: str, kind: str) -> Iterator[None]:
    """A damaged file can fail anywhere within a library, with any kind of error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"{source}: is {kind} that is damaged or cut short ({reason}); copy or export it again"
        ) from error


def check_samples(count: int, source: str) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{source}: has at least {count:,} samples; the limit is {MAX_CELLS:,}")


def check_unpacked(size: int, source: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source}: unpacks to {size // 10**6} MB; the limit is {MAX_UNPACKED_BYTES // 10**6} MB"
        )
