"""The magnification k_m of membrane stress by misalignment (IIW; Moraitis's eqs. 3.5 to 3.7)."""

import math
from collections.abc import Iterator

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.loading import Loading
from pymapdl_sed.joints.scan import Scan
from pymapdl_sed.remarks import Remark, caveat
from pymapdl_sed.study.fatigue import Method
from pymapdl_sed.study.schema import Study


def magnification(study: Study) -> float:
    """k_m. Raises InputError if the same misalignment is in the model too."""
    given, thickness = study.fatigue.misalignment, study.joint.thickness
    for part, modelled in (("eccentricity", "axial_misalignment"), ("kink_angle", "angular_misalignment")):
        key = "magnification" if (given.magnification or 1) > 1 else part
        if getattr(given, key) and _is_scanned(study):
            raise InputError(
                f"fatigue.misalignment.{key} = {getattr(given, key):g} would count the misalignment twice, "
                "since the scan holds both plates as they lie; leave it out"
            )
        if getattr(given, key) and getattr(study.joint, modelled, 0):
            raise InputError(
                f"fatigue.misalignment.{key} = {getattr(given, key):g} would count joint.{modelled} = "
                f"{getattr(study.joint, modelled):g} twice, since that is in the model; keep one"
            )
    if given.magnification:
        return given.magnification
    axial, angular = 3 * given.eccentricity / thickness, 0.0
    if given.kink_angle and given.support_distance:
        slenderness = given.support_distance / thickness
        angular = 1.5 * math.radians(given.kink_angle) * slenderness * _straightening(study, slenderness)
    return 1 + axial + angular


def both_ways(factor: float, loading: Loading) -> tuple[float, ...]:
    """A misalignment bends one toe of each side with the load, and the other against it.

    Only where the joint has bending of its own can the second be the worse.
    """
    return (factor, 2 - factor) if factor > 1 and loading.sizes[1:].any() else (factor,)


def is_modelled(study: Study) -> bool:
    return any(getattr(study.joint, f"{kind}_misalignment", 0) for kind in ("axial", "angular"))


def model_remarks(study: Study, method: Method) -> Iterator[Remark]:
    if method == "nominal" and is_modelled(study):
        text = "the nominal stress leaves out the misalignment in the model; the FAT class must cover it"
        yield caveat("modelled_misalignment", text)
    elif getattr(study.joint, "angular_misalignment", 0) and _is_compressed(study):
        advice = "" if study.joint.type == "scan" else "; give it as fatigue.misalignment.kink_angle instead"
        yield caveat(
            "kink_deepens", f"compression deepens the kink, which the linear model leaves out{advice}"
        )


def _is_compressed(study: Study) -> bool:
    ratio = study.fatigue.load_ratio
    return study.load.membrane < 0 if ratio is None else bool(study.load.membrane) and not 0 <= ratio < 1


def _is_scanned(study: Study) -> bool:
    return isinstance(study.joint, Scan) and not study.joint.profile().half


def _straightening(study: Study, slenderness: float) -> float:
    """The range of bending stress over what it would be if the load did not change the kink."""
    membrane, ratio = abs(study.load.membrane), study.fatigue.load_ratio or 0.0
    if study.fatigue.variable_amplitude or not membrane:
        return 1.0

    def bending(stress: float) -> float:
        half_beta = slenderness * math.sqrt(3 * abs(stress) / study.material.youngs_modulus)
        if stress < 0 and half_beta >= math.pi / 2:
            raise InputError(
                f"load.membrane and fatigue.load_ratio give a stress of {stress:.4g} MPa, which buckles "
                "the plate between its clamps; reduce fatigue.misalignment.support_distance"
            )
        return stress * (math.tanh if stress > 0 else math.tan)(half_beta) / half_beta if stress else 0.0

    pushed = study.load.membrane < 0 and study.fatigue.load_ratio is None
    highest = 0.0 if pushed else membrane / (1 - ratio)
    return (bending(highest) - bending(highest - membrane)) / membrane
