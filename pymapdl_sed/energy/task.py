"""The main task: the SED at each notch of a case."""

import math
from dataclasses import replace

from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.batch.runner import Row
from pymapdl_sed.energy.along_weld import along_weld_remarks, whole_response
from pymapdl_sed.energy.intensities import intensities, intensity_probes
from pymapdl_sed.energy.measured import measured_columns, with_measures
from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.control_volumes import SEGMENT
from pymapdl_sed.modelling.problem import Problem, Response
from pymapdl_sed.modelling.settings import Load
from pymapdl_sed.remarks import note
from pymapdl_sed.study.schema import Study

SED_COLUMNS = ["notch", "sed", "sed_error", "peak_stress", "k1", "k2"]
SEGMENT_COLUMNS = ["notch", "segment", "from_angle", "to_angle", "area", "sed"]


def sed_problem(study: Study, backend: Backend | None = None) -> Problem:
    """With the probes for K1 and K2, unless the backend does without them."""
    problem = study.problem()
    if not problem.section.notches:
        raise InputError("the joint has no notch, and so no SED; a bead needs a height above 0")
    if problem.section.measured or (backend and backend.reads_intensities(problem)):
        return problem
    return replace(problem, probes=intensity_probes(problem))


def sed_task(study: Study, backend: Backend, job: Job) -> list[Row]:
    problem = sed_problem(study, backend)
    return whole_rows(problem, backend.solve(problem, job)[0], study.load)


def whole_rows(problem: Problem, in_plane: Response, load: Load) -> list[Row]:
    """As `sed_rows`, with what the loads along the weld add."""
    if not (load.shear or load.longitudinal):
        return sed_rows(problem, in_plane)
    whole = whole_response(problem, in_plane, load)
    rows = sed_rows(problem, whole)
    for notch, row in zip(problem.section.notches, rows, strict=True):
        row.setdefault("remarks", []).extend(along_weld_remarks(problem, in_plane, load, notch))
        if load.shear:
            row["k3"] = whole.notches[notch.name].k3
    return rows


def sed_table(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """The rows and columns of `run`. There is a `k3` only if some case has shear."""
    if not any("k3" in row for row in rows):
        return rows, with_measures(SED_COLUMNS, rows)
    filled = [row if row.get("k1") is None else {"k3": 0.0} | row for row in rows]
    return filled, with_measures([*SED_COLUMNS, "k3"], rows)


def sed_rows(problem: Problem, response: Response) -> list[Row]:
    rows = []
    for notch in problem.section.notches:
        result = response.notches[notch.name]
        row: Row = {
            "notch": notch.name,
            "sed": result.sed,
            "sed_error": result.sed_error,
            "path": response.path,
        }
        row["peak_stress"] = result.peak_stress
        row["k1"], row["k2"] = intensities(problem, response, notch)
        row |= measured_columns(problem, notch, result)
        if problem.analysis.control_volume == "subdivided":
            if notch.rounding or notch.trace:
                row.setdefault("remarks", []).append(note("not_subdivided", "a crescent is not subdivided"))
            else:
                row["segments"] = _segments(result.energies, result.areas, math.tau - notch.opening_angle)
        rows.append(row)
    return rows


def segment_rows(rows: list[Row]) -> list[Row]:
    """One row for each segment; a notch without segments keeps its own row."""
    return [row | segment for row in rows for segment in row.get("segments", [{}])]


def _segments(energies: tuple[float, ...], areas: tuple[float, ...], material_angle: float) -> list[Row]:
    angles = [round(math.degrees(a), 9) for a in [*(SEGMENT * i for i in range(len(areas))), material_angle]]
    return [
        {
            "segment": i + 1,
            "from_angle": angles[i],
            "to_angle": angles[i + 1],
            "area": area,
            "sed": energy / area,
        }
        for i, (energy, area) in enumerate(zip(energies, areas, strict=True))
    ]
