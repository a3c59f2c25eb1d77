"""Listings of results, in a plain layout"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps

import numpy as np

from fallback_solver.apdl.analysis import post
from fallback_solver.apdl.commands import histories, paths
from fallback_solver.apdl.commands.result_queries import RESULT_QUERIES
from fallback_solver.apdl.errors import CommandError, LimitError, UnsupportedError
from fallback_solver.apdl.execution import shown
from fallback_solver.apdl.registry import Label, Name, family
from fallback_solver.apdl.session import Session

command = family()
_COMPONENTS = ["X", "Y", "Z", "XY", "YZ", "XZ"]
_PRINCIPAL = ["1", "2", "3", "INT", "EQV"]
_SHORTHANDS = {"DOF": ("U", ""), "UX": ("U", "X"), "UY": ("U", "Y")}


def listing(handler: Callable[..., None]) -> Callable[..., None]:
    """A listing changes nothing, so its failure is only a warning."""

    @wraps(handler)
    def guarded(s: Session, *fields: object) -> None:
        try:
            s.print(f"\n{s.where.text} ({s.where.file}, line {s.where.line})")
            handler(s, *fields)
        except LimitError:
            raise
        except CommandError as error:
            s.not_listed(str(error))

    return guarded


def print_rows(s: Session, headings: Sequence[str], rows: Iterable[Sequence[float | str]]) -> None:
    def line(cells: Sequence[float | str]) -> str:
        texts = [f"{cell:.6E}" if isinstance(cell, float) else str(cell) for cell in cells]
        return f"{texts[0]:>8}" + "".join(f" {text:>14}" for text in texts[1:])

    s.print("\n".join(map(line, [headings, *rows])))


@command("PRNSOL")
@listing
def nodal_results(s: Session, item: Label = "U", detail: Label = "", *_: str) -> None:
    """Nodal results, in the order of NSORT."""
    item, detail = _SHORTHANDS.get(item, (item, detail))
    names = _tensor_names(detail)
    if item == "U":
        names = [detail] if detail in ("X", "Y", "Z", "SUM") else ["X", "Y", "Z", "SUM"]
    _table(s, "NODE", {item + name: post.listed(s.db, s.post.results, item, name) for name in names})


@command("PRRSOL")
@command("PRRFOR")
@listing
def reactions(s: Session, *_: str) -> None:
    """Reactions."""
    fx, fy = (post.listed(s.db, s.post.results, "RF", name) for name in ("FX", "FY"))
    rows = [(node, fx[node], fy[node]) for node in fx if fx[node] or fy[node]]
    print_rows(s, ["NODE", "FX", "FY"], [*rows, ("TOTAL", sum(fx.values(), 0.0), sum(fy.values(), 0.0))])


@command("PRETAB")
@listing
def element_table(s: Session, *labels: Name) -> None:
    """The element table, in the order of ESORT."""
    named = [label for label in labels if label and not label.startswith("GRP")] or list(s.post.tables)
    if not named:
        raise CommandError("the element table is empty; use ETABLE")
    chosen = s.db.elements.chosen()
    _table(s, "ELEM", {label: {n: s.post.table(label).get(n, 0.0) for n in chosen} for label in named})


@command("NUSORT", "NODE")
@command("EUSORT", "ELEM")
def unsort(s: Session, kind: str, *_: str) -> None:
    """List by number again."""
    s.post.sequences.pop(kind, None)


@command("PRPATH")
@listing
def path_items(s: Session, *labels: Name) -> None:
    """Path items."""
    path, (every, low, high) = paths.current(s), s.post.path_range
    distances = paths.item(path, "S")
    points = np.flatnonzero((distances >= low) & (distances <= (high or np.inf)))[::every].tolist()
    columns = {label: paths.item(path, label) for label in ("S", *labels) if label}
    _table(s, "POINT", {label: {k + 1: values[k] for k in points} for label, values in columns.items()})


@command("PRVAR")
@listing
def variables(s: Session, *numbers: int) -> None:
    """Variables of POST26."""
    columns = {f"VAR{n}": histories.variable(s, round(n)) for n in numbers if n}
    columns = {"TIME": histories.variable(s, 1), **columns}
    _table(s, "STEP", {name: dict(enumerate(values, 1)) for name, values in columns.items()})


@command("PRESOL")
@listing
def element_results(s: Session, item: Label = "S", detail: Label = "", *_: str) -> None:
    """Each element's energy or volume, or its stresses and strains at its corners."""
    results = s.post.results
    results.vouch_for(item, s.warn)
    if item in (*results.totals, "SERR", "SDSG", "SEND", "SEDD"):
        values = post.by_element(s.db, results, item, "")
        _table(s, "ELEM", {item: {n: values[n] for n in s.db.elements.chosen() if n in values}})
        return
    names, nodes, rows = _tensor_names(detail), list(results.rows), []
    for each in results.blocks:
        fields = np.stack([post.at_element_nodes(s.db, results, each, item, name) for name in names], -1)
        for number, own, cells in zip(each.block.numbers.tolist(), each.block.nodes, fields, strict=True):
            corners = range(each.block.shape.corners * (number in s.db.elements.selected))
            rows += [(number, nodes[own[corner]], *cells[corner]) for corner in corners]
    print_rows(s, ["ELEM", "NODE", *(item + name for name in names)], sorted(rows, key=lambda row: row[0]))


