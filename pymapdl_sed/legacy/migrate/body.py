"""A solved mesh in mm and MPa, for a thickness of 1 mm. What no study can hold is refused here."""

import cmath
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fallback_solver.apdl.analysis.results import Results, tensor_component
from fallback_solver.apdl.model.database import Database, Element
from fallback_solver.geometry import cross
from fallback_solver.material import Elastic
from pymapdl_sed.errors import InputError
from pymapdl_sed.files.unit_systems import UnitSystem, likeliest_units
from pymapdl_sed.legacy.migrate.watch import Solve

PARALLEL = 1e-4  # the sine of an angle that counts as none


@dataclass(frozen=True)
class Body:
    elastic: Elastic
    units: UnitSystem  # the deck's
    places: dict[int, complex]
    elements: dict[int, Element]
    energies: dict[int, float]
    areas: dict[int, float]
    sweeps: dict[tuple[int, int], float]  # of the element sides that lie on lines, by their two corners
    splined: set[tuple[int, int]]  # those of them on a spline or an ellipse
    held: dict[int, list[complex]]  # the directions in which a node stays in place
    driven: dict[int, str]  # nodes with a force, displacement or coupling, and which of those
    tensions: dict[tuple[int, int], tuple[float, float]]  # on element sides, at their two corners
    forces: dict[int, complex]  # all that acts on a node from outside, reactions included
    principal: dict[int, float]  # the magnitude of the largest principal stress
    notes: list[str]

    def sed(self, elements: Iterable[int]) -> float:
        numbers = list(elements)
        return sum(self.energies[number] for number in numbers) / self.area(numbers)

    def area(self, elements: Iterable[int]) -> float:
        return sum(self.areas[number] for number in elements)

    def holds(self, node: int, direction: complex) -> bool:
        ways = self.held.get(node, [])
        return any(abs(cross(way, direction)) < PARALLEL for way in ways) or any(
            abs(cross(way, ways[0])) > PARALLEL for way in ways
        )


def solved_body(solve: Solve) -> Body:
    """Raises InputError for a model that no study can describe."""
    db, results = solve.database, solve.results
    if overlap := next((flaw for flaw in solve.flaws if flaw.overlap), None):
        raise InputError(overlap.message)
    modulus, poisson_ratio, plane_stress, depth = _uniform_properties(results)
    # APDL has no units. A wrong guess scales the study, but leaves the comparison with the deck true.
    extent = float(np.ptp(results.places, axis=0).max())
    units = likeliest_units(modulus, extent=extent) or UnitSystem()
    notes = _unit_notes(units, modulus) + [flaw.message for flaw in solve.flaws]
    if plane_stress and any(3 not in each.block.kind.options for each in results.blocks):
        notes.append(
            "the deck sets no KEYOPT(3), so it is in plane stress, ANSYS's default, and so is the study; "
            'the SED scatter bands are for analysis.plane = "strain"'
        )
    forces = results.external * units.megapascals * units.millimetres / depth
    energies: dict[int, float] = {}
    areas: dict[int, float] = {}
    for each in results.blocks:
        numbers, scale = each.block.numbers.tolist(), units.millimetres**2 / depth
        energies.update(zip(numbers, (each.energies * scale * units.megapascals).tolist(), strict=True))
        areas.update(zip(numbers, (each.volumes * scale).tolist(), strict=True))
    tensions = {
        db.elements[number].faces()[face][:2]: (-first * units.megapascals, -last * units.megapascals)
        for (number, face), (first, last) in results.loads.pressures.items()
        if number in db.elements and (first or last)
    }
    stresses = results.averaged("S", set(db.elements))
    extremes = [np.abs(tensor_component(stresses, name, np.ones(1, complex), 1)) for name in "13"]
    return Body(
        Elastic(modulus * units.megapascals, poisson_ratio, "stress" if plane_stress else "strain"),
        units,
        dict(
            zip(
                results.rows,
                (results.places @ [units.millimetres, 1j * units.millimetres]).tolist(),
                strict=True,
            )
        ),
        db.elements,
        energies,
        areas,
        _sweeps(db),
        {side for line in db.lines.values() if line.chain for side in _both_ways(line.nodes)},
        *_restraints(db, results),
        tensions,
        dict(zip(results.rows, (forces @ [1, 1j]).tolist(), strict=True)),
        dict(zip(results.rows, np.maximum(*extremes).tolist(), strict=True)),
        notes,
    )


