"""A block spectrum's file: ranges, amplitudes, or each block's maximum and minimum, with its cycles."""

from pathlib import Path

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.load_columns import (
    BENDING,
    FACTOR,
    MEMBRANE,
    Record,
    doubt_small_stresses,
    read_stresses,
    refuse_rows,
    weigh_unused,
)
from pymapdl_sed.fatigue.loading import from_blocks
from pymapdl_sed.files.columns import find_column, headers
from pymapdl_sed.files.tables import Column, InputTable, read_table
from pymapdl_sed.files.thousands import as_counts
from pymapdl_sed.files.unused import warn_unused
from pymapdl_sed.remarks import announce, safe_side, veto

_COUNT = ("cycles", "count", "counts", "n", "number_of_cycles", "cycle_count")
_TOUCHING = 1e-6  # MPa
_ROUNDED = 1.02
_NUMBERING = ("block", "level")
_USUAL = ("stress_range", "stress_amplitude", "bending_range", "bending_amplitude", "factor", "cycles")


def _with_scales(stems: list[str]) -> dict[str, float]:
    """The names of a column of stresses, each with what makes a range of it."""
    scales = {"range": 1.0, "amplitude": 2.0}
    return {f"{stem}_{measure}".lstrip("_"): scales[measure] for stem in stems for measure in scales}


def _with_words(stems: list[str], words: tuple[str, ...]) -> list[str]:
    """Such as stress_max and max_stress."""
    behind = [f"{stem}_{word}".lstrip("_") for stem in stems for word in words]
    return behind + [f"{word}_{stem}" for stem in stems if stem for word in words]


_STEMS = {"membrane": ["", *MEMBRANE], "bending": list(BENDING)}
_RANGES = {part: _with_scales(stems) for part, stems in _STEMS.items()}
_RANGES["membrane"] |= dict.fromkeys(["δσ", "delta_sigma"], 1.0)
_MAXIMA = {part: _with_words(stems, ("max", "maximum", "upper")) for part, stems in _STEMS.items()}
_MINIMA = {part: _with_words(stems, ("min", "minimum", "lower")) for part, stems in _STEMS.items()}
_MEANS = {part: _with_words(stems, ("mean",)) for part, stems in _STEMS.items()}


def read_spectrum(path: Path, *, with_means: bool = False) -> Record:
    """Only stress relief and a kink need the means; without them their columns are named as unused."""
    known = [*FACTOR, *_COUNT]
    for part in _STEMS:
        known += [*_RANGES[part], *_MAXIMA[part], *_MINIMA[part], *_MEANS[part]]
    table = read_table(path, known)
    if vague := find_column(table, MEMBRANE) or find_column(table, BENDING):
        stem = "bending" if vague.name in BENDING else "stress"
        raise InputError(
            f"{table.source}: column {vague.header} could hold ranges or amplitudes; "
            f"name it {stem}_range or {stem}_amplitude"
        )
    factor, cycles = find_column(table, FACTOR), find_column(table, _COUNT)
    membrane, bending = (_stress_columns(table, part, factor) for part in _STEMS)
    if not cycles or not (membrane or bending or factor):
        raise InputError(
            f"{table.source}: a spectrum needs the columns cycles, and stress_range, stress_amplitude, "
            f"max and min, bending_range or factor; it has {headers(table.columns)}"
        )
    counts = table.array(as_counts(table, cycles, whole=False))
    refuse_rows(table, cycles, counts < 0, "must be at least 0")
    if not counts.any():
        raise InputError(f"{table.source}: {cycles.header} is 0 in every block; a spectrum needs some cycles")
    ranges = _ranges(table, membrane, bending, factor)
    doubt_small_stresses(table, next(iter(membrane or bending), None), ranges)
    _doubt_other_extremes(table, membrane, ranges)
    numbering = [column for column in table.columns if column.name in _NUMBERING]
    means, of_means = _means(table, membrane, bending) if with_means else (None, [])
    warn_unused(
        table, [*membrane, *bending, *of_means, factor, cycles, *numbering], _USUAL, weigh=weigh_unused
    )
    if len(membrane) == 2 and not bending and _could_be_bins(table, *membrane):
        return _histogram(table, membrane, counts)
    return Record(from_blocks(ranges, counts, means), bool(factor))


