"""The unit systems in which growth laws are published."""

from dataclasses import dataclass

from pymapdl_sed.files.units import size_of


@dataclass(frozen=True)
class GrowthUnits:
    intensity: float  # its unit of K, in N/mm^1.5
    growth: float  # its unit of da/dN, in mm a cycle
    intensity_name: str
    growth_name: str

    def factor(self, exponent: float) -> float:
        """What turns its C into N and mm."""
        return float(self.growth / self.intensity**exponent)

    def __str__(self) -> str:
        return f"{self.intensity_name} and {self.growth_name}/cycle"


UNIT_SYSTEMS = {
    "n_mm": GrowthUnits(1.0, 1.0, "N/mm^1.5", "mm"),
    "mpa_m": GrowthUnits(size_of("MPa√m"), size_of("m"), "MPa√m", "m"),
    "mpa_m_mm": GrowthUnits(size_of("MPa√m"), 1.0, "MPa√m", "mm"),
    "ksi_in": GrowthUnits(size_of("ksi√in"), size_of("in"), "ksi√in", "in"),
}