def _uniform_properties(results: Results) -> tuple[float, float, bool, float]:
    """Young's modulus, Poisson's ratio, whether it is plane stress, and the thickness."""
    blocks, loads = [each.block for each in results.blocks], results.loads
    if any(block.axisymmetric for block in blocks):
        raise InputError("the model is axisymmetric (KEYOPT(3) = 1), and a study is plane")
    if len({block.plane_stress for block in blocks}) > 1:
        raise InputError("the model mixes plane stress and plane strain, and a study has one plane state")
    if len({block.thickness for block in blocks}) > 1:
        raise InputError("the elements have several thicknesses (real constants), and a study has one")
    if any(block.material.orthotropy is not None for block in blocks):
        raise InputError("a material is orthotropic, and a study's is isotropic")
    moduli = np.concatenate([block.material.youngs_modulus.ravel() for block in blocks])
    ratios = np.concatenate([block.material.poisson_ratio.ravel() for block in blocks])
    if np.ptp(moduli) > 1e-9 * moduli[0] or np.ptp(ratios) > 1e-9:
        raise InputError(
            f"the model has several materials (EX from {moduli.min():g} to {moduli.max():g}, "
            f"PRXY from {ratios.min():g} to {ratios.max():g}), and a study has one"
        )
    if any(block.material.thermal_strain.any() for block in blocks):
        raise InputError("the model has thermal strain, and a study has loads on its edges only")
    if (loads.acceleration or any(loads.spin)) and any(block.material.density.any() for block in blocks):
        raise InputError("the model has a body load (ACEL or OMEGA), and a study has loads on its edges only")
    return float(moduli[0]), float(ratios[0]), blocks[0].plane_stress, blocks[0].thickness


def _unit_notes(units: UnitSystem, modulus: float) -> list[str]:
    if units != UnitSystem():
        return [
            f"from its size and EX = {modulus:g}, the deck's units are taken as {units}; "
            "the study and both SED values are converted to mm and MPa"
        ]
    if modulus < 500:
        return [f"EX = {modulus:g} is taken as MPa; if the deck has other units, convert the study's values"]
    return []


def _sweeps(db: Database) -> dict[tuple[int, int], float]:
    sweeps = {}
    for line in db.lines.values():
        for (a, b), (first, last) in zip(pairwise(line.nodes), pairwise(line.fractions), strict=True):
            sweep = line.sweep * (last - first)
            if line.chain:
                start, middle, end = map(line.chain.point, (first, (first + last) / 2, last))
                sweep = 2 * cmath.phase((end - middle) / (middle - start))
                sweep *= abs(sweep) > 1e-7
            sweeps[a, b], sweeps[b, a] = sweep, -sweep
    return sweeps


def _both_ways(nodes: list[int]) -> list[tuple[int, int]]:
    return [*pairwise(nodes), *pairwise(nodes[::-1])]


def _restraints(db: Database, results: Results) -> tuple[dict[int, list[complex]], dict[int, str]]:
    held, loads = defaultdict(list), results.loads
    driven = {node: "nodal forces" for (node, _), value in loads.forces.items() if value}
    driven |= {node: "constraint equations" for each in db.equations.values() for node, _ in each.terms}
    fixed = {dof for dof, value in loads.held.items() if not value}
    for axis, nodes in db.couplings.values():
        if any((node, axis) in fixed for node in nodes):
            fixed |= {(node, axis) for node in nodes}
        else:
            driven |= dict.fromkeys(nodes, "coupled nodes")
    driven |= {node: "prescribed displacements" for (node, _), value in loads.held.items() if value}
    for node, axis in fixed:
        held[node].append(db.node_axes.get(node, 1) * (1j if axis else 1 + 0j))
    for number, line in db.lines.items():
        for label in line.held.keys() & {"SYMM", "ASYM"}:
            halfway = [(a + b) / 2 for a, b in pairwise(line.fractions)]
            for node, share in zip(line.nodes + line.middles, line.fractions + halfway, strict=False):
                held[node].append(db.curve(number).tangent(share) * (1j if label == "SYMM" else 1))
    solved = results.rows.keys()
    return {n: held[n] for n in held.keys() & solved}, {n: driven[n] for n in driven.keys() & solved}