def _could_be_bins(table: InputTable, upper: Column, lower: Column) -> bool:
    """Whether a maximum and a minimum could as well be the edges of a histogram of ranges."""
    tops, bottoms = table.array(upper, "MPa"), table.array(lower, "MPa")
    order = np.argsort(bottoms)
    gaps = bottoms[order][1:] - tops[order][:-1]
    if bottoms.min() < 0 or (gaps < -_TOUCHING).any():
        return False
    is_regular = len(gaps) > 0 and ((gaps <= _TOUCHING).any() or np.ptp(tops - bottoms) <= _TOUCHING)
    return bool(is_regular or "upper" in upper.name)


def _histogram(table: InputTable, edges: list[Column], counts: Floats) -> Record:
    """That is the worse reading of the two."""
    upper, lower = edges
    text = (
        f"{table.source}: {lower.header} and {upper.header} could be the edges of bins of ranges, or each "
        f"cycle's minimum and maximum. They are taken as edges, with {upper.header} as the range; for "
        "cycles, "
        "give the columns stress_range and mean"
    )
    return Record(
        from_blocks(read_stresses(table, upper, None), counts), False, (safe_side("bin_edges", text),)
    )


def _doubt_other_extremes(table: InputTable, membrane: list[Column], ranges: Floats) -> None:
    extremes = _extreme_columns(table, "membrane")
    if len(membrane) == 1 and extremes and all(column.plain and all(column.cells) for column in extremes):
        spans = table.array(extremes[0], "MPa") - table.array(extremes[1], "MPa")
        if (spans > _ROUNDED * np.abs(ranges[:, 0]) + 1).any():
            text = (
                f"{table.source}: {headers(extremes)} span more than {membrane[0].header}, which is read; "
                "keep the right ones"
            )
            announce(veto("two_ranges", text))


def _stress_columns(table: InputTable, part: str, factor: Column | None) -> list[Column]:
    """The column of ranges or amplitudes, or else those of the maximum and the minimum, or none."""
    if column := find_column(table, _RANGES[part]):
        return [column]
    return [] if factor else _extreme_columns(table, part)


def _extreme_columns(table: InputTable, part: str) -> list[Column]:
    maximum, minimum = find_column(table, _MAXIMA[part]), find_column(table, _MINIMA[part])
    return [maximum, minimum] if maximum and minimum else []


def _mean_columns(table: InputTable, part: str) -> list[Column]:
    """Those whose average is each block's mean stress."""
    mean = find_column(table, _MEANS[part])
    return [mean] if mean else _extreme_columns(table, part)


def _means(
    table: InputTable, membrane: list[Column], bending: list[Column]
) -> tuple[Floats | None, list[Column]]:
    """A row of (membrane, bending) for each block, and their columns, if each stress that varies has one."""
    of_membrane, of_bending = (_mean_columns(table, part) for part in _STEMS)
    if not (membrane or bending) or (membrane and not of_membrane) or (bending and not of_bending):
        return None, []
    means = np.zeros((len(table.lines), 2))
    for column in of_membrane:
        means += read_stresses(table, column, None) / len(of_membrane)
    for column in of_bending:
        means += read_stresses(table, None, column) / len(of_bending)
    return means, [*of_membrane, *of_bending]


def _ranges(
    table: InputTable, membrane: list[Column], bending: list[Column], factor: Column | None
) -> Floats:
    """A row of (membrane, bending) ranges for each block. With both, a sign says that they oppose."""
    firsts = [columns[0] if columns else None for columns in (membrane, bending)]
    minima = [columns[1] if len(columns) == 2 else None for columns in (membrane, bending)]
    ranges = read_stresses(table, firsts[0], firsts[1], factor) - read_stresses(table, minima[0], minima[1])
    if not (membrane and bending):
        lone, *minimum = [factor] if factor else membrane or bending
        rule = (
            f"must be at least {minimum[0].header}" if minimum else "must be at least 0, as it gives a range"
        )
        refuse_rows(table, lone, ranges.sum(axis=1) < 0, rule)
    scales = _RANGES["membrane"] | _RANGES["bending"]
    return ranges * [scales.get(column.name, 1.0) if column else 1.0 for column in firsts]
