"""Shear with each control volume meshed by itself."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fallback_solver.antiplane import ShearSolution, solve_shear
from fallback_solver.elements import gauss
from fallback_solver.mesh import MeshSettings, generate_mesh
from pymapdl_sed.backends.antiplane.loading import shear_load
from pymapdl_sed.modelling.problem import NotchResult, Problem
from pymapdl_sed.modelling.section import Notch, Section
from pymapdl_sed.theory.antiplane import ShearSeries

_LOWEST_ORDER = 4  # for K3, as for K1 and K2
_ARC_POINTS = 16
_SHARE_OF_ROOM = 0.4
_SHARE_OF_BEND = 0.25  # of the distance at which the circles of two flanks meet again


def shear_field(problem: Problem, stations: Mapping[str, float], settings: MeshSettings) -> ShearSolution:
    """With the control volumes that those stations place."""
    model = problem.model(stations)
    return solve_shear(model, generate_mesh(model, settings), shear_load(problem.section))


def meshed_shear(
    problem: Problem, stations: Mapping[str, float] | None, settings: MeshSettings
) -> dict[str, NotchResult]:
    """With the crescents at those stations, or else where the shear itself puts them."""
    placed = _peaks(problem, settings) if stations is None else stations
    solution = shear_field(problem, placed, settings)
    energies, areas = solution.energies(), solution.areas()
    results = {}
    for notch in problem.section.notches:
        members = solution.model.control_volumes[notch.name]
        result = NotchResult(tuple(energies[members].tolist()), tuple(areas[members].tolist()))
        if notch.rounding:
            peak = solution.surface_peak(notch.rounding_name, notch.rounding)[0]
            result = replace(result, peak_stress=peak, station=placed.get(notch.name))
        elif problem.analysis.element_order >= _LOWEST_ORDER:
            result = replace(result, k3=_intensity(solution, problem.section, notch))
        results[notch.name] = result
    return results


def _peaks(problem: Problem, settings: MeshSettings) -> dict[str, float]:
    if not problem.awaiting_peak:
        return {}
    solution = shear_field(problem, {}, replace(settings, order=settings.order + 1))
    # Rounded off, so that noise in the last digits cannot change the second mesh.
    return {
        notch.name: round(solution.surface_peak(notch.rounding_name, notch.rounding)[1], 6)
        for notch in problem.awaiting_peak
        if notch.rounding
    }


def _intensity(solution: ShearSolution, section: Section, notch: Notch) -> float | None:
    """K3, from the first Fourier term of uz on an arc around the tip.

    The map z = ζ/(1 − bend·ζ) turns straight flanks into circular ones. It keeps a field harmonic, and
    changes nothing at the tip, so the arc is laid out in ζ.
    """
    flanks, room = section.surroundings(notch.tip)
    if len(flanks) != 2:
        return None
    # The image of a ray along t has the curvature 2·Im(bend·t).
    rays = np.array([flank.tangent(0) / notch.bisector for flank in flanks])
    curvatures = np.array([flank.sweep / flank.length for flank in flanks])
    bend = complex(*np.linalg.lstsq(2 * np.column_stack([rays.imag, rays.real]), curvatures, rcond=1e-6)[0])
    radius = min(_SHARE_OF_ROOM * room, _SHARE_OF_BEND / abs(bend) if bend else math.inf)

    series, (shares, weights) = ShearSeries(notch.opening_angle, 1), gauss(_ARC_POINTS)
    angles, lam = (shares - 0.5) * (math.tau - notch.opening_angle), series.exponents[0]
    arc = radius * np.exp(1j * angles)
    warping = solution.at(notch.tip + notch.bisector * arc / (1 - bend * arc))[0]
    amplitude = 2 * weights @ (warping * np.sin(lam * angles)) / radius**lam
    return float(series.intensity(np.array([amplitude])))
