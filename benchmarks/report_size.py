"""CPU time and size of what `--out` writes for 10,000 cases. The solving is not counted."""

import tempfile
import time
from pathlib import Path

import numpy as np

import pymapdl_sed
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.report.folder import write_folder
from pymapdl_sed.study.cases import load_plan

STUDY = {
    "sweep": {
        "joint.top.opening_angle": np.linspace(90, 160, 25),
        "joint.thickness": np.linspace(6, 44, 20),
        "load.bending": np.linspace(0, 95, 20),
    }
}


def main() -> None:
    results, plan = pymapdl_sed.run(STUDY), load_plan(STUDY)
    with tempfile.TemporaryDirectory() as name:
        folder, start = Path(name), time.process_time()
        write_folder(folder, Outcome("Results", {"results": results}, plan=plan, draws_fields=True))
        print(f"{len(plan.cases):,} cases: {time.process_time() - start:.1f} s")
        for path in sorted(folder.iterdir()):
            size = sum(file.stat().st_size for file in [path, *path.rglob("*")] if file.is_file())
            print(f"{path.name}: {size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
