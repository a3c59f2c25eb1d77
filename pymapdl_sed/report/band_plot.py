"""The SED of a `run` beside the scatter band. It gives no life, since `assess` corrects that."""

import pandas as pd
from matplotlib.figure import Figure

from pymapdl_sed.fatigue.study_curves import curve_for
from pymapdl_sed.fatigue.validity import method_warnings
from pymapdl_sed.report.cells import shown
from pymapdl_sed.report.ranking import worst_first
from pymapdl_sed.report.sn_plots import QUANTITIES, add_legend, cycle_span, draw_band, woehler_axes
from pymapdl_sed.study.plan import Plan

_MOST_NOTCHES = 4
_LINES = ("-", "--", ":", "-.")


def sed_band_figure(results: pd.DataFrame, plan: Plan) -> tuple[Figure, str] | None:
    """The notches of the governing case on its material's band, and a caption. None without a load."""
    ranked = worst_first(results)
    ranked = ranked[ranked["sed"] > 0]
    if ranked.empty:
        return None
    name = ranked["case"].iloc[0]
    study = next(case for case in plan.cases if case.name == name).study()
    own, band = ranked[ranked["case"] == name].head(_MOST_NOTCHES), curve_for(study, "sed")
    figure = Figure((8.6, 4.2), layout="constrained")
    axes = woehler_axes(figure.add_subplot(), QUANTITIES["sed"])
    draw_band(axes, band, cycle_span(pd.Series(band.life(own["sed"].iloc[:1]))))
    for index, (notch, sed) in enumerate(zip(own["notch"], own["sed"], strict=True)):
        label = f" {shown(notch, longest=24)}: {sed:.4g}"
        axes.axhline(sed, color=f"C{index}", linestyle=_LINES[index], label=label)
    add_legend(axes)

    notches = [notch for notch in study.joint.section().notches if notch.name in set(own["notch"])]
    limits = dict.fromkeys(text for notch in notches for text in method_warnings(study, "sed", notch))
    caption = (
        f"The SED of case {shown(name)} on the {band.name} (see Method). The band runs from 97.7 % to "
        "2.3 % survival; its legend gives the SED at 2·10⁶ cycles. The load is taken as a range of constant "
        "amplitude, without the corrections that the command assess applies."
    )
    return figure, caption + (f" Caution: {'; '.join(limits)}." if limits else "")
