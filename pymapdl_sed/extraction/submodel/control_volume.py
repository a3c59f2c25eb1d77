"""Reads a submodel at its stations: the energy in the control volume, and the series where one fits."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.spatial import cKDTree

from fallback_solver.arrays import Floats, Points
from pymapdl_sed.extraction.field.solution import Solution
from pymapdl_sed.extraction.mesh.locating import values_at
from pymapdl_sed.extraction.mesh.mapping import Mapping, batches, dot, length
from pymapdl_sed.extraction.mesh.rules import volume_rule
from pymapdl_sed.extraction.toes.stations import Stations
from pymapdl_sed.extraction.wedge import Wedge
from pymapdl_sed.theory.antiplane import ShearSeries
from pymapdl_sed.theory.series import williams_series

_BLUR = 0.15  # of the radius: the cylinder's wall is a ramp, so that no single point decides the mean
_ORDER = {2: 6, 3: 4}
_FIT_RADII = np.array([1.0, 1.6, 2.5, 4.0])  # in control radii
_FIT_ANGLES = np.linspace(-0.9, 0.9, 10)  # in half angles of the material
_SHEAR_TERMS = 4
_WHOLE = 0.85  # of those points must lie in the material
_MISFIT = 0.1  # of the deformation
_CLEAR_OF_GAP = 1.7  # the least of those radii, in a root gap's width


class Fit(NamedTuple):
    wedge: Wedge
    amplitudes: Floats


def mean_energy(solution: Solution, stations: Stations, radius: float) -> tuple[Floats, Floats]:
    """The SED and the displacement's slope along the toe, in a cylinder as long as its `radius`."""
    (block,), elastic = solution.blocks, solution.elastic
    rule, reach = volume_rule(block.shape, _ORDER[block.shape.dimension]), 1.3 * radius
    corners = solution.points[block.corners]
    centres = corners.mean(axis=1)
    gaps = cKDTree(stations.position).query(centres)[0] - length(corners - centres[:, None]).max(axis=1)
    parts = []
    for batch in batches(np.flatnonzero(gaps < reach), rule):
        positions = solution.points[block.nodes[batch]]
        mapping = Mapping(rule, positions, axisymmetric=elastic.state == "axisymmetric")
        gradients = mapping.displacement_gradient(solution.displacement[block.nodes[batch]])
        parts.append(
            (mapping.values(positions).reshape(-1, 3), mapping.volumes.ravel(), gradients.reshape(-1, 3, 3))
        )
    places, volumes, gradients = map(np.concatenate, zip(*parts, strict=True))
    densities = np.einsum("pij,pij->p", elastic.stress(gradients), gradients) / 2

    seds, slopes = np.zeros(len(stations)), np.zeros((len(stations), 3))
    for station, near in enumerate(cKDTree(places).query_ball_point(stations.position, reach)):
        tangent, offsets = stations.frame[station, 2], (places[near] - stations.position[station]) / radius
        along = offsets @ tangent
        across = length(offsets - np.outer(along, tangent))
        weights = volumes[near] * _ramp(1 - across) * _ramp(0.5 - np.abs(along))
        seds[station] = np.average(densities[near], weights=weights)
        slopes[station] = np.average(gradients[near] @ tangent, axis=0, weights=weights)
    return seds, slopes


def fitted_series(solution: Solution, stations: Stations, slopes: Floats, radius: float) -> list[Fit | None]:
    """The series that best gives the displacements around each station; None if no wedge's series does."""
    openings, tips, frames = stations.wedge
    openings = np.radians(np.degrees(openings).round())  # so that neighbours share a rounded wedge
    radii = np.outer(np.maximum(radius, _CLEAR_OF_GAP * length(stations.gap)), _FIT_RADII)
    turns = np.exp(1j * np.outer(math.pi - openings / 2, _FIT_ANGLES))
    z = (radii[:, :, None] * turns[:, None]).reshape(len(stations), -1)
    places = tips[:, None] + z.real[..., None] * frames[:, None, 0] + z.imag[..., None] * frames[:, None, 1]
    spots = solution.inside(places.reshape(-1, 3))
    moved = np.full((z.size, 3), np.nan)
    moved[spots.target] = values_at(solution.blocks, solution.displacement, spots)
    moved, slopes = dot(frames[:, None], moved.reshape(*z.shape, 1, 3)), dot(frames, slopes[:, None])

    found = []
    for station, is_halved in enumerate(stations.is_halved):
        is_found = ~np.isnan(moved[station, :, 0])
        at, moves = z[station, is_found], moved[station, is_found]
        if is_halved:
            at, moves = np.r_[at, at.conj()], np.vstack([moves, moves * [1, -1, 1]])
        wedge = Wedge(float(openings[station]), solution.elastic)
        found.append(_fit(wedge, at, moves, slopes[station]) if len(at) > _WHOLE * z.shape[1] else None)
    return found


def _fit(wedge: Wedge, z: Points, moved: Floats, slope: Floats) -> Fit | None:
    """Beside the series, the section shifts and turns, and it tilts and narrows with the toe's `slope`."""
    elastic, ones = wedge.elastic, np.ones(len(z))
    in_plane = moved[:, 0] + 1j * moved[:, 1] + elastic.poisson_ratio * slope[2] * z
    slide = moved[:, 2] + slope[0] * z.real + slope[1] * z.imag
    of_plane = williams_series(wedge.opening).terms.at(z, elastic.kappa).displacement
    of_shear = ShearSeries(wedge.opening, _SHEAR_TERMS).terms_at(z).displacement
    shifts = np.array([ones, 1j * ones, 1j * z])
    rigid = block_diag(np.hstack([shifts.real, shifts.imag]), ones).T
    terms = block_diag(np.hstack([of_plane.real, of_plane.imag]), of_shear).T / (2 * elastic.shear_modulus)

    values = np.r_[in_plane.real, in_plane.imag, slide]
    deformation = values - rigid @ np.linalg.lstsq(rigid, values)[0]
    both = np.hstack([terms * elastic.youngs_modulus, rigid])
    amounts = np.linalg.lstsq(both, values)[0]
    size = np.linalg.norm(deformation) + abs(slope[2]) * np.linalg.norm(z)
    if np.linalg.norm(both @ amounts - values) > _MISFIT * size:
        return None
    return Fit(wedge, elastic.youngs_modulus * amounts[: wedge.count + ShearSeries(wedge.opening).count])


def _ramp(inside: Floats) -> Floats:
    return np.clip(0.5 + inside / _BLUR, 0, 1)
