"""The units of a finite-element model, which few files state: the one rule for working them out."""

from typing import NamedTuple

from pymapdl_sed.files.units import size_of

_METAL = (4e4, 1e6)  # Young's modulus in MPa, from magnesium's; 20,600 is steel in daN/mm² or kN/cm²
_SOFTEST = 500.0  # MPa, of any other solid
_SECTION = (0.5, 8000.0)  # mm: the extent of a plane model


class UnitSystem(NamedTuple):
    length: str = "mm"
    stress: str = "MPa"

    @property
    def millimetres(self) -> float:
        return size_of(self.length)

    @property
    def megapascals(self) -> float:
        return size_of(self.stress)

    @property
    def is_rare(self) -> bool:
        return self not in _GUESSED

    def has_metal(self, modulus: float) -> bool:
        """Whether a Young's modulus in these units is a metal's."""
        return _METAL[0] < modulus * self.megapascals < _METAL[1]

    def __str__(self) -> str:
        return f"{'inches' if self.length == 'in' else self.length} and {self.stress}"


USUAL = (UnitSystem("mm", "MPa"), UnitSystem("m", "Pa"))
# The likeliest first.
_GUESSED = (*USUAL, UnitSystem("mm", "Pa"), UnitSystem("m", "MPa"), UnitSystem("in", "psi"))
_RARE = {
    "mm": "kPa GPa daN/mm²",
    "m": "kPa",
    "cm": "dyn/cm² N/cm² daN/cm² MPa kN/cm²",
    "in": "ksi",
    "ft": "psf",
    "µm": "MPa",
}
LENGTHS = tuple(_RARE)


def likeliest_units(
    modulus: float, *, length: str | None = None, extent: float | None = None
) -> UnitSystem | None:
    """Those that make the model's Young's modulus a metal's, or else some solid's. None if there are none.

    Args:
        length: The unit of length, if it is known.
        extent: Of a plane model, in its own unit. It tells metres from millimetres.
    """
    systems = list(_GUESSED)
    if length:
        systems = [system for system in systems if system.length == length]
        systems += [UnitSystem(length, stress) for stress in _RARE[length].split()]
    fitting = [system for system in systems if _SOFTEST < modulus * system.megapascals < _METAL[1]]

    def doubts(system: UnitSystem) -> tuple[bool, bool]:
        has_odd_size = extent is not None and not _SECTION[0] <= extent * system.millimetres < _SECTION[1]
        return not system.has_metal(modulus), has_odd_size

    return min(fitting, key=doubts, default=None)
