"""Paris's C from beach marks."""

import math
from itertools import pairwise

from pymapdl_sed.batch.runner import Row
from pymapdl_sed.fracture.beach_marks import Specimen
from pymapdl_sed.fracture.handbook import CrackedPlate
from pymapdl_sed.fracture.integration import Growth, State, grow
from pymapdl_sed.fracture.laws import GrowthLaw
from pymapdl_sed.fracture.units import UNIT_SYSTEMS

FIT_COLUMNS = [
    *("specimen", "step", "paris_c", "paris_m", "paris_units", "flaw", "from_depth", "to_depth", "cycles"),
    *("length", "predicted_length", "status", "message"),
]

_STEP = 0.01


def unit_growth(plate: CrackedPlate, start: State, final_depth: float, exponent: float) -> Growth:
    """Growth with C = 1 and no threshold. The life is inversely proportional to C, so this gives any C."""
    law = GrowthLaw(((1.0, exponent),))
    return grow(plate.intensity, law, start._replace(cycles=0.0), final_depth, _STEP, plate.max_c)


def fit_rows(specimen: Specimen, units: str) -> list[Row]:
    """A row from each mark to the next, and one from the first to the last."""
    plate, marks, exponent = specimen.plate, specimen.marks, specimen.paris_m
    spans = {str(number): pair for number, pair in enumerate(pairwise(marks), 1)}
    common: Row = {"specimen": specimen.name, "paris_m": exponent, "paris_units": units, "flaw": plate.flaw}
    rows, reached = [], marks[0].c
    for name, (first, last) in (spans | {"overall": (marks[0], marks[-1])}).items():
        if math.isnan(first.c):
            first = first._replace(c=reached)
        growth, cycles = unit_growth(plate, first, last.a, exponent), last.cycles - first.cycles
        end = growth.states[-1]
        reached = end.c
        row = common | {"step": name, "from_depth": first.a, "to_depth": last.a, "cycles": cycles}
        if growth.outcome == "final_depth":
            row["paris_c"] = end.cycles / cycles / UNIT_SYSTEMS[units].factor(exponent)
            row |= {
                "status": "ok",
                "remarks": plate.caveats([state[:2] for state in growth.states]),
            }
        else:
            cause = "spans the plate's width" if growth.outcome == "boundary" else "is not opened by the load"
            row |= {"status": "failed", "message": f"the computed crack {cause} at a depth of {end.a:.4g} mm"}
        if not math.isinf(last.c):
            row |= {"length": last.c * plate.semi_axes, "predicted_length": end.c * plate.semi_axes}
        rows.append(row)
    return rows
