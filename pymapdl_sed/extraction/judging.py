"""A station's verdict: each method that counts, through the one check."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.evaluation import Result
from pymapdl_sed.extraction.fatigue_keys import has_usual_radius, methods_of
from pymapdl_sed.extraction.places import place_at
from pymapdl_sed.fatigue.basis import Basis, basis_of
from pymapdl_sed.fatigue.check import Check, Judgement
from pymapdl_sed.fatigue.curves import REFERENCE_RADIUS
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.fatigue.odd_values import odd_range
from pymapdl_sed.fatigue.place import Place
from pymapdl_sed.fatigue.service import on_a_joint
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.fatigue.verdict import PASS, could_turn
from pymapdl_sed.remarks import Remark, caveat, note, safe_side
from pymapdl_sed.study.fatigue import CRITERIA, METHODS, Criterion
from pymapdl_sed.study.schema import Study

_UNCERTAIN = 0.1
_LEAST_SHARE = 0.25  # of the true SED that a number may be, however large its estimated error
_NO_THROAT = "a root is not checked on its throat stress, and has no bounds"
_NO_HOT_SPOT = "no hot-spot stress or shear can be read here, so no bound applies either"
_LOADED_FILLETS = caveat(
    "loaded_fillets",
    "the model has a root; if its fillets carry the load, their hot-spot class is a step lower: give "
    "fatigue.hot_spot.fat",
    "fatigue.hot_spot.fat",
    0.9,
)
_IN_PLANE_STRESS = caveat(
    "plane_hot_spot",
    "the hot spot is of type a, which reads low if this model shows a plate's edge",
    above=0.5,
)
_NO_SERIES = safe_side(
    "no_series", "no series fits this notch well, so its notch stress may be a mere upper bound from the SED"
)
_WIDEST_TOE = 6.0  # mm: the radius of a weld that is dressed
# By how much the notch stress has read low in load-carrying welds.
_LOW_AT_A_TOE, _LOW_AT_A_ROOT, _LOW_IF_CROWDED = 0.08, 0.17, 0.3


@dataclass(frozen=True)
class Station:
    check: Check
    judgements: list[Judgement]  # the governing one first

    def basis(self) -> Basis:
        not_made = ["The throat stress of load-carrying fillet welds."]
        return basis_of(self.check, self.judgements, "the model's load", not_made)

    def odd_load(self) -> list[Remark]:
        """Only worth asking of the governing station, since the others may well be idle."""
        governing = self.judgements[0]
        plate = governing.place.surfaces
        largest = plate.largest(self.check.service.loading) if plate else None
        return list(odd_range(self.check.study, largest)) if largest and governing.method in METHODS else []


class Judge:
    """`studies` has one for each material."""

    def __init__(self, studies: Mapping[int, Study], records: Records, *, has_roots: bool) -> None:
        self._studies, self._records, self._has_roots = studies, records, has_roots
        self._curves: dict[tuple[int, float], Curves] = {}

    def row(self, result: Result) -> Row:
        """The highest utilisation of its methods, and their shortest life."""
        station = self.station(result)
        governing, *others = station.judgements
        shortest = min(station.judgements, key=lambda each: each.life.cycles)
        row = shortest.row | {
            key: governing.row[key] for key in ("utilisation", "verdict", "bound", "interaction")
        }
        row["cycles_mean"] = min(each.life.cycles_mean for each in station.judgements)
        remarks = [*self._of_the_model(result, station), *governing.remarks]
        for other in others:
            remarks += _turning(other.remarks, other)
        return row | {
            "method": governing.method,
            "remarks": list({each.text: each for each in remarks}.values()),
        }

    def station(self, result: Result) -> Station:
        curves = self._curves_at(result)
        place, load = place_at(result, curves.study)
        check = Check(curves, on_a_joint(curves.study, self._records, load))
        judgements = [check.judge(place, method) for method in _criteria(curves.study, place)]
        return Station(check, sorted(judgements, key=lambda each: each.severity, reverse=True))

    def _curves_at(self, result: Result) -> Curves:
        key = material, thickness = result.material, round(result.thickness, 3)
        if key not in self._curves:
            study = self._studies[material].with_thickness(thickness)
            # Even on a thin plate, since that is the radius of our notch stress.
            radius = study.fatigue.reference_radius or REFERENCE_RADIUS
            in_phase = study.fatigue.in_phase is not False  # one load case gives both stresses
            fatigue = study.fatigue.model_copy(update={"reference_radius": radius, "in_phase": in_phase})
            self._curves[key] = Curves(study.model_copy(update={"fatigue": fatigue}), None)
        return self._curves[key]

    def _of_the_model(self, result: Result, station: Station) -> Iterator[Remark]:
        by_method = {each.method: each for each in station.judgements}
        if result.kind == "rounding":
            yield _of_a_rounding(result, is_weld="notch_stress" in by_method)
            return
        if self._is_within_error(result, station):
            yield caveat("within_error", "it passes by less than sed_error; refine the mesh")
        elif result.sed_error > _UNCERTAIN:
            yield note("uncertain", f"the SED is uncertain by {100 * result.sed_error:.0f} %")
        if station.check.with_bounds and result.kind == "root":
            yield caveat("no_throat", _NO_THROAT, above=0.6 if "notch_stress" in by_method else 0.0)
        elif result.kind == "toe" and "shear" not in by_method:
            is_misaligned = station.check.service.misalignment.given > 1  # and the membrane part is not known
            yield caveat("no_hot_spot", _NO_HOT_SPOT, above=0.0 if is_misaligned else 0.6)
        for each in station.judgements:
            yield from _turning(self._of_the_method(each.method, result, station.check), each)

    def _of_the_method(self, method: Criterion, result: Result, check: Check) -> Iterator[Remark]:
        if method == "hot_spot" and self._has_roots and not check.curves.is_changed(method):
            yield _LOADED_FILLETS
        if method == "hot_spot" and check.study.analysis.plane == "stress":
            yield _IN_PLANE_STRESS
        if method == "notch_stress" and self._has_roots:
            yield _of_the_keyhole(result)
        if method == "notch_stress" and math.isnan(result.intensities[0]):
            yield _NO_SERIES

    def _is_within_error(self, result: Result, station: Station) -> bool:
        """The notch stress comes from the same field as the SED, and shares its error."""
        local = [each.life for each in station.judgements if each.method in ("sed", "notch_stress")]
        share = max(1 - result.sed_error, _LEAST_SHARE)
        passes = station.judgements[0].life.verdict == PASS
        return passes and any((life.utilisation or life.damage) ** 2 > share for life in local)


def _turning(remarks: Iterable[Remark], judgement: Judgement) -> list[Remark]:
    """Those that could turn it. Its own utilisation decides that, and not the station's."""
    return [each._replace(above=0.0) for each in remarks if could_turn(each, judgement.row)]


