"""The whole of `extract`, from a result that has been read to its table."""

import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fallback_solver.arrays import Floats
from pymapdl_sed.batch.runner import Row, table_of
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.evaluation import evaluate, other_places, stations_of
from pymapdl_sed.extraction.judging import Judge
from pymapdl_sed.extraction.readers.loading import Loaded
from pymapdl_sed.extraction.rows import toe_columns, toe_rows
from pymapdl_sed.extraction.selection import selection
from pymapdl_sed.extraction.settings import Settings
from pymapdl_sed.extraction.site import Site, survey, unseen_joints
from pymapdl_sed.extraction.skips import Skips
from pymapdl_sed.fatigue.basis import Basis
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.fatigue.verdict import by_utilisation, settle_verdicts
from pymapdl_sed.remarks import announce, caveat, keep, note
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.schema import Study

_THICKNESS_SAMPLE = 25  # lines
_SETTLED_BY = {"model": "--plane", "lengths": "--units", "material": "--material"}

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Assessment:
    loaded: Loaded
    site: Site
    rows: list[Row]
    table: pd.DataFrame
    basis: Basis | None  # of the governing station
    plan: Plan  # with the material at the governing station
    records: Records


def assess_result(
    loaded: Loaded, settings: Settings, component: str | None, box: Floats | None, thickness: float | None
) -> Assessment:
    wanted = selection(loaded, component, box)
    site = survey(loaded.model)
    _check_units(loaded, site)

    materials = loaded.model.materials
    least_radius = settings.study_for(materials[0]).material.control_radius
    lines, skips = stations_of(site, least_radius, wanted, thickness), Skips(settings.skips, loaded)
    toe_count = len(site.lines) + len(site.roundings) + len(site.bonds.unassessed)
    skips.check(toe_count)
    chosen = skips.left_of(lines)
    others = [place for place in other_places(site, skips.narrowed(wanted)) if place.toe not in skips.toes]
    if toe_count and not (chosen or others):
        left = (
            "in the component or box, and outside the skips" if settings.skips else "in the component or box"
        )
        raise InputError(f"{loaded.name}: no toe lies {left}; {_where_toes_are(loaded, site)}")
    in_use = {material for stretch in chosen for material in stretch.stations.material.tolist()}
    in_use |= {place.material for place in others if not place.refusal}
    studies = {material: settings.study_for(materials[material]) for material in sorted(in_use)}
    _announce(loaded, site, studies)
    keep(*skips.remarks(lines))

    radii = {material: study.material.control_radius for material, study in studies.items()}
    results = evaluate(site, chosen, radii) + others
    judge = Judge(studies, settings.records, has_roots=any(line.stations.is_root.any() for line in lines))
    rows = settle_verdicts(toe_rows(results, judge, loaded.in_space))
    table = table_of(rows, toe_columns(settings.fatigue, rows))
    worst = next((results[index] for index in by_utilisation(table).index), None)
    governing = judge.station(worst) if worst else None
    keep(*governing.odd_load() if governing else ())
    basis = governing.basis() if governing else None
    plan = settings.plan_for(materials[worst.material if worst else 0])
    return Assessment(loaded, site, rows, table, basis, plan, settings.records)


def _check_units(loaded: Loaded, site: Site) -> None:
    sample = site.lines[:: 1 + len(site.lines) // _THICKNESS_SAMPLE]
    thicknesses = [site.gauge.plate(line, len(line.edges) // 2)[0] for line in sample]
    if thicknesses:
        loaded.units.check_thickness(float(np.median(thicknesses)), loaded.name)


def _announce(loaded: Loaded, site: Site, studies: dict[int, Study]) -> None:
    """What was read and assumed, before the long work starts."""
    basis = "; ".join(f"{key}: {words}" for key, words in loaded.basis.items())
    if loaded.assumed:
        announce(note("model", basis), loaded.name)
        assumed = "; ".join(f"{subject}: {loaded.basis[subject]}" for subject in loaded.assumed)
        options = ", ".join(_SETTLED_BY[subject] for subject in loaded.assumed)
        keep(caveat("model_assumed", f"the file does not state these: {assumed}; give {options}", options))
    else:
        logger.info("%s: %s", loaded.name, basis)
    for study in studies.values():
        logger.info(
            "%s: assessed as %s, with a control radius of %g mm",
            loaded.name,
            study.material.name,
            study.material.control_radius,
        )
    for warning in [*loaded.warnings, *unseen_joints(site)]:
        announce(warning, loaded.name)


def _where_toes_are(loaded: Loaded, site: Site) -> str:
    nodes = [line.edges.nodes[:, ::2].ravel() for line in site.lines]
    nodes += [rounding.nodes for rounding in site.roundings]
    nodes += [site.surface.faces.nodes[contact.faces, 0] for contact in site.bonds.unassessed]
    places = loaded.in_space(loaded.model.points[np.concatenate(nodes)])
    spans = (
        f"{axis} from {low:.6g} to {high:.6g}"
        for axis, low, high in zip("xyz", places.min(0), places.max(0), strict=True)
    )
    return f"the toes have {', '.join(spans)} mm"
