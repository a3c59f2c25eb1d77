"""The spectra and load histories that a plan names, each read once."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.check import ServiceLoads
from pymapdl_sed.fatigue.histories import read_history
from pymapdl_sed.fatigue.load_columns import Record
from pymapdl_sed.fatigue.loading import Cycles, Rival, constant_amplitude
from pymapdl_sed.fatigue.misalignment import kink_remarks, misalignment_of
from pymapdl_sed.fatigue.spectra import read_spectrum
from pymapdl_sed.remarks import Weight, announce, keep, keeping_remarks, note
from pymapdl_sed.study.fatigue import Fatigue
from pymapdl_sed.study.given import case_flag, case_value, has_cycles_file
from pymapdl_sed.study.plan import Case, Plan
from pymapdl_sed.study.schema import Study

_KEYS = ("spectrum", "history", "membrane_column", "bending_column")
_OF_THE_RESIDUE = ("residue", "design_cycles", "design_repeats")
_NEED_MEANS = ("fatigue.misalignment.kink_angle", "joint.angular_misalignment")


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

    def holds_stresses(self, case: Case) -> bool:
        """Whether the case has a file that takes the place of `[load]`."""
        names = tuple(case_value(case, f"fatigue.{key}") or None for key in ("spectrum", "history"))
        return any(
            source[:2] == names and isinstance(record, Record) and not record.relative
            for source, record in self.by_source.items()
        )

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
        loading, rival = record.loading, record.rival
        if record.relative:
            assert isinstance(loading, Cycles)
            loading = loading.times(load)
            if rival and isinstance(rival.loading, Cycles):
                rival = Rival(rival.loading.times(load), rival.veto)
        return ServiceLoads(loading, record.remarks, rival)

    def on_a_joint(self, study: Study, load: Sequence[float]) -> ServiceLoads:
        """With the study's misalignment, for a `load` that starts with the membrane stress in MPa."""
        service, record = self.service_loads(study, load), self.of(study.fatigue)
        membrane = 0.0 if record and not record.relative else load[0]
        remarks = [*service.remarks, *kink_remarks(study, membrane, service.loading)]
        return replace(service, remarks=remarks, misalignment=misalignment_of(study, membrane))


def read_records(plan: Plan) -> Records:
    """Raises InputError if no case has a file that can be read."""
    records: dict[Source, Record | str] = {}
    digest, usable = hashlib.sha256(), False
    with_means = any(map(_needs_means, plan.cases))
    for fatigue in _distinct_settings(plan):
        if not fatigue.variable_amplitude:
            usable = True
            continue
        path = plan.folder / str(fatigue.spectrum or fatigue.history)
        try:
            records[_source(fatigue)] = _read(path, fatigue, with_means)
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


def _read(path: Path, fatigue: Fatigue, with_means: bool) -> Record:
    """What could turn a verdict stays with the record, since other cases may have other files."""
    with keeping_remarks() as remarks:
        record = (
            read_spectrum(path, with_means=with_means) if fatigue.spectrum else read_history(path, fatigue)
        )
    keep(*(remark for remark in remarks if remark.weight == Weight.NOTE))
    weighty = [remark for remark in remarks if remark.weight > Weight.NOTE]
    # Another sheet of loads is a load that is not applied.
    weighty = [each._replace(weight=Weight.VETO) if each.code == "other_sheets" else each for each in weighty]
    return replace(record, remarks=(*record.remarks, *weighty))


def _needs_means(case: Case) -> bool:
    return bool(
        case_flag(case, "fatigue.stress_relieved") or any(case_value(case, key) for key in _NEED_MEANS)
    )


def _source(fatigue: Fatigue) -> Source:
    return (*(getattr(fatigue, key) for key in _KEYS), fatigue.residue_rule if fatigue.history else None)


def _distinct_settings(plan: Plan) -> Iterable[Fatigue]:
    """One for each way in which the cases name a file, without validating the whole of every case."""
    written = {}
    for case in plan.cases:
        given = {key: case_value(case, f"fatigue.{key}") for key in _KEYS + _OF_THE_RESIDUE}
        written[repr(given)] = given
    found = {}
    for given in written.values():
        with suppress(ValueError):  # such a case fails by itself
            fatigue = Fatigue.model_validate({key: value for key, value in given.items() if value})
            found[_source(fatigue)] = fatigue
    return found.values()
