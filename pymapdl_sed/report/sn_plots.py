"""Wöhler plots: their axes and bands, and tests with their fitted curves."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from pymapdl_sed.fatigue.curves import REFERENCE_CYCLES, FatigueCurve

if TYPE_CHECKING:
    from pymapdl_sed.sn.series import Series
    from pymapdl_sed.sn.specimens import Specimen

QUANTITIES = {
    "sed": "SED range, MJ/m³",
    "notch_stress": "notch stress range, MPa",
    "hot_spot": "hot-spot stress range, MPa",
    "nominal": "nominal stress range, MPa",
    "shear": "nominal shear range, MPa",
    "longitudinal": "stress range along the weld, MPa",
    "parent_metal": "peak stress range, MPa",
}
MARKERS = "os^DvP<X>"

_MOST_NAMED = 16


def woehler_figure(all_series: "Sequence[Series]", method: str, band: FatigueCurve | None) -> Figure:
    """Each series' tests with its fitted lines, or with the published `band` if they are re-expressed."""
    figure = Figure((9.5, 5.2), dpi=110, layout="constrained")
    axes = woehler_axes(figure.add_subplot(), QUANTITIES[method])
    span = cycle_span(pd.Series([specimen.cycles for series in all_series for specimen in series.specimens]))
    if band:
        draw_band(axes, band, span)
    for index, series in enumerate(all_series):
        _draw_series(axes, series, f"C{index % 10}", MARKERS[index % len(MARKERS)], index < _MOST_NAMED)
        if series.line:
            ends = np.array([0.5, 2]) * np.percentile([specimen.cycles for specimen in series.used], [0, 100])
            falls = REFERENCE_CYCLES / np.array([min(ends[0], 1e6), max(ends[1], 3e6)])
            fits = [(series.line.fat_mean, series.line, "--", "fitted mean")]
            if not band:
                fits.append((series.line.fat_characteristic, series.line, "-", "characteristic"))
            if series.likelihood and not band:
                fits.append(
                    (series.likelihood.fat_mean, series.likelihood, ":", "mean by maximum likelihood")
                )
            for fat, line, style, name in fits:
                strengths = fat * falls ** (1 / line.slope)
                axes.plot(REFERENCE_CYCLES / falls, strengths, style, color=f"C{index % 10}", linewidth=1)
                _explain(axes, name, linestyle=style, linewidth=1)
    axes.set_xlim(span)
    add_legend(axes, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return figure


def _draw_series(axes: Axes, series: "Series", colour: str, marker: str, named: bool) -> None:
    line = series.line
    fit = f": m = {line.slope:.3g}, FAT {line.fat_characteristic:.3g}" if line else ""
    label = f" {series.name:.30}{fit}" if named else None
    kinds: list[tuple[list[Specimen], str, dict[str, Any]]] = [
        (
            [s for s in series.used if s.runout],
            "run-out",
            {"marker": r"$\rightarrow$", "markersize": 13, "mew": 0.3},
        ),
        ([s for s in series.specimens if s.excluded], "excluded", {"marker": "x"}),
        (
            [s for s in series.used if s.line in series.flags],
            "suspect",
            {"marker": "o", "markersize": 13, "fillstyle": "none"},
        ),
    ]
    axes.plot(*_points(series.failures), marker, color=colour, markersize=5, label=label)
    for specimens, name, style in kinds:
        if specimens:
            axes.plot(*_points(specimens), linestyle="", color=colour, **style)
            _explain(axes, name, linestyle="", **style)


def _points(specimens: "Sequence[Specimen]") -> tuple[list[float], list[float]]:
    return [specimen.cycles for specimen in specimens], [specimen.value for specimen in specimens]


def _explain(axes: Axes, label: str, **style: Any) -> None:
    """A legend entry that all series share."""
    if label not in axes.get_legend_handles_labels()[1]:
        axes.plot([], [], color="k", label=label, **style)


def woehler_axes(axes: Axes, quantity: str) -> Axes:
    axes.set(xscale="log", yscale="log", xlabel="cycles", ylabel=quantity, xmargin=0)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(which="both", color="0.92")
    axes.set_axisbelow(True)
    return axes


def cycle_span(cycles: pd.Series) -> tuple[float, float]:
    """The usual 10⁴ to 10⁷ cycles and a little more, widened to hold these lives."""
    return min(1e4, cycles.min() / 2), max(2e7, min(cycles.max() * 2, 1e12))


def draw_band(axes: Axes, band: FatigueCurve, span: tuple[float, float], colour: str = "0.35") -> None:
    """From 97.7 % survival (solid) over the mean (dashed) to 2.3 %."""
    cycles = np.array([span[0], min(band.knee_cycles, span[1]), span[1]])
    lower = band.strength(cycles)
    axes.fill_between(cycles, lower, band.upper.strength(cycles), color=colour, alpha=0.15, linewidth=0)
    axes.plot(cycles, lower, color=colour, label=f"{band.name}, 97.7 %: {band.fat:.3g}")
    axes.plot(cycles, band.mean.strength(cycles), "--", color=colour, label=f"mean: {band.fat_mean:.3g}")
    axes.set_xlim(span)


def add_legend(axes: Axes, **placement: Any) -> None:
    # Series first, each named with a leading space so that none is hidden for its underscore.
    entries = sorted(zip(*axes.get_legend_handles_labels(), strict=True), key=lambda e: e[1][0] != " ")
    for text in axes.legend(*zip(*entries, strict=True), fontsize="small", **placement).get_texts():
        text.set_parse_math(False)  # names are the user's text
