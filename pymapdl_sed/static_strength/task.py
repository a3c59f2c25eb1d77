"""Brittle failure under a static load: a notch breaks when its SED reaches W_c = σ_t²/2E."""

import math

from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.batch.work import Row
from pymapdl_sed.energy.task import sed_problem, sed_rows
from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.section import Notch
from pymapdl_sed.remarks import note
from pymapdl_sed.study.schema import Study
from pymapdl_sed.study.static import Static
from pymapdl_sed.theory.control_radius import critical_sed, radius_from_toughness

STATIC_COLUMNS = [
    *("notch", "control_radius", "sed", "critical_sed", "load_factor"),
    *("failure_membrane", "failure_bending", "failure_force", "failure_moment", "governing"),
]
STATIC_METHOD = (
    "A notch breaks when the strain energy density, averaged over the control radius in the table, "
    "reaches σ_t²/2E (Berto and Lazzarin, 2009). The failure load is a mean, with no safety factor."
)
STATIC_UNITS = {
    "control_radius": "mm",
    "critical_sed": "MJ/m³",
    "failure_membrane": "MPa",
    "failure_bending": "MPa",
    "failure_force": "N",
    "failure_moment": "N·mm",
}
NO_STATIC_TABLE = "[static] is missing; it needs tensile_strength in MPa and fracture_toughness in MPa√m"

_SMALLEST_RADIUS = 1e-4  # mm
_TIE = 1e-3  # notches this close to the weakest are mirror images of it


def static_task(study: Study, backend: Backend, job: Job) -> list[Row]:
    study.joint.require_ideal("the static strength")
    if not (static := study.static):
        raise InputError(NO_STATIC_TABLE)
    if along_weld := study.load.along_weld:
        raise InputError(f"the static strength is for loads in the section's plane; remove {along_weld}")
    if not (study.load.membrane or study.load.bending):
        raise InputError("load.membrane and load.bending are both 0; the failure load is a multiple of them")
    radius = _control_radius(study, static)
    material = study.material.model_copy(update={"control_radius": radius})
    problem = sed_problem(study.model_copy(update={"material": material}), backend)
    try:
        found = sed_rows(problem, backend.solve(problem, job)[0])
    except InputError as error:
        raise InputError(f"with R0 = {radius:.4g} mm from [static] as the control radius, {error}") from error
    rows = [_row(study, static, *pair) for pair in zip(problem.section.notches, found, strict=True)]
    weakest = min(row["load_factor"] for row in rows)
    return [
        row | {"control_radius": radius, "governing": row["load_factor"] <= weakest * (1 + _TIE)}
        for row in rows
    ]


def _control_radius(study: Study, static: Static) -> float:
    if static.critical_radius:
        return static.critical_radius
    assert static.fracture_toughness
    state = study.material.poisson_ratio, study.analysis.plane
    radius = radius_from_toughness(static.fracture_toughness, static.tensile_strength, *state)
    if radius < _SMALLEST_RADIUS:
        raise InputError(
            f"static.fracture_toughness = {static.fracture_toughness:g} MPa√m and tensile_strength = "
            f"{static.tensile_strength:g} MPa give R0 = {radius:.3g} mm; it must be at least "
            f"{_SMALLEST_RADIUS:g} mm, so check their units"
        )
    return radius


def _row(study: Study, static: Static, notch: Notch, found: Row) -> Row:
    critical = critical_sed(static.tensile_strength, study.material.youngs_modulus)
    factor = math.sqrt(critical / found["sed"]) if found["sed"] else math.inf
    membrane, bending = (stress and factor * stress for stress in (study.load.membrane, study.load.bending))
    row = {"notch": notch.name, "sed": found["sed"], "critical_sed": critical, "load_factor": factor}
    row |= {"failure_membrane": membrane, "failure_bending": bending}
    if static.breadth:
        thickness = study.joint.thickness
        row["failure_force"] = membrane * static.breadth * thickness
        row["failure_moment"] = bending * static.breadth * thickness**2 / 6

    warnings = []
    if (found["peak_stress"] or found["k1"] or 0) < 0:
        warnings.append(
            note("compression", "the notch is in compression, and the criterion holds for tension")
        )
    if abs(membrane) + abs(bending) > static.tensile_strength:
        warnings.append(
            note(
                "plain_section",
                f"the plain section reaches the tensile strength of {static.tensile_strength:g} MPa first",
            )
        )
    if notch.rounding and study.analysis.placement == "bisector":
        warnings.append(
            note("bisector", 'a crescent on the bisector can understate the SED; use placement = "peak"')
        )
    if study.analysis.control_volume == "half":
        warnings.append(
            note("half_circle", "the critical SED holds for the full control volume, not the half circle")
        )
    return row | {"remarks": warnings}
