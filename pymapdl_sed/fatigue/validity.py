"""Where a method is used outside the range in which its curve was established."""

import math
from collections.abc import Iterator
from functools import cache

from pymapdl_sed.fatigue.curves import LOWEST_CYCLES, NOTCH_CURVES
from pymapdl_sed.fatigue.life import Life, sed_factor
from pymapdl_sed.fatigue.place import Place, PlaceKind
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.modelling.settings import Material
from pymapdl_sed.remarks import Remark, caveat, note, safe_side, veto
from pymapdl_sed.study.fatigue import Criterion, Fatigue, Method
from pymapdl_sed.study.schema import Study

_MODULUS_SPREAD = 0.1
_A_FEW_CLASSES = 0.7  # three steps down
_THIN_ALUMINIUM = 6.0  # mm
_COUNTABLE = 1e4  # a spectrum of fewer cycles may be one event, such as a lift
_IN_SEAWATER = 0.65  # of the strength in air, at the least


def curve_remarks(curves: Curves, method: Criterion, place: Place) -> Iterator[Remark]:
    if method in ("shear", "longitudinal"):
        yield from _along_the_weld(curves, method, place.kind)
    elif method != "parent_metal":
        yield from _of_a_method(curves, method, place)


def _along_the_weld(curves: Curves, method: Criterion, kind: PlaceKind) -> Iterator[Remark]:
    key = f"{method}_detail"
    is_classless = method == "shear" and curves.code.shear_weight(kind)
    if not is_classless and not getattr(curves.study.fatigue.nominal, key):
        text = f"{curves.of(method, kind).name} † is proposed: confirm it with fatigue.nominal.{key}"
        yield caveat("proposed_class", text, f"fatigue.nominal.{key}", _A_FEW_CLASSES)


def _of_a_method(curves: Curves, method: Method, place: Place) -> Iterator[Remark]:
    if method == "sed":
        yield from band_remarks(curves, place.thickness)
    elif method != "nominal" and not curves.is_changed(method):
        yield from _material_remarks(curves.study)
    if place.kind == "notch" and method != "nominal" and not curves.is_changed(method):
        key = f"fatigue.{method}.fat"
        yield caveat("no_weld", f"the curve is for welded joints, and this is no weld; give {key}", key)
    yield from _code_remarks(curves, method, place.kind)
    if method == "notch_stress" and (radius := place.answers[method].radius):
        yield from _radius_remarks(curves, radius, place.thickness)


def band_remarks(curves: Curves, thickness: float) -> Iterator[Remark]:
    """For the SED band, on a plate of that thickness in mm."""
    study, band = curves.study, curves.of("sed")
    if not curves.is_changed("sed"):
        holds, radius = f"the {band.name} holds for", study.material.control_radius
        if thickness < band.min_thickness:
            yield caveat("thin_plate", f"{holds} plates from {band.min_thickness:g} mm, not {thickness:g} mm")
        if study.material.name == "aluminium" and thickness <= _THIN_ALUMINIUM:
            text = (
                f"the {band.name} overstates the life of plates up to {_THIN_ALUMINIUM:g} mm: 84 % of 105 "
                "tests on such fillet welds failed before it; the nominal method fared better"
            )
            yield caveat("thin_aluminium", text, "fatigue.code")
        if band.radius and not math.isclose(radius, band.radius, rel_tol=1e-3):
            text = f"{holds} a control radius R0 = {band.radius:g} mm, not {radius:g} mm"
            yield caveat("control_radius", text, "material.control_radius")
        if study.analysis.plane != "strain":
            yield caveat("plane_stress", f"{holds} plane strain, not plane stress", "analysis.plane")
        if study.analysis.control_volume == "half":
            text = f"{holds} the full control volume, not the half circle"
            yield caveat("half_circle", text, "analysis.control_volume")
        yield from _material_remarks(study)
    if text := _of_the_load_ratio(study.fatigue):
        yield note("load_ratio", text, "fatigue.load_ratio")


def life_remarks(fatigue: Fatigue, life: Life) -> Iterator[Remark]:
    if fatigue.design_cycles and fatigue.variable_amplitude and life.repeats and math.isfinite(life.repeats):
        yield from _of_the_passes(fatigue, fatigue.design_cycles, life.cycles / life.repeats, life.repeats)
    if not fatigue.variable_amplitude and 0 < (life.design_cycles or 0) < LOWEST_CYCLES:
        key = "fatigue.repeats_per_year"
        yield caveat(
            "short_life", f"the design life is only {life.design_cycles:,.0f} cycles; check {key}", key
        )
    if math.isinf(life.cycles):
        cause = "no range reaches the curve's limit" if life.value else "the stress does not vary here"
        yield note("endless", f"{cause}, so the life has no limit")
    elif life.cycles < LOWEST_CYCLES:
        text = f"the curves hold from {LOWEST_CYCLES:,.0f} cycles; a shorter life is low-cycle fatigue"
        yield note("low_cycle", text)


