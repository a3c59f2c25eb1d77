"""The SED of a `run` beside the scatter band. It gives no life, since `assess` corrects that."""

import pandas as pd
from matplotlib.figure import Figure

from pymapdl_sed.files.numbers import shown
from pymapdl_sed.outcome.band import Band
from pymapdl_sed.remarks import as_message
from pymapdl_sed.report.ranking import worst_first
from pymapdl_sed.report.sn_plots import QUANTITIES, add_legend, cycle_span, draw_band, woehler_axes

_MOST_NOTCHES = 4
_LINES = ("-", "--", ":", "-.")


def sed_band_figure(results: pd.DataFrame, found: Band) -> tuple[Figure, str] | None:
    """The notches of the governing case on its material's band, and a caption. None without a load."""
    ranked, name, band = worst_first(results), found.case, found.curve
    own = ranked[(ranked["case"] == name) & (ranked["sed"] > 0)].head(_MOST_NOTCHES)
    if own.empty:
        return None
    figure = Figure((8.6, 4.2), layout="constrained")
    axes = woehler_axes(figure.add_subplot(), QUANTITIES["sed"])
    draw_band(axes, band, cycle_span(pd.Series(band.life(own["sed"].iloc[:1]))))
    for index, (notch, sed) in enumerate(zip(own["notch"], own["sed"], strict=True)):
        label = f" {shown(notch, longest=24)}: {sed:.4g}"
        axes.axhline(sed, color=f"C{index}", linestyle=_LINES[index], label=label)
    add_legend(axes)

    caption = (
        f"The SED of case {shown(name)} on the {band.name} (see Method). The band runs from 97.7 % to "
        "2.3 % survival; its legend gives the SED at 2·10⁶ cycles. The load is taken as a range of constant "
        "amplitude, without the corrections that the command assess applies."
    )
    return figure, caption + (f" Caution: {as_message(found.remarks)}." if found.remarks else "")
