"""A fillet weld with a root and an end, in bricks: `extract` on a coarse mesh against a fine one.

    python -m benchmarks.brick_joint [TRUTH.csv]

CalculiX makes the loads and solves both. The true SED is integrated from the fine model's own stresses, with
none of `extract`'s code. It is written to TRUTH.csv, or read from there if that file exists.

A quarter is modelled: a 10 mm plate under y = 0, and a stiffener of 10 mm with legs of 7 mm that ends at
z = 12. Its foot is not fused. The toe is at x = 12, and the root at x = 5.
"""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.extract_structures import XYZ, at_spot, model_in, results_of

ROOT, TOE, LEG, END = 5.0, 12.0, 7.0, 12.0
RADIUS, MODULUS, POISSON_RATIO = 0.28, 206000.0, 0.3
SPOTS = [(x, 0.0, z) for x in (TOE, ROOT) for z in (0.0, 6.0, 10.0, 11.0, END)] + [(9.0, 0.0, END)]

_CORNERS = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
_EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
_NODES = _CORNERS + [tuple((np.add(_CORNERS[a], _CORNERS[b]) // 2).tolist()) for a, b in _EDGES]
_STEPS = np.array([0.012, 0.04, 0.12, 0.3, 0.7, 1.6])


@dataclass(frozen=True)
class Grid:
    x: np.ndarray
    y: np.ndarray
    z: np.ndarray

    @property
    def cells(self):
        """Of the plate and of the stiffener, as three indices each."""
        every = product(*(range(len(axis) - 1) for axis in (self.x, self.y, self.z)))
        return [(i, j, k) for i, j, k in every if self.y[j] < 0 or (self.x[i] < TOE and self.z[k] < END)]


def _graded(plain, *notches):
    return np.unique(np.r_[plain, np.add.outer(notches, np.r_[-_STEPS, _STEPS]).ravel()])


COARSE = Grid(
    np.array([0, 2.5, ROOT, 8.5, TOE, 15.5, 19, 24, 30, 36]),
    np.array([-10, -6.5, -3.2, 0, 3.5, LEG, 11, 16, 22]),
    np.array([0, 3, 6, 9, END, 15.5, 20, 25]),
)
FINE = Grid(_graded(COARSE.x, ROOT, TOE), _graded(COARSE.y, 0), _graded(COARSE.z, END))


def pressures(elements):
    """The stiffener is pulled up, and the plate along."""
    top, end = (max(cell[axis] for cell in elements) for axis in (1, 0))
    lines = [f"{number},P5,-40" for cell, number in elements.items() if cell[1] == top]
    return ["*DLOAD", *lines, *(f"{number},P4,-40" for cell, number in elements.items() if cell[0] == end)]


def solve(folder: Path, grid, element="C3D20R", loads=pressures, *, fused=True, output=()):
    """Returns the .frd. Unless it is `fused`, the weld is a part of its own, and is tied to the plate."""
    halves = [np.interp(np.arange(2 * len(a) - 1) / 2, range(len(a)), a) for a in (grid.x, grid.y, grid.z)]
    nodes, elements, rows = {}, {}, []
    for cell in grid.cells:
        numbers = []
        for offset in _NODES[: 20 if "20" in element else 8]:
            x, y, z = (axis[2 * index + each] for axis, index, each in zip(halves, cell, offset, strict=True))
            is_apart = y == 0 and grid.y[cell[1]] >= 0 and (x < ROOT or not fused)
            numbers.append(nodes.setdefault((x, y, z, is_apart), len(nodes) + 1))
        elements[cell] = len(elements) + 1
        rows += [",".join(map(str, [len(elements), *numbers[:15]])) + "," * (len(numbers) > 15)]
        rows += [",".join(map(str, numbers[15:]))] * (len(numbers) > 15)

    lines = ["*NODE,NSET=NALL"]
    lines += [f"{n},{x * _taper(y):.10g},{y:.10g},{z:.10g}" for (x, y, z, _), n in nodes.items()]
    lines += [f"*ELEMENT,TYPE={element},ELSET=EALL", *rows]
    lines += [] if fused else _tie(grid, elements)
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{MODULUS},{POISSON_RATIO}", "*DENSITY", "7.85e-9"]
    lines += ["*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL", "*BOUNDARY"]
    for (x, _, z, is_apart), number in nodes.items():
        is_tied = is_apart and x >= ROOT
        lines += [
            f"{number},{n}"
            for n, is_held in enumerate((x == 0, x == grid.x[-1], z == 0), 1)
            if is_held and not is_tied
        ]
    lines += ["*STEP", "*STATIC", *loads(elements), "*NODE FILE", "U", *output, "*END STEP"]
    (folder / "joint.inp").write_text("\n".join(lines) + "\n", encoding="ascii")
    subprocess.run(["ccx", "joint"], cwd=folder, capture_output=True, check=True)
    return folder / "joint.frd"


def _taper(y):
    return 1 - np.clip(y, 0, LEG) / TOE


def _tie(grid, elements):
    above = int(np.searchsorted(grid.y, 0))
    weld = [f"{n},S3" for (i, j, _), n in elements.items() if j == above and grid.x[i] >= ROOT]
    plate = [f"{n},S5" for (_, j, _), n in elements.items() if j == above - 1]
    return ["*SURFACE,NAME=WELD", *weld, "*SURFACE,NAME=PLATE", *plate, "*TIE,NAME=BOND", "WELD,PLATE"]


def true_seds(folder, loads=pressures, grid=FINE):
    solve(folder, grid, "C3D20", loads, output=["*EL PRINT,ELSET=EALL", "S"])
    rows = [line.split() for line in (folder / "joint.dat").read_text(encoding="ascii").splitlines()]
    stresses = np.array([row[2:8] for row in rows if len(row) >= 8 and row[0].isdigit()], float)
    by_cell = np.full((len(grid.x), len(grid.y), len(grid.z), 3, 3, 3, 6), np.nan)
    by_cell[tuple(np.array(grid.cells).T)] = stresses.reshape(-1, 3, 3, 3, 6)
    rows = []
    for x, y, z in SPOTS:  # at a vertex, the larger of the two notches' values
        axes = [axis for axis, is_notch in (("z", x in (TOE, ROOT)), ("x", z == END)) if is_notch]
        rows.append((x, y, z, max(_mean_energy(grid, by_cell, x, z, axis) for axis in axes)))
    return pd.DataFrame(rows, columns=[*XYZ, "sed"])


def _mean_energy(grid, by_cell, x, z, axis):
    """By the midpoint rule in the cylinder, between the stresses at each element's 27 Gauss points."""
    roots, angles, along = np.meshgrid(*((np.arange(count) + 0.5) / count for count in (60, 144, 8)))
    arms = RADIUS * roots**2 * np.exp(2j * np.pi * angles)
    across, along = arms.real.ravel(), RADIUS * (along.ravel() - 0.5)
    x, z = (x + across, z + along) if axis == "z" else (x + along, z + across)
    y = arms.imag.ravel()
    cells, shares = [], []
    for lines, places in zip((grid.x, grid.y, grid.z), (x / _taper(y), y, np.abs(z)), strict=True):
        cells.append(np.searchsorted(lines, places) - 1)
        t = (2 * (places - lines[cells[-1]]) / np.diff(lines)[cells[-1]] - 1) / 0.6**0.5
        shares.append(np.column_stack([t * (t - 1) / 2, 1 - t**2, t * (t + 1) / 2]))
    stress = np.einsum("pkjis,pi,pj,pk->ps", by_cell[tuple(cells)], *shares, optimize=True)
    squares = (stress[:, :3] ** 2).sum(axis=1) + 2 * (stress[:, 3:] ** 2).sum(axis=1)
    density = ((1 + POISSON_RATIO) * squares - POISSON_RATIO * stress[:, :3].sum(axis=1) ** 2) / (2 * MODULUS)
    is_material = ~np.isnan(density)
    return np.average(density[is_material], weights=roots.ravel()[is_material] ** 3)


def errors(result, truths):
    """At the spots, with no other station."""
    spots = truths[XYZ].to_numpy()

    def is_spot(places, _):
        return np.linalg.norm(places[:, None] - spots, axis=2).min(axis=1) < 1e-3

    table = results_of(model_in(result), is_spot)
    found = pd.DataFrame(
        [at_spot(table, spot, "sed")[:3] for spot in spots], columns=["found", "sed_error", "route"]
    )
    return truths.join(found).assign(error=found["found"] / truths["sed"] - 1)


def volume_load(line):
    return lambda _: ["*DLOAD", line]


LOADS = {
    "pressure": pressures,
    "gravity": volume_load("EALL,GRAV,5e7,0,1,0"),
    "spin": volume_load("EALL,CENTRIF,1e7,0,0,0,0,1,0"),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, kept = Path(name), Path(sys.argv[1] if len(sys.argv) > 1 else f"{name}/truth.csv")
        if not kept.exists():
            tables = [true_seds(folder, loads).assign(load=load) for load, loads in LOADS.items()]
            pd.concat(tables).to_csv(kept, index=False, float_format="%.5g")
        for load, kind in [
            *product(["pressure"], ["C3D20R", "C3D20", "C3D8I"]),
            ("gravity", "C3D20R"),
            ("spin", "C3D20R"),
        ]:
            truths = pd.read_csv(kept).query("load == @load").reset_index(drop=True)
            print(kind, errors(solve(folder, COARSE, kind, LOADS[load]), truths).round(4), sep="\n")
