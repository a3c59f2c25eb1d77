"""The time and memory of `extract` on a short weld, on one ten times as long, and on a million nodes.

    python -m benchmarks.extract_scale

The model is a fillet weld on a plate 12 mm thick, in 20-node bricks of 3 mm. In plane strain its
solution is that of its section, so only the section is solved. A longer plate adds nodes, but no stations.
"""

import io
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.spatial import cKDTree

from benchmarks.solved_models import extruded, fillet_section, mesh_section, section_loads, solve, write_vtu
from pymapdl_sed.extraction.mesh.shapes import BRICK, QUAD

SIZE = 3.0
# The plate's length and the weld's, in mm. The last two have about as many nodes, so their memory differs
# only by the stations'.
MODELS = ((50.0, 99.0), (50.0, 990.0), (400.0, 990.0), (50.0, 6600.0))


def write_model(path, length, weld):
    section = fillet_section(12.0, 6.0, 9.0, length, 39.0)
    flat = mesh_section(section, SIZE, QUAD, quadratic=False)
    curved = flat.quadratic()
    plane = solve(curved.model(), *section_loads(section, {"membrane": 60, "bending": 40}, curved.points))
    solid = extruded(flat, np.arange(0, weld + 1, SIZE), BRICK).quadratic()
    twins = cKDTree(plane.points[:, :2]).query(solid.points[:, :2])[1]
    write_vtu(path, solid.model(plane.displacements[:, 0][twins]))
    return len(solid.points)


def timed(path, highest):
    """Through the command line: the rows, the wall and CPU seconds, and the peak memory in MB."""
    command = [sys.executable, "-m", "pymapdl_sed", "extract", path, "--format", "csv", "--jobs", "1"]
    start = time.perf_counter()
    box = ["--box", "0", "20", "0", str(highest), "0", "1e4"]
    child = subprocess.Popen([*command, *box], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    rows = pd.read_csv(io.StringIO(child.stdout.read()))
    usage = os.wait4(child.pid, 0)[2]
    return rows, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        for length, weld in MODELS:
            model = Path(folder) / "model.vtu"
            with ProcessPoolExecutor(1) as writer:  # a child would inherit our own peak of memory
                nodes = writer.submit(write_model, model, length, weld).result()
            rows, wall, cpu, megabytes = timed(model, highest=15)
            computed = rows["sed"].dropna()
            print(
                f"{nodes:,} nodes: {len(computed):,} of {len(rows):,} stations in {wall:.1f} s "
                f"({cpu:.1f} s of CPU) and {megabytes:,.0f} MB; "
                f"SED from {computed.min():.5f} to {computed.max():.5f}"
            )
