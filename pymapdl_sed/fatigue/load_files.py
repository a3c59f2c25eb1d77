"""The spectra and load histories that a plan names, each read once."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.counting import Residue
from pymapdl_sed.fatigue.histories import read_history
from pymapdl_sed.fatigue.load_columns import Record
from pymapdl_sed.fatigue.loading import Cycles
from pymapdl_sed.fatigue.spectra import read_spectrum
from pymapdl_sed.fatigue.step_columns import ModelSteps
from pymapdl_sed.fatigue.weibull import largest_range
from pymapdl_sed.remarks import Weight, announce, keep, keeping_remarks, note
from pymapdl_sed.study.fatigue import DESIGN_LIVES, Fatigue
from pymapdl_sed.study.given import case_flag, case_value, has_cycles_file
from pymapdl_sed.study.keys import keys_of, nest
from pymapdl_sed.study.plan import Case, Plan
from pymapdl_sed.study.service import COLUMN_KEYS, CycleSource

_NEED_MEANS = ("fatigue.misalignment.kink_angle", "joint.angular_misalignment")


class _File(NamedTuple):
    """And how it is read."""

    kind: str
    name: str
    columns: tuple[str | None, ...]
    residue: Residue | None


@dataclass(frozen=True)
class Records:
    """The files that a plan's cases name, each read and counted once; a message for each that is wrong."""

    by_file: Mapping[_File, Record | str] = field(default_factory=dict, repr=False)

    @property
    def read(self) -> list[Record]:
        """Those that are not wrong."""
        return [record for record in self.by_file.values() if isinstance(record, Record)]

    @property
    def fingerprint(self) -> str:
        return "".join(record.sha256 for record in self.read)

    @property
    def name_steps(self) -> bool:
        """Whether any holds factors on a solved model's load steps."""
        return any(record.steps for record in self.read)

    @property
    def hold_stresses(self) -> bool:
        """Or strains: loads that do not follow the thickness."""
        columns = (pair for each in self.read for pair in zip(each.kinds, each.loading.sizes, strict=True))
        return any(size and kind in ("stress", "strain") for kind, size in columns)

    def of(self, fatigue: Fatigue, source: CycleSource) -> Record:
        """For one of its sources that is a file."""
        record = self.by_file[_file(fatigue, source)]
        if isinstance(record, str):
            raise InputError(record)
        return record

    def scale_the_load(self, fatigue: Fatigue | None) -> list[bool]:
        """For each source that can be read, whether its cycles are factors on a load."""
        scaling = []
        for source in fatigue.sources if fatigue else ():
            if source.weibull:
                scaling.append(largest_range(source.weibull) is None)
            elif fatigue and isinstance(record := self.by_file.get(_file(fatigue, source)), Record):
                scaling.append(record.relative)
        return scaling

    def replace_the_load(self, case: Case) -> bool:
        """Whether `[load]` has no part in the case."""
        scaling = self.scale_the_load(_settings(case))
        return bool(scaling) and not any(scaling)

    def reads_load(self, plan: Plan) -> bool:
        return not all(map(self.replace_the_load, plan.cases))


def read_records(plan: Plan, model_steps: ModelSteps | None = None) -> Records:
    """Raises InputError if no case has files that can be read. Only a solved model has `model_steps`."""
    by_file: dict[_File, Record | str] = {}
    with_means = any(map(needs_means, plan.cases))
    usable = not all(map(has_cycles_file, plan.cases))
    for fatigue in filter(None, dict.fromkeys(map(_settings, plan.cases))):
        files = {_file(fatigue, source): source for source in fatigue.sources if source.file}
        for file, source in files.items():
            if file not in by_file:
                by_file[file] = _read(file, source, plan, with_means, model_steps)
        usable = usable or all(isinstance(by_file[file], Record) for file in files)
    if by_file and not usable:
        raise InputError(next(fault for fault in by_file.values() if isinstance(fault, str)))
    records = Records(by_file)
    loads = [key for key in plan.cases[0].varied if key.startswith("load.")]
    if loads and not records.reads_load(plan):
        text = (
            f"varying {', '.join(loads)} has no effect, since the file holds stresses and no column named "
            "factor"
        )
        announce(note("idle_inputs", text), plan.source)
    return records


def _read(
    file: _File, source: CycleSource, plan: Plan, with_means: bool, model_steps: ModelSteps | None
) -> Record | str:
    """What could turn a verdict stays with the record, since other cases may have other files."""
    table = plan.tables[file.name] if file.name in plan.tables else plan.folder / file.name
    try:
        with keeping_remarks() as remarks:
            record = (
                read_history(table, source, file.residue, model_steps)
                if file.residue
                else read_spectrum(table, with_means=with_means, with_steps=bool(model_steps))
            )
    except InputError as error:
        return str(error)
    keep(*(remark for remark in remarks if remark.weight == Weight.NOTE))
    weighty = [remark for remark in remarks if remark.weight > Weight.NOTE]
    # Another sheet of loads is a load that is not applied.
    weighty = [each._replace(weight=Weight.VETO) if each.code == "other_sheets" else each for each in weighty]
    parts = _numbers(record) if file.name in plan.tables else [table.read_bytes()]
    sha256 = hashlib.sha256(b"".join(parts)).hexdigest()
    return replace(record, remarks=(*record.remarks, *weighty), sha256=sha256)


def _numbers(record: Record) -> Iterable[bytes]:
    loading = record.loading
    return [loading.steps.tobytes(), loading.counts.tobytes() if isinstance(loading, Cycles) else b""]


def needs_means(case: Case) -> bool:
    """Whether the mean stress has a part in its check."""
    return bool(
        case_flag(case, "fatigue.stress_relieved") or any(case_value(case, key) for key in _NEED_MEANS)
    )


def _file(fatigue: Fatigue, source: CycleSource) -> _File:
    if source.spectrum:
        return _File("spectrum", source.spectrum, (), None)
    columns = tuple(getattr(source, key) for key in COLUMN_KEYS)
    return _File("history", str(source.history), columns, fatigue.residue_of(source))


_KEYS = (*keys_of(CycleSource), "events", *DESIGN_LIVES)


def _settings(case: Case) -> Fatigue | None:
    """Those that name a case's files, without validating the whole case.

    None if it has no file, or is wrong.
    """
    if not has_cycles_file(case):
        return None
    given = {key: case_value(case, f"fatigue.{key}") for key in _KEYS}
    return _validated(
        json.dumps({key: value for key, value in given.items() if value is not None}, default=str)
    )


@lru_cache(maxsize=256)
def _validated(written: str) -> Fatigue | None:
    try:
        return Fatigue.model_validate(nest(json.loads(written)))
    except ValueError:  # such a case fails by itself
        return None
