"""The spectra and load histories that a plan names, each read once."""

import hashlib
import logging
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeAlias

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.histories import read_history
from pymapdl_sed.fatigue.load_columns import Record
from pymapdl_sed.fatigue.loading import Loading, Proportional, constant_amplitude
from pymapdl_sed.fatigue.spectra import read_spectrum
from pymapdl_sed.study.fatigue import Fatigue
from pymapdl_sed.study.given import case_flag, case_value, has_cycles_file
from pymapdl_sed.study.plan import Plan
from pymapdl_sed.study.schema import Study

_KEYS = ("spectrum", "history", "membrane_column", "bending_column", "residue")

logger = logging.getLogger(__name__)

Source: TypeAlias = tuple[str | None, ...]


@dataclass(frozen=True)
class Records:
    """The files that a plan's cases name, each read and counted once; a message for each that is wrong."""

    by_source: Mapping[Source, Record | str] = field(default_factory=dict, repr=False)
    fingerprint: str = ""

    def loading(self, study: Study) -> tuple[Loading, list[str]]:
        """The study's cycles, and warnings about them."""
        load = (study.load.membrane, study.load.bending)
        if not study.fatigue.variable_amplitude:
            return constant_amplitude(load), []
        record = self.by_source[_source(study.fatigue)]
        if isinstance(record, str):
            raise InputError(record)
        if record.relative:
            assert isinstance(record.loading, Proportional)
            assumed = f"load.membrane is not set, so the file's factors scale the default, {load[0]:g} MPa"
            return record.loading.times(load), [] if "membrane" in study.load.model_fields_set else [assumed]
        unused = "[load] is not used, since the file holds stresses; a column named factor would scale it"
        return record.loading, [unused] if study.load.model_fields_set else []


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
    _warn_of_idle_loads(plan, records.values())
    return Records(records, digest.hexdigest() if records else "")


def _warn_of_idle_loads(plan: Plan, records: Iterable[Record | str]) -> None:
    loads = [key for key in plan.cases[0].varied if key.startswith("load.")]
    if not loads or any(isinstance(record, Record) and record.relative for record in records):
        return
    if all(map(has_cycles_file, plan.cases)):
        logger.warning(
            "%s: varying %s has no effect, since the file holds stresses and no column named factor",
            *(plan.source, ", ".join(loads)),
        )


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
