"""The three ways to K. Each grows one crack, and gives its history."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from fallback_solver.geometry import dot
from pymapdl_sed.backends.base import Backend, Job
from pymapdl_sed.errors import InputError
from pymapdl_sed.fracture.handbook import CrackedPlate
from pymapdl_sed.fracture.integration import Growth, Intensity, Outcome, State, grow
from pymapdl_sed.fracture.laws import GrowthLaw
from pymapdl_sed.fracture.path import follow, interpolated
from pymapdl_sed.fracture.site import Site, at_stress_peak, uncracked_field
from pymapdl_sed.fracture.tip import Tip, intensities
from pymapdl_sed.fracture.weight_function import MAX_DEPTH, StressProfile
from pymapdl_sed.modelling.problem import Problem
from pymapdl_sed.modelling.section import Section
from pymapdl_sed.remarks import Remark, note
from pymapdl_sed.study.crack import Crack

Step = dict[str, float]

_SUBSTEPS = 8  # of the integrator, within one growth step
_PROFILE_POINTS = 70  # twice: once spaced evenly, once by ratio
_ASPECT = 0.2  # a/c of an initial crack whose length is not given
_WIDE = 1e7  # mm


class UnsuitedError(InputError):
    """The model has no solution for this notch."""


@dataclass(frozen=True)
class Setup:
    """What every model needs."""

    crack: Crack
    law: GrowthLaw
    problem: Problem
    backend: Backend
    job: Job

    def final_depth(self, site: Site) -> float:
        crack, thickness = self.crack, site.thickness
        if crack.final_depth and site.on_plate and crack.final_depth > thickness:
            raise InputError(
                f"crack.final_depth = {crack.final_depth:g} can be at most the plate's thickness at "
                f"'{site.name}', {thickness:g} mm"
            )
        if not crack.final_depth and crack.initial_depth >= thickness / 2:
            raise InputError(
                f"crack.initial_depth = {crack.initial_depth:g} must be below the final depth at "
                f"'{site.name}', which is half way through, {thickness / 2:.4g} mm; or give crack.final_depth"
            )
        return crack.final_depth or thickness / 2

    def grow(self, k: Intensity, final_depth: float, c: float = math.inf, max_c: float = math.inf) -> Growth:
        step = self.crack.growth_step / _SUBSTEPS
        return grow(k, self.law, State(self.crack.initial_depth, c), final_depth, step, max_c)


@dataclass(frozen=True)
class History:
    site: Site
    outcome: Outcome
    steps: list[Step]
    notes: list[Remark] = field(default_factory=list)


def finite_elements(site: Site, setup: Setup) -> History:
    def solver(section: Section, tip: Tip) -> tuple[float, float]:
        return intensities(replace(setup.problem, section=section), tip, setup.backend, setup.job)

    site = at_stress_peak(site, setup.problem, setup.backend, setup.job)
    last = setup.final_depth(site)
    stations, met = follow(site, setup.crack, last, setup.law, solver)
    depths = np.array([station.a for station in stations])
    at = interpolated(stations)
    growth = setup.grow(_straight_front(lambda a: at(a)[0]), min(last, stations[-1].a))
    sizes, _, cycles = np.array(growth.states).T
    steps = []
    for a in [*depths[depths < sizes[-1]].tolist(), float(sizes[-1])]:
        step = {"depth": a, "cycles": float(np.interp(a, sizes, cycles))}
        step |= zip(("delta_k", "delta_k1", "delta_k2"), at(a), strict=True)
        steps.append(step | _place(complex(np.interp(a, depths, [s.place for s in stations]))))
    if met and growth.outcome == "final_depth":
        return History(site, "boundary", steps, [note("breaks_through", f"it breaks through the {met}")])
    return History(site, growth.outcome, steps)


def weight_function(site: Site, setup: Setup) -> History:
    _needs_plate(site, setup)
    problem, first = setup.problem, setup.crack.initial_depth
    site = at_stress_peak(site, problem, setup.backend, setup.job)
    wanted, thickness = setup.final_depth(site), site.ligament
    last = min(wanted, MAX_DEPTH * thickness)
    if first >= last:
        raise InputError(
            f"crack.initial_depth = {first:g} must be below {last:.4g} mm for the weight function"
        )
    nearest = first / 1000
    if site.notch and site.notch.rounding:
        nearest = min(max(nearest, site.notch.rounding.radius / 500), first / 10)
    else:
        # The mesh is graded by the control radius, and must resolve the stress within the first crack.
        material = problem.material.model_copy(update={"control_radius": min(first, thickness / 10) / 10})
        problem = replace(problem, material=material)
    depths = np.union1d(*(spaced(nearest, last, _PROFILE_POINTS) for spaced in (np.geomspace, np.linspace)))
    places = (site.mouth + depths * site.direction).tolist()
    nx, ny = -site.direction.imag, site.direction.real
    values = uncracked_field(site, problem, places, setup.backend, setup.job)
    opening = np.array([v.sxx * nx**2 + v.syy * ny**2 + 2 * v.sxy * nx * ny for v in values])
    intensity = _straight_front(StressProfile(depths, opening, thickness).intensity)
    history = _straight_history(site, setup.grow(intensity, last), intensity)
    if history.outcome == "final_depth" and last < wanted:
        text = f"the weight function ends at a/t = {MAX_DEPTH:g}, so the life to crack.final_depth is longer"
        return replace(history, outcome="out_of_range", notes=[note("out_of_range", text)])
    return history


def handbook(site: Site, setup: Setup) -> History:
    _needs_plate(site, setup)
    crack, last = setup.crack, setup.final_depth(site)
    plate = CrackedPlate(crack.flaw, site.thickness, crack.plate_width or _WIDE, *_nominal(site, setup))
    c = math.inf
    if crack.flaw != "edge":
        c = crack.initial_length / plate.semi_axes if crack.initial_length else crack.initial_depth / _ASPECT
        if c >= plate.max_c:
            raise InputError(
                f"crack.plate_width = {plate.width:g} must be above the crack's initial length, "
                f"{c * plate.semi_axes:g} mm"
            )
    growth = setup.grow(plate.intensity, last, c, plate.max_c)
    history = _straight_history(site, growth, plate.intensity, plate.semi_axes)
    notes = [note("spans_plate", "it spans the plate's width")] if growth.outcome == "boundary" else []
    notes += plate.caveats([(state.a, state.c) for state in growth.states])
    return replace(history, notes=notes)


MODELS = {"fe": finite_elements, "weight_function": weight_function, "handbook": handbook}


def _straight_front(k: Callable[[float], float]) -> Intensity:
    return lambda a, _: (value := k(a), value)


def _straight_history(site: Site, growth: Growth, intensity: Intensity, semi_axes: int = 1) -> History:
    steps = []
    for a, c, cycles in [*growth.states[:-1:_SUBSTEPS], growth.states[-1]]:
        deepest, surface = intensity(a, c)
        step = {"depth": a, "cycles": cycles, "delta_k": deepest} | _place(site.mouth + a * site.direction)
        steps.append(step if math.isinf(c) else step | {"length": semi_axes * c, "delta_k_surface": surface})
    return History(site, growth.outcome, steps)


def _place(tip: complex) -> Step:
    return {"x": tip.real, "y": tip.imag}


def _needs_plate(site: Site, setup: Setup) -> None:
    if not site.on_plate:
        raise UnsuitedError(
            f"crack.model = \"{setup.crack.model}\" is for toes and plain faces, which '{site.name}' is not; "
            'use "fe"'
        )


def _nominal(site: Site, setup: Setup) -> tuple[float, float]:
    """The membrane stress in the cracked plate, and the bending stress at its cracked face."""
    tractions, load = site.section.tractions, setup.problem.load_cases[0]
    depth_of = partial(dot, site.direction)
    # With a second loaded edge, as in a misaligned joint, the stress at an end is not that at the toe.
    for edge in site.section.outline if len({t.line for t in tractions}) == 1 else ():
        near, far = sorted((edge.curve.start, edge.curve.end), key=depth_of)
        misfit = abs(depth_of(near - site.mouth)) + abs(far - near - site.thickness * site.direction)
        if misfit < 1e-3 * site.thickness and (own := [t for t in tractions if t.line == edge.name]):
            face, back = (sum(load[t.pattern] * t.at(point) for t in own) for point in (near, far))
            return (face + back) / 2, (face - back) / 2
    raise UnsuitedError(
        f"crack.model = \"handbook\" needs a nominal stress, and '{site.name}' does not lie on the "
        'face of a plate that carries the whole load; use "fe" or "weight_function"'
    )
