"""Draw the sketches of docs/reference/joints.md, and the manual's other pictures."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import pymapdl_sed
from pymapdl_sed.backends.fallback import mesh_settings, solve_fields
from pymapdl_sed.report.pictures import energy_picture
from pymapdl_sed.report.sketch import sketch
from pymapdl_sed.study.cases import load_plan

HERE = Path(__file__).parent
JOINTS = {
    "butt": {"top.toe_radius": 1, "bottom.toe_radius": 0, "bottom.toe_distance": 5},
    "butt_misaligned": {
        "cap": "arc",
        "axial_misalignment": 1,
        "top.toe_radius": 1,
        "top.undercut": 0.4,
        "bottom.undercut": 0,
    },
    "cruciform": {"type": "cruciform", "load_carrying": True, "unfused_length": 10},
    "tee": {"type": "tee", "unfused_length": 10, "root_radius": 1, "toe_radius": 1},
    "corner": {"type": "corner", "leg": 7},
    "specimen": {"type": "specimen", "opening_angle": 60, "notch_radius": 0.5},
}
STUDIES = {name: {"joint": joint} for name, joint in JOINTS.items()}

for name, study in (STUDIES | {"outline": HERE.parents[1] / "examples" / "outline.toml"}).items():
    joint = load_plan(study).cases[0].study().joint
    sketch(joint).savefig(HERE / f"{name}.png", bbox_inches="tight", dpi=90)

problem = load_plan({"joint.top.toe_radius": 1}).cases[0].study().problem()
(solution,) = solve_fields(problem, mesh_settings(problem))
energy_picture(solution, "top").savefig(HERE / "energy.png", bbox_inches="tight", dpi=90)

with TemporaryDirectory() as folder:
    results = HERE.parents[1] / "examples" / "results"
    pymapdl_sed.extract(results / "gusset.frd.gz", study=results / "gusset.toml", out=folder)
    shutil.copy(Path(folder) / "pictures" / "the_toes_on_the_model.png", HERE / "extract_model.png")

with TemporaryDirectory() as folder:
    pymapdl_sed.assess(HERE.parents[1] / "examples" / "stiffener" / "stiffener.toml", out=folder)
    browser = [
        "chromium",
        "--headless",
        "--disable-background-networking",
        f"--user-data-dir={folder}/profile",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        browser.append("--no-sandbox")
    shot = ["--hide-scrollbars", "--window-size=880,665", f"--screenshot={HERE / 'report.png'}"]
    subprocess.run([*browser, *shot, (Path(folder) / "report.html").as_uri()], check=True)
