"""The files that a run leaves in `--out`. A list lets the next run remove them, and no others."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from shutil import rmtree

from pymapdl_sed.errors import SolveError
from pymapdl_sed.remarks import announce, note

_LIST = "outputs.json"
_STAGE = ".outputs-partial"
_FORMAT = {"format": "pymapdl-sed outputs", "version": 1}


def clear_outputs(folder: Path) -> None:
    """Remove what the last run wrote. The caller holds the folder's lock."""
    if (listed := _listed(folder)) is None:
        return
    with _explained(folder):
        for name, digest in listed.items():
            path = folder / name
            if not path.is_file() or folder.resolve() not in path.resolve().parents:
                continue
            if _digest(path) == digest:
                path.unlink()
            else:
                _set_aside(path)
            for parent in path.parents[: len(Path(name).parts) - 1]:
                with suppress(OSError):  # it holds other files
                    parent.rmdir()
        (folder / _LIST).unlink()


@contextmanager
def staged_outputs(folder: Path) -> Iterator[Path]:
    """A scratch folder, whose files replace the last run's once all of them are written."""
    stage = folder / _STAGE
    rmtree(stage, ignore_errors=True)
    try:
        with _explained(folder):
            stage.mkdir()
            yield stage
            paths = sorted(path for path in stage.rglob("*") if path.is_file())
            files = {path.relative_to(stage).as_posix(): _digest(path) for path in paths}
            (stage / _LIST).write_text(json.dumps(_FORMAT | {"files": files}, indent=1), encoding="utf-8")
            clear_outputs(folder)
            for name in [_LIST, *files]:
                if (folder / name).exists():
                    _set_aside(folder / name)
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (stage / name).replace(folder / name)
    finally:
        rmtree(stage, ignore_errors=True)


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = (
            "close it in any program that has it open" if isinstance(error, PermissionError) else "make room"
        )
        raise SolveError(
            f"{error.filename or folder}: cannot be written: {error.strerror}; {remedy}, and run it again"
        ) from error


def _set_aside(path: Path) -> None:
    """A file that the user wrote or edited is never lost."""
    names = (path.with_name(f"{path.stem}.kept{number}{path.suffix}") for number in count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    announce(note("file_kept", f"{path}: is not as pymapdl-sed wrote it, so it is kept as {kept.name}"))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _listed(folder: Path) -> dict[str, str] | None:
    try:
        content = json.loads((folder / _LIST).read_text(encoding="utf-8"))
        return dict(content["files"]) if content["format"] == _FORMAT["format"] else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
