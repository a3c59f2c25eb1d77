"""A station on a shell as places for the check: its plate, and each toe or root that may govern."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.work import Row
from pymapdl_sed.extraction.fatigue_keys import methods_of
from pymapdl_sed.extraction.places import LEAST_SHEAR, LoadedPlace, padded
from pymapdl_sed.extraction.result import NotchEnergy, Result, ShellAnswers
from pymapdl_sed.extraction.shells.line_loads import ACROSS, ALONG, SHEAR
from pymapdl_sed.extraction.shells.sections import BOTTOM, TOP
from pymapdl_sed.fatigue import loading as unit_loads
from pymapdl_sed.fatigue.loading import Loading
from pymapdl_sed.fatigue.misalignment import default_magnification
from pymapdl_sed.fatigue.multiaxial import ModalEnergy, largest_cycle, largest_ranges
from pymapdl_sed.fatigue.place import Answer, Place, Stress
from pymapdl_sed.fatigue.screening import are_in_line, likely_worst, seds_of, severities, typical_ranges
from pymapdl_sed.fatigue.secondary import Secondary
from pymapdl_sed.remarks import Remark, caveat, note
from pymapdl_sed.study.fatigue import Criterion
from pymapdl_sed.study.schema import Study

_AT_THE_JUNCTION, _AT_THE_TOE = 0, 1
_MARKED = 1.02
_RIVAL = 0.6  # of the worse face's stress: with less, the other face is not judged
_GROWING = note("growing_stress", "the stress grows away from the junction, so it is judged at the toe")
_LOW_AT_AN_END = caveat(
    "end_hot_spot",
    "at a weld's end, a shell's hot-spot stress has read up to 16 % below a solid's",
    above=0.8,
)
_LOADED_FILLETS = caveat(
    "loaded_fillets",
    "if the other plate's fillets carry the load, this toe's hot-spot class is a step lower: give "
    "fatigue.hot_spot.fat",
    "fatigue.hot_spot.fat",
    0.9,
)


@dataclass(frozen=True)
class ShellLoads:
    """The station under one loading."""

    result: Result
    shell: ShellAnswers
    loading: Loading

    @property
    def sed_error(self) -> float:
        return self.shell.sed_error

    @cached_property
    def largest(self) -> tuple[float, Floats]:
        """The largest SED at a toe, and the ranges of the loads in that cycle."""
        return max(self._largest_at("toe"), key=lambda found: found[0])

    def numbers(self) -> Row:
        """Each stress is the larger of the two faces'. The line loads are those of the hot spot's cycle."""
        faces, thickness = self.shell.stresses[_AT_THE_JUNCTION], self.result.thickness
        ranges = self._ranges[_AT_THE_JUNCTION]
        across = faces[:, ACROSS] @ largest_cycle(self.loading, faces[ranges[:, ACROSS].argmax(), ACROSS])
        largest = ranges.max(axis=0).tolist()
        return {
            "junction": self.shell.junction,
            "plate": self.shell.plate,
            "force": float(thickness * across.mean()),
            "moment": float(thickness**2 * (across[TOP] - across[BOTTOM]) / 12),
            "sed": self.largest[0],
            "root_sed": self._root_sed,
            "sed_error": self.sed_error,
            "hot_spot": largest[ACROSS],
            "shear": largest[SHEAR],
            "longitudinal": largest[ALONG],
            "status": "ok",
        }

    def places(self, study: Study) -> list[LoadedPlace]:
        """Only the SED sees a root, so it is judged there whatever the methods are."""
        methods = methods_of(study.fatigue)
        is_by_sed = "sed" in methods or "hot_spot" not in methods
        notches = [each for each in self._notches if is_by_sed or each.kind == "root"]
        places = [self._of_notch(each) for each in notches] + [
            self._of_plate(with_hot_spot="hot_spot" in methods)
        ]
        faces = self.shell.stresses[_AT_THE_JUNCTION]
        is_proportional = all(are_in_line(self.loading, face[[ACROSS, SHEAR]]) for face in faces)
        return [
            LoadedPlace(place, self._membrane, is_proportional and self._is_in_phase(place.throat))
            for place in places
        ]

    def _is_in_phase(self, throat: Answer | None) -> bool:
        """A throat feels the force more than the moment, so its phase need not be that of the faces."""
        if not (throat and throat.shear and isinstance(throat.reading, Stress)):
            return True
        pairs = (np.vstack([point, throat.shear.points]) for point in throat.reading.points)
        return all(
            are_in_line(self.loading, pair[:, 1:] + np.outer(pair[:, 0], self._membrane)) for pair in pairs
        )

    @cached_property
    def _notches(self) -> list[NotchEnergy]:
        """Counting a signal is slow. So of each kind and face, only the likely worst is judged."""
        notches = self.shell.notches
        # A root in a plane joint also stands for its throat, so one in a whole section is no rival of it.
        kinds = np.array(
            [each.kind + " of all plates" * (each.kind == "root" and each.is_whole) for each in notches]
        )
        faces = np.array([each.face for each in notches])
        if len(set(kinds)) == len(notches):
            return notches
        ranges, counts = typical_ranges(self.loading, _stacked([each.modes for each in notches]))
        roots, chosen = np.linalg.norm(ranges, axis=-1), set()
        for kind, face in product(set(kinds), set(faces)):
            ours = np.flatnonzero(kinds == kind)
            on_the_face = ours[(faces[ours] == face) & (severities(roots[ours], counts) > _RIVAL)]
            if len(on_the_face):
                chosen.update(on_the_face[likely_worst(roots[on_the_face], counts)].tolist())
        return [notches[index] for index in sorted(chosen)]

    @cached_property
    def _ranges(self) -> Floats:
        stresses = self.shell.stresses
        return largest_ranges(self.loading, stresses.reshape(-1, stresses.shape[-1])).reshape(
            stresses.shape[:-1]
        )

    @cached_property
    def _membrane(self) -> Floats:
        return self.shell.stresses[_AT_THE_JUNCTION, :, ACROSS].mean(axis=0)

    @cached_property
    def _faces(self) -> Stress:
        across = self.shell.stresses[:, :, ACROSS].reshape(-1, len(self._membrane))
        return Stress(np.insert(across - self._membrane, 0, 1.0, axis=1))

    @cached_property
    def _root_sed(self) -> float | None:
        return max((sed for sed, _ in self._largest_at("root")), default=None)

    def _largest_at(self, kind: str) -> Iterator[tuple[float, Floats]]:
        ours = (each for each in self._notches if each.kind == kind)
        return (ModalEnergy(each.matrix).largest(self.loading) for each in ours)

    def _on_faces(self, component: int) -> Stress:
        return Stress(np.insert(self.shell.stresses[_AT_THE_JUNCTION, :, component], 0, 0.0, axis=1))

    def _of_notch(self, energy: NotchEnergy) -> Place:
        weld, kind, throat = energy.weld, energy.kind, None
        secondary = Secondary(
            self._membrane, float(np.sqrt(energy.form[unit_loads.MEMBRANE, unit_loads.MEMBRANE]))
        )
        if kind == "root" and weld and weld.has_loaded_root and not energy.is_whole:
            membrane, bending, shear, _ = energy.stresses
            points = [
                np.r_[of_force, of_force * (membrane - self._membrane) + of_moment * bending]
                for of_force, of_moment in map(weld.throat_stress, (1, -1))
            ]
            throat = Answer(Stress.at(*points), shear=Stress.at(np.r_[0.0, weld.throat_shear * shear]))
        answer = Answer(ModalEnergy(padded(energy.matrix), secondary))
        faces = self._faces if kind == "toe" else None
        return Place(
            self._name, kind, self.result.thickness, weld, {"sed": answer}, faces, faces, throat=throat
        )

    def _of_plate(self, *, with_hot_spot: bool) -> Place:
        welds = [each.weld for each in self.shell.notches]
        weld = next((each for each in welds if each is None or not each.is_butt), welds[0])
        shear, ranges = self._on_faces(SHEAR), self._ranges.max(axis=1)
        answers: dict[Criterion, Answer] = {
            "shear": Answer(shear),
            "longitudinal": Answer(self._on_faces(ALONG)),
        }
        if with_hot_spot:
            is_sheared = ranges[_AT_THE_JUNCTION, SHEAR] > LEAST_SHEAR * ranges[_AT_THE_JUNCTION, ACROSS]
            remarks = [_LOW_AT_AN_END] if self.shell.plate == "end" else [_LOADED_FILLETS] * (weld is None)
            answers["hot_spot"] = Answer(self._faces, remarks, shear=shear if is_sheared else None)
        return Place(self._name, "toe", self.result.thickness, weld, answers, self._faces, self._faces)

    @property
    def _name(self) -> str:
        return f"toe {self.result.toe}"

    def remarks(self, governing: Place) -> Iterator[Remark]:
        yield from self.shell.remarks
        if governing.kind == "root":
            yield note("root_governs", "the weld's root governs")
        at_the_junction, at_the_toe = self._ranges[..., ACROSS].max(axis=1)
        if at_the_toe > max(_MARKED * at_the_junction, _RIVAL * self._ranges.max()):
            yield _GROWING


def _stacked(modes: list[Floats]) -> Floats:
    """Filled up with idle ones, so that all have as many."""
    stacked = np.zeros((len(modes), max(map(len, modes)), modes[0].shape[1]))
    for row, own in zip(stacked, modes, strict=True):
        row[: len(own)] = own
    return stacked


def measures_of(shell: ShellAnswers, thickness: float, cycles: Floats) -> list[Floats]:
    """For each of some cycles of the loads, values of which one is largest in the cycle that governs."""
    stresses = np.abs(shell.stresses @ cycles.T).max(axis=(0, 1))
    membrane = np.abs(cycles @ shell.stresses[_AT_THE_JUNCTION, :, ACROSS].mean(axis=0))
    misaligned = stresses[ACROSS] + (default_magnification(None, thickness) - 1) * membrane
    seds = [seds_of(each.matrix, cycles) for each in shell.notches]
    with_shear = [np.hypot(each, stresses[SHEAR]) for each in (stresses[ACROSS], membrane, misaligned)]
    return [*seds, *stresses, membrane, misaligned, *with_shear]
