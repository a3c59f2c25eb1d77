"""The macro, run by ANSYS. One instance serves all problems, and is restarted if it dies or hangs."""

import secrets
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.backends.macro.render import render_macro
from pymapdl_sed.backends.macro.results import read_results
from pymapdl_sed.backends.macro.stems import Stems
from pymapdl_sed.backends.mapdl.installation import AnsysUnavailableError, load_pymapdl
from pymapdl_sed.backends.mapdl.instances import Attached, Instance, Launched, Lent
from pymapdl_sed.backends.mapdl.log import cautions, faults, kind_of, refuse_faults
from pymapdl_sed.backends.mapdl.settings import MapdlSettings
from pymapdl_sed.backends.mapdl.waiting import TimeLimitError, within
from pymapdl_sed.backends.mapdl.workspace import workspace
from pymapdl_sed.errors import SedError, SolveError
from pymapdl_sed.files.output import make_folder
from pymapdl_sed.modelling.problem import Problem, Response
from pymapdl_sed.remarks import announce, note

T = TypeVar("T")

START_LOG = "ansys_start.log"  # kept with the case for which an instance was started
_FAILED_RESTARTS = 3  # in a row; later cases then fail at once


class CutShortError(SolveError):
    """ANSYS died or ran out of time."""

    def __init__(self, message: str, log: str = "") -> None:
        super().__init__(message)
        self.log = log


class MapdlBackend(Backend):
    name = "mapdl"

    def __init__(self, settings: MapdlSettings, templates: Path | None = None, client: Any = None) -> None:
        self._templates = templates
        self._instance: Instance = Launched(settings) if settings.launch else Attached(settings)
        if client is not None:
            self._instance = Lent(settings, client)
        self._has_started = False
        self._restart_failures: list[str] = []
        self._stems = Stems()
        self._cautions: set[str] = set()

    def solve(self, problem: Problem, job: Job) -> list[Response]:
        stem, token = self._stems.next(job), secrets.token_hex(8)
        macro = render_macro(problem, job, stem, token, self._templates)

        def run(client: Any) -> tuple[str, bytes | None]:
            with workspace(client) as folder:
                return folder.run(macro), folder.take(f"{stem}.res")

        def keep(suffix: str, text: str | None) -> None:
            _keep(job.folder, f"{stem}.{suffix}", text)

        for suffix, text in {"mac": macro, "log": None, "res": None}.items():
            keep(suffix, text)
        try:
            log, content = self.call(run)
        except CutShortError as error:
            keep("log", f"{error.log}\n{error}\n")
            raise
        finally:
            if start_log := self._instance.take_start_log():
                _keep(job.folder, START_LOG, start_log)
        results = None if content is None else content.decode("latin-1").replace("\r\n", "\n")
        keep("log", log)
        keep("res", results)
        self.judge(log, f"case {job.title}")
        if results is None:
            raise SolveError("ANSYS wrote no results file, and reported no error")
        return read_results(results, problem, token, job)

    def call(self, work: Callable[[Any], T]) -> T:
        """Do one case's work with the client. If ANSYS dies, the work is done once more on a new one."""
        try:
            return self._attempt(work)
        except CutShortError as error:
            if isinstance(error.__cause__, TimeLimitError):
                raise
            announce(note("ansys_retried", f"{error}; trying again"))
            try:
                self._start()
            except SolveError as failure:
                raise CutShortError(f"{error}; {failure}", error.log) from error
        return self._attempt(work)

    def judge(self, log: str, source: str, needed: Collection[str] = ()) -> None:
        """Raises SolveError for a fault in the log, and passes on each other kind of warning once."""
        refuse_faults(log, needed)
        for caution in cautions(log):
            if kind_of(caution) not in self._cautions:
                self._cautions.add(kind_of(caution))
                announce(note("ansys_warning", f"{source}: ANSYS warned: {caution}"))

    def close(self) -> None:
        if self._instance.client is not None:
            self._instance.leave()

    def _attempt(self, work: Callable[[Any], T]) -> T:
        self._start()
        instance, client = self._instance, self._instance.client
        limit = instance.settings.timeout
        try:
            return within(limit, lambda: work(client), instance.check)
        except SedError:
            raise
        except BaseException as error:
            log = instance.unfinished_log()
            instance.abandon(error.thread if isinstance(error, TimeLimitError) else None)
            if not isinstance(error, Exception):
                raise
            if isinstance(error, TimeLimitError):
                cause = f"ANSYS did not finish within the time limit of {limit:g} s (--mapdl-timeout)"
            else:
                cause = f"ANSYS stopped or the connection to it broke ({_gist(error)})"
            raise CutShortError("; it reported: ".join([cause, *faults(log)[:1]]), log) from error

    def _start(self) -> None:
        """Only a first start that fails means that there is no ANSYS; later, results must be kept."""
        if self._instance.client is not None:
            return
        if len(self._restart_failures) < _FAILED_RESTARTS:
            try:
                load_pymapdl()
                self._instance.start()
            except AnsysUnavailableError as error:
                if not self._has_started:
                    raise
                self._restart_failures.append(error.cause)
            except BaseException:
                self._instance.abandon()
                raise
            else:
                self._has_started, self._restart_failures = True, []
                return
        raise SolveError(f"ANSYS could not be brought back: {self._restart_failures[-1]}")


def _keep(folder: Path | None, name: str, text: str | None) -> None:
    """Without a text, only an earlier file of that name is removed."""
    if folder:
        path = make_folder(folder) / name
        path.unlink(missing_ok=True)
        if text is not None:
            path.write_text(text, encoding="utf-8")


def _gist(error: Exception) -> str:
    """PyMAPDL's own text runs to a page."""
    return type(error).__name__ if "\n" in str(error) else str(error)[:200] or type(error).__name__
