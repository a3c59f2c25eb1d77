"""The steps that `assess`, `scatter` and `size` share."""

from dataclasses import dataclass, replace

from pymapdl_sed.api.solving import Batch
from pymapdl_sed.batch.work import Row
from pymapdl_sed.fatigue.assess import prepared_assessment
from pymapdl_sed.fatigue.assumptions import with_assumptions, with_plain_fillets
from pymapdl_sed.fatigue.load_files import Records, read_records
from pymapdl_sed.fatigue.verdict import settle_verdicts
from pymapdl_sed.outcome.load_files import described_records
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.study.fatigue import CRITERIA
from pymapdl_sed.study.plan import Plan


@dataclass(frozen=True)
class Assessing:
    written: Plan  # as the user gives it
    plan: Plan  # as it is assessed
    records: Records

    @classmethod
    def of(cls, written: Plan) -> "Assessing":
        plan = with_plain_fillets(written)
        return cls(written, plan, read_records(plan))

    def rows(self, batch: Batch, *, reported: bool = True) -> list[Row]:
        """With their final verdicts. `reported` says that a report will show their basis."""
        task = prepared_assessment(self.records, reported=reported and batch.folder is not None)
        rows = batch.run(task, self.records.fingerprint, superposes=True)
        return settle_verdicts(with_assumptions(rows, self.written, self.records))

    def described(self, outcome: Outcome, rows: list[Row]) -> Outcome:
        """With what the report says of the loads and the methods of those rows."""
        checked = {row.get("method") for row in rows}
        return replace(
            outcome,
            terms=(*(name for name in CRITERIA if name in checked), "utilisation"),
            draws_fields=True,
            unread=() if self.records.reads_load(self.plan) else ("load.",),
            load_files=described_records(self.records),
        )
