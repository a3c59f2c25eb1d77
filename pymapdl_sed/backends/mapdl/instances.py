"""The three kinds of instance: launched by us, attached to, or lent by the user."""

import threading
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from subprocess import list2cmdline
from typing import Any

from pymapdl_sed.backends.mapdl.connection import LOOPBACK, Connection, is_this_machine, local_transport
from pymapdl_sed.backends.mapdl.installation import AnsysUnavailableError, is_student_edition
from pymapdl_sed.backends.mapdl.log import last_words, licence_trouble
from pymapdl_sed.backends.mapdl.process import AnsysProcess
from pymapdl_sed.backends.mapdl.settings import MapdlSettings
from pymapdl_sed.backends.mapdl.waiting import within
from pymapdl_sed.backends.mapdl.workspace import LOG_PATTERNS
from pymapdl_sed.remarks import announce, note

_ATTACH_SECONDS = 10.0
_LEAVE_SECONDS = 15.0
# COUNT sees only what is selected, and MAXD all that is defined.
_SIGNS_OF_A_MODEL = [
    *((entity, 0, *item) for entity in ("NODE", "ELEM", "KP") for item in (["COUNT"], ["NUM", "MAXD"])),
    ("ETYP", 0, "NUM", "MAX"),
]


class Instance(ABC):
    """It can be started again after `abandon`."""

    def __init__(self, settings: MapdlSettings) -> None:
        self.settings = settings
        self.client: Any = None  # set while it is up
        self._start_log = ""  # how it was last started or reached, and what it printed then
        self._connection: Connection | None = None

    @abstractmethod
    def start(self) -> None:
        """Raises AnsysUnavailableError."""

    @abstractmethod
    def leave(self) -> None:
        """Part from an instance that is idle."""

    @abstractmethod
    def abandon(self, busy: threading.Thread | None = None) -> None:
        """Part from it without a word. `busy` is a call that still waits for its answer."""

    def check(self) -> None:
        """Raises ConnectionError if the instance is known to have ended."""
        # With PyMAPDL's retry policy on grpcio 1.86, a call whose server has died waits for ever.
        if getattr(self.client, "channel_state", None) == "TRANSIENT_FAILURE":
            raise ConnectionError("it can no longer be reached")

    def unfinished_log(self) -> str:
        """The output of a run that was cut short, if it can be had."""
        return ""

    def take_start_log(self) -> str:
        """Once after each start, whether or not that succeeded."""
        log, self._start_log = self._start_log, ""
        return log

    def _note_release(self) -> None:
        release = f"ANSYS {self.client.version} on {self.client.platform}"
        self._start_log = f"{release}\n{self._start_log}"

    def _connect(self, address: str, port: int, seconds: float) -> Any:
        connection = self._connection = Connection(self.settings, address, port)
        return connection.client(seconds)

    def _hang_up(self) -> None:
        """This also cancels a waiting call and its retries."""
        connection, self._connection, self.client = self._connection, None, None
        if connection:
            connection.close()


class Launched(Instance):
    def __init__(self, settings: MapdlSettings) -> None:
        super().__init__(settings)
        self._process: AnsysProcess | None = None
        self._port = settings.port  # for the first launch only: a restart may find it still blocked

    def start(self) -> None:
        port, self._port = self._port, None
        process = self._process = AnsysProcess(self.settings, port)
        try:
            self.client = within(self.settings.start_timeout, lambda: self._reach(process), process.check)
        except Exception as error:
            output = self._note_start(process)
            self.abandon()
            cause = _why_not_started(_one_line(error), output, is_student_edition(process.executable))
            raise AnsysUnavailableError(cause) from error
        self._note_start(process)
        self._note_release()

    def check(self) -> None:
        super().check()
        if self._process:
            self._process.check()

    def unfinished_log(self) -> str:
        return self._process.output(*LOG_PATTERNS) if self._process else ""

    def leave(self) -> None:
        client, process = self.client, self._process
        assert process
        try:
            with suppress(Exception):
                within(_LEAVE_SECONDS, lambda: client.exit(force=True), process.check)
        finally:
            self.abandon()

    def abandon(self, busy: threading.Thread | None = None) -> None:
        process, self._process = self._process, None
        self._hang_up()
        if process:
            process.kill()

    def _reach(self, process: AnsysProcess) -> Any:
        while not (offered := local_transport(process.port)):
            process.check()
            time.sleep(0.1)
        process.remember_processes()
        if offered == "insecure" and not self.settings.transport:
            announce(
                note(
                    "plain_tcp",
                    "this release of ANSYS speaks only plain TCP, so others can reach it while it runs",
                )
            )
        client = self._connect(LOOPBACK, process.port, self.settings.start_timeout + 5)
        if process.folder.name not in client.run("/INQUIRE,,DIRECTORY"):
            raise ConnectionError(f"another instance has taken port {process.port}")
        return client

    def _note_start(self, process: AnsysProcess) -> str:
        """Returns what ANSYS has printed."""
        output = process.output("*.out", "*.err")
        self._start_log = f"{list2cmdline(process.command)}\n{output}\n"
        return output


