"""The one warning for a table's columns that change no input."""

from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches
from itertools import islice

from pymapdl_sed.files.spelling import is_number
from pymapdl_sed.files.tables import Column, InputTable
from pymapdl_sed.remarks import Remark, Weight, announce

_MOST_NAMED = 40
_SAMPLED_CELLS = 200
# They number the rows, and nobody takes them for an input.
_COUNTERS = ("id", "no", "no.", "nr", "nr.", "#", "row", "index", "specimen", "specimen_id", "specimen_no")


def warn_unused(
    table: InputTable,
    used: Iterable[Column | None],
    inputs: Collection[str] = (),
    hints: Mapping[str, str] | None = None,
    weigh: Callable[[Column], Weight] = lambda _: Weight.NOTE,
) -> None:
    """Name, in one line, each numeric column that is not among `used`.

    Args:
        inputs: The column names that the reader takes. The closest is offered for each column.
        hints: By header, what to say in place of that. A column of text is named only if it has one.
        weigh: What it means for a verdict that a column is not read.
    """
    taken = {column.header for column in used if column}
    entries, weights = {}, {}
    for column in table.columns:
        hint = (hints or {}).get(column.header)
        if column.header in taken:
            continue
        if hint or (holds_numbers(column) and not _numbers_the_rows(column)):
            entries[column.header] = hint or did_you_mean(column.name, inputs)
            weights[column.header] = weigh(column)
    if not entries:
        return
    hinted_first = sorted(entries, key=lambda header: not entries[header])
    named = [
        f"{header!r} ({entries[header]})" if entries[header] else repr(header) for header in hinted_first
    ]
    subject = "this column changes" if len(named) == 1 else "these columns change"
    text = f"{table.source}: {subject} no input: {listed(named)}"
    if loads := [repr(header) for header, weight in weights.items() if weight == Weight.VETO]:
        text += f"; nothing passes while a load is left out, so rename or remove {listed(loads)}"
    announce(Remark("unused_columns", text, max(weights.values())))


def _numbers_the_rows(column: Column) -> bool:
    """pandas writes its index without a header."""
    is_index = column.name in ("column_1", "unnamed:_0") and list(column.cells[:2]) in (
        ["0", "1"],
        ["1", "2"],
    )
    return is_index or column.name in _COUNTERS


def listed(names: list[str], most: int = _MOST_NAMED) -> str:
    """With commas, and cut short where nobody would read on."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def holds_numbers(column: Column) -> bool:
    """Whether at least half of the filled cells are numbers; an "n/a" among them does not make it text."""
    cells = list(islice(filter(None, column.cells), _SAMPLED_CELLS))
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def holds_any_value(column: Column) -> bool:
    """Whether some cell is other than 0."""
    if column.samples is not None:
        return bool(column.samples.any())
    return any(cell.strip("+-0.,") for cell in column.cells)


def did_you_mean(name: str, inputs: Collection[str]) -> str:
    """The input that a column's name holds, abbreviates or misspells, as a question; or ""."""
    others = [known for known in inputs if known != name]
    within = [known for known in others if len(known) > 2 and f"_{known}_" in f"_{name}_"]
    shortened = [known for known in others if len(name) > 2 and known.startswith(name)]
    close = sorted(within, key=len, reverse=True) or shortened or get_close_matches(name, others, 1, 0.7)
    return f"did you mean {close[0]}?" if close else ""
