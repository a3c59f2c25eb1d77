"""Solving a measured section: once, with no control volume, and then searching each toe."""

from functools import partial

import numpy as np

from fallback_solver.antiplane import ShearSolution
from fallback_solver.material import Elastic
from fallback_solver.mesh import MeshSettings
from fallback_solver.model import Area, Line, PlaneModel
from fallback_solver.solution import Solution
from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.control_volumes import ControlVolume
from pymapdl_sed.modelling.crescent_search import Crescent, Placing, largest_crescent
from pymapdl_sed.modelling.section import Notch, Section
from pymapdl_sed.modelling.settings import Analysis

_ELEMENT = 1.2  # control radii
_THINNEST = 3  # control radii
_CONTROL_RADII = (0.05, 1.0)  # mm: what the cleaning of a scan and its outline's accuracy are made for


def check_settings(section: Section, control_radius: float, analysis: Analysis) -> None:
    if analysis.control_volume == "half" or analysis.placement != "peak":
        key = "control_volume" if analysis.control_volume == "half" else "placement"
        raise InputError(
            f'analysis.{key} = "{getattr(analysis, key)}" needs an ideal notch; on a measured profile, '
            "the crescent with the largest SED is sought, so leave it out"
        )
    least, most = _CONTROL_RADII[0], min(_CONTROL_RADII[1], section.thickness / _THINNEST)
    if not least <= control_radius <= most:
        raise InputError(
            f"material.control_radius = {control_radius:g} must be from {least:g} to {most:.3g} mm "
            f"on a measured profile of a {section.thickness:.3g} mm plate"
        )


def uncut_model(section: Section, material: Elastic, control_radius: float) -> PlaneModel:
    """The outline as one area. An arrangement of its hundreds of arcs would cost more than the solve."""
    count = len(section.outline)
    lines = [
        Line(index, (index + 1) % count, edge.curve, edge.name, size=size)
        for index, (edge, size) in enumerate(
            zip(section.outline, _sizes(section, control_radius), strict=True)
        )
    ]
    body = Area([[(index, True) for index in range(count)]], "body")
    keypoints = [curve.start for curve in section.curves]
    return PlaneModel(
        keypoints, lines, [body], material, section.supports, section.tractions, section.thickness
    )


def _sizes(section: Section, control_radius: float) -> list[float]:
    """The stresses on a rim are only as good as the elements that it passes through are small."""
    traces = [notch.trace for notch in section.notches if notch.trace]
    tried = np.concatenate([trace.points[trace.stations(control_radius).astype(int)] for trace in traces])
    middles, lengths = np.array([(curve.middle, curve.length) for curve in section.curves]).T
    gaps = np.abs(middles[:, None] - tried).min(axis=1) - lengths.real / 2
    sizes: list[float] = np.where(gaps < control_radius / 2, _ELEMENT * control_radius, np.inf).tolist()
    return sizes


def mesh_for(analysis: Analysis) -> MeshSettings:
    return MeshSettings(analysis.element_order, analysis.mesh_refinement)


def self_fitting(notch: Notch, control_radius: float) -> Placing:
    assert notch.trace
    return partial(notch.trace.crescents, control_radius)


def search(solution: Solution | ShearSolution, notch: Notch, control_radius: float) -> Crescent:
    """The notch's crescent with the largest SED."""
    assert notch.trace
    return largest_crescent(
        solution, self_fitting(notch, control_radius), notch.trace.stations(control_radius)
    )


def as_volume(notch: Notch, crescent: Crescent) -> ControlVolume:
    assert notch.trace
    inward = complex(notch.trace.points[round(crescent.station)]) - crescent.centre
    return ControlVolume(notch, crescent.centre, crescent.radius, inward / abs(inward))
