"""What the report says of the files that hold the loads, so that a checker can find and redo them."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pymapdl_sed.fatigue.basis import MOST_BLOCKS
from pymapdl_sed.fatigue.joint_places import BOTH_FACES
from pymapdl_sed.fatigue.load_columns import Record
from pymapdl_sed.fatigue.load_files import Records
from pymapdl_sed.fatigue.loading import Cycles


@dataclass(frozen=True)
class LoadFile:
    kind: str  # "spectrum", "history" or "table"
    name: str  # as the study gives it
    sha256: str
    relative: bool = False  # it holds factors on [load], not stresses in MPa
    cycles: float | None = None
    largest: float | None = None  # nominal range
    blocks: tuple[tuple[float, float, float], ...] = ()  # membrane range or factor, bending range, cycles


def described_records(records: Records, folder: Path) -> list[LoadFile]:
    files = {}
    for (spectrum, history, *_), record in records.by_source.items():
        if isinstance(record, Record):
            name = str(spectrum or history)
            files[name] = _described("spectrum" if spectrum else "history", name, folder, record)
    return list(files.values())


def described_table(path: Path) -> LoadFile:
    return LoadFile("table", path.name, _sha256(path))


def _described(kind: str, name: str, folder: Path, record: Record) -> LoadFile:
    loading, cycles = record.loading, None
    blocks: list[tuple[float, float, float]] = []
    if isinstance(loading, Cycles):
        cycles = float(loading.counts.sum())
        if kind == "spectrum" and len(loading.counts) <= MOST_BLOCKS:
            blocks = [tuple(block) for block in np.c_[loading.ranges, loading.counts].tolist()]
    digest = _sha256(folder / name)
    return LoadFile(kind, name, digest, record.relative, cycles, BOTH_FACES.largest(loading), tuple(blocks))


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
