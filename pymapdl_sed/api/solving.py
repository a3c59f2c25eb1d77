"""The steps that every solving function shares: choose the backend, hold the folder, run, write."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pymapdl_sed.backends.choice import BackendChoice, choose_backend
from pymapdl_sed.batch.lock import open_folder
from pymapdl_sed.batch.runner import Row, Task, Work, run_plan
from pymapdl_sed.outcome.outcome import Outcome
from pymapdl_sed.study.plan import Plan

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Batch:
    """A plan, with where it is solved and where its results go."""

    plan: Plan
    backend: BackendChoice
    jobs: int | None
    scheduler: str | None
    folder: Path | None

    def run(self, task: Task, fingerprint: str = "", *, superposes: bool = False) -> list[Row]:
        """The arguments are those of `Work`."""
        work = Work(task, self.backend, self.folder, fingerprint, superposes)
        return run_plan(self.plan, work, self.jobs, self.scheduler)

    def write(self, outcome: Outcome, figures: Mapping[str, "Figure | None"] | None = None) -> None:
        """The tables, pictures and report, if there is a folder."""
        if self.folder:
            from pymapdl_sed.report.folder import write_folder  # it brings matplotlib

            write_folder(self.folder, outcome, figures)


@contextmanager
def solving(
    plan: Plan,
    backend: str,
    mapdl: Any,
    jobs: int | None,
    scheduler: str | None,
    out: PathLike | None,
    templates: PathLike | None,
) -> Iterator[Batch]:
    """From a public function's arguments, in their order. The folder is held until the block ends."""
    choice = choose_backend(backend, templates, mapdl, plan.mapdl)
    with open_folder(out) as folder:
        yield Batch(plan, choice, jobs, scheduler, folder)
