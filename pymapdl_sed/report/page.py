"""The HTML report: one file that needs no other, and holds no script."""

import platform
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from pymapdl_sed.fatigue.study_curves import curve_for
from pymapdl_sed.fatigue.verdict import has_verdict
from pymapdl_sed.report.basis import basis_of
from pymapdl_sed.report.case_pictures import PicturedCase
from pymapdl_sed.report.cells import ShownColumn, shown, split_columns
from pymapdl_sed.report.findings import gather_notes
from pymapdl_sed.report.gallery import Picture
from pymapdl_sed.report.inputs import key_units
from pymapdl_sed.report.load_files import LoadFile
from pymapdl_sed.report.logbook import logged_warnings
from pymapdl_sed.report.paths import paths_taken
from pymapdl_sed.report.ranking import measure_of, result_of, worst_first
from pymapdl_sed.report.used_curves import CheckedRow
from pymapdl_sed.report.verdict_head import failing_first, verdict_head
from pymapdl_sed.study.fatigue import METHODS
from pymapdl_sed.study.keys import nest
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.report import Report
from pymapdl_sed.version import __version__

_ALL_ROWS, _FEW_ROWS = 300, 60  # a longer table is cut to the second
_PAGE_ROWS = 50
_MOST_LOGGED, _MOST_FILES = 40, 40
_UNITS = {
    "sed": "MJ/m³",
    "peak_stress": "MPa",
    "k1": "MPa·mm^(1−λ₁)",
    "k2": "MPa·mm^(1−λ₂)",
    "area": "mm²",
    "from_angle": "°",
    "to_angle": "°",
    "strength": "MPa",
    "radius": "mm",
}


@dataclass(frozen=True)
class Contents:
    plan: Plan | None
    tables: Mapping[str, pd.DataFrame]  # the first is the main one
    inputs: pd.DataFrame | None  # from `summarise_inputs`
    checked: list[CheckedRow]  # of a table with a verdict
    plots: list[Picture]
    cases: list[PicturedCase]


@dataclass(frozen=True)
class _ShownTable:
    name: str
    parts: list[list[ShownColumn]]
    extent: str  # which rows these are, if not all

    @property
    def long(self) -> bool:
        return sum(len(part[0].cells) for part in self.parts if part) > _PAGE_ROWS


def render_page(contents: Contents) -> str:
    name, main = next(iter(contents.tables.items()))
    notes, numbers, more_notes = gather_notes(main)
    noted = main.drop(columns="message").assign(warning=numbers) if notes and "warning" not in main else main
    units = _UNITS | key_units()
    backends = list(main["backend"].dropna().unique()) if "backend" in main else []
    result = result_of(main)
    worst = worst_first(main, result).head(1)
    cases = main.get("case")
    inputs = contents.inputs
    keys = set() if inputs is None else set(inputs.loc[~inputs["varied"].astype(bool), "key"])
    methods = [m for m in METHODS if (main["method"] == m).any()] if name == "assessment" else []
    studies = [pictured.case.study() for pictured in contents.cases[:1] if name in ("results", "assessment")]
    environment = Environment(
        loader=PackageLoader("pymapdl_sed.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = shown
    return environment.get_template("report.html.j2").render(
        kind=name,
        source=Path(contents.plan.source).name if contents.plan else None,
        report=_report_fields(contents.plan),
        own_title=main.attrs.get("title"),
        head=verdict_head(main, numbers) if has_verdict(main) else None,
        basis=basis_of(contents.checked, name) if contents.checked else None,
        load_files=main.attrs.get("load_files", [])[:_MOST_FILES],
        written=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z"),
        count=None if cases is None else cases.nunique(),
        failed=0 if cases is None or "status" not in main else cases[main["status"] == "failed"].nunique(),
        measure=measure_of(main),
        result=result,
        worst=worst.to_dict("records")[0] if len(worst) else None,
        worst_note="".join(numbers[worst.index]),
        backends=backends,
        paths=paths_taken(contents.plan, name, main),
        methods=methods,
        method=main.attrs.get("method"),
        description=getattr(studies[0].joint, "description", "") if studies else "",
        curves=[curve_for(study, "sed") for study in studies if name == "results"],
        notes=notes,
        more_notes=more_notes,
        logged=logged_warnings()[:_MOST_LOGGED],
        inputs=[]
        if inputs is None
        else _used(inputs, name, main.attrs.get("load_files", [])).to_dict("records"),
        tables=[
            _shown_table(key, table, units, keys) for key, table in {**contents.tables, name: noted}.items()
        ],
        plots=contents.plots,
        cases=contents.cases,
        units=units,
        versions=_versions(backends),
    )


def _used(inputs: pd.DataFrame, kind: str, files: list[LoadFile]) -> pd.DataFrame:
    """A checker should not think that a result depends on an input that it does not read."""
    in_file = inputs["key"].isin(["fatigue.spectrum", "fatigue.history"])
    for_all_cases = not inputs.loc[in_file, "value"].astype(str).str.startswith("where set").any()
    if files and for_all_cases and not any(file.relative for file in files):
        inputs = inputs[~inputs["key"].str.startswith("load.")]
    unused = inputs["key"].str.match(r"fatigue\.(?!sed\.)|material\.yield_strength")
    return inputs[~unused] if kind in ("results", "static", "calibration") else inputs


def _report_fields(plan: Plan | None) -> Report:
    given = plan.cases[0].base if plan else {}
    return Report.model_validate(nest(given).get("report", {}))


def _shown_table(name: str, table: pd.DataFrame, units: dict[str, str], keys: set[str]) -> _ShownTable:
    # The summary and the inputs say these once.
    alike = [
        key
        for key in table
        if (key in ("backend", "status") or key in keys) and table[key].astype(str).nunique(dropna=False) == 1
    ]
    given = table.columns[table.columns.get_loc("status") :] if "status" in table else []
    table, extent = _shown_rows(name, table)
    return _ShownTable(
        name, split_columns(table.drop(columns=alike), units | table.attrs.get("units", {}), given), extent
    )


def _shown_rows(name: str, table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows in their order on the page, and which they are, if not all."""
    if len(table) <= _ALL_ROWS:
        return _by_rank_of_case(table) if has_verdict(table) else table, ""
    if has_verdict(table):
        ordered, which = failing_first(table), "of highest utilisation, failing ones first"
    else:
        # The cycles of a crack's steps are no lives to rank.
        ranked = worst_first(table.iloc[:0] if name == "steps" else table)
        measure = measure_of(ranked) if len(ranked) else None
        ordered, which = (ranked, f"of {measure.worst}") if measure else (table, "that come first")
    return ordered.head(_FEW_ROWS), f"The {min(len(ordered), _FEW_ROWS)} rows {which}, of {len(table):,}."


def _by_rank_of_case(table: pd.DataFrame) -> pd.DataFrame:
    """A case's rows stay together, and the places along a weld keep their order."""
    if "case" not in table:
        return table
    ranks = {case: rank for rank, case in enumerate(failing_first(table)["case"].unique())}
    return table.sort_values("case", key=lambda cases: cases.map(ranks), kind="stable")


def _versions(backends: list[str]) -> dict[str, str]:
    versions = {"pymapdl-sed": __version__, "Python": f"{platform.python_version()} on {platform.system()}"}
    for package in ["numpy", "scipy", "pythoncdt", *(["ansys-mapdl-core"] if "mapdl" in backends else [])]:
        try:
            versions[package] = version(package)
        except PackageNotFoundError:
            versions[package] = "unknown"
    return versions
