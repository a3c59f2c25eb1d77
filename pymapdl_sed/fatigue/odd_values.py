"""Values that a study may give, but that promise more than the codes do, or look like a slip of the unit."""

from collections.abc import Iterator

from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES
from pymapdl_sed.fatigue.life import Life
from pymapdl_sed.fatigue.place import Place
from pymapdl_sed.fatigue.study_curves import OWN, Curves
from pymapdl_sed.remarks import Remark, caveat
from pymapdl_sed.study.fatigue import METHODS, Criterion
from pymapdl_sed.study.schema import Study

_THINNEST = 1.0  # mm
_SMALLEST_RANGE = 1.0  # MPa
_REFERENCE_THICKNESS = 25.0  # mm
_ROUNDED = 0.985  # a class's name rounds its strength
_MAY_YIELD = {"steel": 350.0, "aluminium": 150.0}  # MPa: about 1.5 times a soft grade's yield strength


def odd_values(curves: Curves, method: Criterion, place: Place, life: Life) -> Iterator[Remark]:
    fatigue = curves.study.fatigue
    if place.thickness < _THINNEST:
        text = f"the plate is {place.thickness:g} mm thick; lengths are in mm, not in metres or inches"
        yield caveat("thickness_unit", text, "joint.thickness")
    if fatigue.variable_amplitude and fatigue.miner_limit > 1:
        text = (
            f"fatigue.miner_limit = {fatigue.miner_limit:g} allows more damage than any code does, which is 1"
        )
        yield caveat("miner_limit", text, "fatigue.miner_limit")
    if (
        place.kind != "notch"
        and getattr(fatigue, method if method in METHODS else "nominal").model_fields_set
    ):
        yield from _of_the_curve(curves, method, place, life.design_cycles or REFERENCE_CYCLES)
    if method in ("hot_spot", "nominal") and place.kind != "root" and place.thickness > _REFERENCE_THICKNESS:
        yield from _of_the_thickness_rule(curves, method, place)


def odd_range(study: Study, largest: float) -> Iterator[Remark]:
    """For the largest nominal range of all places, in MPa."""
    words = f"the largest nominal range is {largest:.3g} MPa"
    if largest < _SMALLEST_RANGE:
        yield caveat("small_load", f"{words}; check the load and its unit")
    elif largest > _MAY_YIELD[study.material.name] and not study.material.yield_strength:
        key = "material.yield_strength"
        yield caveat("may_yield", f"{words}, which may yield the plate; give {key}", key)


def _of_the_curve(curves: Curves, method: Criterion, place: Place, cycles: float) -> Iterator[Remark]:
    used, best = curves.of(method, place.kind), curves.best(method, place.kind)
    if used == best or place.answers[method].radius not in (None, best.radius):
        return
    share = float(best.strength(cycles) / used.strength(cycles)) ** (1 / used.power)
    if share < _ROUNDED:
        table = f"fatigue.{method if method in METHODS else 'nominal'}"
        is_a_class = used.name != best.name and used.source != OWN
        text = (
            f"{used.name if is_a_class else f'the curve of {table}'} is {1 / share:.3g} times as strong as "
            f"{best.name}, the best that this weld has as welded"
        )
        yield caveat("high_class", text, table, share)


def _of_the_thickness_rule(curves: Curves, method: Criterion, place: Place) -> Iterator[Remark]:
    detail = curves.toe_detail if method == "nominal" else None
    exponent = curves.code.thickness_exponent(method, place.kind, detail.name if detail else None)
    usual, used = (_REFERENCE_THICKNESS / place.thickness) ** exponent, curves.thickness_factor(method, place)
    if usual / used < _ROUNDED:
        key = "fatigue.thickness_exponent"
        text = f"{key} or reference_thickness gives f_t = {used:.3g}, where the code has {usual:.3g}"
        yield caveat("thickness_rule", text, key, usual / used)