@command("PRCINT")
@listing
def crack_integrals(s: Session, number: int = 0, *_: str) -> None:
    """The values of CINT on each contour."""
    cracks = {key: crack for key, crack in s.post.results.cracks.items() if number in (0, key)}
    if not cracks:
        raise CommandError(f"the solution has no CINT set {number or ''}".rstrip())
    for key, (tip, values) in cracks.items():
        s.print(f"CRACK {key}, WITH ITS TIP AT NODE {tip}")
        _table(s, "CONTOUR", {kind: dict(enumerate(series, 1)) for kind, series in values.items()})


@command("PRENERGY")
@listing
def energy(s: Session, kind: Label = "ALL", *components: Name) -> None:
    """The strain energy of the model, or of components."""
    if kind not in ("ALL", "SENE"):
        raise UnsupportedError(f"the energy {kind}")
    s.post.results.vouch_for("SENE", s.warn)
    energies, names = s.post.results.totals["SENE"], [name for name in components if name]
    if names == ["ALL"]:
        names = [name for name, (held, _) in s.db.components.items() if held == "ELEM"]
    sums = [(name, sum((energies.get(n, 0.0) for n in s.pick("ELEM", name)), 0.0)) for name in names]
    print_rows(s, ["OF", "SENE"], sums or [("MODEL", sum(energies.values()))])


@command("PRERR")
@listing
def mesh_error(s: Session, *_: str) -> None:
    """The error in the energy norm, of our mesh."""
    percent = RESULT_QUERIES["PRER"](s, "", "SEPC", [])
    s.print(f"PERCENTAGE ERROR IN ENERGY NORM (SEPC) = {shown(percent or 0.0)}")


def _tensor_names(detail: str) -> list[str]:
    return _PRINCIPAL if detail in ("PRIN", *_PRINCIPAL) else _COMPONENTS


def _table(s: Session, heading: str, columns: Mapping[str, Mapping[int, float]]) -> None:
    first = next(iter(columns.values()))
    numbers = list(first)
    if heading in s.post.sequences:
        numbers = [number for number in s.post.sequences[heading] if number in first]
        s.print(f"SORTED BY {heading[0]}SORT, WHICH LEAVES {len(numbers)} OF {len(first)}")
    cells = [[float(values[number]) for values in columns.values()] for number in numbers]
    rows: list[list[float | str]] = [[number, *own] for number, own in zip(numbers, cells, strict=True)]
    if heading in ("NODE", "ELEM") and len(rows) > 1:
        by_column = list(zip(*cells, strict=True))
        rows += [["MINIMUM", *map(min, by_column)], ["MAXIMUM", *map(max, by_column)]]
    print_rows(s, [heading, *columns], rows)
