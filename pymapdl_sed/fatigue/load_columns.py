"""What spectra and histories share: their columns of stresses, and what is made of them."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fallback_solver.arrays import Floats
from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.loading import Loading, Rival
from pymapdl_sed.files.columns import cell_error
from pymapdl_sed.files.tables import Column, InputTable
from pymapdl_sed.files.units import is_load_unit
from pymapdl_sed.files.unused import holds_any_value
from pymapdl_sed.remarks import Remark, Weight, announce, veto

MAX_STRESS = 1e5  # MPa; more is a slip of the unit

FACTOR = ("factor", "load_factor")
MEMBRANE = ("membrane", "membrane_stress", "stress", "nominal_stress", "sigma", "σ", "s")
_LARGEST_STRAIN = 0.02
_STRAIN = re.compile(r"strain|dehnung|^eps|^[µμ]?ε")
# What acts beside the stress that is read; what may be a load; and what surely is none.
_OTHER_LOAD = re.compile(
    r"shear|tau|τ|tors|torque|bending|longitudinal|schub|^s_?(xy|xz|yz|12|13|23)|^step(_\d+)?$"
)
_LOAD = re.compile(
    r"stress|sigma|σ|strain|membrane|force|moment|load|range|amplitude|factor|gauge|gage|^s_?[xyz\d]"
)
_NO_LOAD = re.compile(
    r"(.*_)?(mean|max|min|maximum|minimum|ratio|temp|temperature|frequency|time|duration|hours|damage|share|"
    r"percent|cumulative|record|speed|battery)(_.*)?|r|s(max|min|mean)|column_1|unnamed.*"
)
BENDING = ("bending", "bending_stress")


@dataclass(frozen=True)
class Record:
    """A file's cycles: stresses, or factors on the study's `[load]`."""

    loading: Loading
    relative: bool
    remarks: tuple[Remark, ...] = ()  # that could turn a verdict
    rival: Rival | None = None


def read_stresses(
    table: InputTable, membrane: Column | None, bending: Column | None, factor: Column | None = None
) -> Floats:
    """A row of (membrane, bending) for each of the table's; factors take the membrane's place."""
    if factor and (other := membrane or bending):
        raise InputError(f"{table.source}: has both {factor.header} and {other.header}; keep one")
    stresses = np.zeros((len(table.lines), 2))
    for index, column in enumerate((membrane or factor, bending)):
        if column:
            if _STRAIN.search(column.name) and not factor:
                raise InputError(
                    f"{table.source}: column {column.header} holds strains; give stresses in MPa"
                )
            stresses[:, index] = table.array(column, None if factor else "MPa")
            rule = f"must be within ±{MAX_STRESS:g}" + ("" if factor else " MPa; give its unit in the header")
            refuse_rows(table, column, np.abs(stresses[:, index]) > MAX_STRESS, rule)
    return stresses


def doubt_small_stresses(table: InputTable, column: Column | None, stresses: Floats) -> None:
    if column and not column.unit and 0 < (largest := np.abs(stresses).max()) < _LARGEST_STRAIN:
        text = (
            f"{table.source}: {column.header} is at most {largest:.3g}, which could be a strain or in GPa; "
            f"state its unit, as in '{column.header} [MPa]'"
        )
        announce(veto("stress_unit", text))


def is_gauge(column: Column) -> bool:
    """Whether a column of stresses may be the history of the stress across the weld."""
    is_of_cycles = re.search("range|amplitude", column.name)
    return not (is_of_cycles or _OTHER_LOAD.search(column.name) or _NO_LOAD.fullmatch(column.name))


def weigh_unused(column: Column, *, are_chosen: bool = False) -> Weight:
    """For a column of a file of loads that is not read.

    `are_chosen` says that the user named the channels.
    """
    if _NO_LOAD.fullmatch(column.name) or not holds_any_value(column):
        return Weight.NOTE
    if _OTHER_LOAD.search(column.name):
        return Weight.VETO
    if are_chosen:  # so this is a gauge at some other place
        return Weight.NOTE
    is_load = _LOAD.search(column.name) or is_load_unit(column.unit or "")
    return Weight.VETO if is_load else Weight.CAVEAT


def refuse_rows(table: InputTable, column: Column, wrong: NDArray[np.bool_], rule: str) -> None:
    if wrong.any():
        raise cell_error(table, column, int(np.argmax(wrong)), rule)
