"""An unstructured grid of VTK's, with all its pieces as one: those of a .vtu, or the files of a .pvtu."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from fallback_solver.arrays import Floats, Ints
from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.readers.content import content_of
from pymapdl_sed.extraction.readers.vtk_xml import DAMAGE, VtkFile, holds_numbers, width_of


@dataclass(frozen=True)
class _Piece:
    path: Path
    file: VtkFile
    element: Element

    def count(self, of: str) -> int:
        """Of "Points" or "Cells"."""
        with _reading(self.path):
            return int(self.element.attrib[f"NumberOf{of}"])

    def arrays(self, section: str) -> list[Element]:
        return [array for array in self.element.iterfind(f"{section}/DataArray") if holds_numbers(array)]

    def numbers(self, section: str, name: str | None, rows: int | None) -> NDArray[Any]:
        found = [array for array in self.arrays(section) if name in (None, array.get("Name"))]
        if len(found) != 1:
            raise InputError(f"{self.path}: a piece has {len(found)} arrays of {name or section}, not one")
        with _reading(self.path):
            return self.file.numbers(found[0], rows)


class Grid:
    """Points and cells are numbered through all pieces, in their order."""

    def __init__(self, path: Path, content: bytes) -> None:
        self._path = path
        self._pieces = [piece for piece in _pieces(path, content) if piece.count("Points")]
        if not self._pieces:
            raise InputError(f"{path}: holds no nodes")

    def points(self) -> Floats:
        return self._joined("Points", None, "Points")

    def widths(self, section: str) -> dict[str, int]:
        """The number of components of each array in "PointData" or "CellData"."""
        arrays = [array for piece in self._pieces for array in piece.arrays(section)]
        with _reading(self._path):
            return {array.get("Name", ""): width_of(array) for array in arrays}

    def is_everywhere(self, section: str, name: str) -> bool:
        names = ([array.get("Name") for array in piece.arrays(section)] for piece in self._pieces)
        return all(each.count(name) == 1 for each in names)

    def point_data(self, name: str) -> Floats:
        return self._joined("PointData", name, "Points")

    def cell_data(self, name: str) -> Floats:
        return self._joined("CellData", name, "Cells")

    def cells(self) -> tuple[Ints, Ints, Ints]:
        """Each cell's type and number of points; and those points, of one cell after another."""
        types, sizes, points, first = [], [], [], 0
        for piece in self._pieces:
            count = piece.count("Cells")
            types.append(piece.numbers("Cells", "types", count).ravel().astype(int))
            ends = piece.numbers("Cells", "offsets", count).ravel().astype(int)
            sizes.append(np.diff(ends, prepend=0))
            own = piece.numbers("Cells", "connectivity", None).ravel().astype(int)
            if (sizes[-1] < 0).any() or sizes[-1].sum() != len(own) or len(ends) != count:
                raise InputError(f"{piece.path}: is damaged: its cells' offsets do not fit their points")
            if ((own < 0) | (own >= piece.count("Points"))).any():
                raise InputError(f"{piece.path}: is damaged: a cell uses a point that the file does not have")
            points.append(first + own)
            first += piece.count("Points")
        return np.concatenate(types), np.concatenate(sizes), np.concatenate(points)

    def _joined(self, section: str, name: str | None, of: str) -> Floats:
        parts = [piece.numbers(section, name, piece.count(of)) for piece in self._pieces]
        with _reading(self._path):
            return np.concatenate(parts).astype(float)


def _pieces(path: Path, content: bytes, *, is_listed: bool = False) -> Iterator[_Piece]:
    with _reading(path):
        file = VtkFile(content)
    kind = file.root.get("type")
    if kind == "UnstructuredGrid":
        yield from (_Piece(path, file, piece) for piece in file.root.iterfind("UnstructuredGrid/Piece"))
    elif kind == "PUnstructuredGrid" and not is_listed:
        for piece in file.root.iterfind("PUnstructuredGrid/Piece"):
            # A list that was written on Windows may part its folders with backslashes.
            part = path.parent / piece.get("Source", "").replace("\\", "/")
            if not part.is_file():
                raise InputError(f"{path}: its piece {part} is missing")
            yield from _pieces(part, content_of(part), is_listed=True)
    else:
        raise InputError(f"{path}: is VTK's {kind!s:.40}, and no unstructured grid; save it as a .vtu")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise InputError(f"{path}: is damaged or cut off ({error!s:.120})") from error
