"""What the product has to say about a result, and how much that weighs on a verdict."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from typing import Any, NamedTuple


class Weight(IntEnum):
    NOTE = 0  # it cannot turn a verdict
    SAFE_SIDE = 1  # the worse of two readings was taken, so it stands beside a verdict that fails
    CAVEAT = 2  # it could turn the verdict, and stands beside it
    VETO = 3  # the row cannot pass
    ERROR = 4  # the row has no result


class Remark(NamedTuple):
    """Programs read its code and weight, and only people read its text. The store keeps it as a list."""

    code: str
    text: str
    weight: Weight = Weight.NOTE
    key: str = ""  # the study's key or the option that settles it
    above: float = 0.0  # a caveat cannot turn the verdict of a row with no higher a utilisation


def note(code: str, text: str, key: str = "") -> Remark:
    return Remark(code, text, Weight.NOTE, key)


def safe_side(code: str, text: str, key: str = "") -> Remark:
    return Remark(code, text, Weight.SAFE_SIDE, key)


def caveat(code: str, text: str, key: str = "", above: float = 0.0) -> Remark:
    return Remark(code, text, Weight.CAVEAT, key, above)


def veto(code: str, text: str, key: str = "") -> Remark:
    return Remark(code, text, Weight.VETO, key)


def remarks_of(row: Mapping[str, Any]) -> list[Remark]:
    """A row's `remarks`. A row that failed has its cause as its `message`, and that comes first."""
    remarks = [each if isinstance(each, Remark) else _restored(*each) for each in row.get("remarks", ())]
    cause = row.get("message") if row.get("status") == "failed" else None
    return [Remark("failed", cause, Weight.ERROR), *remarks] if cause else remarks


def _restored(code: str, text: str, weight: int, key: str, above: float) -> Remark:
    return Remark(code, text, Weight(weight), key, above)


def as_message(remarks: Iterable[Remark]) -> str:
    """For the column `message` of a public table."""
    return "; ".join(remark.text for remark in remarks)


_ANNOUNCED: ContextVar[list[Remark] | None] = ContextVar("announced", default=None)

logger = logging.getLogger(__name__)


def announce(remark: Remark, source: str = "") -> None:
    """For a remark on a whole run: it is logged at once behind its `source`, and kept for the outcome."""
    logger.warning("%s%s", source and f"{source}: ", remark.text, extra={"remark": remark})
    keep(remark)


def keep(*remarks: Remark) -> None:
    """For the outcome, without a word in the log."""
    if (kept := _ANNOUNCED.get()) is not None:
        kept.extend(remarks)


@contextmanager
def keeping_remarks() -> Iterator[list[Remark]]:
    """Within it, and only there, `announced` has what was announced. It serves as a decorator too."""
    kept: list[Remark] = []
    token = _ANNOUNCED.set(kept)
    try:
        yield kept
    finally:
        _ANNOUNCED.reset(token)


def announced() -> list[Remark]:
    return list(dict.fromkeys(_ANNOUNCED.get() or []))
