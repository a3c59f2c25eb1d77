"""The part of a model that the user asks for."""

import math
from collections.abc import Sequence
from numbers import Real

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.readers.loading import Loaded
from pymapdl_sed.extraction.toes.stations import Wanted

_SLACK = 1e-6  # of the model's extent: a toe on the box's face is inside
_MOST_NAMES = 20


def checked_box(box: Sequence[float] | None, name: str = "box") -> Floats | None:
    """The lowest and highest of x, y and z, as (3, 2)."""
    if box is None:
        return None
    values = list(box) if isinstance(box, Sequence | np.ndarray) else []
    is_numeric = all(isinstance(value, Real) and not math.isnan(value) for value in values)
    if len(values) not in (4, 6) or not is_numeric or any(np.less(values[1::2], values[::2])):
        raise InputError(f"{name} = {box!r:.80} must be xmin, xmax, ymin, ymax and perhaps zmin, zmax, in mm")
    return np.reshape([*values, -math.inf, math.inf][:6], (3, 2)).astype(float)


def selection(loaded: Loaded, component: str | None, box: Floats | None) -> Wanted:
    is_member = np.ones(len(loaded.model.points), bool)
    if component is not None:
        by_name = {name.casefold(): nodes for name, nodes in loaded.components.items()}
        if str(component).casefold() not in by_name:
            names = ", ".join(sorted(loaded.components)[:_MOST_NAMES]) or "none"
            raise InputError(f"{loaded.name}: has no component {component!r:.60}; it has {names}")
        is_member = np.bincount(by_name[str(component).casefold()], minlength=len(is_member)) > 0

    def wanted(positions: Floats, nodes: Ints) -> Bools:
        found = np.all(is_member[nodes], axis=1)
        return found if box is None else found & is_inside(loaded, box, positions)

    return wanted


def is_inside(loaded: Loaded, box: Floats, positions: Floats) -> Bools:
    places, slack = loaded.in_space(positions), _SLACK * loaded.model.extent
    return np.all((places >= box[:, 0] - slack) & (places <= box[:, 1] + slack), axis=1)
