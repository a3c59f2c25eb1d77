"""The strain energy of the material within a disc that the mesh does not follow."""

from collections import Counter
from dataclasses import replace

import numpy as np

from fallback_solver.antiplane import ShearSolution
from fallback_solver.arrays import Floats, Points
from fallback_solver.elements import gauss
from fallback_solver.geometry import Curve
from fallback_solver.geometry.rims import find_rims
from fallback_solver.model import PlaneModel
from fallback_solver.solution import Solution

RIM_POINTS = 32


def disc_energies(
    solution: Solution | ShearSolution,
    centres: Points,
    radii: Floats,
    rim_points: int = RIM_POINTS,
    fields: Floats | None = None,
) -> tuple[Floats, Floats]:
    """Energy (mJ per mm of thickness) and area (mm²) of the material in each disc.

    Every surface within a disc must be free. The energy is then the work ½∫σn·u along the rim alone.
    `fields` are other displacements (field, node, xy) of the same mesh, and give energies as (field, disc).
    """
    rims = find_rims(_boundary(solution.model), centres, radii)
    shares, weights = gauss(rim_points)
    normals = np.exp(1j * (rims.first[:, None] + rims.sweeps[:, None] * shares)).ravel()
    discs = np.repeat(rims.discs, rim_points)
    lengths = np.outer(rims.sweeps, weights).ravel() * radii[discs]
    arms = radii[discs] * normals

    firsts = discs.searchsorted(np.arange(len(centres)))
    perimeters = np.add.reduceat(lengths, firsts)

    def mean(values: Points | Floats) -> Points:
        means = np.add.reduceat(values * lengths, firsts, axis=-1) / perimeters
        return np.asarray(means[..., discs], complex)

    # Computed tractions are not quite in balance, and would do much false work on the rigid motion.
    if isinstance(solution, ShearSolution):
        warping, shear = solution.at(centres[discs] + arms)
        work = (shear * normals.conjugate()).real * (warping - mean(warping).real)
    else:
        displacements, stresses = solution.at(centres[discs] + arms, fields)
        xx, yy, xy = np.moveaxis(stresses, -1, 0)
        tractions = (xx + yy) / 2 * normals + ((xx - yy) / 2 + 1j * xy) * normals.conjugate()
        moved = np.asarray(displacements @ [1, 1j], complex)
        moved, arms = moved - mean(moved), arms - mean(arms)
        rotation = mean(moved * arms.conjugate()).imag / mean(arms * arms.conjugate()).real
        work = (tractions.conjugate() * (moved - 1j * rotation * arms)).real
    return np.add.reduceat(work * lengths, firsts, axis=-1) / 2, rims.areas


def _boundary(model: PlaneModel) -> list[Curve]:
    """The surfaces and the faces of slits, with the material on their left and their ends exactly shared."""
    steps = [step for area in model.areas for loop in area.loops for step in loop]
    uses = Counter(index for index, _ in steps)
    curves = []
    for index, forward in steps:
        line = model.lines[index]
        if uses[index] == 1 or line.slit:
            curve = replace(line.curve, start=model.keypoints[line.first], end=model.keypoints[line.last])
            curves.append(curve if forward else curve.reversed())
    return curves
