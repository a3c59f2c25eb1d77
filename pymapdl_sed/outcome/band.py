"""The scatter band beside which `run` shows its highest SED."""

from collections.abc import Sequence
from dataclasses import dataclass

from pymapdl_sed.batch.work import Row
from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.joint_places import placement_remarks
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.fatigue.validity import band_remarks
from pymapdl_sed.remarks import Remark
from pymapdl_sed.study.plan import Plan


@dataclass(frozen=True)
class Band:
    """The SED band of a case that gets no life, and where the case lies outside its range."""

    case: str
    curve: FatigueCurve
    remarks: list[Remark]


def band_of(rows: Sequence[Row], plan: Plan) -> Band | None:
    """None if no case has an SED."""
    solved = [row for row in rows if "sed" in row]
    if not solved:
        return None
    name = max(solved, key=lambda row: float(f"{row['sed']:.9g}"))["case"]
    study = next(case for case in plan.cases if case.name == name).study()
    curves, remarks = Curves(study, None), []
    for notch in study.section().notches:
        remarks += [*band_remarks(curves, notch.thickness), *placement_remarks(study, notch)]
    return Band(name, curves.of("sed"), list(dict.fromkeys(remarks)))
