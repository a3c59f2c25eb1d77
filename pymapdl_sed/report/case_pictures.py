"""The pictures of a few cases: the governing one and the first."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from fallback_solver.errors import SolverError
from pymapdl_sed.backends.fallback import mesh_settings, solve_fields
from pymapdl_sed.backends.macro.text import parameter_names
from pymapdl_sed.errors import SedError
from pymapdl_sed.files.output import file_stem
from pymapdl_sed.report.fields import write_vtu
from pymapdl_sed.report.gallery import Picture, save_picture
from pymapdl_sed.report.pictures import energy_picture, joint_picture, mean_density, mesh_picture
from pymapdl_sed.report.ranking import worst_first
from pymapdl_sed.report.sketch import sketch
from pymapdl_sed.study.plan import Case, Plan

_FIRST_CASES = 2
_MOST_NOTCHES = 6


@dataclass
class PicturedCase:
    case: Case
    governs: bool
    pictures: list[Picture] = field(default_factory=list)
    fault: str = ""  # why some are missing

    @property
    def varied(self) -> dict[str, object]:
        return {key: value for key, value in self.case.varied.items() if value is not None}


def picture_cases(folder: Path, plan: Plan, table: pd.DataFrame, *, fields: bool) -> list[PicturedCase]:
    """A sketch of each; with `fields` also its model, mesh, energy density and VTU file."""
    ranked = worst_first(table)
    if ranked.empty:
        return []
    governing = ranked["case"].iloc[0]
    names = dict.fromkeys([governing, *ranked.sort_index()["case"].unique()[:_FIRST_CASES]])
    cases = {case.name: case for case in plan.cases if case.name in names}
    pictured = [PicturedCase(cases[name], name == governing and len(plan.cases) > 1) for name in names]
    for one in pictured:
        own = folder / file_stem(one.case.name)
        try:
            caption = (
                "The modelled section, in mm. Red dots are notches; blue edges are held, orange ones loaded."
            )
            one.pictures.append(save_picture(sketch(one.case.study().joint), own / "sketch.png", caption))
            if fields:
                one.pictures += _field_pictures(own, one.case)
        # A life by stress needs no control volume, so a solved case may have none that fits.
        except (SedError, SolverError) as error:
            one.fault = str(error)
    return pictured


def _field_pictures(folder: Path, case: Case) -> list[Picture]:
    study = case.study()
    problem = study.problem()
    solution = solve_fields(problem, mesh_settings(problem))[0]
    names = [notch.name for notch in problem.section.notches]
    write_vtu(folder / "open_solver.vtu", solution, names)
    # The sketch shows the same, so the report leaves this one out.
    save_picture(joint_picture(problem.section, solution), folder / "joint.png", "")
    pictures = [save_picture(mesh_picture(solution), folder / "mesh.png", "The mesh.")]
    highest = sorted(names, key=lambda name: -mean_density(solution, name))[:_MOST_NOTCHES]
    load = f"{study.load.membrane:g} MPa membrane and {study.load.bending:g} MPa bending stress"
    for name, plain in zip(names, parameter_names(names), strict=True):
        if name in highest:
            caption = f"Notch {name} under {load}. The control volume is outlined in black."
            pictures.append(
                save_picture(energy_picture(solution, name), folder / f"energy_{plain.lower()}.png", caption)
            )
    return pictures
