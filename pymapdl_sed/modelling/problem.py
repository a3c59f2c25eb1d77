"""What a backend is asked, and what it answers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from fallback_solver.geometry import Curve
from fallback_solver.material import Elastic
from fallback_solver.mesh import MeshSettings
from fallback_solver.model import LoadCase, PlaneModel
from fallback_solver.solution import Solution
from fallback_solver.solve import solve
from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling import measured
from pymapdl_sed.modelling.control_volumes import ControlVolume, crescent, refuse_clashes, sector
from pymapdl_sed.modelling.crescent_search import Crescent
from pymapdl_sed.modelling.partition import Zone, partition
from pymapdl_sed.modelling.section import Notch, Section
from pymapdl_sed.modelling.settings import Analysis, Material

SolverPath = Literal["quick", "meshed", "scan"]


@dataclass(frozen=True)
class Problem:
    """A section under one or more load cases. The first load case places the crescents.

    Each list of probes needs at least two points, since a macro reads them along a path.
    """

    section: Section
    material: Material
    analysis: Analysis
    load_cases: tuple[LoadCase, ...]
    probes: Mapping[str, Sequence[complex]] = field(default_factory=dict)  # where the field is wanted

    @property
    def elastic(self) -> Elastic:
        return Elastic(self.material.youngs_modulus, self.material.poisson_ratio, self.analysis.plane)

    @cached_property
    def shape(self) -> Hashable:
        """Equal for problems that differ only in their loads and Young's modulus."""
        probes = tuple([(name, *points) for name, points in self.probes.items()])
        settings = tuple(vars(self.analysis).values())
        return self.section.key, self.material.poisson_ratio, self.material.control_radius, settings, probes

    @property
    def awaiting_peak(self) -> list[Notch]:
        """The notches whose control volume needs a first solve to be placed."""
        return [n for n in self.section.notches if n.rounding and self.analysis.placement == "peak"]

    @cached_property
    def crescents(self) -> dict[str, Crescent]:
        """Those of a measured section. The open solver finds them, whichever backend then meshes them."""
        return self.search(measured.mesh_for(self.analysis))[1]

    def search(self, settings: MeshSettings) -> tuple[list[Solution], dict[str, Crescent]]:
        """A measured section's field under each load case, and each notch's largest crescent in the first."""
        radius = self.material.control_radius
        measured.check_settings(self.section, radius, self.analysis)
        fields = solve(measured.uncut_model(self.section, self.elastic, radius), self.load_cases, settings)
        return fields, {n.name: measured.search(fields[0], n, radius) for n in self.section.notches}

    def control_volumes(self, peaks: Mapping[str, float]) -> list[ControlVolume]:
        """Those that can be placed, given each known peak as a fraction of its rounding."""
        radius, volumes = self.material.control_radius, []
        for notch in self.section.notches:
            if notch.trace:
                volumes.append(measured.as_volume(notch, self.crescents[notch.name]))
            elif not notch.rounding:
                volumes.append(sector(notch, radius, self.analysis))
            elif self.analysis.control_volume == "half":
                raise InputError(
                    'analysis.control_volume = "half" is for sharp notches, '
                    f"and '{notch.name}' is rounded; "
                    'use "full", or a radius of 0'
                )
            elif self.analysis.placement == "bisector":
                volumes.append(crescent(notch, radius, 0.5))
            elif notch.name in peaks:
                volumes.append(crescent(notch, radius, peaks[notch.name]))
        refuse_clashes(self.section, volumes)
        return volumes

    def model(
        self, peaks: Mapping[str, float], zones: Sequence[Zone] = (), cuts: Sequence[Curve] = ()
    ) -> PlaneModel:
        """The plane model with the control volumes that can be placed."""
        return partition(self.section, self.elastic, self.control_volumes(peaks), zones, cuts)


@dataclass(frozen=True)
class NotchResult:
    """Energy in mJ per mm of thickness and area in mm², for each segment of the control volume."""

    energies: tuple[float, ...]
    areas: tuple[float, ...]
    peak_stress: float | None = None  # MPa, signed; None at a sharp notch
    sed_error: float | None = None  # estimated, relative
    station: float | None = None  # of a crescent that the open solver placed; on a rounding, a fraction
    intensities: tuple[float, float] | None = None  # K1 and K2 with θ anticlockwise, if it read them itself
    k3: float | None = None  # under shear along the weld

    @property
    def sed(self) -> float:
        """In MJ/m³."""
        return sum(self.energies) / sum(self.areas)


@dataclass(frozen=True)
class FieldValue:
    """Displacement in mm and stress in MPa at a probe, on the global axes."""

    ux: float
    uy: float
    sxx: float
    syy: float
    sxy: float


@dataclass(frozen=True)
class Response:
    """The answer to one load case."""

    notches: dict[str, NotchResult]
    probes: dict[str, list[FieldValue]]
    path: SolverPath | None = None  # of the open solver
