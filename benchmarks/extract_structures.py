"""`extract` on whole structures, with no options, against converged solutions of their exact geometry.

    python -m benchmarks.extract_structures FOLDER [MODEL ...]

FOLDER has CalculiX's results as MODEL.frd.gz, and the true values in sed.csv and hot_spot.csv.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

from pymapdl_sed.extraction.duty import Duty
from pymapdl_sed.extraction.evaluation import (
    LEAST_REACH,
    Evaluation,
    everywhere,
    peaks,
    stations_of,
    unassessed_joints,
    wanted_roundings,
)
from pymapdl_sed.extraction.judging import Judge
from pymapdl_sed.extraction.load_steps import LAST, NO_LOAD, LoadSteps
from pymapdl_sed.extraction.places import StationLoads
from pymapdl_sed.extraction.readers.files import open_result
from pymapdl_sed.extraction.readers.loading import load
from pymapdl_sed.extraction.readers.source import Steps
from pymapdl_sed.extraction.rows import StationTable
from pymapdl_sed.extraction.settings import settings_of
from pymapdl_sed.extraction.site import survey
from pymapdl_sed.extraction.toes.stations import SPACING, stations_at
from pymapdl_sed.fatigue.load_files import Records

XYZ = ["x", "y", "z"]
CONTROL_RADIUS = 0.28
ON_TOE = 0.05  # mm


def model_in(path: Path, step=None):
    return load(open_result(path, Steps.of(step, None)), settings_of(None, {}, None, None).given).model


def solver_here(site):
    """In this process, and with nothing stored."""
    return lambda pieces: [result for piece in pieces for result in piece.solve(site)]


def settled(site, lines, radius=CONTROL_RADIUS, wanted=None):
    """As `extract` finds them under the model's one load, with the numbers that have signs."""
    study, load = settings_of(None, {}, None, None).study_for(site.model.materials[0]), (NO_LOAD, LAST)
    duty = Duty(study, LoadSteps((load,), Records(), load), with_means=False)
    table = StationTable(Judge({0: study}, duty, has_roots=False), lambda place: place)
    evaluation = Evaluation(site, lines, {0: radius}, solver_here(site))
    others = []
    if wanted:
        others += peaks(site, wanted_roundings(site, wanted), duty.severity, evaluation.solve)
        others += unassessed_joints(site, wanted)
    evaluation.fill(table, others)
    return [with_numbers(table.result_of(row), duty.only_case.shown) for row in table.rows()]


def with_numbers(result, loading):
    found = vars(result) | dict.fromkeys(("sed", "sed_error", "hot_spot", "shear"), np.nan)
    if not result.refusal:
        found |= StationLoads(result, loading).numbers()
    if result.members:
        member = max(result.members, key=lambda each: abs(each.hot_spot))
        found |= {name: np.ravel(value)[0] for name, value in vars(member).items()}
    return SimpleNamespace(**found)


def results_of(model, wanted=everywhere, spots=()):
    """Every station's numbers, as a table. A further station is put at each of the `spots`."""
    site = survey(model)
    lines = [with_spots(site, line, spots) for line in stations_of(site, CONTROL_RADIUS, wanted)]
    table = pd.DataFrame(map(vars, settled(site, lines, wanted=wanted)))
    table[XYZ] = table["position"].tolist()
    own = {
        (line.toe, along)
        for line in stations_of(site, CONTROL_RADIUS, wanted)
        for along in line.stations.along
    }
    table["is_added"] = [(toe, along) not in own for toe, along in table[["toe", "distance"]].to_numpy()]
    table["is_added"] &= table["toe"] <= len(site.lines)
    return table


def with_spots(site, whole, spots):
    if not len(spots):
        return whole
    line, own = whole.line, whole.stations.along
    along = np.clip(line.locate(spots).along, 0, line.length)
    is_new = np.abs(along[:, None] - own).min(axis=1) > 1e-3
    along = np.union1d(own, along[is_new & (np.linalg.norm(line.position(along) - spots, axis=1) < ON_TOE)])
    numbers = 1 + np.arange(len(along)) + np.cumsum(np.diff(along, prepend=along[0]) > 1.5 * SPACING)
    return replace(whole, stations=stations_at(site, whole.toe, along, numbers, LEAST_REACH * CONTROL_RADIUS))


def at_spot(table, spot, column):
    """At a vertex, of the toe with the larger value."""
    here = table[np.linalg.norm(table[XYZ] - spot, axis=1) < ON_TOE]
    row = here.iloc[here[column].abs().fillna(0).argmax()]
    return row[column], row["sed_error"], row["route"], here["toe"].nunique() > 1


def compared(table, truths, column):
    rows = [at_spot(table, spot, column) for spot in truths[XYZ].to_numpy()]
    found = truths[["file", "step", *XYZ]].assign(truth=truths[column]).reset_index(drop=True)
    found = found.join(pd.DataFrame(rows, columns=["found", "sed_error", "route", "vertex"]))
    return found.assign(error=found["found"] / found["truth"] - 1)


def main(folder, names):
    seds, hot_spots = (pd.read_csv(folder / f"{name}.csv") for name in ("sed", "hot_spot"))
    models, spots = [], {"sed": [], "hot_spot": [], "shear": []}
    for path in [folder / f"{name}.frd.gz" for name in names] or sorted(folder.glob("*.frd.gz")):
        for step in sorted(set(seds["step"][seds["file"] == path.name])) or [None]:
            start = time.process_time()
            known = pd.concat([seds, hot_spots]).query("file == @path.name and step == @step")[XYZ]
            table = results_of(model_in(path, step), spots=known.to_numpy(float))
            own = table[~table["is_added"]]
            row = {"model": path.name.split(".")[0], "step": step, "seconds": time.process_time() - start}
            row |= {"rows": len(own), "submodel": (own["route"] == "submodel").sum()}
            row["no number"] = dict(table["cause"][table["cause"] != ""].value_counts().items()) or 0
            for column, truths in (("sed", seds), ("hot_spot", hot_spots), ("shear", hot_spots)):
                ours = truths[(truths["file"] == path.name) & (truths["step"] == step)]
                spots[column].append(compared(table, ours, column))
            if len(sed := spots["sed"][-1]):
                row["peak %"] = 100 * (own["sed"].max() / sed["truth"].max() - 1)
                row["worst %"] = 100 * max(sed["error"][~sed["vertex"]], key=abs)
                row["vertex %"] = 100 * max(sed["error"][sed["vertex"]], key=abs, default=np.nan)
            if len(hot := spots["hot_spot"][-1].query("truth != 0")):
                row["hot spot %"] = 100 * max(hot["error"], key=abs)
            models.append(row)

    found = {column: pd.concat(parts) for column, parts in spots.items()}
    for column, table in found.items():
        print(column, table.round(4).to_string(index=False), sep="\n", end="\n\n")
    print(pd.DataFrame(models).round(1).to_string(index=False))
    is_covered = found["sed"]["error"].abs() <= found["sed"]["sed_error"]
    print(
        f"sed_error covers {is_covered.sum()} of {len(is_covered)}; its median is",
        found["sed"]["sed_error"].median(),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
