"""CalculiX's result files. They hold no material constants."""

from collections.abc import Iterable

import numpy as np

from fallback_solver.arrays import Floats, Ints
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.mesh.shapes import BRICK, QUAD, TETRAHEDRON, TRIANGLE, WEDGE
from pymapdl_sed.extraction.readers.frd_blocks import ELEMENTS, NODES, Block, blocks_of
from pymapdl_sed.extraction.readers.frd_shells import split_shells
from pymapdl_sed.extraction.readers.source import PLASTIC, SHELL, Cells, Source, Steps, places_of
from pymapdl_sed.remarks import Remark, caveat

# By the file's element type. It lists the midside nodes of upright edges before those of the top.
_TYPES = {
    1: (BRICK, [*range(8)]),
    2: (WEDGE, [*range(6)]),
    3: (TETRAHEDRON, [*range(4)]),
    4: (BRICK, [*range(12), *range(16, 20), *range(12, 16)]),
    5: (WEDGE, [*range(9), *range(12, 15), *range(9, 12)]),
    6: (TETRAHEDRON, [*range(10)]),
    7: (TRIANGLE, [*range(3)]),
    8: (TRIANGLE, [*range(6)]),
    9: (QUAD, [*range(4)]),
    10: (QUAD, [*range(8)]),
}
_DYNAMIC = 1  # the analysis of a transient, and of a steady-state one too
_MODES = (2, 4)  # shapes of vibration and of buckling
_OF_STEADY_STATE = ("DISPI", "PDISP")  # the imaginary part, or the amplitude and phase


def read_frd(content: bytes, name: str, steps: Steps) -> Source:
    try:
        return _source(list(blocks_of(content, name)), name, steps)
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError) as error:
        raise InputError(f"{name}: is damaged: {error!s:.100}") from error


def _source(blocks: list[Block], name: str, steps: Steps) -> Source:
    mesh = {block.label: block for block in blocks}
    if not {NODES, ELEMENTS} <= mesh.keys():
        raise InputError(f"{name}: holds no mesh")
    numbers, points = mesh[NODES].nodal()
    cells, others = _cells(mesh[ELEMENTS], numbers, name)

    # A buckling step's blocks all claim to be of step 1, so mode shapes must go before steps are told apart.
    results = [block for block in blocks if block.analysis not in _MODES]
    moved = _last_in_each_step(results, "DISP")
    if "DISP" in mesh and not moved:
        raise InputError(f"{name}: holds mode shapes, whose size is arbitrary; a static step is needed")
    available, warnings = _load_steps(results, moved, steps, name)
    chosen = steps.among(available, name)

    strains = [block.nodal() for step, block in _last_in_each_step(results, "PE").items() if step in chosen]
    yielded = _joined(nodes[values[:, 0] > 0] for nodes, values in strains)
    obstacles = {SHELL: others, PLASTIC: places_of(numbers, yielded, name)}
    displacements = [_first_three(moved[step], numbers, name) for step in chosen]
    stressed = _last_in_each_step(results, "STRESS")

    def traces() -> Floats:
        absent = np.full(len(numbers), np.nan)
        return np.array(
            [
                _first_three(stressed[step], numbers, name).sum(axis=1) if step in stressed else absent
                for step in chosen
            ]
        )

    cells, shells = split_shells(cells, numbers, points, displacements, traces, obstacles[PLASTIC])
    return Source(
        name=name,
        points=points,
        displacements=displacements,
        steps=steps.described(available),
        cells=cells,
        obstacles={words: nodes for words, nodes in obstacles.items() if len(nodes)},
        warnings=[*warnings, *steps.doubts(available)],
        available=available,
        shells=shells,
    )


def _last_in_each_step(results: list[Block], label: str) -> dict[int, Block]:
    return {block.step: block for block in results if block.label == label}


def _load_steps(
    results: list[Block], moved: dict[int, Block], steps: Steps, name: str
) -> tuple[list[int], list[Remark]]:
    """Those to choose from. A transient's last instant is arbitrary, so by default a static step is read."""
    steady = {block.step for block in results if block.label in _OF_STEADY_STATE}
    usable = [step for step in moved if step not in steady]
    if refused := steady & set(steps.wanted if usable else steady):
        raise InputError(
            f"{name}: step {min(refused)} is of steady-state dynamics, with a complex displacement at each "
            "frequency; a static step is needed"
        )
    if steps.wanted:
        return usable, []
    dynamic = sorted(steady | {step for step in moved if moved[step].analysis == _DYNAMIC})
    static = [step for step in usable if step not in dynamic]
    if not dynamic:
        return usable, []
    listed = ", ".join(map(str, dynamic))
    fate = "are not assessed" if static else "are assessed at their last instant alone"
    return static or usable, [caveat("dynamic_steps", f"its dynamic steps ({listed:.60}) {fate}", "step")]


def _first_three(block: Block, numbers: Ints, name: str) -> Floats:
    """At each node. Rotations may follow the displacements, and shear follows the normal stresses."""
    nodes, values = block.nodal()
    found = np.full((len(numbers), 3), np.nan)
    found[places_of(numbers, nodes, name)] = values[:, :3]
    return found


def _cells(block: Block, numbers: Ints, name: str) -> tuple[list[Cells], Ints]:
    """The solids, and the nodes of all other elements."""
    by_type = {kind: places_of(numbers, nodes, name) for kind, nodes in block.elements().items()}
    dimensions = {kind: _TYPES[kind][0].dimension for kind in by_type if kind in _TYPES}
    solids = [kind for kind, dimension in dimensions.items() if dimension == max(dimensions.values())]
    cells = []
    for kind in solids:
        (shape, order), nodes = _TYPES[kind], by_type.pop(kind)
        # The numbers of materials say nothing of their constants; the balance of forces shows a change.
        cells.append(Cells(shape, nodes[:, order], np.zeros(len(nodes), int)))
    return cells, _joined(by_type.values())


def _joined(parts: Iterable[Ints]) -> Ints:
    return np.unique(np.concatenate([np.zeros(0, int), *(part.ravel() for part in parts)]))
