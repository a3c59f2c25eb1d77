"""The IIW's recommendations for fatigue design of welded joints and components."""

from dataclasses import replace

from pymapdl_sed.fatigue import curves
from pymapdl_sed.fatigue.codes.base import Code
from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.place import PlaceKind
from pymapdl_sed.fatigue.welds import Kind, Weld
from pymapdl_sed.study.fatigue import Criterion

# † For steel and aluminium.
_TOE_CLASSES: dict[Kind, tuple[str, str]] = {
    "flush": ("112", "45"),
    "butt": ("80", "32"),
    "attachment": ("80", "28"),
    "penetrated": ("71", "25"),
    "fillets": ("63", "22"),
}
_BEST_BUTT_CLASSES = {"flush": ("112", "45"), "butt": ("90", "36"), "one_sided": ("71", "28")}
_STEEP_CAP, _THICK_ATTACHMENT, _ROOT = ("71", "25"), ("71", "25"), ("36", "12")
_SHEAR, _SHEAR_IN_FILLETS, _LONGITUDINAL = ("100", "36"), ("80", "28"), ("90", "36")
_SHEAR_KNEE = 1e8
_BEST_ALUMINIUM_WELD = 50  # below the parent metal's class


class Iiw(Code):
    name = "IIW recommendations"
    edition = "IIW-1823-07 (2008)"
    methods = ("notch_stress", "hot_spot", "nominal")
    class_word = "FAT"
    interaction = "(Δσ/Δσ_R)² + (Δτ/Δτ_R)² is at most 1, or 0.5 † if the two are not proportional"

    def class_curve(self, detail: str) -> FatigueCurve:
        curve = curves.stress_curve(f"FAT {detail}", float(detail), self.title)
        plate = curves.PLATE_CURVES[self.study.material.name]
        return replace(curve, slope=plate.slope) if curve.fat == plate.fat else curve

    def hot_spot_curve(self) -> FatigueCurve:
        is_loaded = self.weld and self.weld.has_loaded_root
        by_material = curves.FILLET_HOT_SPOT_CURVES if is_loaded else curves.HOT_SPOT_CURVES
        return by_material[self.study.material.name]

    def shaped(self, curve: FatigueCurve) -> FatigueCurve:
        return curve.for_spectra() if self.study.fatigue.variable_amplitude else curve

    def toe_class(self, weld: Weld) -> tuple[str, str]:
        if weld.steep:
            return self._for_material(_STEEP_CAP), ""
        if weld.kind == "attachment" and weld.attachment_thickness > weld.thickness:
            return self._for_material(_THICK_ATTACHMENT), "thicker than the plate"
        return self._for_material(_TOE_CLASSES[weld.kind]), ""

    def best_butt_class(self, kind: Kind) -> str:
        return self._for_material(_BEST_BUTT_CLASSES[kind])

    def root_class(self) -> str:
        return self._for_material(_ROOT)

    def longitudinal_class(self) -> str:
        return self._for_material(_LONGITUDINAL)

    def shear_class(self, kind: PlaceKind) -> str:
        is_penetrated = self.weld and (self.weld.is_butt or self.weld.kind == "penetrated")
        return self._for_material(_SHEAR if is_penetrated and kind != "root" else _SHEAR_IN_FILLETS)

    def shear_curve(self, fat: float) -> FatigueCurve:
        curve = curves.stress_curve(f"FAT {fat:g} in shear", fat, f"{self.title} †")
        return self.shaped(replace(curve, slope=curves.SHEAR_SLOPE, knee_cycles=_SHEAR_KNEE))

    def thickness_exponent(self, method: Criterion, kind: PlaceKind, detail: str | None) -> float:
        """Moraitis's table 3.1."""
        if kind in ("notch", "surface") or method == "longitudinal":
            return 0.1
        return 0.2 if self.weld and self.weld.is_butt else 0.3

    def cautions(self, detail: str) -> list[str]:
        if self.study.material.name == "steel" or int(detail) <= _BEST_ALUMINIUM_WELD:
            return []
        return [f"FAT {detail} is no class of an aluminium weld, the best of which is {_BEST_ALUMINIUM_WELD}"]

    def _for_material(self, classes: tuple[str, str]) -> str:
        steel, aluminium = classes
        return steel if self.study.material.name == "steel" else aluminium
