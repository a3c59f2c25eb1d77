"""`run`: from a study to the SED at each notch."""

import os
from typing import Any

import pandas as pd

from pymapdl_sed.api.solving import solving
from pymapdl_sed.batch.runner import to_frame
from pymapdl_sed.energy.task import SEGMENT_COLUMNS, sed_table, sed_task, segment_rows
from pymapdl_sed.files.tables import TableSource
from pymapdl_sed.outcome.band import band_of
from pymapdl_sed.outcome.notes import gather_notes
from pymapdl_sed.outcome.outcome import Outcome, paths_of
from pymapdl_sed.remarks import keeping_remarks
from pymapdl_sed.study.cases import StudySource, load_plan
from pymapdl_sed.study.unused_inputs import NOT_FOR_THE_SED, SED, warn_of_idle_inputs


@keeping_remarks()
def run(
    study: StudySource,
    cases: TableSource | None = None,
    *,
    backend: str = "fallback",
    mapdl: Any = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    segments: bool = False,
    templates: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """The averaged strain energy density of each case and notch.

    Args:
        study: A study file, or a dict of its tables or dotted keys. Lengths in mm, stresses in MPa.
        cases: A CSV or xlsx file, or a DataFrame, with one case a row.
        backend: What solves the model.
        mapdl: For ANSYS: a dict like the study's `[mapdl]` table, or a running `Mapdl` object.
        jobs: The number of worker processes.
        scheduler: The address of a Dask scheduler to run the cases on.
        out: A folder for the tables, pictures and report. A run that is repeated there solves only what
            is missing.
        segments: Give a row for each 15° segment of a subdivided control volume.
        templates: A folder of APDL templates that override ours.

    Returns:
        A row for each `case` and `notch`: `sed` in MJ/m³ and its relative `sed_error`, `peak_stress` in MPa
        at a rounded notch, and `k1` and `k2` in MPa·mm^(1 − λ) at a sharp one. Then come `backend`,
        `status`, `message`, and the varied inputs and labels. A failed case has one row, with `status`
        "failed" and the cause in `message`. With `segments`, each row is a `segment`, with its `from_angle`
        and `to_angle` in degrees, `area` in mm² and `sed`.
        `sed` includes the energy of `load.shear` and `load.longitudinal`. If a case has shear, `k3` follows
        `k2`. `peak_stress` is that of the load in the plane.
        A scanned toe also has its crescent's place (`x`, `z`, `scan_x`, `scan_z`), the fitted `toe_radius`,
        `flank_angle`, `undercut`, `bead_height` and `toe_distance`, and the joint's `thickness`,
        `axial_misalignment` and `angular_misalignment`, in mm and degrees.

    Raises:
        InputError: The input is wrong, and nothing was run.
    """
    plan = load_plan(study, cases)
    warn_of_idle_inputs(plan, SED)
    with solving(plan, backend, mapdl, jobs, scheduler, out, templates) as batch:
        rows = batch.run(sed_task, superposes=True)
        tables = {"results": to_frame(*sed_table(rows), plan)}
        if segments or any("segments" in row for row in rows):
            tables["segments"] = to_frame(segment_rows(rows), SEGMENT_COLUMNS, plan)
        outcome = Outcome(
            "Averaged strain energy density",
            tables,
            gather_notes(rows),
            plan,
            units={"k3": "MPa·mm^(1−λ₃)"} if any("k3" in row for row in rows) else {},
            terms=("sed", "k1"),
            draws_fields=True,
            unread=NOT_FOR_THE_SED,
            paths=paths_of(rows),
            band=band_of(rows, plan) if batch.folder else None,
        )
        batch.write(outcome)
    return outcome.public("segments" if segments else "results")
