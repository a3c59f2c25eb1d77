"""Which backend to use. A choice is plain data, so that it can be sent to a worker."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pymapdl_sed.backends.base import Backend
from pymapdl_sed.choices import respelt
from pymapdl_sed.errors import InputError
from pymapdl_sed.remarks import announce, note

if TYPE_CHECKING:
    from pymapdl_sed.backends.mapdl.settings import MapdlSettings

NAMES = ("fallback", "apdl", "mapdl", "auto")
_NO_MACRO = "the templates have no effect, since the fallback backend runs no macro; use --backend apdl"


@dataclass(frozen=True)
class BackendChoice:
    name: str = "fallback"  # never "auto"
    templates: Path | None = None  # a folder whose APDL templates override ours
    settings: "MapdlSettings | None" = None
    client: Any = field(default=None, repr=False)  # the user's own Mapdl object, which cannot be pickled

    @property
    def licensed(self) -> bool:
        """Whether each worker costs a licence, so that the default is one."""
        return self.name == "mapdl"

    @property
    def max_workers(self) -> int | None:
        """One for an instance that is already running, which is then driven from this process."""
        attached = self.client is not None or (self.settings is not None and not self.settings.launch)
        return 1 if attached else None

    def open(self) -> Backend:
        """Cheap: ANSYS starts with the first problem, which may raise BackendUnavailableError."""
        if self.name == "fallback":
            from pymapdl_sed.backends.fallback import FallbackBackend

            return FallbackBackend()
        if self.name == "apdl":
            from pymapdl_sed.backends.interpreted import InterpretedBackend

            return InterpretedBackend(self.templates)
        from pymapdl_sed.backends.mapdl.backend import MapdlBackend

        assert self.settings
        return MapdlBackend(self.settings, self.templates, self.client)


def choose_backend(
    name: str, templates: str | os.PathLike[str] | None, mapdl: Any, from_study: Mapping[str, Any]
) -> BackendChoice:
    """The choice that a public function's arguments and the study's `[mapdl]` table make.

    Raises:
        InputError: A name, key or value is wrong.
        BackendUnavailableError: ANSYS was asked for, and it or PyMAPDL is not installed.
    """
    name = respelt(name, NAMES)
    if name not in NAMES:
        raise InputError(f"backend = {name!r} must be one of {', '.join(NAMES)}")
    folder = _checked_templates(templates)
    if folder and name == "fallback":
        announce(note("idle_templates", f"{folder}: {_NO_MACRO}"))
    wanted = name in ("mapdl", "auto")
    if mapdl is not None and not wanted:
        raise InputError(f"options for ANSYS were given, but the backend is {name}; add --backend mapdl")
    if not wanted and not from_study:
        return BackendChoice(name, folder)

    from pymapdl_sed.backends.mapdl.installation import AnsysUnavailableError, require_ansys, require_pymapdl
    from pymapdl_sed.backends.mapdl.settings import resolve_settings

    given, client = _split(mapdl)
    settings = resolve_settings(given, from_study, os.environ if wanted and client is None else {})
    if not wanted:
        return BackendChoice(name, folder)
    try:
        if client is None:
            require_ansys(settings)
        else:
            require_pymapdl()
    except AnsysUnavailableError as error:
        if name == "mapdl":
            raise
        announce(note("backend_chosen", f"backend auto: took fallback, since {error.cause}"))
        if folder:
            announce(note("idle_templates", f"{folder}: {_NO_MACRO}"))
        return BackendChoice("fallback", folder)
    if name == "auto":
        announce(note("backend_chosen", "backend auto: took mapdl"))
    return BackendChoice("mapdl", folder, settings, client)


def _checked_templates(templates: str | os.PathLike[str] | None) -> Path | None:
    if not templates:
        return None
    from pymapdl_sed.backends.macro.templates import Templates

    folder = Path(templates).absolute()
    Templates(folder).warn_of_unused_files()
    return folder


def _split(mapdl: Any) -> tuple[dict[str, Any], Any]:
    """The settings and the user's client, from either of them or from a dict with both."""
    given = dict(mapdl) if isinstance(mapdl, Mapping) else {"client": mapdl}
    client = given.pop("client", None)
    if client is not None and not hasattr(client, "input"):
        raise InputError(f"mapdl = {client!r:.60} must be a dict of [mapdl] keys, or a Mapdl object")
    return given, client
