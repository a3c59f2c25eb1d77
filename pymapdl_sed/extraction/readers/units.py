"""A result's units. Few files state them, so they are worked out, stated, and checked against its size."""

from dataclasses import dataclass

from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.readers.source import Source
from pymapdl_sed.files.unit_systems import USUAL, likeliest_units
from pymapdl_sed.files.units import size_of

_PLATE = (1.0, 400.0)  # mm: unless the unit is stated, a typical thickness must lie within


@dataclass(frozen=True)
class Units:
    length: str
    stress: float  # MPa for each unit of the file's moduli
    reason: str  # for the length, in words
    is_stated: bool

    @property
    def millimetres(self) -> float:
        return size_of(self.length)

    def check_thickness(self, thickness: float, name: str) -> None:
        """`thickness` is that of a typical toe, in mm."""
        if not self.is_stated and not _PLATE[0] <= thickness <= _PLATE[1]:
            raise InputError(
                f"{name}: its plates are {thickness / self.millimetres:.3g} thick, which is unlikely in "
                f"{self.length} ({self.reason}); give its unit of length with --units, such as m or mm"
            )


def units_of(source: Source, given: str | None) -> Units:
    if given and source.length_unit and given != source.length_unit:
        raise InputError(
            f"{source.name}: says that it is in {source.length_unit}, not {given}; leave out --units"
        )
    length, reason = given or source.length_unit, "as given" if given else "as the file says"
    stiffest = max((modulus for modulus, _ in source.constants.values()), default=None)
    if stiffest is None:
        return Units(length or "mm", 1.0, reason if length else "assumed", bool(length))
    system = likeliest_units(stiffest, length=length)
    if length:
        if system and system.has_metal(stiffest):
            return Units(length, system.megapascals, reason, is_stated=True)
        advice = f"is no metal's in a model in {length}"
    elif system in USUAL and system.has_metal(stiffest):
        return Units(system.length, system.megapascals, f"since E is in {system.stress}", is_stated=False)
    else:
        # A verdict rests on these units, so a less sure guess is only offered.
        guess = f", though it would fit {system}" if system and system.has_metal(stiffest) else ""
        advice = f"is neither MPa nor Pa{guess}; give --units"
    raise InputError(f"{source.name}: its Young's modulus of {stiffest:g} {advice}")
