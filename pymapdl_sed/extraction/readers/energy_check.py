"""Checks a read: the energy of the displacements must be the energy that the solver stored.

If the two differ by one factor throughout a material, that factor gives its true Young's modulus: the one
listed may be for another temperature, or unreadable.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.mesh.forces import element_results, formulations
from pymapdl_sed.extraction.mesh.model import Block, Elastic, State
from pymapdl_sed.extraction.readers.rst import USE_THE_MACRO
from pymapdl_sed.extraction.readers.source import Cells, Source
from pymapdl_sed.remarks import Remark, caveat

_SAMPLE = 1500  # elements of each kind
_MOST_MISFIT = 0.02
_UNIFORM = 2e-3  # the scatter of a factor that is the same throughout
_BY_TEMPERATURE = (0.5, 1.2)  # what that may do to a modulus
_FEWEST = 8  # elements that can show a factor to be uniform


@dataclass(frozen=True)
class Checked:
    constants: dict[int, tuple[float, float]]
    misfit: float | None  # of a typical element's energy; None if the file stores none
    warnings: list[Remark]


def check_energies(source: Source, cells: list[Cells], state: State, default: tuple[float, float]) -> Checked:
    """In the file's units. `default` is E and ν for a material that it does not list."""
    constants, misfits, warnings = dict(source.constants), [], []
    for material, (ratios, weights) in _ratios(source, cells, state, default).items():
        modulus, poisson_ratio = constants.get(material, default)
        factor = _median(ratios, weights)
        scatter = _median(np.abs(ratios / factor - 1), weights) if factor > 0 else 1.0
        is_listed = material in constants
        is_likely = not is_listed or _BY_TEMPERATURE[0] < factor < _BY_TEMPERATURE[1]
        is_news = not is_listed or abs(factor - 1) > _UNIFORM
        if is_news and is_likely and scatter < _UNIFORM and len(ratios) >= _FEWEST:
            constants[material] = float(f"{modulus * factor:.6g}"), poisson_ratio
            listed = (
                f"is listed with E = {modulus:g}, but"
                if is_listed
                else f"cannot be read; with ν = {poisson_ratio:g},"
            )
            warnings.append(
                caveat(
                    "modulus_corrected",
                    f"material {material} {listed} "
                    f"its stored energies show E = {modulus * factor:.6g}, which is used",
                )
            )
            misfits.append(scatter)
        else:
            misfits.append(_median(np.abs(ratios - 1), weights))
        if not misfits[-1] <= _MOST_MISFIT:
            causes = (
                "thermal strain, plasticity or large rotation" if is_listed else "the wrong Poisson's ratio"
            )
            raise InputError(
                f"{source.name}: in material {material}, the displacements miss the energies that ANSYS "
                f"stored by {100 * misfits[-1]:.2g} %. The cause may be {causes}; "
                f"or the file is misread, and {USE_THE_MACRO}"
            )
    return Checked(constants, max(misfits, default=None), warnings)


def _ratios(
    source: Source, cells: list[Cells], state: State, default: tuple[float, float]
) -> dict[int, tuple[Floats, Floats]]:
    """For each material: some elements' stored energy over ours, and how much each should count."""
    found = defaultdict(list)
    for each in cells:
        block = Block(each.shape, each.nodes, each.materials)
        for step, densities in enumerate([] if each.energies is None else each.energies.T):
            is_known = np.isfinite(densities)
            kinds = np.column_stack([block.materials, block.is_linear])
            for kind in np.unique(kinds[is_known], axis=0).tolist():
                chosen = np.flatnonzero(is_known & (kinds == kind).all(axis=1))
                chosen = chosen[:: 1 + len(chosen) // _SAMPLE]
                elastic = Elastic(*source.constants.get(kind[0], default), state)
                found[kind[0]].append(_closest(source, step, block.part(chosen), elastic, densities[chosen]))
    joined = {material: np.hstack(parts) for material, parts in found.items()}
    most = max((weights.max(initial=0.0) for _, weights in joined.values()), default=0.0)
    # A material that is all but unloaded holds only rounding.
    return {
        material: (ratios, weights)
        for material, (ratios, weights) in joined.items()
        if weights.max() > 1e-4 * most
    }


def _closest(source: Source, step: int, block: Block, elastic: Elastic, densities: Floats) -> Floats:
    """Ratios and weights, by the formulation that fits best."""
    positions, moved = block.gather(source.points), block.gather(source.displacements[step])
    trials = []
    for formulation in formulations(block.shape, linear=bool(block.is_linear[0])):
        ours = element_results(block.shape, positions, moved, elastic, formulation)
        ratios = densities * ours.volumes / np.maximum(ours.energies, 1e-300)
        trials.append(np.array([ratios, np.sqrt(np.abs(ours.energies))]))

    def misfit(trial: Floats) -> float:
        factor = _median(*trial) or 1.0
        return _median(np.abs(trial[0] / factor - 1), trial[1]) + _UNIFORM * min(abs(factor - 1), 1)

    return min(trials, key=misfit)


def _median(values: Floats, weights: Floats) -> float:
    """A median lets a few plastic elements pass; they are dealt with where they lie."""
    return float(np.quantile(values, 0.5, weights=weights + 1e-300, method="inverted_cdf"))
