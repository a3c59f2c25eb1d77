"""The one check: from a place's answers and the service loads to its lives, bounds and verdicts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pymapdl_sed.batch.work import Row
from pymapdl_sed.fatigue.bounds import Bound, bounded, own_means, yielding
from pymapdl_sed.fatigue.curves import LEAST_NOTCH_FACTOR, FatigueCurve
from pymapdl_sed.fatigue.life import Life, life, sed_factor
from pymapdl_sed.fatigue.loading import Loading, Rival
from pymapdl_sed.fatigue.misalignment import KEY, Misalignment, Way, default_magnification
from pymapdl_sed.fatigue.odd_values import odd_values
from pymapdl_sed.fatigue.place import Answer, Energy, Place, Ranges, Stress
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.fatigue.validity import curve_remarks, life_remarks
from pymapdl_sed.fatigue.verdict import FAIL, PASS
from pymapdl_sed.modelling.recent import Recent
from pymapdl_sed.remarks import Remark, caveat, note
from pymapdl_sed.study.fatigue import Method
from pymapdl_sed.theory.roots import false_position


@dataclass(frozen=True)
class ServiceLoads:
    loading: Loading
    remarks: Sequence[Remark] = ()
    rival: Rival | None = None
    misalignment: Misalignment = field(default_factory=Misalignment)


@dataclass(frozen=True)
class Judgement:
    """Of one place by one method."""

    place: Place
    method: Method
    life: Life
    curve: FatigueCurve  # before any factor
    thickness_factor: float
    bounds: list[Bound]  # all that were tried
    remarks: list[Remark]

    @property
    def severity(self) -> tuple[float, ...]:
        """The worst is the highest, in the order of `by_utilisation`."""
        measures = (float(f"{measure or 0:.9g}") for measure in (self.life.utilisation, self.life.damage))
        return self.life.verdict == FAIL, *measures, self.life.bound is None

    @property
    def row(self) -> Row:
        answer = self.place.answers[self.method]
        return {
            **self.life.columns,
            **answer.columns,
            "unit": self.curve.unit,
            "fat": self.curve.fat,
            "radius": answer.radius,
            "thickness_factor": self.thickness_factor if self.thickness_factor < 1 else None,
            "remarks": self.remarks,
        }


class Check:
    """Without `with_bounds` a method's own life stands, whatever the study says."""

    def __init__(self, curves: Curves, service: ServiceLoads, *, with_bounds: bool = True) -> None:
        self.curves, self.service = curves, service
        self.study, self._fatigue = curves.study, curves.study.fatigue
        self.with_bounds = with_bounds and self._fatigue.bounds
        self._ways = service.misalignment.ways(service.loading)
        factor = service.misalignment.largest(service.loading)
        self._magnification = factor if factor > 1 else None
        self._plates: Recent[Bound] = Recent(4)  # places share them, and a long history is slow to sum
        self._magnified: Recent[Check] = Recent(4)

    def judge(self, place: Place, method: Method) -> Judgement:
        answer, curve = place.answers[method], self.curves.of(method, place.kind)
        reduction = self.curves.thickness_factor(method, place)
        corrected = curve.scaled(reduction)
        own, raising = self._own_life(corrected, answer)
        bounds = list(self._bounds(place, method, corrected)) if self.with_bounds else []
        found, bounding = bounded(own, bounds)
        remarks = [
            *bounding,
            *self.service.remarks,
            *curve_remarks(self.curves, method, place),
            *odd_values(self.curves, method, place, found),
            *answer.remarks,
            *self._of_the_means(place, method),
            *raising,
            *life_remarks(self._fatigue, found),
        ]
        if found.verdict == PASS:
            remarks += [
                *self._under_the_rival(place, method),
                *self._critical_misalignment(place, method, own),
            ]
        return Judgement(place, method, found, curve, reduction, bounds, remarks)

    def ranges(self, reading: Stress | Energy) -> list[Ranges]:
        """At each point that may govern, for both ways of a misalignment."""
        return [
            ranges for factor, loading in self._ways for ranges in reading.magnified(factor).ranges(loading)
        ]

    def ways_at(self, thickness: float) -> list[Way]:
        """All under which a notch stress is read in a plate of that thickness; the given one first."""
        is_bounded = self.with_bounds and self.service.misalignment.is_unknown
        default = self._at(default_magnification(self.curves.weld, thickness))._ways if is_bounded else []
        return self._ways + default

    def _at(self, magnification: float) -> "Check":
        """The same check with another k_m."""

        def check() -> Check:
            misalignment = Misalignment(magnification, self.service.misalignment.kink)
            return Check(self.curves, replace(self.service, misalignment=misalignment))

        return self._magnified.get(magnification, check)

    def _life(self, curve: FatigueCurve, reading: Stress | Energy, factor: float = 1.0) -> Life:
        counted = [Ranges(factor * values, cycles) for values, cycles in self.ranges(reading)]
        lives = [life(self._fatigue, curve, ranges, self._magnification) for ranges in counted]
        return min(lives, key=lambda one: (one.cycles, -(one.utilisation or 0.0)))

    def _own_life(self, curve: FatigueCurve, answer: Answer) -> tuple[Life, list[Remark]]:
        """On the 1 mm curve, the rule for a mild notch is part of the method, and raises the value itself."""
        is_sed = isinstance(answer.reading, Energy)
        found = self._life(curve, answer.reading, sed_factor(self._fatigue) if is_sed else 1.0)
        if answer.hot_spot is None or not curve.min_thickness:
            return found, []
        least = self._life(curve, answer.hot_spot, LEAST_NOTCH_FACTOR)
        if least.cycles >= found.cycles:
            return found, []
        rule = f"{LEAST_NOTCH_FACTOR:g} times the hot-spot stress, the least that the curve holds for"
        raising = note("mild_notch", f"the notch stress of {found.value:.4g} MPa is raised to {rule}")
        return replace(least, bound="mild_notch"), [raising]

    def _bounds(self, place: Place, method: Method, curve: FatigueCurve) -> Iterator[Bound]:
        answer, loading = place.answers[method], self.service.loading
        if place.surfaces and place.face:
            plate = self._parent_metal(place.surfaces if place.covers_both_faces else place.face)
            # The toes' rows hold the plate's strength already, and a root's would only hide its own behind
            # it.
            yield replace(plate, lowers_strength=False) if place.kind == "root" else plate
            yield from yielding(self.study, place.surfaces.largest(loading))
        if place.attachment:
            yield self._parent_metal(place.attachment)
            largest = max(place.attachment.magnified(way.factor).largest(way.loading) for way in self._ways)
            yield from yielding(self.study, largest)
        if answer.hot_spot and not curve.min_thickness:
            yield self._mild_notch(answer.hot_spot)
        if place.throat and place.weld and method != "nominal":
            yield self._throat(place.throat, place.weld.throat)
        if method == "sed" and place.face and self._takes_own_means:
            yield from (
                own_means(self._fatigue, curve, seds, place.face) for seds in self.ranges(answer.reading)
            )

        yield from self._misaligned(place, method, curve)

    def _misaligned(self, place: Place, method: Method, curve: FatigueCurve) -> Iterator[Bound]:
        """By what the method's own value leaves out: the model's k_m, or else the default one."""
        known, answer = self.service.misalignment, place.answers[method]
        if method == "nominal" and known.modelled > 1 and not known.is_overruled:
            found, _ = self._at(known.given + known.modelled - 1)._own_life(curve, answer)
            yield Bound("misalignment", f"the misalignment in the model (k_m = {known.modelled:.4g})", found)
        elif method in ("hot_spot", "notch_stress") and known.is_unknown and place.kind != "notch":
            factor = default_magnification(place.weld, place.thickness)
            misaligned = self._at(factor)
            found, _ = misaligned._own_life(curve, answer)
            if answer.hot_spot and not curve.min_thickness:
                found, _ = bounded(found, [misaligned._mild_notch(answer.hot_spot)])
            yield Bound("misalignment", f"the default misalignment (k_m = {factor:.4g} †)", found, key=KEY)

    def _critical_misalignment(self, place: Place, method: Method, own: Life) -> Iterator[Remark]:
        """The SED band is kept as published, so a pass by it says how little misalignment it could take."""
        if method != "sed" or place.kind == "notch" or not self.service.misalignment.is_unknown:
            return
        default, curve = default_magnification(place.weld, place.thickness), self.curves.of(method)
        grows_in_proportion = not self.service.loading.sizes[1:].any()
        if grows_in_proportion and own.utilisation is not None and default * own.utilisation <= 1:
            return

        def excess(factor: float) -> float:
            found, _ = self._at(factor)._own_life(curve, place.answers[method])
            return (found.utilisation or found.damage / self._fatigue.miner_limit) - 1

        if excess(default) > 0:
            critical = (
                1 / own.utilisation
                if grows_in_proportion and own.utilisation
                else false_position(excess, 1, default)
            )
            text = (
                f"the pass by SED holds up to a misalignment of k_m = {critical:.3g}, and the IIW's default "
                f"is {default:.3g} †; give {KEY}"
            )
            yield caveat("critical_misalignment", text, KEY)

    def _under_the_rival(self, place: Place, method: Method) -> Iterator[Remark]:
        if rival := self.service.rival:
            check = Check(self.curves, replace(self.service, loading=rival.loading, rival=None))
            if check.judge(place, method).life.verdict == FAIL:
                yield rival.veto

    def _parent_metal(self, nominal: Stress) -> Bound:
        curve = self.curves.plate
        rule = f"the parent metal (FAT {curve.fat:g} with slope {curve.slope:g} on the nominal stress)"
        key = nominal.points.tobytes()
        return self._plates.get(key, lambda: Bound("parent_metal", rule, self._life(curve, nominal), curve))

    def _mild_notch(self, hot_spot: Stress) -> Bound:
        curve = self.curves.mild_notch
        rule = (
            f"the rule for a mild notch ({LEAST_NOTCH_FACTOR:g} times the hot-spot stress on the 1 mm curve)"
        )
        return Bound("mild_notch", rule, self._life(curve, hot_spot, LEAST_NOTCH_FACTOR), curve)

    def _throat(self, stress: Stress, throat: float) -> Bound:
        curve = self.curves.root
        found = self._life(curve, stress)
        rule = f"the root's {curve.full_name} ({found.value:.4g} MPa on a throat of {throat:.3g} mm)"
        return Bound("throat", rule, found, curve)

    @property
    def _takes_own_means(self) -> bool:
        return self.with_bounds and self._fatigue.stress_relieved and self.service.loading.has_means

    def _of_the_means(self, place: Place, method: Method) -> Iterator[Remark]:
        fatigue = self._fatigue
        matters = method == "sed" and fatigue.stress_relieved and fatigue.variable_amplitude
        if matters and not (place.face and self._takes_own_means):
            text = f"every cycle is taken at load_ratio = {fatigue.load_ratio:g}, whatever its own mean"
            yield caveat("one_load_ratio", text, "fatigue.load_ratio")
