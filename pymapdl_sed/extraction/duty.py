"""The duty cycle of a solved model, in its own loads."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.load_steps import NO_LOAD, LoadSteps
from pymapdl_sed.fatigue.loading import Cycles, Loading, Single, constant_amplitude
from pymapdl_sed.fatigue.multiaxial import principal
from pymapdl_sed.fatigue.reduced import reduced
from pymapdl_sed.fatigue.screening import severities, typical_cycles, typical_ranges
from pymapdl_sed.fatigue.service import ServiceLoads, service_loads
from pymapdl_sed.study.schema import Study

_TIE = 1e-3


@dataclass(frozen=True)
class LoadCase:
    service: ServiceLoads
    shown: Loading  # whose largest ranges a row shows; it has none of the study's factors
    pair: str = ""  # its two load steps, if the worst are sought


class Duty:
    """One load case; or one for each pair of load steps, of which a station takes the worst."""

    def __init__(self, study: Study, steps: LoadSteps, *, with_means: bool) -> None:
        self._study, self._steps, self._with_means = study, steps, with_means
        self._records = steps.records.read
        self._pairs = list(combinations(steps.pairs, 2))
        self.of_pair = cache(self._of_pair)

    @property
    def names_steps(self) -> bool:
        return self._steps.records.name_steps

    @cached_property
    def pairs(self) -> Floats:
        """The range of each, as (pair, load)."""
        return np.array([self._steps.state(end) - self._steps.state(start) for start, end in self._pairs])

    @cached_property
    def only_case(self) -> LoadCase:
        """If there are no pairs."""
        steps = self._steps
        constant = steps.unit((NO_LOAD, steps.mean_step)) if steps.mean_step else None
        return self._case(steps.unit(steps.scaled or (NO_LOAD, NO_LOAD)), constant)

    @cached_property
    def sizes(self) -> Floats:
        """The largest range of each load."""
        return np.abs(self.pairs).max(axis=0) if self._pairs else self.only_case.shown.sizes

    @cached_property
    def typical(self) -> Cycles:
        if self._pairs:
            return Cycles(self.pairs, np.ones(len(self.pairs)))
        return typical_cycles(self.only_case.shown)

    def severity(self, stresses: Floats) -> Floats:
        """Ranks the points of a surface, from their stresses as (point, component, load).

        Of those that may govern, the one with the largest range comes first.
        """
        ranges, counts = typical_ranges(self.typical if self._pairs else self.only_case.shown, stresses)
        values = principal(ranges)
        return severities(values, counts) + _TIE * values.max(axis=1) / (values.max() or 1.0)

    def _of_pair(self, number: int) -> LoadCase:
        start, end = self._pairs[number]
        constant = self._steps.state(start) if self._with_means else None
        return self._case(self.pairs[number], constant, f"{start} and {end}")

    def _case(self, load: Floats, constant: Floats | None, pair: str = "") -> LoadCase:
        fatigue = self._study.fatigue
        factor = fatigue.stress_factor
        # A bound has other cycles than its signal, and nobody checks a file's other order by counting.
        may_bound = not (fatigue.design_cycles or any(record.other_order for record in self._records))

        def prepared(loading: Single) -> Single:
            if isinstance(loading, Cycles) and not len(loading.counts):  # a constant history
                return Cycles(np.zeros((1, len(load))), np.zeros(1))
            if not self._with_means:
                return reduced(loading, may_bound=may_bound)
            return loading if constant is None else loading.beside(factor * constant)

        states = {step: self._steps.state(step) for record in self._records for step in record.steps}
        service = service_loads(self._study, self._steps.records, load.tolist(), states, prepared)
        if not self.names_steps:
            return LoadCase(service, constant_amplitude(load), pair)
        return LoadCase(service, service.loading.mapped(np.eye(len(load)) / factor), pair)
