"""Columns of a cases table that name no key outright: which are inputs even so, and hints for the rest."""

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from pymapdl_sed.choices import respelt
from pymapdl_sed.files.tables import Column
from pymapdl_sed.files.units import factor as unit_factor
from pymapdl_sed.files.units import is_mechanical
from pymapdl_sed.files.unused import holds_any_value, holds_numbers
from pymapdl_sed.remarks import Weight
from pymapdl_sed.study.bare_names import ESTABLISHED
from pymapdl_sed.study.keys import Key, leaf, meanings, suggestion
from pymapdl_sed.study.schema import of_other_joints
from pymapdl_sed.study.synonyms import SYNONYMS, Synonyms, guessed_key, stands_for

_SHEAR = re.compile(
    r"(delta_|δ|max_)?(shear|tau|τ|longitudinal|torsion|torque|s_?(xy|xz|yz))"
    r"(_?(stress|force|xy|xz|yz))?(_range|_amplitude|_max)?"
)
# Tables had them as labels before they were keys.
_LABELS_FOR_EVER = ("shear", "longitudinal", "force", "moment")
_LATER_KEYS = (
    *("design_repeats", "design_years", "repeats_per_year", "design_factor", "load_factor", "in_phase"),
    *("shear_detail", "longitudinal_detail", "shear_column", "longitudinal_column"),
    *("total_cycles", "largest_range"),
)
_KNOWN_BY_ONE_WORD = ("joint.throat", "joint.file", "joint.form", "joint.smoothing")
# Each gives the size that the other does.
_RIVALS = {"joint.throat": "joint.leg", "joint.leg": "joint.throat"}


@dataclass(frozen=True)
class Labels:
    keys: Mapping[str, Key]
    joint_types: Set[str]
    base: Mapping[str, Any]  # the study file's values
    varied: Set[str]  # by the sweep, or by a column that names its key

    def adopted(self, columns: list[Column]) -> dict[str, Synonyms]:
        """By header, the key of each column that can only mean that key, and that nothing else gives."""
        found = {column.header: meant for column in columns if (meant := self._meaning(column))}
        claimed = [meant.key for meant in found.values()]
        return {
            header: meant
            for header, meant in found.items()
            if claimed.count(meant.key) == 1
            and _RIVALS.get(meant.key) not in claimed
            and not self._obstacle(meant)
        }

    def hint(self, column: Column) -> str:
        """Why a label may have been meant as a key, or ""."""
        if meant := self._meaning(column):
            return self._obstacle(meant) or f"did you mean {meant.key}?"
        name, numeric = column.name, holds_numbers(column)
        if alike := [meant.key for meant in SYNONYMS if name in meant.names and meant.key in self.keys]:
            return f"did you mean {alike[0]}?"
        if found := meanings(name, self.keys):
            return self._shared_name(column, found)
        if inner := [key for key in self.keys if key.startswith(f"{name}.") and key in ESTABLISHED]:
            return f"name one of that table's keys, such as {inner[0]}"
        if (numeric or meanings(name, ESTABLISHED)) and (reason := of_other_joints(name, self.joint_types)):
            return f"it {reason}"
        if numeric:
            return self._like_a_number(column)
        return suggestion(name, ESTABLISHED & self.keys.keys(), 0.85).removeprefix("; ")

    def weight(self, column: Column) -> Weight:
        """What it means for a verdict that this column is only a label."""
        meant = self._meaning(column)
        key = (meant.key if meant else guessed_key(column.name, self.keys)) or ""
        is_load = (key.startswith("load.") and key not in self.varied) or bool(_SHEAR.fullmatch(column.name))
        if column.name in _LABELS_FOR_EVER:  # but with that key's unit, it is surely meant as the load
            key = f"load.{column.name}"
            is_load = key not in self.varied and bool(unit_factor(column.unit or "", self.keys[key].unit))
        if is_load and holds_numbers(column) and holds_any_value(column):
            return Weight.VETO
        is_like_an_input = is_load or column.name in _LABELS_FOR_EVER or self.hint(column)
        return Weight.CAVEAT if is_like_an_input and key not in self.varied else Weight.NOTE

    def _meaning(self, column: Column) -> Synonyms | None:
        for meant in SYNONYMS:
            if meant.key in self.keys and stands_for(column, meant.names, self.keys[meant.key].unit):
                return meant
        if column.name == "material" and _holds_choices(column, self.keys["material.name"]):
            return Synonyms("material.name", ("material",))
        found = meanings(column.name, self.keys)
        if len(found) == 1 and found[0] not in ESTABLISHED and self._fits(column, found[0]):
            return Synonyms(found[0], (column.name,))
        return None

    def _fits(self, column: Column, name: str) -> bool:
        """Whether a bare name is a later key. A single word, such as `code` or `unit`, is mostly a label."""
        key = self.keys[name]
        if column.name in _LATER_KEYS or ("_" not in column.name and name not in _KNOWN_BY_ONE_WORD):
            return False
        if key.numeric:
            return stands_for(column, [column.name], key.unit)
        if key.choices:
            return _holds_choices(column, key)
        if key.boolean or name not in self.base:
            return True
        # A column of files stands for the study's file only if they are of its kind.
        suffixes = {PurePath(cell).suffix.lower() for cell in column.cells if cell}
        return suffixes == {PurePath(str(self.base[name])).suffix.lower()}

    def _obstacle(self, meant: Synonyms) -> str:
        """What keeps a column from standing for its key, or ""."""
        rival = _RIVALS.get(meant.key)
        if meant.key in self.varied:
            return f"{meant.key} is read instead"
        if rival in self.varied or rival in self.base:
            return f"{rival} is read instead"
        if meant.total and ("load.bending" in self.varied or self.base.get("load.bending")):
            return "with bending, head it load.membrane or load.bending"
        return ""

    def _shared_name(self, column: Column, found: list[str]) -> str:
        if len(found) > 1:
            return f"it could be {' or '.join(found)}"
        name, key = found[0], self.keys[found[0]]
        if name in ESTABLISHED:
            return f"as {name} it would hold {' or '.join(key.choices)}"
        like_choices = any(respelt(cell, key.choices) in key.choices for cell in set(column.cells))
        if (key.choices and not like_choices) or (key.numeric and not holds_numbers(column)):
            return ""
        return f"to make it an input, head it {name}"

    def _like_a_number(self, column: Column) -> str:
        if guess := guessed_key(column.name, self.keys):
            return f"did you mean {guess}?"
        if close := suggestion(column.name, self.keys, 0.85):
            return close.removeprefix("; ")
        numeric = [name for name, key in self.keys.items() if key.numeric]
        if within := [name for name in numeric if f"_{leaf(name)}_" in f"_{column.name}_"]:
            return f"did you mean {max(within, key=lambda name: len(leaf(name)))}?"
        return "to make it one, head it with a key's name" if is_mechanical(column.unit or "") else ""


def _holds_choices(column: Column, key: Key) -> bool:
    cells = set(column.cells) - {""}
    return bool(cells) and all(respelt(cell, key.choices) in key.choices for cell in cells)