class Attached(Instance):
    """It is never shut down, and is left empty, as it was found."""

    def __init__(self, settings: MapdlSettings) -> None:
        super().__init__(settings)
        self._busy: threading.Thread | None = None  # if set, the model in the instance is ours

    def start(self) -> None:
        try:
            self.client = within(self.settings.start_timeout, self._reach)
            occupied = not (self.settings.clear or self._busy) and within(
                self.settings.start_timeout, self._holds_a_model
            )
            self._note_release()
        except Exception as error:
            self.abandon(self._busy)
            raise AnsysUnavailableError(self._why_unreachable(_one_line(error))) from error
        self._busy = None
        if occupied:
            self.abandon()
            raise AnsysUnavailableError(
                "the running instance of ANSYS holds a model, which was left as it is; "
                "save it, then allow it to be cleared with --mapdl-clear (or clear = true in [mapdl])"
            )

    def leave(self) -> None:
        client = self.client
        try:
            with suppress(Exception):
                within(_LEAVE_SECONDS, lambda: (client.finish(mute=True), client.clear()), self.check)
        finally:
            self.abandon()

    def abandon(self, busy: threading.Thread | None = None) -> None:
        self._busy = busy
        self._hang_up()

    def _reach(self) -> Any:
        address, port = self.settings.endpoint
        self._start_log = f"attached to {address}, port {port}\n"
        return self._connect(address, port, min(self.settings.start_timeout, _ATTACH_SECONDS))

    def _why_unreachable(self, reason: str) -> str:
        address, port = self.settings.endpoint
        switches = (
            "-grpc" if is_this_machine(address) else "-grpc (and -allowremote, if its release has that)"
        )
        return (
            f"no ANSYS answered at {address}, port {port} ({reason}); "
            f"check that it runs with {switches}, and that --mapdl-port and --mapdl-transport match it"
        )

    def _holds_a_model(self) -> bool:
        return any(self.client.get_value(*sign) for sign in _SIGNS_OF_A_MODEL)


class Lent(Attached):
    """The user's own Mapdl object, which stays connected."""

    def __init__(self, settings: MapdlSettings, client: Any) -> None:
        super().__init__(settings)
        self._lent = client
        self._used = False

    def _reach(self) -> Any:
        if self._busy:
            self._busy.join()
        if self._used and self._lent.exited:
            self._lent.reconnect_to_mapdl()
        self._used = True
        return self._lent

    def _why_unreachable(self, reason: str) -> str:
        return f"the Mapdl object that was given does not answer ({reason})"


def _one_line(error: Exception) -> str:
    # PyMAPDL names a default port that it never tried, and guesses that a process it never knew has died.
    text = " ".join(str(error).split())
    if text.startswith("Unable to connect"):
        return "no connection could be made"
    return text.rstrip(".")[:300] or type(error).__name__


def _why_not_started(reason: str, output: str, student: bool) -> str:
    trouble = licence_trouble(output)
    if trouble and not student:  # the Student edition prints licence errors on a good start too
        return (
            f'ANSYS got no licence: "{trouble}"; try again when one is free, '
            "or choose another with --mapdl-license-type"
        )
    cause = f"ANSYS did not start: {reason}"
    if output.strip():
        cause += f'; it printed "{last_words(output)}"'
    if "no answer" in reason:
        return f"{cause}; raise --mapdl-start-timeout, and check --mapdl-transport if it is given"
    if trouble:
        return f"{cause}; if the Student edition's licence has run out, install its current release"
    return cause
