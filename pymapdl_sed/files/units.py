"""Units as people write them, and the factors between them."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    """A size in N, mm, degrees and seconds, and the power of each of the four."""

    size: float
    powers: tuple[float, ...]


_NUMBER, _FORCE, _LENGTH = (0, 0, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0)
_ANGLE, _TIME, _STRESS = (0, 0, 1, 0), (0, 0, 0, 1), (1, -2, 0, 0)
_LINE_FORCE, _MOMENT = (1, -1, 0, 0), (1, 1, 0, 0)
_INCH, _POUND = 25.4, 4.4482216152605  # exact, by the international yard and pound

_SIZES: dict[tuple[int, ...], dict[str, float]] = {
    _LENGTH: {
        "mm millimetre millimetres millimeter millimeters": 1,
        "cm": 10,
        "dm": 100,
        "m metre metres meter meters": 1e3,
        "μm um micron microns": 1e-3,
        "in inch inches": _INCH,
        "mil mils thou": _INCH / 1000,
        "ft foot feet": 12 * _INCH,
    },
    _FORCE: {
        "n": 1,
        "daN": 10,
        "kn": 1e3,
        "MN": 1e6,
        "lbf lb lbs": _POUND,
        "kip kips": 1e3 * _POUND,
        "kgf": 9.80665,
        "dyn": 1e-5,
    },
    _STRESS: {
        "pa": 1e-6,
        "kpa": 1e-3,
        "mpa": 1,
        "gpa": 1e3,
        "bar": 0.1,
        "psi": _POUND / _INCH**2,
        "psf": _POUND / (12 * _INCH) ** 2,
        "ksi": 1e3 * _POUND / _INCH**2,
        "msi": 1e6 * _POUND / _INCH**2,
    },
    _MOMENT: {"nmm mJ": 1, "nm j knmm": 1e3, "knm kj": 1e6, "MJ MNm": 1e9},
    # "grad" is left out: it is the degree in German and the gon in English.
    _ANGLE: {"deg degs degree degrees °": 1, "rad radian radians": 180 / math.pi},
    _TIME: {"s sec second seconds": 1, "ms": 1e-3, "min": 60, "h": 3600},
    _NUMBER: {
        "cycle cycles cyc count counts": 1,
        "% percent": 0.01,
        "strain ε": 1,
        "millistrain mε mstrain permille": 1e-3,
        "microstrain microstrains με μstrain ustrain ue μe uε": 1e-6,
        "thousand thousands kcycles": 1e3,
        "million millions mio Mcycles": 1e6,
    },
}
# A name with a capital must be written just so: MJ is not mJ. The others may be in any letter case.
_UNITS = {
    name: Unit(size, powers)
    for powers, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}
_REWRITES = {
    r"[−–]": "-",
    r"(?:√|sqrt\s*)\(?([^\W\d]+)\)?": r" \1^0.5",
    r"\*\*": "^",
    r"\^\(?1[/⁄]2\)?": "^0.5",
    r"\^\((-?[\d.]+)\)": r"^\1",
    r"\s+per\s+": "/",
    "‰": "permille",
    r"(?i)micro[ -]strain": "microstrain",
    r'^("|″|\'\'|′′)$': "in",
}
_LONGEST = 40  # characters
_SCALE = re.compile(r"[x×*]?\s*(?:10\^(-?\d{1,2})|1e([-+]?\d{1,2})|1(0*))(?![\d.])\s*", re.IGNORECASE)
_FACTOR = re.compile(r"([^\W\d]+|[°%])(?:\^(-?\d(?:\.\d+)?)|(-?\d))?[\s*·⋅.-]*")


def factor(given: str, wanted: str | None) -> float | None:
    """What turns a value in the unit `given` into one in `wanted` (None: a pure number), if anything can."""
    if given == wanted:
        return 1.0
    have, want = parse_unit(given), parse_unit(wanted or "1")
    if have is None or want is None or not all(map(_close, have.powers, want.powers)):
        return None
    return have.size / want.size


def size_of(unit: str) -> float:
    """Of a unit that the code itself names, in N, mm, degrees and seconds."""
    parsed = parse_unit(unit)
    assert parsed, unit
    return parsed.size


def is_mechanical(text: str) -> bool:
    """Whether this is a unit of length, angle, stress, force, line force or moment."""
    unit = parse_unit(text)
    return unit is not None and unit.powers in (_LENGTH, _ANGLE, _STRESS, _FORCE, _LINE_FORCE, _MOMENT)


def is_load_unit(text: str) -> bool:
    """Whether this is a unit of stress, force, line force or moment."""
    unit = parse_unit(text)
    return unit is not None and unit.powers in (_STRESS, _FORCE, _LINE_FORCE, _MOMENT)


def is_strain_unit(text: str) -> bool:
    """Whether this is a unit that only a strain has, such as µε or mm/m."""
    unit = parse_unit(text)
    return (
        unit is not None
        and unit.powers == _NUMBER
        and bool(re.search(r"(?i)strain|ε|^[uµμ]e$|\w/(m|mm|in)$", text))
    )


@lru_cache(1024)
def parse_unit(text: str) -> Unit | None:
    """A product or quotient of known units, such as N/mm², kN·m/m, MPa√m or 10^6 cycles."""
    if len(text) > _LONGEST:
        return None
    text = re.sub(r"[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text.replace("º", "°").replace("˚", "°"))
    text = unicodedata.normalize("NFKC", text).strip()
    for pattern, replacement in _REWRITES.items():
        text = re.sub(pattern, replacement, text)
    if not text:
        return None
    size, powers = 1.0, [0.0] * 4
    if scale := _SCALE.match(text):
        size, text = 10.0 ** int(scale[1] or scale[2] or len(scale[3])), text[scale.end() :]
    for position, part in enumerate(text.split("/")):
        part = part.strip(" ()")
        if _FACTOR.sub("", part) or not (part or (scale and not position)):
            return None
        for name, power, bare_power in _FACTOR.findall(part):
            unit = _UNITS.get(name) or _UNITS.get(name.lower())
            if unit is None:
                return None
            exponent = float(power or bare_power or 1) * (-1 if position else 1)
            size *= unit.size**exponent
            powers = [total + exponent * own for total, own in zip(powers, unit.powers, strict=True)]
    return Unit(size, tuple(powers))


def _close(first: float, second: float) -> bool:
    return abs(first - second) < 1e-9
