"""A station as a place for the check.

Its first unit load is 1 MPa of membrane stress, which a misalignment magnifies. The others are the model's
loads, each with all its stresses but that one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.result import Member, Notch, Result
from pymapdl_sed.fatigue.curves import REFERENCE_RADIUS
from pymapdl_sed.fatigue.loading import Cycles, Loading
from pymapdl_sed.fatigue.multiaxial import (
    EquivalentStress,
    ModalEnergy,
    PrincipalStress,
    largest_ranges,
    principal,
    square_root,
)
from pymapdl_sed.fatigue.place import Answer, Place, PlaceKind, Stress
from pymapdl_sed.fatigue.screening import are_in_line, most_damaging
from pymapdl_sed.fatigue.secondary import Secondary
from pymapdl_sed.study.fatigue import Criterion
from pymapdl_sed.study.schema import Study

_NOTCH_OVER_ENERGY = 1.35  # the notch stress over √(2E·SED), at a toe of 135°
LEAST_SHEAR = 0.02  # of the hot-spot stress: less shear than this changes no utilisation by 0.1 %
_SAME_RADIUS = 0.1  # relative; it changes the peak by about 3 %


@dataclass(frozen=True)
class LoadedPlace:
    place: Place
    membrane: Floats  # MPa under each of the model's loads
    is_proportional: bool

    @property
    def unit_loads(self) -> Floats:
        """Each of the model's loads, in the place's."""
        return np.column_stack([self.membrane, np.eye(len(self.membrane))])


@dataclass(frozen=True)
class StationLoads:
    """A station that has answers, under one loading. The stresses are its largest ranges, in MPa."""

    result: Result
    loading: Loading

    @cached_property
    def largest(self) -> tuple[float, Floats]:
        """The largest SED, and the ranges of the loads in that cycle."""
        if notch := self.result.notch:
            return ModalEnergy(notch.energy).largest(self.loading)
        assert isinstance(self.notch_stress, PrincipalStress)
        peak = self.notch_stress.points[0]
        return math.nan, ModalEnergy(peak.T @ peak).largest(self.loading)[1]

    @cached_property
    def telling_cycles(self) -> list[Floats]:
        """The largest, and the most damaging if that is another mix of the loads.

        The method must hold in both.
        """
        notch, largest = self.result.notch, self.largest[1]
        if notch is None or self.loading.proportional is not None:
            return [largest]
        return [largest, most_damaging(self.loading, notch.energy)]

    @cached_property
    def sed_error(self) -> float:
        notch = self.result.notch
        if notch is None:
            return math.nan
        return max(notch.uncertainty.at(cycle, notch.sed(cycle)) for cycle in self.telling_cycles)

    @cached_property
    def notch_stress(self) -> PrincipalStress | EquivalentStress:
        notch = self.result.notch
        if notch is None:
            assert self.result.skin
            return PrincipalStress.worst_of(self.result.skin.stresses, self.loading)
        series, cycles = notch.series, self.telling_cycles
        if series and all(map(series.holds, cycles)):
            excess = max(series.excess(cycle, notch.sed(cycle)) for cycle in cycles)
            return PrincipalStress.worst_of(series.rounded() * math.sqrt(max(excess, 1.0)), self.loading)
        return EquivalentStress(ModalEnergy(notch.notch_stress_bound**2 * notch.energy))

    @cached_property
    def intensities(self) -> Floats | None:
        """K1, K2 and K3. They have signs if one state of stress gives them all."""
        notch, cycle = self.result.notch, self.largest[1]
        factors = notch.series.intensities(cycle, notch.sed(cycle)) if notch and notch.series else None
        if factors is None:
            return None
        if not isinstance(self.loading, Cycles):
            return largest_ranges(self.loading, factors)
        return factors @ (cycle if self.loading.proportional is None else self.loading.proportional) + 0.0

    @cached_property
    def structural(self) -> Floats:
        """The hot-spot stress, the shear and the stress along the weld, as (member, stress)."""
        signals = [(each.hot_spot, each.shear, each.longitudinal) for each in self.result.members]
        if not signals:
            return np.zeros((0, 3))
        return largest_ranges(self.loading, np.vstack(signals)).reshape(-1, 3)

    def numbers(self) -> Row:
        """Where two members meet, each stress is the larger of theirs."""
        result, intensities = self.result, self.intensities
        row: Row = {"sed": self.largest[0], "sed_error": self.sed_error, "status": "ok"}
        row["notch_stress"] = self.notch_stress.largest(self.loading)
        factors = [math.nan] * 3 if intensities is None else intensities.tolist()
        row |= dict(zip(("k1", "k2", "k3"), factors, strict=True))
        if not result.members:
            along = self.loading.largest(result.notch.longitudinal) if result.notch else math.nan
            return row | {"hot_spot": math.nan, "shear": math.nan, "longitudinal": along}
        row["thickness"] = round(result.members[self.structural[:, 0].argmax()].thickness, 6)
        hot_spot, shear, along = self.structural.max(axis=0).tolist()
        return row | {"hot_spot": hot_spot, "shear": shear, "longitudinal": along}

    def places(self, study: Study) -> list[LoadedPlace]:
        """One for each member, and at least one."""
        result = self.result
        if result.notch is None:
            return [self._rounding(study)]
        if not result.members:
            return [self._unread(result.notch, study)]
        members = zip(result.members, self.structural, strict=True)
        return [self._on_member(result.notch, study, *each) for each in members]

    def _on_member(self, notch: Notch, study: Study, member: Member, ranges: Floats) -> LoadedPlace:
        structural = np.array([(each.hot_spot, each.shear) for each in self.result.members])
        usual = _usual_factor(member.thickness)
        of_stress = Secondary(member.membrane, usual, structural)
        usual_root = usual / _NOTCH_OVER_ENERGY / math.sqrt(2 * study.material.youngs_modulus)
        of_energy = replace(of_stress, usual=usual_root)
        hot_spot = Stress.at(np.r_[1.0, member.hot_spot - member.membrane])
        plate = Stress.at(np.r_[1.0, member.plate_stress - member.membrane])
        shear, mild = _as_it_is(member.shear), hot_spot if study.fatigue.bounds else None
        is_sheared = ranges[1] > LEAST_SHEAR * ranges[0]
        answers: dict[Criterion, Answer] = {
            "sed": Answer(ModalEnergy(padded(notch.energy), of_energy)),
            "notch_stress": Answer(self._for_the_check(of_stress), (), REFERENCE_RADIUS, mild),
            "longitudinal": Answer(_as_it_is(member.longitudinal)),
            "hot_spot": Answer(hot_spot, shear=shear if is_sheared else None),
            "shear": Answer(shear),
        }
        place = Place(self._name, "toe", _rounded(member.thickness), None, answers, plate, plate)
        is_proportional = are_in_line(self.loading, np.array([member.hot_spot, member.shear]))
        return LoadedPlace(place, member.membrane, is_proportional)

    def _unread(self, notch: Notch, study: Study) -> LoadedPlace:
        """Where no structural stress can be read, all of the notch's counts as membrane stress."""
        cycle, factor = self.largest[1], _usual_factor(self.result.thickness)
        sed, stress = max(notch.sed(cycle), 1e-300), self._notch_stress_in(cycle)
        membrane = notch.energy @ cycle / sed * stress / factor
        answers: dict[Criterion, Answer] = {
            "sed": Answer(ModalEnergy(padded(notch.energy), Secondary(membrane))),
            "notch_stress": Answer(self._for_the_check(Secondary(membrane)), (), REFERENCE_RADIUS),
            "longitudinal": Answer(_as_it_is(notch.longitudinal)),
        }
        kind: PlaceKind = "root" if self.result.kind == "root" else "toe"
        place = Place(self._name, kind, _rounded(self.result.thickness), None, answers)
        modes = np.vstack([square_root(notch.energy), 0 * cycle])
        return LoadedPlace(place, membrane, are_in_line(self.loading, modes))

    def _rounding(self, study: Study) -> LoadedPlace:
        """With the reference radius it is a weld's toe or root, and otherwise plain metal."""
        assert isinstance(self.notch_stress, PrincipalStress)
        result, peak = self.result, self.notch_stress.points[0]
        radius, factor = study.fatigue.reference_radius or REFERENCE_RADIUS, _usual_factor(result.thickness)
        first, second, shear = peak @ self.largest[1]
        stresses, axes = np.linalg.eigh([[first, shear], [shear, second]])
        x, y = axes[:, np.abs(stresses).argmax()]
        membrane = np.array([x * x, y * y, 2 * x * y]) @ peak / factor
        reading, thickness = self._for_the_check(Secondary(membrane)), _rounded(result.thickness)
        if math.isclose(result.radius, radius, rel_tol=_SAME_RADIUS):
            place = Place(
                self._name, "toe", thickness, None, {"notch_stress": Answer(reading, radius=radius)}
            )
        else:
            place = Place(self._name, "notch", thickness, None, {"parent_metal": Answer(reading)})
        deviator = np.array([(peak[0] - peak[1]) / 2, peak[2]])
        return LoadedPlace(place, membrane, are_in_line(self.loading, deviator))

    @property
    def _name(self) -> str:
        return f"toe {self.result.toe}"

    def _notch_stress_in(self, cycle: Floats) -> float:
        reading = self.notch_stress
        if isinstance(reading, PrincipalStress):
            return float(principal(reading.points @ cycle).max())
        return math.sqrt(abs(cycle @ reading.square.matrix @ cycle))

    def _for_the_check(self, secondary: Secondary) -> PrincipalStress | EquivalentStress:
        reading = self.notch_stress
        if isinstance(reading, PrincipalStress):
            return PrincipalStress(np.insert(reading.points, 0, 0.0, axis=2), secondary)
        return replace(reading, square=ModalEnergy(padded(reading.square.matrix), secondary))


def _as_it_is(stress: Floats) -> Stress:
    """One that a misalignment does not change."""
    return Stress.at(np.r_[0.0, stress])


def padded(matrix: Floats) -> Floats:
    """From the model's loads to the place's: the first unit load has no share in it."""
    wider = np.zeros((len(matrix) + 1,) * 2)
    wider[1:, 1:] = matrix
    return wider


def _rounded(thickness: float) -> float:
    """So that neighbours share their curves."""
    return round(thickness, 3)


def _usual_factor(thickness: float) -> float:
    """The notch stress over the membrane stress at a fillet's toe, as our plane joints have it."""
    return float(2.5 * (thickness / 10) ** (1 / 3))
