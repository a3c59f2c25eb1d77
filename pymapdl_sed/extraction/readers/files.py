"""Opens a result. A file is judged by its content, and not by its name."""

import os
from pathlib import Path
from typing import Any

from pymapdl_sed.errors import InputError
from pymapdl_sed.extraction.readers.content import content_of, is_gzipped
from pymapdl_sed.extraction.readers.export import MARK, read_export, read_live
from pymapdl_sed.extraction.readers.frd import read_frd
from pymapdl_sed.extraction.readers.rst import read_rst
from pymapdl_sed.extraction.readers.source import Source, Steps
from pymapdl_sed.extraction.readers.vtu import read_vtu

_HEAD = 4096
_ANSYS_BINARY = (100).to_bytes(4, "little")  # the length of its first record


def open_result(result: Any, steps: Steps) -> Source:
    """`result` is a path, or a live `Mapdl`."""
    if not isinstance(result, str | os.PathLike):
        if not hasattr(result, "input"):
            raise InputError(f"the result is a {type(result).__name__}, but must be a file's path or a Mapdl")
        return read_live(result, steps)
    path = Path(result)
    head = content_of(path, _HEAD)
    if head.startswith(_ANSYS_BINARY):
        if is_gzipped(path):
            raise InputError(f"{path}: is a gzipped ANSYS file; unpack it first")
        return read_rst(path, steps)
    if b"<VTKFile" in head:
        return read_vtu(path, content_of(path), steps)
    if head.lstrip().startswith(b"1C"):
        return read_frd(content_of(path), str(path), steps)
    if head.lstrip().startswith(MARK):
        return read_export(content_of(path), str(path), steps)
    problem = "is not" if head else "is empty, and not"
    raise InputError(f"{path}: {problem} an ANSYS .rst, a .vtu, a CalculiX .frd or our export macro's text")
