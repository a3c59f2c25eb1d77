"""Each local method's answer at a plane joint's notches. The joint is solved when a method first needs it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.errors import SolverError
from pymapdl_sed.backends.antiplane.unit_shear import hot_spot_shears, unit_shear
from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.backends.unit_loads import Load
from pymapdl_sed.energy.measured import measured_columns
from pymapdl_sed.errors import InputError, SolveError
from pymapdl_sed.fatigue import surface
from pymapdl_sed.fatigue.loading import SHEAR, in_plane_mix
from pymapdl_sed.fatigue.misalignment import Way
from pymapdl_sed.fatigue.place import Answer, Energy, Stress
from pymapdl_sed.joints import Joint
from pymapdl_sed.modelling.problem import Problem, Response
from pymapdl_sed.modelling.recent import remembered
from pymapdl_sed.modelling.section import Notch, Section
from pymapdl_sed.remarks import caveat
from pymapdl_sed.study.schema import Study
from pymapdl_sed.theory.hot_spot import LEAST_ORDER, LEAST_REFINEMENT
from pymapdl_sed.theory.rounding import fictitious_radius, support_factor

CASE_ERRORS = (InputError, SolveError, SolverError)

# A mesh that is fine enough at the notches is 2 % off out on the plate.
_HOT_SPOT_MESH = {"mesh_refinement": LEAST_REFINEMENT, "element_order": LEAST_ORDER}
_SMALL_CRESCENT = 0.2  # of the notch radius


class JointSolves:
    """Each method raises one of CASE_ERRORS if it cannot be applied.

    A crescent and a peak move with the mix of the loads. So where the loads keep one mix, the joint is solved
    under that, in each of the `ways` that the check will ask for. The first places the crescents.
    """

    def __init__(self, study: Study, ways: Sequence[Way], backend: Backend, job: Job) -> None:
        self._study, self._section, self._backend, self._job = study, study.section(), backend, job
        self._solved: dict[str, list[Response] | Exception] = {}
        self._mixes = _mixes(ways)
        self._has_shear = bool(ways[0].loading.sizes[SHEAR])
        if not self._mixes:
            membrane, bending = ways[0].loading.sizes[:2]
            alone = [(1.0, 0.0), (0.0, 1.0)]
            self._loads = [*(alone if membrane >= bending else alone[::-1]), (1.0, 1.0)]
        elif all(first := self._mixes[0]):
            self._loads = [first, (first[0], 0.0), (0.0, first[1])]
            self._mixes = sorted(set(self._mixes))
        else:
            self._loads = self._mixes = [first]

    def sed(self, notch: Notch) -> Answer:
        problem = self._sed_problem
        responses = self._solve("sed", problem)
        results = [response.notches[notch.name] for response in responses]
        membrane, coupling, bending = self._to_quadratic_form @ [result.sed for result in results]
        columns = measured_columns(problem, notch, results[0])
        columns["path"] = responses[0].path
        remarks = columns.pop("remarks", [])
        if notch.rounding and notch.kind != "toe" and not self._mixes:
            text = "the crescent lies at the peak of the larger load alone, and the other may move it"
            remarks.append(caveat("crescent_placed", text, above=0.7))
        shear = unit_shear(problem, responses[0])[notch.name].sed if self._has_shear else 0.0
        if self._has_shear and notch.rounding and notch.kind != "toe" and any(self._loads[0]):
            text = "the crescent lies at the peak of the load across the weld, and shear may move it"
            remarks.append(caveat("crescent_placed", text, above=0.7))
        energy = Energy.of_a_joint(
            membrane, coupling, bending, shear, 1 / (2 * problem.material.youngs_modulus)
        )
        return Answer(energy, remarks, self._study.material.control_radius, columns=columns)

    def has_hot_spot(self, notch: Notch) -> bool:
        return notch.name in self._hot_spot_points

    def hot_spot(self, notch: Notch) -> Stress:
        if not self.has_hot_spot(notch):
            raise InputError(f"a hot spot needs {notch.thickness:g} mm of straight plate beside the toe")
        responses = self._solve("hot_spot", self._hot_spot_problem)
        stresses = [surface.hot_spot_stress(notch, response.probes[notch.name]) for response in responses]
        return Stress.in_plane(self._to_unit_loads @ stresses)

    def hot_spot_shear(self, notch: Notch) -> Stress | None:
        return (
            Stress.of(SHEAR, hot_spot_shears(self._hot_spot_problem)[notch.name]) if self._has_shear else None
        )

    def notch_shear(self, notch: Notch, radius: float) -> Stress | None:
        if not self._has_shear:
            return None
        problem = self._rounded_problem(remembered(_rounded, self._study.joint, radius), radius)
        return Stress.of(SHEAR, unit_shear(problem)[notch.name].peak_stress or 0.0)

    def notch_stress(self, notch: Notch, radius: float) -> Stress:
        """With every notch rounded by that radius, in mm."""
        try:
            section = remembered(_rounded, self._study.joint, radius)
            responses = self._solve(f"notch_stress_{radius:g}", self._rounded_problem(section, radius))
        except InputError as error:
            raise InputError(
                f"the joint cannot take a reference radius of {radius:.4g} mm ({error}); "
                "see fatigue.reference_radius"
            ) from error
        rounding = next(rounded.rounding for rounded in section.notches if rounded.name == notch.name)
        if not rounding:
            raise InputError("this notch cannot be rounded, so it has no notch stress")
        if self._mixes:
            peaks = np.abs([response.notches[notch.name].peak_stress or 0.0 for response in responses])
            return Stress.in_plane(*self._to_peak_points @ peaks)
        # Each load has its peak somewhere else, so they are added point by point.
        along = [surface.rounding_stresses(rounding, response.probes[notch.name]) for response in responses]
        return Stress.in_plane(*(self._to_unit_loads @ along).T)

    def fictitious_radius(self, notch: Notch) -> float:
        study, fatigue = self._study, self._study.fatigue
        assert fatigue.fictitious_rounding
        state = study.material.poisson_ratio, study.analysis.plane
        support = support_factor(notch.opening_angle, fatigue.fictitious_rounding, *state)
        shape = notch.rounding or notch.trace
        real = shape.radius if shape else 0.0
        return round(fictitious_radius(real, fatigue.microstructural_length, support), 4)

    @cached_property
    def _to_quadratic_form(self) -> Floats:
        return _inverse([(m * m, 2 * m * b, b * b) for m, b in self._loads])

    @cached_property
    def _to_unit_loads(self) -> Floats:
        return _inverse(self._loads[:2])

    @cached_property
    def _to_peak_points(self) -> Floats:
        """A peak is convex in the loads, so the line through two mixes' peaks overstates no other mix's."""
        count = len(self._mixes)
        pairs = [list(pair) for pair in pairwise(range(count))] or [[0]]
        return np.array(
            [_inverse([self._mixes[index] for index in pair]) @ np.eye(count)[pair] for pair in pairs]
        )

    @cached_property
    def _sed_problem(self) -> Problem:
        return self._problem(self._section, self._loads)

    @cached_property
    def _smooth(self) -> Section:
        """For hot spots: a measured plate's roughness would swamp the stress that is to be extrapolated."""
        return remembered(_rounded, self._study.joint, 0) if self._section.measured else self._section

    @cached_property
    def _hot_spot_points(self) -> dict[str, list[complex]]:
        return remembered(surface.hot_spot_points, self._smooth)

    @cached_property
    def _hot_spot_problem(self) -> Problem:
        analysis = self._study.analysis
        finer = {key: max(least, getattr(analysis, key)) for key, least in _HOT_SPOT_MESH.items()}
        return replace(
            self._problem(replace(self._smooth, notches=()), self._loads[:2]),
            analysis=analysis.model_copy(update=finer | {"tolerance": None}),
            probes=self._hot_spot_points,
        )

    def _problem(self, section: Section, loads: Sequence[Load]) -> Problem:
        cases = tuple({"membrane": membrane, "bending": bending} for membrane, bending in loads)
        return Problem(section, self._study.material, self._study.analysis, cases)

    def _rounded_problem(self, section: Section, radius: float) -> Problem:
        """Only stresses are wanted: small crescents that need no placing clash with nothing.

        Meshing them is quicker than the finer field that a rim integral would need.
        """
        problem = self._problem(section, self._mixes or self._loads[:2])
        plain = {"control_volume": "full", "placement": "bisector", "half_offset": 0.0, "meshed_volume": True}
        probed = () if self._mixes else section.notches
        return replace(
            problem,
            material=problem.material.model_copy(update={"control_radius": _SMALL_CRESCENT * radius}),
            analysis=problem.analysis.model_copy(update=plain),
            probes={
                notch.name: surface.rounding_points(notch.rounding) for notch in probed if notch.rounding
            },
        )

    def _solve(self, name: str, problem: Problem) -> list[Response]:
        if name not in self._solved:
            folder = self._job.folder / name if self._job.folder else None
            try:
                self._solved[name] = self._backend.solve(problem, replace(self._job, folder=folder))
            except CASE_ERRORS as error:
                self._solved[name] = error
        if isinstance(solved := self._solved[name], Exception):
            raise solved
        return solved


def _mixes(ways: Sequence[Way]) -> list[Load]:
    """The largest cycle in each way; none unless all cycles keep its mix."""
    largest = [in_plane_mix(way.loading) for way in ways]
    mixes = [
        (way.factor * float(cycle[0]), float(cycle[1]))
        for way, cycle in zip(ways, largest, strict=True)
        if cycle is not None
    ]
    return mixes if len(mixes) == len(ways) else []


def _rounded(joint: Joint, radius: float) -> Section:
    return joint.rounded(radius).section()


def _inverse(rows: Sequence[Sequence[float]]) -> Floats:
    """Of a square matrix; or what takes the result of a single row back to its entries."""
    matrix = np.array(rows)
    return np.linalg.inv(matrix) if len(matrix) > 1 else matrix.T / (float(np.sum(matrix**2)) or 1.0)
