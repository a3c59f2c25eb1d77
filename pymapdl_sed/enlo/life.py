"""From line loads and ξ to the SED and life at each place along a weld."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from pymapdl_sed.batch.work import Row
from pymapdl_sed.enlo.calibration import Correlation, fit_warnings, published_xi
from pymapdl_sed.enlo.line_loads import LineLoads
from pymapdl_sed.fatigue.basis import Basis, basis_of
from pymapdl_sed.fatigue.check import Check, Judgement, ServiceLoads
from pymapdl_sed.fatigue.joint_places import BOTH_FACES, NOT_IN_A_SECTION, fused_fillets
from pymapdl_sed.fatigue.loading import constant_amplitude
from pymapdl_sed.fatigue.place import Answer, Place, Stress
from pymapdl_sed.fatigue.study_curves import Curves
from pymapdl_sed.fatigue.welds import weld_of
from pymapdl_sed.remarks import Remark, caveat
from pymapdl_sed.study.fatigue import Misalignment
from pymapdl_sed.study.schema import Study

ENLO_COLUMNS = [
    *("position", "thickness", "force_range", "moment_range", "notch", "structural_stress", "xi", "sed"),
    *("cycles", "cycles_mean", "utilisation", "verdict", "worst", "backend", "status", "message"),
]


@dataclass
class Plate:
    """What is known of one plate thickness. Without correlations, `failure` says why."""

    correlations: list[Correlation] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    backend: str | None = None
    failure: str = ""


def given_plate(study: Study, thickness: float, xi: float | None) -> Plate:
    """With one ξ for force and moment; None takes the published fit."""
    remarks = [] if xi else fit_warnings(study, thickness)
    xi = xi or published_xi(thickness)
    return Plate([Correlation(None, xi, xi, xi)], remarks)


def calibrated_plates(rows: list[Row], single: bool) -> dict[float, Plate]:
    """From the rows of `calibration_task`, for cases that are named by their thickness."""
    plates: dict[float, Plate] = defaultdict(Plate)
    for row in rows:
        plate = plates[float(row["case"])]
        plate.backend = row["backend"]
        if row["status"] == "ok":
            correlation = Correlation(row["notch"], row["xi"], row["xi_membrane"], row["xi_cross"])
            plate.correlations.append(correlation.single() if single else correlation)
        else:
            plate.failure = row["message"]
    return plates


def weld_rows(study: Study, loads: LineLoads, plates: dict[float, Plate]) -> tuple[list[Row], Basis | None]:
    """A row for each place, at the notch with the highest SED there; and the basis of the worst."""
    remarks = _not_applied(study)
    study = study.model_copy(
        update={"fatigue": study.fatigue.model_copy(update={"spectrum": None, "history": None})}
    )
    curves = {thickness: _curves_for(study, thickness) for thickness in plates}
    rows: list[Row] = []
    worst: tuple[Check, Judgement] | None = None
    for position, force, moment, t in zip(
        loads.positions, loads.forces, loads.moments, loads.thicknesses, strict=True
    ):
        plate, load = plates[t], (force / t, 6 * moment / t**2)
        row: Row = {"position": position, "thickness": t, "force_range": force, "moment_range": moment}
        if plate.correlations:
            check = Check(curves[t], ServiceLoads(constant_amplitude(load), remarks))
            judgement = check.judge(_place(curves[t], plate, *load), "sed")
            row |= judgement.row | {"status": "ok"}
            if worst is None or judgement.severity > worst[1].severity:
                worst = check, judgement
        else:
            row |= {"status": "failed", "message": plate.failure}
        rows.append(row | {"backend": plate.backend})
    highest = max(row.get("utilisation") or 0.0 for row in rows)
    rows = [row | {"worst": row.get("utilisation") == highest} for row in rows]
    return rows, basis_of(
        worst[0], [worst[1]], "the table's line loads", [NOT_IN_A_SECTION]
    ) if worst else None


def _not_applied(study: Study) -> list[Remark]:
    remarks = []
    if study.fatigue.variable_amplitude:
        text = "the life is for constant amplitude; the study's spectrum or history is not applied"
        remarks.append(caveat("unused_load", text))
    if study.fatigue.misalignment != Misalignment():
        remarks.append(
            caveat("unused_load", "fatigue.misalignment is not applied; the loads must include its bending")
        )
    return remarks


def _curves_for(study: Study, thickness: float) -> Curves:
    joint = study.joint.model_copy(update={"thickness": thickness})
    return Curves(study.model_copy(update={"joint": joint}), weld_of(joint))


def _place(curves: Curves, plate: Plate, membrane: float, bending: float) -> Place:
    """At the notch that has the highest SED under those stresses, in MPa."""
    study, weld, modulus = curves.study, curves.weld, curves.study.material.youngs_modulus
    notch = max(plate.correlations, key=lambda correlation: correlation.sed(membrane, bending, modulus))
    sed, stress = notch.sed(membrane, bending, modulus), membrane + notch.side * bending
    columns = {"notch": notch.notch, "structural_stress": stress, "sed": sed}
    columns["xi"] = 2 * modulus * sed / stress**2 if stress**2 else None
    answer = Answer(notch.energy(modulus), [*plate.remarks, *fused_fillets(study)], columns=columns)
    place = Place(
        notch.notch or "toe", "toe", study.joint.thickness, weld, {"sed": answer}, BOTH_FACES, BOTH_FACES
    )
    if weld and weld.has_loaded_root:
        return replace(place, throat=Stress.at(weld.throat_stress(1), weld.throat_stress(-1)))
    return place
