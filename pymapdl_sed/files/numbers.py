"""A value as people read it."""

import math
from typing import Any

import numpy as np

DIGITS = 4

_LONGEST_TEXT = 120


def shown(value: Any, digits: int = DIGITS, longest: int = _LONGEST_TEXT) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if not isinstance(value, float):
        text = str(value)
        return text if len(text) <= longest else text[: longest - 1] + "…"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{value:.{digits}g}"
    if digits == DIGITS and not math.isclose(float(text), value, rel_tol=1e-12):
        text = f"{value:#.{digits}g}".rstrip(".")  # a rounded value shows its last zeros
    # A narrow space parts the thousands, since a comma would be a decimal mark to many readers.
    return (
        f"{float(text):,.0f}".replace(",", "\u202f")
        if 1e4 <= abs(value) < 1e12 and float(text).is_integer()
        else text
    )