def _of_a_rounding(result: Result, *, is_weld: bool) -> Remark:
    words = f"a modelled rounding or hole, with a radius of about {result.radius:.2g} mm"
    if is_weld or result.radius > _WIDEST_TOE:
        return note("rounding", words)
    advice = "if it is a weld's toe, model it sharp or with the reference radius"
    return caveat("rounding", f"{words}, is judged as plain metal; {advice}", above=0.6)


def _of_the_keyhole(result: Result) -> Remark:
    at_a_root = _LOW_IF_CROWDED if result.is_crowded else _LOW_AT_A_ROOT
    share = at_a_root if result.kind == "root" else _LOW_AT_A_TOE
    text = (
        "a real keyhole at the root would weaken a small load-carrying weld, so this notch stress may "
        f"read up to {100 * share:.0f} % low; model the rounding to be sure"
    )
    return caveat("keyhole", text, above=1 - share)


def _criteria(study: Study, place: Place) -> list[Criterion]:
    """A place that none of the methods covers is not left out: another stands in."""
    along = [name for name in CRITERIA if name not in METHODS and name in place.answers]
    chosen: list[Criterion] = [method for method in methods_of(study.fatigue) if method in place.answers]
    if not chosen and "sed" in place.answers:
        chosen = ["notch_stress" if has_usual_radius(study.fatigue) else "sed"]
    return [*(chosen or [name for name in METHODS if name in place.answers]), *along]
