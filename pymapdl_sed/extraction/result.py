"""A station, with its answers to each of the model's loads. No duty cycle or code has had a say in them.

A stress is a vector over the loads, in MPa and with its sign. The SED is a matrix, in MJ/m³.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.mesh.mapping import length
from pymapdl_sed.extraction.refusals import Cause, Refusal, Suspicion
from pymapdl_sed.extraction.uncertainty import Uncertainty
from pymapdl_sed.extraction.wedge import Series
from pymapdl_sed.fatigue.loading import Cycles
from pymapdl_sed.fatigue.multiaxial import square_root
from pymapdl_sed.fatigue.welds import Weld
from pymapdl_sed.remarks import Remark

Name: TypeAlias = tuple[int, int]  # a toe and a station


@dataclass(frozen=True)
class Member:
    """The structural stresses in a plate that the toe lies on."""

    thickness: float
    hot_spot: Floats  # square to the toe
    membrane: Floats  # its mean through the thickness
    shear: Floats
    longitudinal: Floats
    plate_stress: Floats  # at the furthest point that is read


@dataclass(frozen=True)
class Notch:
    """Of a sharp toe or root."""

    energy: Floats
    uncertainty: Uncertainty
    longitudinal: Floats  # Young's modulus times the strain along the notch
    series: Series | None  # None if there is too little material for one
    notch_stress_bound: float = math.inf  # over √SED, for where no series holds
    if_refined: Uncertainty | None = None  # what a submodel would leave, unless this is from one

    def sed(self, load: Floats) -> float:
        return max(float(load @ self.energy @ load), 0.0)


@dataclass(frozen=True)
class SurfaceStress:
    """The stresses in the surface of a modelled rounding or hole."""

    places: Floats  # (point, 3)
    stresses: Floats  # (point, component, load): along two axes that are square to each other, and the shear


@dataclass(frozen=True)
class NotchEnergy:
    """At a weld between shells. The SED under a mix c of the loads is (stresses·c)ᵀ·form·(stresses·c)."""

    kind: Literal["toe", "root"]
    face: int
    weld: Weld | None  # as the codes see it
    form: Floats
    stresses: Floats  # (stress, load). The first is the membrane stress in the station's own plate
    is_whole: bool  # they are of all plates at the weld, and not the four unit loads of a plane joint

    @property
    def matrix(self) -> Floats:
        return self.stresses.T @ self.form @ self.stresses

    @property
    def modes(self) -> Floats:
        """As (mode, load). Their squares add up to the SED."""
        return square_root(self.form) @ self.stresses


@dataclass(frozen=True)
class ShellAnswers:
    """What a station on a shell knows of each load."""

    junction: int
    plate: str  # what it does at the weld
    # (place, face, ACROSS or ALONG or SHEAR, load) in MPa: at the junction and at the toe, bottom face first.
    stresses: Floats
    notches: list[NotchEnergy]
    sed_error: float
    remarks: tuple[Remark, ...]


@dataclass(frozen=True)
class Result:
    """Of one station or rounding, in mm and radians. Without answers, `refusal` says why."""

    toe: int
    station: int
    distance: float
    position: tuple[float, float, float]
    opening: float
    thickness: float
    element_size: float
    material: int
    kind: Literal["toe", "root", "rounding"] = "toe"
    refusal: str = ""
    cause: Cause | Literal[""] = ""
    route: Literal["ring", "submodel", ""] = ""
    notch: Notch | None = None
    members: tuple[Member, ...] = ()  # none at a root or on a short face; two where no weld is modelled
    is_crowded: bool = False  # a keyhole would weaken this weld markedly, so the notch stress reads low
    skin: SurfaceStress | None = None
    radius: float = math.nan  # of a rounding
    suspicion: Suspicion | None = None
    shell: ShellAnswers | None = None  # in place of a notch and its members

    @property
    def name(self) -> Name:
        return self.toe, self.station

    @property
    def energies(self) -> list[Floats]:
        if self.shell:
            return [each.matrix for each in self.shell.notches]
        return [self.notch.energy] if self.notch else []

    def doubted(self, doubt: Refusal | Suspicion | None) -> Self:
        if isinstance(doubt, Refusal):
            return replace(self, refusal=doubt.text, cause=doubt.cause)
        return replace(self, suspicion=doubt) if doubt else self

    def under(self, sizes: Floats, cycles: Cycles) -> Self:
        """Refused, if the loads' largest ranges or their typical cycles bear its suspicion out."""
        if self.suspicion is None:
            return self
        return self.doubted(self.suspicion.refusal(sizes) or self.suspicion.in_cycles(cycles))


def refused_joint(toe: int, places: Floats, refusal: Refusal) -> Result:
    """Its one station is the most central of its `places`."""
    x, y, z = places[length(places - places.mean(axis=0)).round(6).argmin()].tolist()
    return Result(toe, 1, 0.0, (x, y, z), math.nan, math.nan, math.nan, 0).doubted(refusal)
