"""The spectra and load histories that a plan names, each read once."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeAlias

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.check import ServiceLoads
from pymapdl_sed.fatigue.histories import read_history
from pymapdl_sed.fatigue.load_columns import Record
from pymapdl_sed.fatigue.loading import Cycles, constant_amplitude
from pymapdl_sed.fatigue.spectra import read_spectrum
from pymapdl_sed.remarks import announce, note
from pymapdl_sed.study.fatigue import Fatigue
from pymapdl_sed.study.given import case_flag, case_value, has_cycles_file
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.schema import Study

_KEYS = ("spectrum", "history", "membrane_column", "bending_column", "residue")


Source: TypeAlias = tuple[str | None, ...]


@dataclass(frozen=True)
class Records:
    """The files that a plan's cases name, each read and counted once; a message for each that is wrong."""

    by_source: Mapping[Source, Record | str] = field(default_factory=dict, repr=False)
    fingerprint: str = ""

    def of(self, fatigue: Fatigue) -> Record | None:
        """None at constant amplitude."""
        record = self.by_source[_source(fatigue)] if fatigue.variable_amplitude else None
        if isinstance(record, str):
            raise InputError(record)
        return record

    def reads_load(self, plan: Plan) -> bool:
        """Whether some case depends on `[load]`, as it does without a file, or with one of factors."""
        has_factors = any(
            isinstance(record, Record) and record.relative for record in self.by_source.values()
        )
        return has_factors or not all(map(has_cycles_file, plan.cases))

    def service_loads(self, study: Study, load: Sequence[float]) -> ServiceLoads:
        """`load` is the range of each unit load at constant amplitude, or at a factor of 1."""
        if (record := self.of(study.fatigue)) is None:
            return ServiceLoads(constant_amplitude(load))
        if record.relative:
            assert isinstance(record.loading, Cycles)
            return ServiceLoads(record.loading.times(load))
        return ServiceLoads(record.loading)


def read_records(plan: Plan) -> Records:
    """Raises InputError if no case has a file that can be read."""
    records: dict[Source, Record | str] = {}
    digest, usable = hashlib.sha256(), False
    relieved = any(case_flag(case, "fatigue.stress_relieved") for case in plan.cases)
    for fatigue in _distinct_settings(plan):
        if not fatigue.variable_amplitude:
            usable = True
            continue
        path = plan.folder / str(fatigue.spectrum or fatigue.history)
        try:
            records[_source(fatigue)] = (
                read_spectrum(path, with_means=relieved) if fatigue.spectrum else read_history(path, fatigue)
            )
        except InputError as error:
            records[_source(fatigue)] = str(error)
        else:
            usable = True
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    if records and not usable:
        raise InputError(str(next(iter(records.values()))))
    found = Records(records, digest.hexdigest() if records else "")
    if (loads := [key for key in plan.cases[0].varied if key.startswith("load.")]) and not found.reads_load(
        plan
    ):
        text = (
            f"varying {', '.join(loads)} has no effect, since the file holds stresses and no column named "
            "factor"
        )
        announce(note("idle_inputs", text), plan.source)
    return found


def _source(fatigue: Fatigue) -> Source:
    return tuple(getattr(fatigue, key) for key in _KEYS)


def _distinct_settings(plan: Plan) -> Iterable[Fatigue]:
    """One for each way in which the cases name a file, without validating the whole of every case."""
    written = {}
    for case in plan.cases:
        given = {key: case_value(case, f"fatigue.{key}") for key in _KEYS}
        written[repr(given)] = given
    found = {}
    for given in written.values():
        with suppress(ValueError):  # such a case fails by itself
            fatigue = Fatigue.model_validate({key: value for key, value in given.items() if value})
            found[_source(fatigue)] = fatigue
    return found.values()
