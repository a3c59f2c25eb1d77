"""Each checked notch against the factored curve on which its verdict was found."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pymapdl_sed.fatigue.basis import Basis, Point, UsedCurve
from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.verdict import PASS
from pymapdl_sed.report.sn_plots import MARKERS, QUANTITIES, add_legend, cycle_span, woehler_axes
from pymapdl_sed.study.fatigue import CRITERIA

CAPTION = (
    "Each notch at its design life, over Miner's limit if that is not 1, and at the range that gives its "
    "utilisation: its value, or more where a bound governs. The solid curve has the partial and thickness "
    "factors in it, so a point above it fails, and is red. The dotted curve is without them."
)
FAILING, PASSING = "#b00020", "#1f4e79"

_CURVE_COLOURS = ("0.15", "tab:purple", "tab:olive")


def design_figure(bases: Iterable[Basis]) -> Figure | None:
    """A panel for each method. `bases` come worst first. None without a load."""
    rows = [
        (basis.curves[point.curve], point)
        for basis in bases
        for point in basis.points
        if 0 < point.value < math.inf
    ]
    methods = [method for method in CRITERIA if any(used.use == method for used, _ in rows)]
    if not methods:
        return None
    across, down = min(len(methods), 2), (len(methods) + 1) // 2
    figure = Figure((4.7 * across + 1.2 * (across == 1), 3.6 * down), layout="constrained")
    for position, method in enumerate(methods, 1):
        axes = woehler_axes(figure.add_subplot(down, across, position), QUANTITIES[method])
        _draw_panel(axes, [(used, point) for used, point in rows if used.use == method])
    return figure


def _draw_panel(axes: Axes, rows: list[tuple[UsedCurve, Point]]) -> None:
    """Only the curves of the worst rows are drawn, and only the points that belong to them."""
    by_curve: dict[UsedCurve, list[Point]] = {}
    for used, point in rows:
        by_curve.setdefault(used, []).append(point)
    drawn = list(by_curve.items())[: len(_CURVE_COLOURS)]
    points = pd.DataFrame(
        [
            (point.cycles, point.value, point.notch, point.verdict, colour)
            for (_, own), colour in zip(drawn, _CURVE_COLOURS, strict=False)
            for point in own
        ],
        columns=["cycles", "range", "notch", "verdict", "colour"],
    )
    cutoffs = [used.curve.cutoff_cycles for used, _ in drawn if used.curve.cutoff_cycles < math.inf]
    span = cycle_span(pd.Series([*points["cycles"], *cutoffs]))
    for (used, _), colour in zip(drawn, _CURVE_COLOURS, strict=False):
        _draw_curve(axes, used.design, used.curve, span, colour)
    _draw_points(axes, points, several_curves=len(drawn) > 1)
    more = (
        f" ({len(drawn)} of {len(by_curve)} curves, with their points)"
        if by_curve.keys() - dict(drawn)
        else ""
    )
    axes.set_title(f"{rows[0][0].use}{more}", fontsize="medium")
    axes.set_xlim(span)
    add_legend(axes)


def _draw_curve(
    axes: Axes, design: FatigueCurve, published: FatigueCurve, span: tuple[float, float], colour: str
) -> None:
    corners = [cycles for cycles in (design.knee_cycles, design.cutoff_cycles) if span[0] < cycles < span[1]]
    cycles = np.array([span[0], *sorted(corners), span[1]])
    axes.plot(cycles, design.strength(cycles), color=colour, label=f"{design.name}: {design.fat:.3g}")
    if not math.isclose(design.fat, published.fat):
        axes.plot(cycles, published.strength(cycles), ":", color=colour, linewidth=1)


def _draw_points(axes: Axes, points: pd.DataFrame, *, several_curves: bool) -> None:
    """A passing point has the colour of its curve."""
    for index, (notch, own) in enumerate(points.groupby("notch", sort=False)):
        marker = MARKERS[index % len(MARKERS)]
        axes.plot([], [], marker, color="0.3", fillstyle="none", label=f" {notch}")
        for (verdict, colour), alike in own.groupby(["verdict", "colour"]):
            edge = colour if several_curves else PASSING if verdict == PASS else FAILING
            face = "none" if verdict == PASS else FAILING
            axes.plot(
                alike["cycles"],
                alike["range"],
                marker,
                mec=edge,
                mfc=face,
                mew=1.3,
                zorder=3 + (verdict != PASS),
            )
