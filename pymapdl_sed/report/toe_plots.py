"""The utilisation and the SED along the toes of a solved model."""

from typing import Literal

import pandas as pd
from matplotlib.figure import Figure

from pymapdl_sed.fatigue.verdict import by_utilisation

_MOST_TOES = 8  # as many as the colours tell apart
_MOST_POINTS = 30


def along_toes_figure(table: pd.DataFrame, column: Literal["sed", "utilisation"]) -> Figure | None:
    """The worst toes, with `sed_error` as a band about the SED. In 2D, each toe is a point."""
    is_sed = column == "sed"
    table = table.assign(margin=table["sed"] * table["sed_error"] if is_sed else 0.0)
    ranked = by_utilisation(table).dropna(subset=column)
    if ranked.empty:
        return None
    figure = Figure(figsize=(8.4, 3.8), layout="constrained")
    axes, worst = figure.add_subplot(), ranked.iloc[0]
    toes = ranked["toe"].unique()
    if table["station"].max() == 1:
        shown = ranked.head(_MOST_POINTS).sort_values("toe")
        names = shown["toe"].astype(str)
        axes.errorbar(
            names,
            shown[column],
            shown["margin"],
            fmt="o",
            capsize=4 * is_sed,
            label="with sed_error" if is_sed else None,
        )
        axes.set_xlabel("toe" if len(shown) == len(toes) else f"the {len(shown)} worst of {len(toes)} toes")
        place = str(worst["toe"])
    else:
        for toe in sorted(toes[:_MOST_TOES]):
            rows = table[table["toe"] == toe].set_index("station")
            rows = rows.reindex(range(rows.index.min(), rows.index.max() + 1))  # a gap stays a gap
            (line,) = axes.plot(rows["distance"], rows[column], ".-", markersize=3, label=f"toe {toe}")
            axes.fill_between(
                rows["distance"],
                rows[column] - rows["margin"],
                rows[column] + rows["margin"],
                color=line.get_color(),
                alpha=0.2,
                linewidth=0,
            )
        lost = table[table["toe"].isin(toes[:_MOST_TOES]) & (table["status"] == "failed")]
        if len(lost):
            axes.plot(
                lost["distance"], 0 * lost["distance"], "x", color="0.3", clip_on=False, label="no number"
            )
        some = f"; the {_MOST_TOES} worst of {len(toes)} toes" if len(toes) > _MOST_TOES else ""
        axes.set_xlabel(f"distance along the toe (mm){'; the bands are sed_error' * is_sed}{some}")
        place = worst["distance"]
    axes.plot(
        [place], [worst[column]], "D", color="black", markerfacecolor="none", markersize=9, label="worst"
    )
    if not is_sed:
        axes.axhline(1, color="0.15", linewidth=1)
    axes.set(ylabel="SED range (MJ/m³)" if is_sed else column, ylim=(0, 1.08 * axes.get_ylim()[1]))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    return figure
