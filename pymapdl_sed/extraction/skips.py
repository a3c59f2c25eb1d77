"""The places of a model that the user judges another way."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from fallback_solver.arrays import Bools, Floats, Ints
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.readers.loading import Loaded
from pymapdl_sed.extraction.selection import checked_box, is_inside
from pymapdl_sed.extraction.stretch import Stretch
from pymapdl_sed.extraction.toes.stations import Wanted
from pymapdl_sed.remarks import Remark, caveat
from pymapdl_sed.study.extract import Skip

_NO_REASON = "no reason is given"


def skips_of(
    toes: Sequence[int], boxes: Sequence[Sequence[float]], reasons: str | Sequence[str]
) -> list[Skip]:
    """From the options. One reason serves all; several go to the toes and then to the boxes."""
    toes = list(toes) if isinstance(toes, Iterable) else [toes]
    if wrong := [toe for toe in toes if not isinstance(toe, Integral) or toe < 1]:
        raise InputError(f"skip_toe = {wrong[0]!r:.60} must be a toe's number, from 1")
    places: list[dict[str, Any]] = [{"toe": int(toe)} for toe in toes]
    for box in boxes:
        checked_box(box, "skip_box")
        places.append({"box": tuple(box)})
    reasons = [reasons] if isinstance(reasons, str) else list(reasons)
    if len(reasons) not in (0, min(1, len(places)), len(places)):
        raise InputError(
            f"skip_reason is given {len(reasons)} times for {len(places)} places; give one, or one each"
        )
    reasons = reasons if len(reasons) > 1 else (reasons or [""]) * len(places)
    return [
        Skip.model_construct(None, **place, reason=reason or _NO_REASON)
        for place, reason in zip(places, reasons, strict=True)
    ]


@dataclass(frozen=True)
class Skips:
    given: Sequence[Skip]
    loaded: Loaded

    def check(self, toe_count: int) -> None:
        for skip in self.given:
            checked_box(skip.box, "extract.skip.box")
            if skip.toe and skip.toe > toe_count:
                raise InputError(
                    f"{self.loaded.name}: has {toe_count} toes, so toe {skip.toe} cannot be skipped"
                )

    @property
    def toes(self) -> set[int]:
        return {skip.toe for skip in self.given if skip.toe}

    def narrowed(self, wanted: Wanted) -> Wanted:
        """By the boxes."""

        def outside(positions: Floats, nodes: Ints) -> Bools:
            return wanted(positions, nodes) & ~self._hold_any(0, positions)

        return outside

    def left_of(self, lines: Sequence[Stretch]) -> list[Stretch]:
        left = [
            replace(line, stations=line.stations[~self._hold_any(line.toe, line.stations.position)])
            for line in lines
        ]
        return [line for line in left if len(line.stations)]

    def remarks(self, places: Sequence[tuple[int | Ints, Floats]]) -> Iterator[Remark]:
        """`places` has the toes and positions of all stations."""
        for skip in self.given:
            count = sum(int(self._holds(skip, *each).sum()) for each in places)
            place = f"toe {skip.toe}" if skip.toe else f"the box {box_in_words(skip.box or ())}"
            stations = f", with {count:,} station{'s' * (count != 1)}," if count or skip.box else ""
            yield caveat("skipped", f"{place}{stations} is not assessed: {skip.reason}")

    def _hold_any(self, toe: int | Ints, positions: Floats) -> Bools:
        found = np.zeros(len(positions), bool)
        for skip in self.given:
            found |= self._holds(skip, toe, positions)
        return found

    def _holds(self, skip: Skip, toe: int | Ints, positions: Floats) -> Bools:
        box = checked_box(skip.box)
        if box is None:
            return np.full(len(positions), np.equal(skip.toe or -1, toe))
        return is_inside(self.loaded, box, positions)


def box_in_words(box: Sequence[float]) -> str:
    limits = zip("xyz", box[::2], box[1::2], strict=False)
    return ", ".join(f"{axis} = {low:g} to {high:g}" for axis, low, high in limits)
