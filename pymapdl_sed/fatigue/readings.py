"""What each method reads at a notch, under each load case of one solve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fallback_solver.arrays import Floats
from fallback_solver.errors import SolverError
from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.batch.runner import Row
from pymapdl_sed.energy.measured import measured_columns
from pymapdl_sed.errors import InputError, SolveError
from pymapdl_sed.fatigue import surface
from pymapdl_sed.fatigue.life import sed_factor
from pymapdl_sed.fatigue.loading import Loading, Superposed
from pymapdl_sed.fatigue.study_curves import curve_for
from pymapdl_sed.fatigue.validity import radius_warnings
from pymapdl_sed.fatigue.welds import attachment_stress, has_loaded_root, is_bent_attachment, throat_stress
from pymapdl_sed.modelling.problem import Problem, Response
from pymapdl_sed.modelling.recent import remembered
from pymapdl_sed.modelling.section import Notch, Section
from pymapdl_sed.study.fatigue import Method
from pymapdl_sed.study.schema import Study
from pymapdl_sed.theory.rounding import fictitious_radius, support_factor

CASE_ERRORS = (InputError, SolveError, SolverError)

# A mesh that is fine enough at the notches is 2 % off out on the plate.
_HOT_SPOT_MESH = {"mesh_refinement": 3.0, "element_order": 6}
_SMALL_CRESCENT = 0.2  # of the notch radius


@dataclass(frozen=True)
class Reading:
    """Each row of `ways` has a value for each of the loading's load cases; the worst row counts."""

    ways: Floats
    hot_spot: Floats | None = None  # beside a notch stress, for the rule on mild notches
    radius: float | None = None  # mm
    warnings: list[str] = field(default_factory=list)
    columns: Row = field(default_factory=dict)  # of a measured toe


