"""A solved model with its toes, seen from where the worst station shows."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.assessment import Assessment
from pymapdl_sed.extraction.mesh.mapping import length, unit
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.fatigue.verdict import by_utilisation

_MOST_FACES = 30_000  # of a larger model, those nearest the worst station
_WIDEST_VIEW = 25  # thicknesses around the worst station
_MOST_LABELS = 12
_NO_NUMBER = "0.15"
_COLOURS = colormaps["plasma"]
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def model_picture(assessment: Assessment) -> Figure | None:
    site, loaded, table = assessment.site, assessment.loaded, assessment.table.dropna(subset="x")
    if table.empty:
        return None
    ranked = by_utilisation(table)
    worst = (ranked if len(ranked) else table).index[0]
    places = pd.DataFrame(
        (table[["x", "y", "z"]].to_numpy(float) - loaded.origin) @ loaded.axes.T, table.index
    )
    measure = "damage" if "damage" in table and table["utilisation"].isna().all() else "utilisation"
    scale = ScalarMappable(Normalize(0, ranked[measure].max() if len(ranked) else 1.0), _COLOURS)
    colours = scale.to_rgba(table[measure].fillna(0).to_numpy(float))
    colours[table["status"] == "failed"] = to_rgba(_NO_NUMBER)

    figure = Figure(figsize=(8.4, 5.2), layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    view: Floats
    if site.model.dimension == 2:
        view, is_shown = np.eye(3), np.ones(len(table), bool)
        _draw_outline(axes, site, places.to_numpy(), colours)
    else:
        view = _view(site, table.loc[worst], places.loc[worst].to_numpy())
        is_shown = _draw_solid(
            axes,
            site,
            places.to_numpy(),
            colours,
            view,
            table.index.get_loc(worst),
            table["thickness"].median(),
        )
    axes.autoscale_view()

    shown = pd.concat([ranked, table])
    firsts = shown[shown.index.isin(table.index[is_shown])].drop_duplicates("toe").head(_MOST_LABELS)
    for first, toe in firsts["toe"].items():
        is_worst = len(ranked) and first == worst
        # The worst places of several toes often meet in one corner, so the others are named at their middle.
        own = table.index[is_shown & (table["toe"] == toe)]
        row = first if is_worst else own[len(own) // 2]
        words = f"worst: toe {toe}, {measure} {table.at[row, measure]:.3g}" if is_worst else f"toe {toe}"
        _label(axes, places.loc[row].to_numpy() @ view[:2].T, words, is_worst=bool(is_worst))
    if len(ranked):
        black = "; black has no number" if len(ranked) < len(table) else ""
        figure.colorbar(scale, ax=axes, shrink=0.7, label=f"{measure}{black}")
    return figure


def _draw_outline(axes: Axes, site: Site, places: Floats, colours: Floats) -> None:
    sides = site.model.points[site.surface.faces.nodes[:, :2], :2]
    axes.add_collection(LineCollection(list(sides), colors="0.4", linewidths=1))
    axes.scatter(places[:, 0], places[:, 1], c=colours, zorder=3)
    axes.set(xlabel="x (mm)", ylabel="y (mm)")
    axes.margins(0.05, 0.25)


def _view(site: Site, worst: pd.Series, place: Floats) -> Floats:
    """Right, up and towards the viewer, as rows: from the air beside the notch, a little along the toe."""
    if worst["toe"] > len(site.lines):
        towards = unit(np.array([1.0, 0.8, 0.6]))
        upright = np.array([0.0, 1.0, 0.0])
    else:
        line = site.lines[int(worst["toe"]) - 1]
        bisector, _, tangent = line.locate(place[None]).frame[0]
        upright = site.gauge.plate(line, int(line.edge_at(np.array([worst["distance"]]))[0]))[1]
        towards = unit(-bisector - 0.35 * upright + 0.55 * tangent)
    right = unit(np.cross(upright, towards))
    return np.array([right, np.cross(towards, right), towards])


def _draw_solid(
    axes: Axes, site: Site, places: Floats, colours: Floats, view: Floats, worst: int, thickness: float
) -> np.ndarray:
    """Painted from the back to the front. Returns which stations are in the picture."""
    faces = site.surface.faces
    distances = length(faces.centre - places[worst])
    front = np.flatnonzero((faces.normal @ view[2] > 0) & (distances < _WIDEST_VIEW * thickness))
    front = front[np.argsort(distances[front])[:_MOST_FACES]]
    corners = site.model.points[faces.nodes[front, :4]] @ view.T
    light = 0.62 + 0.33 * faces.normal[front] @ unit(view[2] + 0.6 * view[1] - 0.4 * view[0])
    shades = np.column_stack([light, light, np.minimum(light + 0.03, 1), np.ones(len(light))])

    radius = distances[front].max(initial=thickness)
    is_shown = length(places - places[worst]) <= radius
    seen = places[is_shown] @ view.T
    marks = seen[:, None, :2] + max(0.4, radius / 110) * _SQUARE
    order = np.argsort(np.r_[corners[..., 2].mean(axis=1), seen[:, 2] + 0.6 * thickness])
    fills = np.vstack([shades, colours[is_shown]])
    rims = np.vstack([shades * [0.85, 0.85, 0.85, 1], colours[is_shown]])
    polygons = np.vstack([corners[..., :2], marks])[order]
    axes.add_collection(
        PolyCollection(list(polygons), facecolors=fills[order], edgecolors=rims[order], linewidths=0.3)
    )
    axes.set_axis_off()
    return is_shown


def _label(axes: Axes, place: Floats, words: str, *, is_worst: bool) -> None:
    axes.annotate(
        words,
        (place[0], place[1]),
        xytext=(25, 32) if is_worst else (8, -16),
        textcoords="offset points",
        fontsize=10 if is_worst else 8,
        fontweight="bold" if is_worst else "normal",
        arrowprops={"arrowstyle": "->" if is_worst else "-", "linewidth": 1.2 if is_worst else 0.5},
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1.5},
        zorder=5 if is_worst else 4,
    )
