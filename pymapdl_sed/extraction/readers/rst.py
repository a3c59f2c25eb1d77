"""ANSYS's result files, through ansys-mapdl-reader.

That library follows a file's pointers in C without checking them, so it runs in a process of its own:
a damaged file can then only end that process.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from pymapdl_sed.errors import BackendUnavailableError, InputError
from pymapdl_sed.extraction.readers.ansys import Tables, from_tables
from pymapdl_sed.extraction.readers.source import Source, Steps

USE_THE_MACRO = "`pymapdl-sed apdl export` writes a macro that exports it from inside ANSYS"

_WORKER = "pymapdl_sed.extraction.readers.rst_tables"
_LEAST_SECONDS = 120
_SLOWEST_READ = 1e6  # bytes a second; a damaged file can send the library round a loop for ever
_RESULT_FILE = 12  # the first number of a binary file's header says what it holds
_HEADER_WORDS = 103
# Places in the result header, after its two leading words: the low and high word of the file's length.
_LENGTH = (22, 23)
_ZLIB = 0x20 << 24


def read_rst(path: Path, steps: Steps) -> Source:
    _check_header(path)
    if not _is_installed("ansys.mapdl.reader"):
        raise BackendUnavailableError(f'{path}: reading it needs an extra: pip install "pymapdl-sed[rst]"')
    tables = _in_own_process(path, steps)
    if isinstance(tables, InputError):
        raise tables
    return from_tables(tables, str(path), steps)


def _in_own_process(path: Path, steps: Steps) -> Tables | InputError:
    patience = _LEAST_SECONDS + path.stat().st_size / _SLOWEST_READ
    with tempfile.TemporaryDirectory(prefix="pymapdl_sed_", ignore_cleanup_errors=True) as folder:
        answer = Path(folder) / "tables"
        command = [sys.executable, "-P", "-m", _WORKER, str(path), str(answer), *map(str, steps.wanted)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(entry or "." for entry in sys.path)}
        try:
            ended = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, env=environment, timeout=patience
            )
        except subprocess.TimeoutExpired:
            return _unreadable(path, f"the reader did not finish in {patience:.0f} s")
        if ended.returncode or not answer.exists():
            return _unreadable(path, _cause(ended))
        with answer.open("rb") as file:
            return pickle.load(file)


def _cause(ended: subprocess.CompletedProcess[bytes]) -> str:
    """Python ends with 1 after an exception. After a crash, its last line is at most an unrelated warning."""
    lines = ended.stderr.decode(errors="replace").strip().splitlines()
    return lines[-1] if ended.returncode == 1 and lines else "ansys-mapdl-reader crashed on it"


def _unreadable(path: Path, cause: str) -> InputError:
    return InputError(f"{path}: is damaged, or cannot be read ({cause:.120}); {USE_THE_MACRO}")


def _is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:
        return False


def _check_header(path: Path) -> None:
    words = np.fromfile(path, "<u4", _HEADER_WORDS + 2 + max(_LENGTH) + 1).tolist()
    if len(words) > 2 and words[2] != _RESULT_FILE:
        raise InputError(f"{path}: is one of ANSYS's binary files, but no result file")
    if len(words) <= _HEADER_WORDS + 2 + max(_LENGTH):
        raise InputError(f"{path}: is cut off within its header")
    if words[_HEADER_WORDS + 1] & _ZLIB:
        raise InputError(f"{path}: is compressed with zlib; solve with /FCOMP,RST,0, or {USE_THE_MACRO}")
    low, high = (words[_HEADER_WORDS + 2 + place] for place in _LENGTH)
    is_plain = not words[_HEADER_WORDS + 1] & 0x18 << 24
    size, needed = path.stat().st_size, 4 * (low + (high << 32))
    if is_plain and size < needed:
        raise InputError(f"{path}: is cut off: it has {size:,} of its {needed:,} bytes")
