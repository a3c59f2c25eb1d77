"""A station's verdict: each method that counts, through the one check."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.duty import Duty, LoadCase
from pymapdl_sed.extraction.fatigue_keys import has_usual_radius, methods_of
from pymapdl_sed.extraction.places import StationLoads
from pymapdl_sed.extraction.result import Member, Result
from pymapdl_sed.extraction.shells.places import ShellLoads, measures_of
from pymapdl_sed.extraction.station_remarks import station_remarks, turning
from pymapdl_sed.fatigue.basis import Basis, basis_of
from pymapdl_sed.fatigue.check import Check, Judgement
from pymapdl_sed.fatigue.curves import REFERENCE_RADIUS
from pymapdl_sed.fatigue.life import Life
from pymapdl_sed.fatigue.loading import Counting
from pymapdl_sed.fatigue.misalignment import default_magnification
from pymapdl_sed.fatigue.multiaxial import principal
from pymapdl_sed.fatigue.odd_values import odd_range
from pymapdl_sed.fatigue.place import Place
from pymapdl_sed.fatigue.screening import seds_of
from pymapdl_sed.fatigue.service import with_misalignment
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.fatigue.verdict import PASS
from pymapdl_sed.fatigue.welds import Weld
from pymapdl_sed.remarks import Remark, note
from pymapdl_sed.study.fatigue import CRITERIA, METHODS, Criterion
from pymapdl_sed.study.schema import Study

# Under a long history, a station is not counted if its bound stays below both of these.
_NEGLIGIBLE_SHARE, _NEGLIGIBLE_DAMAGE = 1 / 120, 0.03  # of the worst damage so far, and of Miner's limit
_BOUNDED = note("bounded", "the damage here is negligible, so the row has only an upper bound on it")
_NOT_ON_SOLIDS = "The throat stress of load-carrying fillet welds."
_NOT_ON_SHELLS = "The plates' cut edges and holes, and the root at a weld's end."


class _Judged(NamedTuple):
    check: Check
    judgement: Judgement

    def again(self) -> "_Judged":
        check = Check(self.check.curves, self.check.service)
        return _Judged(check, check.judge(self.judgement.place, self.judgement.method))


@dataclass(frozen=True)
class JudgedStation:
    loads: StationLoads | ShellLoads
    check: Check  # of the governing judgement
    judgements: list[Judgement]  # that one first
    is_proportional: bool
    is_bounded: bool  # its history was not counted
    pair: str

    def basis(self) -> Basis:
        not_made = [_NOT_ON_SHELLS if self.loads.result.shell else _NOT_ON_SOLIDS]
        return basis_of(self.check, self.judgements, "the model's load", not_made)

    def odd_load(self) -> list[Remark]:
        """Only worth asking of the governing station, since the others may well be idle."""
        governing = self.judgements[0]
        plate = governing.place.surfaces
        largest = plate.largest(self.check.service.loading) if plate else None
        return list(odd_range(self.check.study, largest)) if largest and governing.method in METHODS else []


class Judge:
    """`studies` has one for each material."""

    def __init__(self, studies: Mapping[int, Study], duty: Duty, *, has_roots: bool) -> None:
        self._studies, self.duty, self._has_roots = studies, duty, has_roots
        self._curves: dict[tuple[int, float, Weld | None, bool], Curves] = {}
        self._worst_damage = 0.0

    def row(self, station: JudgedStation) -> Row:
        """The highest utilisation of its methods, and their shortest life."""
        governing, *others = station.judgements
        shortest = min(station.judgements, key=lambda each: each.life.cycles)
        row = shortest.row | {
            key: getattr(governing.life, key) for key in ("utilisation", "verdict", "bound", "interaction")
        }
        row["cycles_mean"] = min(each.life.cycles_mean for each in station.judgements)
        is_open = self._studies[station.loads.result.material].fatigue.in_phase is None
        remarks = [
            *station_remarks(
                station.loads,
                station.check,
                station.judgements,
                has_roots=self._has_roots,
                is_out_of_phase=is_open and not station.is_proportional,
            ),
            *governing.remarks,
            *(remark for other in others for remark in turning(other.remarks, other)),
            *[_BOUNDED] * station.is_bounded,
        ]
        return row | {
            "method": governing.method,
            "non_proportional": not station.is_proportional if self.duty.names_steps else None,
            "pair": station.pair or None,
            "remarks": list({each.text: each for each in remarks}.values()),
        }

    def station(self, result: Result) -> JudgedStation:
        if not len(self.duty.pairs):
            return self._under(result, self.duty.only_case)
        stations = (self._under(result, self.duty.of_pair(number)) for number in self._likely_pairs(result))
        return max(stations, key=lambda station: station.judgements[0].severity)

    def _under(self, result: Result, case: LoadCase) -> JudgedStation:
        study = self._studies[result.material]
        shell = result.shell
        loads = ShellLoads(result, shell, case.shown) if shell else StationLoads(result, case.shown)
        places, judged = loads.places(study), []
        for loaded in places:
            curves = self._curves_at(result.material, loaded.place, loaded.is_proportional)
            membrane = study.fatigue.stress_factor * float(loaded.membrane @ loads.largest[1])
            service = with_misalignment(curves.study, case.service.mapped(loaded.unit_loads), membrane)
            check = Check(curves, service)
            judged += [
                _Judged(check, check.judge(loaded.place, each)) for each in _criteria(study, loaded.place)
            ]
        is_bounded = self._settle(judged)
        judged.sort(key=lambda each: each.judgement.severity, reverse=True)
        is_proportional = all(loaded.is_proportional for loaded in places)
        judgements = [each.judgement for each in judged]
        return JudgedStation(loads, judged[0].check, judgements, is_proportional, is_bounded, case.pair)

    def _settle(self, judged: list[_Judged]) -> bool:
        """Counts the signals on which the row rests, until it rests on no bound.

        Returns whether it still does.
        """
        stale: set[int] = set()  # what has been counted since may well have tightened their bounds
        while open_ones := _resting_on_bounds([each.judgement for each in judged]):
            lives = [each.judgement.life for each in judged]
            least = min(
                _NEGLIGIBLE_SHARE * self._worst_damage,
                _NEGLIGIBLE_DAMAGE * judged[0].check.study.fatigue.miner_limit,
            )
            if all(life.damage < least and life.verdict == PASS for life in lives):
                return True
            place, counts = open_ones
            if place not in stale:
                for count in counts:
                    count()
                stale = set(range(len(judged)))
            stale.discard(place)
            judged[place] = judged[place].again()
        finite = [each.judgement.life.damage for each in judged if math.isfinite(each.judgement.life.damage)]
        self._worst_damage = max([self._worst_damage, *finite])
        return False

    def _likely_pairs(self, result: Result) -> list[int]:
        """Those in which some method reads the most."""
        pairs, values = self.duty.pairs, []
        surface = result.skin.stresses if result.skin else None
        if notch := result.notch:
            values += [seds_of(notch.energy, pairs), pairs @ notch.longitudinal]
            if notch.series:
                surface = notch.series.rounded()
        if surface is not None:
            values.append(principal((surface @ pairs.T).swapaxes(1, 2)).max(axis=0))
        if result.shell:
            values += measures_of(result.shell, result.thickness, pairs)
        for member in result.members:
            values += _measures_of_member(member, pairs)
        return np.unique(np.abs(values).argmax(axis=1)).tolist()

    def _curves_at(self, material: int, place: Place, is_proportional: bool) -> Curves:
        key = material, place.thickness, place.weld, is_proportional
        if key not in self._curves:
            study = self._studies[material].with_thickness(place.thickness)
            # Even on a thin plate, since that is the radius of our notch stress.
            radius = study.fatigue.reference_radius or REFERENCE_RADIUS
            in_phase = is_proportional if study.fatigue.in_phase is None else study.fatigue.in_phase
            fatigue = study.fatigue.model_copy(update={"reference_radius": radius, "in_phase": in_phase})
            self._curves[key] = Curves(study.model_copy(update={"fatigue": fatigue}), place.weld)
        return self._curves[key]


def _measures_of_member(member: Member, cycles: Floats) -> list[Floats]:
    """For each of some cycles of the loads, values of which one is largest in the cycle that governs."""
    hot_spot, membrane, shear = cycles @ member.hot_spot, cycles @ member.membrane, cycles @ member.shear
    misaligned = np.abs(hot_spot) + (default_magnification(None, member.thickness) - 1) * np.abs(membrane)
    with_shear = np.hypot(hot_spot, shear), np.hypot(misaligned, shear)
    others = cycles @ member.longitudinal, cycles @ member.plate_stress
    return [hot_spot, membrane, shear, misaligned, *with_shear, *others]


def _resting_on_bounds(judgements: Sequence[Judgement]) -> tuple[int, list[Counting]] | None:
    """A judgement that gives one of the row's values from a bound, and what would count its signals."""
    lives = [(place, life) for place, each in enumerate(judgements) for life in _lives_of(each)]
    if not any(ranges.cycles.uncounted for _, life in lives for _, ranges in life.summed):
        return None
    measures: list[Callable[[Life], float]] = [
        lambda life: life.utilisation or 0.0,
        lambda life: life.damage,
        lambda life: -life.cycles,
        lambda life: -life.cycles_mean,
    ]
    for measure in measures:
        place, life = max(lives, key=lambda each: measure(each[1]))
        if counts := [count for _, ranges in life.summed for count in ranges.cycles.uncounted]:
            return place, counts
    return None


def _lives_of(judgement: Judgement) -> list[Life]:
    return [judgement.own, *(bound.life for bound in judgement.bounds)]


def _criteria(study: Study, place: Place) -> list[Criterion]:
    """A place that none of the methods covers is not left out: another stands in."""
    along = [name for name in CRITERIA if name not in METHODS and name in place.answers]
    chosen: list[Criterion] = [method for method in methods_of(study.fatigue) if method in place.answers]
    if not chosen and "sed" in place.answers:
        has_notch_stress = "notch_stress" in place.answers and has_usual_radius(study.fatigue)
        chosen = ["notch_stress" if has_notch_stress else "sed"]
    return [*(chosen or [name for name in METHODS if name in place.answers]), *along]
