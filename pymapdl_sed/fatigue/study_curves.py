"""The curves of a study: the published ones, in the shape of its code and with its own changes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue import curves
from pymapdl_sed.fatigue.codes import CODES, Code
from pymapdl_sed.fatigue.codes.iiw import Iiw
from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.place import Place, PlaceKind
from pymapdl_sed.fatigue.welds import Weld, weld_of
from pymapdl_sed.study.fatigue import METHODS, Criterion, CurveKeys, Method
from pymapdl_sed.study.schema import Study

OWN = "the study"  # as the source of a curve

_BEST_SHEAR, _BEST_LONGITUDINAL = 100.0, ("125", "C")  # † the second is of an automatic weld, and DNV's
_OF_THE_SHAPE = ("slope", "knee_cycles", "knee_slope")


@dataclass(frozen=True)
class Detail:
    """The nominal class of a toe or a root."""

    name: str
    proposal: str = ""  # which and why, unless the study gives it
    confirmed: bool = True  # by the study, or by two sources


class Curves:
    """For one kind of weld, before thickness correction and partial factor."""

    def __init__(self, study: Study, weld: Weld | None) -> None:
        self.study, self.weld = study, weld
        self.code = CODES[study.fatigue.code or "iiw"](study, weld)
        self._iiw = Iiw(study, weld)
        self._by_method: dict[Method, FatigueCurve] = {}

    def of(self, method: Criterion, kind: PlaceKind = "toe") -> FatigueCurve:
        if method == "shear":
            return self.shear("nominal", kind)
        if method == "longitudinal":
            return self._longitudinal
        if method == "parent_metal":
            return self.plate
        if method == "nominal" and kind == "root":
            return self.root
        if method not in self._by_method:
            keys: CurveKeys = getattr(self.study.fatigue, method)
            curve = _with_strength(self._published(method), keys)
            curve = self._shaped(method, replace(curve, slope=keys.slope) if keys.slope else curve)
            given = {key: value for key in _OF_THE_SHAPE if (value := getattr(keys, key)) is not None}
            self._by_method[method] = replace(curve, **given, source=OWN) if given else curve
        return self._by_method[method]

    def code_for(self, method: Criterion) -> Code:
        """A method that the study's code does not cover keeps the IIW's rules."""
        return self._iiw if method in METHODS and method not in self.code.methods else self.code

    def shear(self, method: Criterion, kind: PlaceKind) -> FatigueCurve:
        """For the shear that acts with a method's stress."""
        code = self.code_for(method)
        if weight := code.shear_weight(kind):
            normal = self.of("nominal" if self.has_nominal or kind == "root" else "hot_spot", kind)
            return replace(
                normal.scaled(1 / weight), name=f"{normal.name}, on {weight:.3g} † times the shear"
            )
        if method == "notch_stress":
            return code.shear_curve(
                curves.NOTCH_SHEAR[self.study.material.name][self.of(method).radius or 1.0]
            )
        proposed = float(code.shear_class(kind))
        given = float(self.study.fatigue.nominal.shear_detail or proposed)
        return code.shear_curve(min(given, proposed) if kind == "root" else given)

    @property
    def longitudinal_class(self) -> str:
        return self.study.fatigue.nominal.longitudinal_detail or self.code.longitudinal_class()

    @cached_property
    def _longitudinal(self) -> FatigueCurve:
        curve = self.code.shaped(self.code.class_curve(self.longitudinal_class))
        source = (
            curve.source
            if self.study.fatigue.nominal.longitudinal_detail
            else f"{curve.source}; this class †"
        )
        return replace(curve, name=f"{curve.name} along the weld", source=source)

    @cached_property
    def root(self) -> FatigueCurve:
        """For the throat stress of a load-carrying fillet."""
        curve = self.code.class_curve(self.root_detail.name)
        source = curve.source if self.root_detail.confirmed else f"{curve.source}; the root's class †"
        return self.code.shaped(replace(curve, name=f"{curve.name} on the throat stress", source=source))

    @cached_property
    def plate(self) -> FatigueCurve:
        """Of the unwelded plate."""
        return self.code.shaped_plate(self._iiw.shaped(curves.PLATE_CURVES[self.study.material.name]))

    @cached_property
    def mild_notch(self) -> FatigueCurve:
        """The published notch stress curve of the 1 mm radius, whichever the study uses."""
        return self._shaped("notch_stress", curves.NOTCH_CURVES[self.study.material.name])

    @cached_property
    def toe_detail(self) -> Detail | None:
        """None if the study gives a `fat` of its own or no code, or if no class fits the weld."""
        fatigue, weld = self.study.fatigue, self.weld
        if fatigue.nominal.detail:
            return Detail(fatigue.nominal.detail)
        if fatigue.nominal.fat or not fatigue.code or not weld:
            return None
        if weld.kind == "one_sided":
            better = f"{self.code.class_word} {self.code.best_butt_class(weld.kind)} †"
            return self._proposed(
                self.code.root_class(), False, f"{weld.words} ({better} if it is)", "detail"
            )
        name, deciding = self.code.toe_class(weld)
        reason = ", ".join(filter(None, [weld.words, deciding]))
        return self._proposed(name, weld.kind in self.code.confirmed and not weld.steep, reason, "detail")

    @cached_property
    def root_detail(self) -> Detail:
        if given := self.study.fatigue.nominal.root_detail:
            return Detail(given)
        name, confirmed = self.code.root_class(), "root" in self.code.confirmed
        if not self.study.fatigue.code:
            return Detail(name, confirmed=confirmed)
        return self._proposed(name, confirmed, "the root of a load-carrying fillet weld", "root_detail")

    @property
    def has_nominal(self) -> bool:
        return bool(self.study.fatigue.nominal.fat or self.toe_detail)

    @property
    def methods(self) -> list[Method]:
        """Those that the study lists, or else each that has a curve."""
        if chosen := self.study.fatigue.methods:
            return [method for method in METHODS if method in chosen]
        return [method for method in METHODS if method != "nominal" or self.has_nominal]

    def best(self, method: Criterion, kind: PlaceKind) -> FatigueCurve:
        """The highest that is published for this weld as welded, whatever the study gives."""
        if method == "shear":
            return (
                self.of(method, kind) if self.code.shear_weight(kind) else self.code.shear_curve(_BEST_SHEAR)
            )
        if method == "longitudinal":
            return self.code.shaped(
                self.code.class_curve(_BEST_LONGITUDINAL[self.study.fatigue.code == "dnv"])
            )
        if method == "parent_metal":
            return self.plate
        if method != "nominal":
            return self._shaped(method, self._published(method))
        if kind == "root":
            name = self.code.root_class()
        elif self.weld is None or self.weld.is_butt:
            name = self.code.best_butt_class(self.weld.kind if self.weld else "flush")
        else:
            name, _ = self.code.toe_class(self.weld)
        return self.code.shaped(self.code.class_curve(name))

    def is_changed(self, method: Method) -> bool:
        """Whether the study gives the curve a strength of its own."""
        keys = getattr(self.study.fatigue, method)
        return bool(keys.fat or keys.fat_mean)

    def thickness_factor(self, method: Criterion, place: Place) -> float:
        """f_t (Moraitis's eq. 3.1), for a toe. SED and notch stress have the size effect in their values."""
        reference = self.study.fatigue.reference_thickness
        is_corrected = method in ("hot_spot", "nominal", "longitudinal") and place.kind != "root"
        if not is_corrected or place.thickness <= reference:
            return 1.0
        return float((reference / place.thickness) ** self.thickness_exponent(method, place.kind))

    def thickness_exponent(self, method: Criterion, kind: PlaceKind) -> float:
        """n in f_t = (25 mm/t)ⁿ."""
        if self.study.fatigue.thickness_exponent is not None:
            return self.study.fatigue.thickness_exponent
        if method == "longitudinal":
            return self.code.thickness_exponent(method, kind, self.longitudinal_class)
        detail = self.toe_detail if method == "nominal" else None
        return self.code.thickness_exponent(method, kind, detail.name if detail else None)

    def _proposed(self, name: str, confirmed: bool, reason: str, key: str) -> Detail:
        marked = f"{self.code.class_word} {name}" + ("" if confirmed else " †")
        return Detail(
            name, f"{marked} is proposed, for {reason}: confirm it with fatigue.nominal.{key}", confirmed
        )

    def _published(self, method: Method) -> FatigueCurve:
        if method == "sed":
            return curves.SED_BANDS[self.study.material.name]
        if method == "hot_spot":
            return self.code.hot_spot_curve()
        return self._nominal_curve() if method == "nominal" else self._notch_curve()

    def _nominal_curve(self) -> FatigueCurve:
        if fat := self.study.fatigue.nominal.fat:
            return curves.stress_curve("nominal stress curve", fat, OWN)
        if self.toe_detail:
            return self.code.class_curve(self.toe_detail.name)
        raise InputError(
            f"no class can be proposed for joint.type = {self.study.joint.type}; give fatigue.nominal.detail"
        )

    def _notch_curve(self) -> FatigueCurve:
        material, fatigue = self.study.material.name, self.study.fatigue
        thick, thin = curves.NOTCH_CURVES[material], curves.THIN_SHEET_CURVES[material]
        if fatigue.reference_radius:
            # The nearer of the two, on a logarithmic scale.
            return thin if fatigue.reference_radius < math.sqrt(1.0 * 0.05) else thick
        # A FAT class of the study's own must not find itself at another radius because the plate is thin.
        chosen = fatigue.fictitious_rounding or self.is_changed("notch_stress")
        return thin if self.study.joint.thickness < thick.min_thickness and not chosen else thick

    def _shaped(self, method: Method, curve: FatigueCurve) -> FatigueCurve:
        """A method that the code does not cover keeps the IIW's shape."""
        if method not in self.code.methods:
            return self._iiw.shaped(curve)
        shaped = self.code.shaped(curve)
        if method == "notch_stress" and not isinstance(self.code, Iiw):
            return replace(shaped, source=f"{curve.source}, in the shape of {self.code.name} †")
        return shaped


def curve_for(study: Study, method: Method) -> FatigueCurve:
    """For the toes of the study's own joint."""
    return Curves(study, weld_of(study.joint)).of(method)


def _with_strength(curve: FatigueCurve, keys: CurveKeys) -> FatigueCurve:
    if keys.fat and keys.fat_mean:
        upper = keys.fat_mean**2 / keys.fat
        return replace(curve, fat=keys.fat, fat_mean=keys.fat_mean, fat_upper=upper, source=OWN)
    if keys.fat:
        return replace(curve.scaled(keys.fat / curve.fat), fat=keys.fat, source=OWN)
    if keys.fat_mean:
        return replace(curve.scaled(keys.fat_mean / curve.fat_mean), fat_mean=keys.fat_mean, source=OWN)
    return curve
