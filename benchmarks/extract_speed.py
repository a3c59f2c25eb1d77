"""`extract` on the hollow section against CalculiX solving it, in CPU seconds on one core.

    python -m benchmarks.extract_speed FOLDER

FOLDER has rhs_round.frd.gz, whose steps are bending, torsion and both. CalculiX solves the same mesh again.
"""

import os
import resource
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import pymapdl_sed
from benchmarks.extract_structures import model_in
from benchmarks.solved_models import Mesh, nodal_loads, run_calculix
from pymapdl_sed.batch.memory import keep_freed_memory

COLUMNS = ["sed", "hot_spot", "notch_stress", "shear", "utilisation"]


def calculix_seconds(result, folder):
    model = model_in(result, 1)
    (block,), is_clamped = model.blocks, np.isclose(np.abs(model.points[:, 0]), 55)

    def forces(bending, torsion):
        def traction(places, _):
            x, y, z = np.moveaxis(places, -1, 0)
            stress = np.stack([-1.2 * z * torsion, 2 * x * bending, 1.2 * x * torsion], axis=-1)
            return stress * np.isclose(y, 70)[..., None]

        return nodal_loads(model, traction)

    mesh, held = Mesh(model.points, block.shape, block.nodes), np.column_stack([is_clamped] * 3)
    os.environ["OMP_NUM_THREADS"] = "1"
    run_calculix(folder / "rhs.inp", mesh, "C3D10", held, [forces(1, 0), forces(0, 1), forces(1, 1)])
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def timed(result, out=None, code="iiw", **factors):
    spectrum = pd.DataFrame({name: [factor] for name, factor in factors.items()} | {"cycles": [2e6]})
    start = time.process_time()
    rows = pymapdl_sed.extract(
        result, study={"fatigue": {"code": code, "spectrum": spectrum}}, jobs=1, out=out
    )
    return rows, time.process_time() - start


def main(result, folder):
    solver = calculix_seconds(result, folder)
    solved, first = timed(result, step_3=1)
    # The same load from all three steps, so that the same stations are refined.
    mixed, all_three = timed(result, step_1=0.5, step_2=0.5, step_3=0.5)
    print(f"CalculiX: {solver:.1f} s")
    print(
        f"one step: {first:.1f} s; three steps: {all_three:.1f} s, which is {all_three / solver:.2f} "
        "of CalculiX"
    )
    print(f"a further step costs {(all_three - first) / 2 / first:.3f} of the first")
    of_two, _ = timed(result, folder / "out", step_1=1, step_2=1)
    for name, rows in (("steps 1 and 2", of_two), ("all three steps", mixed)):
        # A station on the verge of getting a submodel may get one in only one of the runs.
        gaps = ((rows[COLUMNS] - solved[COLUMNS]).abs() / solved[COLUMNS].max()).quantile([0.5, 0.95, 1])
        print(f"{name} against step 3, as quantiles over each column's peak:")
        print(gaps.to_string(float_format="{:.1e}".format))
    print(
        "another code from the stored answers, with the report: "
        f"{timed(result, folder / 'out', 'dnv', step_1=1, step_2=1)[1]:.1f} s"
    )
    print(f"another duty cycle: {timed(result, folder / 'out', step_1=1, step_2=-0.5)[1]:.1f} s")


if __name__ == "__main__":
    keep_freed_memory()  # as the command line does
    with TemporaryDirectory() as name, threadpool_limits(1):
        main(Path(sys.argv[1]) / "rhs_round.frd.gz", Path(name))
