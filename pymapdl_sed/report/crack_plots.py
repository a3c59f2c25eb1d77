"""Plots of a crack's growth, its path, and a law fitted to beach marks."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter

from pymapdl_sed.batch.runner import Row
from pymapdl_sed.fracture.beach_marks import Specimen
from pymapdl_sed.fracture.fitting import unit_growth
from pymapdl_sed.fracture.site import find_sites
from pymapdl_sed.study.plan import Case, Plan

_MAX_CURVES = 10  # as many as there are colours
_MAX_PATHS = 4


def growth_figures(rows: list[Row], plan: Plan) -> dict[str, Figure]:
    """By their captions: the curves of the first cases that were solved, and the paths of fewer."""
    grown = [row for row in rows if "steps" in row]
    if not grown:
        return {}
    cases = {case.name: case for case in plan.cases}
    paths = {f"Crack path {row['case']}": _path_figure(row, cases[row["case"]]) for row in grown[:_MAX_PATHS]}
    return {"Crack growth": _curve_figure(grown), **paths}


def fit_figure(specimens: Sequence[Specimen]) -> Figure:
    figure = Figure((7.5, 4.5), dpi=110, layout="constrained")
    axes = figure.add_subplot(xlabel="cycles", ylabel="depth a, mm")
    exponents = ", ".join(f"{m:g}" for m in sorted({s.paris_m for s in specimens[:_MAX_CURVES]}))
    axes.set_title(f"Beach marks, and the overall fit at m = {exponents}{_first_of(len(specimens))}")
    lines = []
    for specimen in specimens[:_MAX_CURVES]:
        first, last = specimen.marks[0], specimen.marks[-1]
        depths, _, cycles = np.array(specimen.marks).T
        lines += axes.plot(cycles, depths, "o")
        growth = unit_growth(specimen.plate, first, last.a, specimen.paris_m)
        if growth.outcome == "final_depth":
            depths, _, cycles = np.array(growth.states).T
            scaled = first.cycles + cycles / cycles[-1] * (last.cycles - first.cycles)
            axes.plot(scaled, depths, color=lines[-1].get_color())
    _finish(figure, lines, [specimen.name for specimen in specimens], axes)
    return figure


def _curve_figure(rows: list[Row]) -> Figure:
    figure = Figure((11.0, 4.5), dpi=110, layout="constrained")
    figure.suptitle(f"Crack growth{_first_of(len(rows))}")
    life = figure.add_subplot(121, xlabel="cycles", ylabel="depth a, mm")
    driving = figure.add_subplot(122, xlabel="depth a, mm", ylabel="ΔK at the deepest point, N/mm^1.5")
    lines = []
    for row in rows[:_MAX_CURVES]:
        depths, cycles, ranges = (
            [step[key] for step in row["steps"]] for key in ("depth", "cycles", "delta_k")
        )
        lines += life.plot(cycles, depths, ".-")
        driving.plot(depths, ranges, ".-")
    _finish(
        figure, lines, [f"{row['case']}: {row['notch']}, {row['outcome']}" for row in rows], life, driving
    )
    return figure


def _path_figure(row: Row, case: Case) -> Figure:
    study = case.study()
    (site,) = find_sites(study.joint.section(), row["notch"], bool(study.crack and study.crack.mirrored))
    figure = Figure((7.5, 5.0), dpi=110, layout="compressed")
    axes = figure.add_subplot(aspect="equal", xlabel="x, mm", ylabel="y, mm")
    axes.set_title(f"Case {row['case']}: the crack from {row['notch']} ({row['model']})", parse_math=False)
    for edge in site.section.outline + site.section.slits:
        points = np.array([edge.curve.point(fraction) for fraction in np.linspace(0, 1, 25)])
        axes.plot(
            points.real, points.imag, "k-." if edge.name in site.section.cut_names else "k", linewidth=1
        )
    x, y = np.array([row["mouth"], *((step["x"], step["y"]) for step in row["steps"])]).T
    for side in (1, -1) if site.has_twin else (1,):
        axes.plot(x, side * y, ".-", color="tab:red", markersize=4)
    reach = 1.5 * max(site.section.thickness, row["depth"])
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    axes.set_xlim(max(left, x.mean() - reach), min(right, x.mean() + reach))
    axes.set_ylim(max(low, y.mean() - reach), min(high, y.mean() + reach))
    return figure


def _first_of(count: int) -> str:
    return f" (the first {_MAX_CURVES} of {count})" if count > _MAX_CURVES else ""


def _finish(figure: Figure, lines: list[Line2D], names: list[str], *panels: Axes) -> None:
    """The first panel has cycles along it."""
    panels[0].xaxis.set_major_formatter(EngFormatter())
    for axes in panels:
        axes.grid(color="0.9")
    legend = figure.legend(lines, names[: len(lines)], loc="outside right center", frameon=False)
    for text in legend.get_texts():
        text.set_parse_math(False)
