"""What POST1 holds, and result items as the commands name them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fallback_solver.apdl.analysis.mesh_error import error_energies, stress_deviations
from fallback_solver.apdl.analysis.results import BlockResults, Results, tensor_component, vector_component
from fallback_solver.apdl.errors import CommandError, UnsupportedError
from fallback_solver.apdl.model.database import Database
from fallback_solver.arrays import Bools, Floats, Points

_DERIVED = ("1", "2", "3", "INT", "EQV")


@dataclass
class ResultPath:
    divisions: int
    points: dict[int, tuple[complex, int, int]]  # a place, the system of the next piece, and a node or 0
    items: dict[str, Floats] = field(default_factory=dict)
    apart: bool = False  # PMAP has switched averaging off
    inside: Bools | None = None  # which of its points lie in the material
    # The nodes and weights of its points, for these results and this selection.
    located: tuple[Results, set[int], list[tuple[list[int], Floats]]] | None = None


@dataclass
class LoadCase:
    results: Results
    factor: float = 1.0
    absolute: bool = False
    selected: bool = True


@dataclass
class Post:
    steps: list[Results] = field(default_factory=list)  # the results file
    appending: bool = False  # the next SOLVE is a further load step
    current: Results | None = None
    tables: dict[str, dict[int, float]] = field(default_factory=dict)
    table_items: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    absolute: bool = False  # SABS
    sums: dict[str, float] = field(default_factory=dict)
    read_selection: tuple[int, int] = (-1, 0)  # its version and size, when an energy was last read
    order: list[tuple[float, int]] = field(default_factory=list)  # of the last sort: values and numbers
    sequences: dict[str, list[int]] = field(default_factory=dict)  # what a sort leaves, by NODE or ELEM
    plotted: tuple[str, str, str] | None = None  # the last contour plot: NODE or ELEM, item and component
    force_sums: dict[str, float] = field(default_factory=dict)
    intensities: tuple[float, ...] = ()  # of KCALC
    section: dict[str, Floats] = field(default_factory=dict)  # of PRSECT
    moment_point: complex = 0j
    paths: dict[str, ResultPath] = field(default_factory=dict)
    path: str = ""
    path_range: tuple[int, float, float] = (1, 0.0, 0.0)  # of listings: every nth point, from and to
    load_cases: dict[int, LoadCase] = field(default_factory=dict)
    variables: dict[int, Floats] = field(default_factory=dict)  # of POST26, by load step

    @property
    def results(self) -> Results:
        if not self.current:
            raise CommandError("there are no results: SOLVE has not run, or SET has not read them")
        return self.current

    def table(self, label: str) -> dict[int, float]:
        if label[:8] not in self.tables:
            raise CommandError(f"the element table has no item {label}; use ETABLE")
        return self.tables[label[:8]]


def component(db: Database, item: str, name: str, values: Floats, places: Points) -> Floats:
    """One component of vectors or tensors (point, ...), in the results system."""
    frame = db.frame(db.results_system)
    axes = frame.x_directions(places)
    if item == "U":
        return vector_component(values, name, axes, frame.sense)
    if item != "S" and name == "EQV":
        raise UnsupportedError("equivalent strain that is not averaged")
    return tensor_component(values, name, axes, frame.sense) * (2 if item != "S" and name == "XY" else 1)


def field_at_nodes(db: Database, results: Results, item: str) -> Floats:
    return results.displacements if item == "U" else results.averaged(item, db.elements.selected)


def is_derived_first(db: Database, item: str, name: str) -> bool:
    """Whether each element derives the value from its own components, before the mean at a node is taken."""
    if item in ("U", "RF"):
        return False
    return (item != "S" and name == "EQV") or (db.averages_principals and name in _DERIVED)


def at_element_nodes(db: Database, results: Results, each: BlockResults, item: str, name: str) -> Floats:
    """(element, node): one component, not averaged."""
    nodes = each.block.nodes
    if item != "S" and name == "EQV":
        material = each.block.material
        if db.effective_poisson is None:
            material.require_isotropy("equivalent strain")
        nu = material.poisson_ratio[:, :1] if db.effective_poisson is None else db.effective_poisson
        return tensor_component(each.tensor(item), name, np.array(1 + 0j), 1.0) / (1 + nu)
    own = results.displacements[nodes] if item == "U" else each.tensor(item)
    places = results.places[nodes] @ np.array([1, 1j])
    return component(db, item, name, own.reshape(nodes.size, -1), places.ravel()).reshape(nodes.shape)


def nodal(db: Database, results: Results, item: str, name: str) -> Floats:
    """At every row of the results, with components averaged first. NaN where there is no such result."""
    source = results.reactions if item == "RF" else field_at_nodes(db, results, item)
    derived_first = is_derived_first(db, item, name)
    key = (item, f"{name} by element, {db.effective_poisson}" if derived_first else name)
    frame, known = db.frame(db.results_system), results.components.get(key)
    if not known or known[0] is not source or known[1] is not frame:
        if derived_first:
            fields = [at_element_nodes(db, results, each, item, name)[..., None] for each in results.blocks]
            values = results.mean_at_nodes(fields, db.elements.selected)[:, 0]
        else:
            kind, part = ("U", name.removeprefix("F")) if item == "RF" else (item, name)
            values = component(db, kind, part, source, results.places @ np.array([1, 1j]))
        known = results.components[key] = (source, frame, values)
    return known[2]


def listed(
    db: Database, results: Results, item: str, name: str, nodes: Sequence[int] | None = None
) -> dict[int, float]:
    """At those nodes, by default the selected, that ANSYS has the item for: a midside node has no stress."""
    values = nodal(db, results, item, name)
    kept = ~np.isnan(values) & (results.is_corner | (item in ("U", "RF")))
    rows = ((node, results.rows.get(node)) for node in (db.nodes.chosen() if nodes is None else nodes))
    return {node: values.item(row) for node, row in rows if row is not None and kept[row]}


def by_element(db: Database, results: Results, item: str, name: str, how: str = "AVG") -> dict[int, float]:
    """For every solved element: its own value, or the mean, MAX or MIN over its corners."""
    if item in results.totals:
        return results.totals[item]
    if item == "SERR":
        return error_energies(results, db.elements.selected)
    if item == "SDSG":
        return stress_deviations(results, db.elements.selected)
    values: dict[int, float] = {}
    for each in results.blocks:
        block = each.block
        corners = block.nodes[:, : block.shape.corners]
        places = results.places[corners] @ np.array([1, 1j])
        if item == "CENT" and name in ("X", "Y", "Z"):
            column = db.frame().coordinates(places.mean(axis=1))[:, "XYZ".index(name)]
        elif item == "SEND":
            raise CommandError("ANSYS writes no SEND in a linear run; divide SENE by VOLU")
        elif item == "SEDD":
            raise CommandError("SEDD is a label, not an ANSYS item; fill it by SEXP,SEDD,SENE,VOLU,1,-1")
        else:
            at_corners = at_element_nodes(db, results, each, item, name)[:, : block.shape.corners]
            reduce = {"MAX": np.max, "MIN": np.min}.get(how, np.mean)
            column = reduce(at_corners, axis=1)
        values.update(zip(block.numbers.tolist(), column.tolist(), strict=True))
    return values
