"""A result over each varied input."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pymapdl_sed.fatigue.verdict import FAIL
from pymapdl_sed.files.numbers import shown
from pymapdl_sed.report.design_plot import FAILING
from pymapdl_sed.report.ranking import UTILISATION, Measure, worst_first

_MOST_PLOTS, _MOST_CURVES, _MOST_SERIES, _MOST_NAMES, _MOST_MARKERS = 6, 6, 4, 12, 30
_STYLES: tuple[tuple[Any, str], ...] = (("-", "o"), ("--", "x"), (":", "s"), ("-.", "^"))


def sweep_figures(
    table: pd.DataFrame, measure: Measure, varied: list[str], units: Mapping[str, str]
) -> Iterator[tuple[str, Figure, str]]:
    """Each input's key, figure and caption. An input that only names a choice parts the curves."""
    rows = worst_first(table, measure)
    rows = rows[np.isfinite(rows[measure.column].astype(float))]
    results = table.columns[: table.columns.get_loc("status")]
    series = next((name for name in ("method", "notch") if name in results), "status")
    rows = rows.drop_duplicates(["case", series])  # of each method, the governing notch
    keys = [key for key in varied if key in rows and rows[key].astype(str).nunique() > 1]
    numeric = [key for key in keys if pd.to_numeric(rows[key], errors="coerce").nunique() > 1]
    for key in (numeric or keys)[:_MOST_PLOTS]:
        figure = Figure((8.6, 3.8), layout="constrained")
        label = f"{key}, {units[key]}" if key in units else key
        axes = figure.add_subplot(xlabel=label, ylabel=f"{measure.name}, {measure.unit}".strip(", "))
        axes.grid(color="0.92")
        axes.set_axisbelow(True)
        axes.set_yscale("log" if measure.unit == "cycles" and rows[measure.column].min() > 0 else "linear")
        if measure is UTILISATION:
            axes.axhline(1, color="0.15", linewidth=1)
        x = pd.to_numeric(rows[key], errors="coerce") if numeric else _places(axes, rows[key])
        points = pd.DataFrame({"x": x, "y": rows[measure.column], "series": rows[series]})
        if "verdict" in results:
            failing = points[rows["verdict"] == FAIL]
            axes.plot(failing["x"], failing["y"], ".", color=FAILING, zorder=4)
        others = rows[[other for other in keys if other != key]]
        points["curve"] = (
            others.astype(str).groupby(list(others), dropna=False).ngroup() if len(keys) > 1 else 0
        )
        what = f"The {measure.name}" + (" on the design curve" if series == "method" and measure.unit else "")
        reading = _draw(axes, points.dropna(), others, joined=bool(numeric))
        red = " Red dots fail." if "verdict" in results and len(failing) else ""
        yield key, figure, f"{what} over {key}. {reading}{red}"


def _places(axes: Axes, column: pd.Series) -> pd.Series:
    names = sorted(column.astype(str).unique()[:_MOST_NAMES])
    axes.set_xticks(range(len(names)), [shown(name, longest=16) for name in names], parse_math=False)
    return column.astype(str).map({name: place for place, name in enumerate(names)})


def _draw(axes: Axes, points: pd.DataFrame, others: pd.DataFrame, *, joined: bool) -> str:
    """Returns the rest of the caption. `points` come worst first."""
    chosen = points["series"].unique()[:_MOST_SERIES]
    names = [name for name in points.sort_index()["series"].unique() if name in chosen]
    sizes = points.groupby("curve")["x"].nunique()
    curves = (
        _spread(points, sizes[sizes > 1].index) if joined and sizes[sizes > 1].sum() > sizes.sum() / 2 else []
    )
    rest, legend = points[~points["curve"].isin(curves)], []
    for index, (name, (line, marker)) in enumerate(zip(names, _STYLES, strict=False)):
        colour = f"C{index}" if len(curves) < 2 else "0.2"
        own = rest[rest["series"] == name]
        if curves:
            axes.plot(own["x"], own["y"], ".", color="0.82", markersize=3, zorder=1)
        else:
            size = 6 if len(own) < 300 else 2
            axes.plot(own["x"], own["y"], marker, color=colour, fillstyle="none", markersize=size)
        for number, curve in enumerate(curves):
            own = points[(points["series"] == name) & (points["curve"] == curve)].sort_values("x")
            marks = marker if len(own) <= _MOST_MARKERS else ""
            axes.plot(
                own["x"],
                own["y"],
                line + marks,
                color=f"C{number}" if curves[1:] else colour,
                fillstyle="none",
            )
        if name != "ok":
            key = Line2D(
                [], [], color=colour, linestyle=line if curves else "", marker=marker, fillstyle="none"
            )
            legend.append((key, shown(name, longest=24)))
    if curves[1:]:
        held = others.loc[[points.index[points["curve"] == curve][0] for curve in curves]]
        labels = _curve_labels(held)
        legend += [(Line2D([], [], color=f"C{number}"), label) for number, label in enumerate(labels)]
    if legend:
        box = axes.legend(
            *zip(*legend, strict=True),
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            fontsize="small",
        )
        for text in box.get_texts():
            text.set_parse_math(False)  # names are the user's text
    if not curves:
        return "Each point is a case." + (" Other inputs vary too." if others.shape[1] else "")
    caption = "Along a curve nothing else changes." if others.shape[1] else ""
    return caption + (" Grey dots are the other cases." if len(rest) else "")


def _spread(points: pd.DataFrame, curves: pd.Index) -> list[int]:
    """The worst curve, the mildest and some between them, in the order of the cases."""
    ranked = points.loc[points["curve"].isin(curves), "curve"].unique()
    picked = set(ranked[np.linspace(0, len(ranked) - 1, _MOST_CURVES).round().astype(int)])
    return [curve for curve in points.sort_index()["curve"].unique() if curve in picked]


def _curve_labels(held: pd.DataFrame) -> list[str]:
    """The inputs that tell the curves apart."""
    differing = [key for key in held if held[key].astype(str).nunique() > 1]
    more = "\n…" if differing[3:] else ""
    return [
        "\n".join(f"{key.partition('.')[2]} = {shown(row[key], 6, 16)}" for key in differing[:3]) + more
        for _, row in held.iterrows()
    ]
