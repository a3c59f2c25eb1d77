"""One macro for each shape: it is run under unit loads, and each case is a sum of its results."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fallback_solver.geometry import Curve
from fallback_solver.surface import SurfaceStress
from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.backends.unit_loads import MIXES, FixedVolume, Load, Units, as_load
from pymapdl_sed.files.output import make_folder
from pymapdl_sed.modelling.problem import FieldValue, Problem, Response
from pymapdl_sed.modelling.recent import Recent
from pymapdl_sed.modelling.section import Notch

NOTE = "macro.txt"

_STRESS, _MODULUS = 100.0, 206000.0  # MPa: the unit, and the modulus of every such macro
_KEPT = (".mac", ".res", ".log")
_STEP = math.radians(2.5)  # between the probes on a rounding
_LEAST_STEPS = 16
_INSET = 1e-4  # of the radius: keeps a probe inside elements whose edges only approximate the arc


@dataclass(frozen=True)
class _Run:
    responses: list[Response]
    job: Job
    files: dict[str, bytes]


class UnitMacros(Backend):
    """Stands before a macro backend. A case is computed alike whether its macro is run now or was before."""

    def __init__(self, backend: Backend) -> None:
        self.name = backend.name  # type: ignore[misc]
        self._backend = backend
        self._runs: Recent[_Run] = Recent(16)

    def solve(self, problem: Problem, job: Job) -> list[Response]:
        loads = [as_load(case) for case in problem.load_cases]
        # The three load steps of a mixed load would triple the cost of a sweep that needs only one.
        is_pure = len(loads) == 1 and not all(loads[0])
        if is_pure or problem.awaiting_peak or problem.section.measured:
            return self._scaled(problem, loads, job)
        notches = problem.section.notches
        on_roundings = {_probe_name(notch): _points(notch.rounding) for notch in notches if notch.rounding}
        probed = replace(problem, probes={**problem.probes, **on_roundings})
        mixes = self._run(probed, [(membrane, bending) for membrane, bending in MIXES.tolist()], job)
        volumes = {notch.name: _volume(notch, mixes) for notch in notches}
        return Units(volumes, {name: _unit_probes(mixes, name) for name in problem.probes}).responses(problem)

    def _scaled(self, problem: Problem, loads: list[Load], job: Job) -> list[Response]:
        """From a macro that serves only the multiples of these loads, as where they place the crescents."""
        size = max(loads[0], key=abs) or _STRESS
        # Rounded off, so that all multiples agree.
        shares = [
            (round(membrane / size, 12) + 0.0, round(bending / size, 12) + 0.0) for membrane, bending in loads
        ]
        softer = _MODULUS / problem.material.youngs_modulus
        return [_times(response, size / _STRESS, softer) for response in self._run(problem, shares, job)]

    def _run(self, problem: Problem, shares: list[Load], job: Job) -> list[Response]:
        """The responses to those shares of the unit stress."""
        cases = tuple({"membrane": _STRESS * m, "bending": _STRESS * b} for m, b in shares)

        def run() -> _Run:
            material = problem.material.model_copy(update={"youngs_modulus": _MODULUS})
            used = {"material.youngs_modulus": _MODULUS} | {f"load.{key}": cases[0][key] for key in cases[0]}
            unit_job = replace(job, inputs={**job.inputs, **used})
            responses = self._backend.solve(replace(problem, material=material, load_cases=cases), unit_job)
            return _Run(responses, job, {path.name: path.read_bytes() for path in _files(job.folder)})

        for stale in [*_files(job.folder), *([job.folder / NOTE] if job.folder else [])]:
            stale.unlink(missing_ok=True)
        found = self._runs.get((problem.shape, tuple(shares)), run)
        if job.folder:
            _leave_note(job, found, shares)
        return found.responses


def _files(folder: Path | None) -> list[Path]:
    """The macro, results and log that a backend keeps there."""
    return [path for path in sorted(folder.glob("case_*")) if path.suffix in _KEPT] if folder else []


def _leave_note(job: Job, run: _Run, shares: list[Load]) -> None:
    """With a copy of the files, since a later run may put another shape into the first case's folder."""
    assert job.folder
    folder = make_folder(job.folder)
    if folder != run.job.folder:
        for name, content in run.files.items():
            (folder / name).write_bytes(content)
    macros = " and ".join(name for name in run.files if name.endswith(".mac"))
    ran = "for this case" if folder == run.job.folder else f"for case {run.job.title}, and copied here"
    lines = [
        f"The macro of case {job.title} is {macros}. It was run {ran}.",
        f"It serves all cases of a shape, so it has a Young's modulus of {_MODULUS:g} MPa and these loads:",
        *(f"  {_STRESS * m:g} MPa membrane and {_STRESS * b:g} MPa bending stress" for m, b in shares),
        "A case's results follow from those by its own loads and modulus.",
        "`pymapdl-sed apdl render` writes a macro with the case's own values.",
    ]
    (folder / NOTE).write_text("\n".join(lines) + "\n", encoding="utf-8")


def _volume(notch: Notch, mixes: list[Response]) -> FixedVolume:
    results = [response.notches[notch.name] for response in mixes]
    energies = np.array([result.energies for result in results]).T * _MODULUS / _STRESS**2
    surface = _surface(notch.rounding, _unit_probes(mixes, _probe_name(notch))) if notch.rounding else None
    return FixedVolume(energies.tolist(), results[0].areas, surface)


def _unit_probes(mixes: list[Response], name: str) -> np.ndarray:
    values = np.array(
        [[list(vars(value).values()) for value in response.probes[name]] for response in mixes[:2]]
    )
    return values * [_MODULUS, _MODULUS, 1, 1, 1] / _STRESS


def _probe_name(notch: Notch) -> str:
    return f"{notch.name} surface"


def _fractions(rounding: Curve) -> np.ndarray:
    return np.linspace(0, 1, max(math.ceil(abs(rounding.sweep) / _STEP), _LEAST_STEPS) + 1)


def _points(rounding: Curve) -> list[complex]:
    inset = 1j * _INSET * rounding.radius
    return [rounding.point(at) + inset * rounding.tangent(at) for at in _fractions(rounding).tolist()]


def _surface(rounding: Curve, probes: np.ndarray) -> SurfaceStress:
    """A peak is not linear in the loads, but the stress along the surface is."""
    fractions = _fractions(rounding)
    tangents = np.array([rounding.tangent(at) for at in fractions.tolist()])
    xx, yy, xy = np.moveaxis(probes[..., 2:], -1, 0)
    stresses = xx * tangents.real**2 + yy * tangents.imag**2 + 2 * xy * tangents.real * tangents.imag
    return SurfaceStress(fractions, stresses, window=5)


def _times(response: Response, factor: float, softer: float) -> Response:
    """Under `factor` times the load, with a modulus that is `softer` times lower."""
    notches = {}
    for name, result in response.notches.items():
        energies = tuple(energy * factor**2 * softer for energy in result.energies)
        peak = None if result.peak_stress is None else result.peak_stress * factor
        notches[name] = replace(result, energies=energies, peak_stress=peak)
    moved = factor * softer
    probes = {
        name: [
            FieldValue(v.ux * moved, v.uy * moved, v.sxx * factor, v.syy * factor, v.sxy * factor)
            for v in values
        ]
        for name, values in response.probes.items()
    }
    return Response(notches, probes)
