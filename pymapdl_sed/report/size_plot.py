"""The utilisation of toe and root over the key that is sized."""

from collections.abc import Mapping
from itertools import islice

from matplotlib.figure import Figure

from pymapdl_sed.fatigue.sizing import Sizing, Trial
from pymapdl_sed.files.numbers import shown
from pymapdl_sed.report.inputs import key_units

_MOST_CASES = 6
_STYLES = {"toe": "o-", "root": "s--", "notch": "^-", "surface": "v:"}


def size_figures(sizing: Sizing, by_case: Mapping[str, list[Trial]]) -> dict[str, Figure]:
    """By their captions; for the first few cases."""
    figures = {}
    for number, (name, trials) in enumerate(islice(by_case.items(), _MOST_CASES), 1):
        case = f" in case {number}, {shown(name, longest=24)}" if len(by_case) > 1 else ""
        figures[f"Utilisation{case} over {sizing.key}, by the strictest method"] = _figure(sizing, trials)
    return figures


def _figure(sizing: Sizing, trials: list[Trial]) -> Figure:
    figure, unit = Figure((8.6, 3.8), layout="constrained"), key_units().get(sizing.key)
    axes = figure.add_subplot(xlabel=f"{sizing.key}, {unit}" if unit else sizing.key, ylabel="utilisation")
    axes.grid(color="0.92")
    axes.axhline(1, color="0.15", linewidth=1)
    for kind, style in _STYLES.items():
        highest: dict[float, float] = {}
        for trial in trials:
            own = [
                row["utilisation"] for row in trial.rows if row.get("kind") == kind and row.get("utilisation")
            ]
            if own:
                highest[trial.value] = max(own)
        if highest:
            marks = style if len(highest) <= 40 else style[1:]
            axes.plot(*zip(*sorted(highest.items()), strict=True), marks, fillstyle="none", label=kind)
    if (chosen := sizing.chosen(trials)).passes:
        axes.axvline(chosen.value, color="#1b6b34", label=f"{sizing.goal} that passes: {chosen.value:g}")
    axes.set_ylim(bottom=0)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
    return figure
