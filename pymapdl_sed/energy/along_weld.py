"""What the loads along the weld add to a response in the plane: mode III, and σ_L²/2E."""

from dataclasses import replace

from pymapdl_sed.backends.antiplane.unit_shear import unit_shear
from pymapdl_sed.modelling.problem import NotchResult, Problem, Response
from pymapdl_sed.modelling.section import Notch
from pymapdl_sed.modelling.settings import Load
from pymapdl_sed.remarks import Remark, note


def whole_response(problem: Problem, in_plane: Response, load: Load) -> Response:
    """The three energies add, since none of the three loads does work on another's strains."""
    notches = in_plane.notches
    if load.shear:
        units = unit_shear(problem, in_plane)
        notches = {name: _with_shear(result, units[name], load.shear) for name, result in notches.items()}
    if load.longitudinal:
        density = load.longitudinal**2 / (2 * problem.material.youngs_modulus)
        notches = {name: _plus(result, [density] * len(result.areas)) for name, result in notches.items()}
    return replace(in_plane, notches=notches)


def along_weld_remarks(problem: Problem, in_plane: Response, load: Load, notch: Notch) -> list[Remark]:
    remarks = []
    if in_plane.path is None:
        remarks.append(note("antiplane_solver", f"the macro gave the in-plane part; {outside_macro(load)}"))
    is_placed = (notch.trace or notch in problem.awaiting_peak) and (load.membrane or load.bending)
    if load.shear and is_placed:
        of_shear = load.shear**2 * unit_shear(problem, in_plane)[notch.name].sed
        if of_shear > in_plane.notches[notch.name].sed:
            text = "the in-plane load placed the crescent, but shear gives more SED and may peak elsewhere"
            remarks.append(note("crescent_placed", text))
    return remarks


def outside_macro(load: Load) -> str:
    """What answers for the loads that a macro does not hold, in words."""
    parts = ["the open solver does the antiplane part for load.shear"] if load.shear else []
    parts += ["the energy of load.longitudinal is added in closed form"] if load.longitudinal else []
    return ", and ".join(parts)


def _with_shear(result: NotchResult, unit: NotchResult, shear: float) -> NotchResult:
    densities = [energy / area for energy, area in zip(unit.energies, unit.areas, strict=True)]
    if len(densities) != len(result.areas):  # one of the two solvers cut the volume into further parts
        densities = [unit.sed] * len(result.areas)
    whole = _plus(result, [shear**2 * density for density in densities], unit.sed_error)
    return replace(whole, station=unit.station, k3=None if unit.k3 is None else shear * unit.k3)


def _plus(result: NotchResult, densities: list[float], error: float | None = None) -> NotchResult:
    """With further energy in each segment, whose relative error is `error`."""
    segments = zip(result.energies, densities, result.areas, strict=True)
    whole = replace(result, energies=tuple([energy + density * area for energy, density, area in segments]))
    if result.sed_error is None or not whole.sed:
        return whole
    absolute = result.sed_error * result.sed + (error or 0.0) * (whole.sed - result.sed)
    return replace(whole, sed_error=absolute / whole.sed)
