"""Cells that stay an array, since a recording has millions and only a few are ever shown."""

from collections.abc import Iterator, Sequence
from typing import Any, overload

from numpy.typing import NDArray

from pymapdl_sed.files.spelling import Typed


class Samples(Sequence[str]):
    """Numbers or moments, each spelt when it is asked for. NaN is an empty cell, as in a DataFrame."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[str]:
        return map(_spelt, self.values)

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> "Samples": ...

    def __getitem__(self, index: int | slice) -> "str | Samples":
        return Samples(self.values[index]) if isinstance(index, slice) else _spelt(self.values[index])


def _spelt(value: Any) -> str:
    if value != value:  # NaN, or NaT
        return ""
    # MATLAB holds counts and marks as floats too.
    return Typed(str(value).removesuffix(".0"))