class Readings:
    """Solves a joint when a method first needs it: for SED, for hot spots, and at each reference radius."""

    def __init__(
        self, study: Study, loading: Loading, magnification: float, backend: Backend, job: Job
    ) -> None:
        self.section = study.section()
        self._signs = remembered(surface.bending_signs, self.section)
        self._study, self._loading, self._backend, self._job = study, loading, backend, job
        # Misalignment bends one toe of each side with the load and the other against it. Only where the
        # joint has bending of its own can the second be the worse.
        both = magnification > 1 and any(bending for _, bending in loading.load_cases)
        factors = (magnification, 2 - magnification) if both else (magnification,)
        self._load_cases = [
            (k * membrane, bending) for k in factors for membrane, bending in loading.load_cases
        ]
        self._solved: dict[str, list[Response] | Exception] = {}

    def applies(self, method: Method, notch: Notch | None) -> bool:
        """`notch` is None for the surface of a joint that has none."""
        if method == "nominal":
            return notch is None or self._signs[notch.name] is not None
        return notch is not None and (method != "hot_spot" or notch.kind == "toe")

    def carries_load(self, notch: Notch | None) -> bool:
        """Whether this is the root of a load-carrying fillet."""
        return notch is not None and notch.kind == "root" and has_loaded_root(self._study.joint)

    def faces(self, notch: Notch | None) -> tuple[float, ...]:
        """Of the loaded plate, by the sign of their bending stress: that of the notch, or else both."""
        sign = self._signs[notch.name] if notch else None
        return (sign,) if sign else (1.0, -1.0)

    def bare_face_governs(self) -> bool:
        """Whether a face of the plate that has no notch sees a higher nominal range than the one that has."""
        sides = set(self._signs.values()) - {None}
        if len(sides) != 1 or not any(bending for _, bending in self._load_cases):
            return False
        side = sides.pop() or 0.0
        notched, bare = (self._severity(self.nominal([sign])) for sign in (side, -side))
        return bare > notched * (1 + 1e-9)

    def _severity(self, ways: Floats) -> float:
        cycles = [self._loading.ranges(way, 1) for way in ways]
        return max(float(ranges**3 @ counts) for ranges, counts in cycles)

    def nominal(self, faces: Sequence[float]) -> Floats:
        return self._ways([m + face * b for face in faces for m, b in self._load_cases])

    def throat(self, root: Notch) -> Floats:
        side = math.copysign(1, root.tip.imag)
        return self._ways([throat_stress(self._study.joint, m, side * b) for m, b in self._load_cases])

    def attachment(self) -> Floats:
        return self._ways([attachment_stress(self._study.joint, m, b) for m, b in self._load_cases])

    def read(self, method: Method, notch: Notch | None) -> Reading:
        """Raises one of CASE_ERRORS if this method cannot be applied here."""
        if method == "nominal" or notch is None:
            return Reading(self._nominal_at(notch))
        readers = {"sed": self._sed, "notch_stress": self._notch_stress, "hot_spot": self._hot_spot}
        return readers[method](notch)

    def _nominal_at(self, notch: Notch | None) -> Floats:
        if notch and self.carries_load(notch):
            return self.throat(notch)
        if is_bent_attachment(self._study.joint, notch):
            return self.attachment()
        return self.nominal(self.faces(notch))

    def _sed(self, notch: Notch) -> Reading:
        responses = self._solve("sed", self._sed_problem)
        seds = [sed_factor(self._study.fatigue) * response.notches[notch.name].sed for response in responses]
        warnings = []
        if notch.rounding and notch.kind != "toe" and isinstance(self._loading, Superposed):
            warnings.append(
                "the crescent lies at the peak of the larger load alone, and the other may move it"
            )
        columns = measured_columns(self._sed_problem, notch, responses[0].notches[notch.name])
        return Reading(self._ways(seds), None, self._study.material.control_radius, warnings, columns)

    @cached_property
    def _sed_problem(self) -> Problem:
        return self._problem(self.section)

    @cached_property
    def _smooth(self) -> Section:
        """For hot spots: a measured plate's roughness would swamp the stress that is to be extrapolated."""
        return self._study.joint.rounded(0).section() if self.section.measured else self.section

    @cached_property
    def _hot_spot_points(self) -> dict[str, list[complex]]:
        smooth = self._smooth
        return {n.name: found for n in smooth.notches if (found := surface.hot_spot_points(smooth, n))}

    def _hot_spot(self, notch: Notch) -> Reading:
        probes = self._hot_spot_points
        if notch.name not in probes:
            raise InputError(f"a hot spot needs {notch.thickness:g} mm of straight plate beside the toe")
        analysis = self._study.analysis
        finer = {key: max(least, getattr(analysis, key)) for key, least in _HOT_SPOT_MESH.items()}
        problem = replace(
            self._problem(replace(self._smooth, notches=())),
            analysis=analysis.model_copy(update=finer | {"tolerance": None}),
            probes=probes,
        )
        responses = self._solve("hot_spot", problem)
        return Reading(self._ways([surface.hot_spot_stress(notch, r.probes[notch.name]) for r in responses]))

    def _notch_stress(self, notch: Notch) -> Reading:
        radius = self._reference_radius(notch)
        try:
            section = self._study.joint.rounded(radius).section()
            responses = self._solve(f"notch_stress_{radius:g}", self._rounded_problem(section, radius))
        except InputError as error:
            raise InputError(
                f"the joint cannot take a reference radius of {radius:.4g} mm ({error}); "
                "see fatigue.reference_radius"
            ) from error
        rounding = next(rounded.rounding for rounded in section.notches if rounded.name == notch.name)
        if not rounding:
            raise InputError("this notch cannot be rounded, so it has no notch stress")
        if isinstance(self._loading, Superposed):
            # Each load has its peak somewhere else, so they are added point by point.
            along = [
                surface.rounding_stresses(rounding, response.probes[notch.name]) for response in responses
            ]
            by_way = np.reshape(along, (-1, len(self._loading.load_cases), len(along[0])))
            ways = np.array([self._loading.worst_point(stresses.T) for stresses in by_way])
        else:
            ways = self._ways([response.notches[notch.name].peak_stress or 0.0 for response in responses])
        may_be_mild = self._study.fatigue.bounds and notch.name in self._hot_spot_points
        hot_spot = self._hot_spot(notch).ways if may_be_mild else None
        return Reading(ways, hot_spot, radius, radius_warnings(self._study, radius, notch.thickness))

    def _reference_radius(self, notch: Notch) -> float:
        study, fatigue = self._study, self._study.fatigue
        if not fatigue.fictitious_rounding:
            return fatigue.reference_radius or curve_for(study, "notch_stress").radius or 1.0
        state = study.material.poisson_ratio, study.analysis.plane
        support = support_factor(notch.opening_angle, fatigue.fictitious_rounding, *state)
        shape = notch.rounding or notch.trace
        real = shape.radius if shape else 0.0
        return round(fictitious_radius(real, fatigue.microstructural_length, support), 4)

    def _ways(self, values: Sequence[float]) -> Floats:
        return np.array(values).reshape(-1, len(self._loading.load_cases))

    def _problem(self, section: Section) -> Problem:
        cases = tuple({"membrane": membrane, "bending": bending} for membrane, bending in self._load_cases)
        return Problem(section, self._study.material, self._study.analysis, cases)

    def _rounded_problem(self, section: Section, radius: float) -> Problem:
        """Only stresses are wanted: small crescents that need no placing clash with nothing.

        Meshing them is quicker than the finer field that a rim integral would need.
        """
        problem, plain = (
            self._problem(section),
            {"control_volume": "full", "placement": "bisector", "half_offset": 0.0, "meshed_volume": True},
        )
        probed = section.notches if isinstance(self._loading, Superposed) else ()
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
