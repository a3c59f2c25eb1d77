"""Fatigue assessment of welded joints by the averaged strain energy density (SED).

The names in `__all__` are the public API, and stay compatible. All modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pymapdl_sed.errors import BackendUnavailableError, InputError, SedError, SolveError
from pymapdl_sed.version import __version__

if TYPE_CHECKING:
    from pymapdl_sed.api.apdl_check import apdl_check
    from pymapdl_sed.api.apdl_collect import apdl_collect
    from pymapdl_sed.api.apdl_export import apdl_export
    from pymapdl_sed.api.apdl_migrate import apdl_migrate
    from pymapdl_sed.api.apdl_render import apdl_render
    from pymapdl_sed.api.apdl_run import apdl_run
    from pymapdl_sed.api.assess import assess
    from pymapdl_sed.api.crack_fit import crack_fit
    from pymapdl_sed.api.crack_grow import crack_grow
    from pymapdl_sed.api.doctor import doctor
    from pymapdl_sed.api.enlo_assess import enlo_assess
    from pymapdl_sed.api.enlo_calibrate import enlo_calibrate
    from pymapdl_sed.api.extract import extract
    from pymapdl_sed.api.init import init
    from pymapdl_sed.api.run import run
    from pymapdl_sed.api.scatter import scatter
    from pymapdl_sed.api.size import size
    from pymapdl_sed.api.sn_fit import sn_fit
    from pymapdl_sed.api.static import static
    from pymapdl_sed.api.theory_blunt import theory_blunt
    from pymapdl_sed.api.theory_fatigue_radius import theory_fatigue_radius
    from pymapdl_sed.api.theory_kt import theory_kt
    from pymapdl_sed.api.theory_rounding import theory_rounding
    from pymapdl_sed.api.theory_sed import theory_sed
    from pymapdl_sed.api.theory_static_radius import theory_static_radius
    from pymapdl_sed.api.theory_williams import theory_williams
    from pymapdl_sed.api.verify import verify

__all__ = [
    "BackendUnavailableError",
    "InputError",
    "SedError",
    "SolveError",
    "__version__",
    "apdl_check",
    "apdl_collect",
    "apdl_export",
    "apdl_migrate",
    "apdl_render",
    "apdl_run",
    "assess",
    "crack_fit",
    "crack_grow",
    "doctor",
    "enlo_assess",
    "enlo_calibrate",
    "extract",
    "init",
    "run",
    "scatter",
    "size",
    "sn_fit",
    "static",
    "theory_blunt",
    "theory_fatigue_radius",
    "theory_kt",
    "theory_rounding",
    "theory_sed",
    "theory_static_radius",
    "theory_williams",
    "verify",
]


def __getattr__(name: str) -> Any:
    # Each function lives in the api module of its name, loaded on first use to keep start-up quick.
    if name in __all__:
        return getattr(import_module(f"pymapdl_sed.api.{name}"), name)
    raise AttributeError(f"module 'pymapdl_sed' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