def _of_the_passes(
    fatigue: Fatigue, design_cycles: float, in_file: float, repeats: float
) -> Iterator[Remark]:
    """`design_cycles` counts every cycle of a file, however small, and users often mean its passes."""
    given, key = f"design_cycles = {design_cycles:,.0f}", "fatigue.design_repeats"
    passes = design_cycles / in_file
    if passes < 1 - 1e-9:
        text = f"the file has {in_file:,.0f} cycles, more than {given}, and all are applied"
        yield safe_side("whole_file", f"{text}; to apply a part of it, give {key} instead", key)
    elif passes <= repeats < design_cycles and (
        any(source.history for source in fatigue.sources) or in_file < _COUNTABLE
    ):
        count = f"{passes:,.0f}" if passes >= 100 else f"{passes:.3g}"
        text = f"{given} is {count} passes of the file, which has {in_file:,.6g} cycles"
        yield caveat("few_passes", f"{text}; if you mean passes, give {key} instead", key)


def _of_the_load_ratio(fatigue: Fatigue) -> str:
    if fatigue.load_ratio is None:
        return ""
    if not fatigue.stress_relieved:
        return "as welded, the load ratio does not change the SED; it does with stress_relieved = true"
    if not -1 <= fatigue.load_ratio < 1:
        return f"c_w holds for load ratios from -1 to 1, not {fatigue.load_ratio:g}; it is taken as 1"
    if (factor := sed_factor(fatigue)) > 1:
        return (
            f"c_w = {factor:.3g} at load_ratio = {fatigue.load_ratio:g} makes the stress-relieved joint "
            "weaker than an as-welded one, whose band has c_w = 1 at any load ratio; this is on the safe side"
        )
    return ""


def _code_remarks(curves: Curves, method: Method, kind: PlaceKind) -> Iterator[Remark]:
    """What the study's code does not cover, and the class that is proposed from it."""
    fatigue, code = curves.study.fatigue, curves.code
    if not fatigue.code:
        return
    if method not in code.methods:
        text = f"this method is not covered by {code.name}, so it has the {curves.of(method).name}"
        if fatigue.environment == "air" or curves.is_changed(method):
            yield note("not_in_code", text)
        else:
            text += ", which is for air and overstates the life in seawater"
            yield caveat("curve_for_air", text, f"fatigue.{method}.fat", _IN_SEAWATER)
    elif method == "nominal" and (detail := curves.root_detail if kind == "root" else curves.toe_detail):
        if detail.proposal:
            yield _proposal(curves, kind, detail.proposal)
        yield from (note("edition", text) for text in code.cautions(detail.name))


def _proposal(curves: Curves, kind: PlaceKind, text: str) -> Remark:
    """A proposal knows the geometry, and not the workmanship."""
    weld, key = curves.weld, "fatigue.nominal.detail"
    if kind == "root" or weld is None:
        return note("proposed_class", text, "fatigue.nominal.root_detail")
    if weld.kind == "one_sided":
        return safe_side("proposed_class", text, key)
    lowest = curves.root.fat / curves.of("nominal").fat if weld.is_butt else _A_FEW_CLASSES
    return caveat("proposed_class", text, key, lowest)


def _radius_remarks(curves: Curves, radius: float, thickness: float) -> Iterator[Remark]:
    """For the notch stress curve, at that reference radius and plate thickness in mm."""
    curve, own_curve = curves.of("notch_stress"), curves.is_changed("notch_stress")
    own_radius, key = curves.study.fatigue.reference_radius, "fatigue.notch_stress.fat"
    if not own_curve and curve.radius and not math.isclose(radius, curve.radius, rel_tol=0.01):
        holds = f"FAT {curve.fat:g} holds for a reference radius of {curve.radius:g} mm"
        yield caveat("reference_radius", f"{holds}, not {radius:.4g} mm; give {key}", key)
    thick = f"the 1 mm reference radius holds for plates from {NOTCH_CURVES['steel'].min_thickness:g} mm"
    if thickness < curve.min_thickness and not (own_curve and own_radius):
        yield caveat("thin_plate", f"{thick}, not {thickness:g} mm", "fatigue.reference_radius")
    if not curve.min_thickness and not own_radius:
        yield note("thin_sheet_radius", f"{thick}, so that of thin sheet, {radius:g} mm, is used")


@cache
def _usual_modulus(name: str) -> float:
    return Material.model_validate({"name": name}).youngs_modulus


def _material_remarks(study: Study) -> Iterator[Remark]:
    name, modulus = study.material.name, study.material.youngs_modulus
    usual = _usual_modulus(name)
    if abs(modulus / usual - 1) > _MODULUS_SPREAD:
        text = f"the curve is for {name}, with a Young's modulus near {usual:g} MPa, not {modulus:g} MPa"
        # Too high a modulus, as one in Pa, takes the SED down with it.
        yield (veto if modulus > 2 * usual else caveat)("other_material", text, "material.name")
