"""Memories of bounded size. A value must be a pure function of its key, or a case would depend on others."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The values of the last few keys. Comparing so few is quicker than hashing a section."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._entries: list[tuple[Hashable, Value]] = []  # the latest first

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """The key's value, which is made if it is not known."""
        entries = self._entries  # never changed in place, so threads may share it
        for position, (known, value) in enumerate(entries):
            if known == key:
                self._entries = [(key, value), *entries[:position], *entries[position + 1 :]]
                return value
        value = make()
        self._entries = [(key, value), *self._entries[: self._size - 1]]
        return value


_OF_THE_LAST_JOINT: Recent[Any] = Recent(12)


def remembered(make: Callable[..., Value], *arguments: Hashable) -> Value:
    """`make(*arguments)`, for what follows from a joint. The next case often has the same joint."""
    value: Value = _OF_THE_LAST_JOINT.get((make, *arguments), lambda: make(*arguments))
    return value
