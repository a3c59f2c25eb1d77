"""An estimate of the relative error in the ring integral's SED.

The factors were set on seeded joints, other than those that benchmarks/extract_accuracy.py reports.
"""

from dataclasses import dataclass

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.conditions import Conditions
from pymapdl_sed.extraction.field.integral import NARROWING, Amplitudes
from pymapdl_sed.extraction.stretch import Effort
from pymapdl_sed.extraction.toes.stations import Stations
from pymapdl_sed.extraction.wedge import Wedge
from pymapdl_sed.theory.williams import eigenvalue

# What each sign of error is multiplied by; a pair is for quadratic and for linear elements.
_FACTORS: dict[str, float | tuple[float, float]] = {
    "change": (0.4, 0.35),  # linear elements' locking also shifts the load paths outside the cut-out
    "other loads": 0.6,
    "mesh": 0.015,
    "unsolved": (0.6, 3.0),
    "linear far field": (0.0, 4.5),
    "ring": 1.5,
    "window": 1.0,
    "cut edge": 0.015,
    "clearance": 0.5,
    "bend": 0.6,
    "facet": 0.6,
    "twist": 0.2,
    "load": 3.0,
    "digits": 1.0,
    "floor": 0.002,
}
_NOTABLE_LOAD = 0.03  # of the stress at the toe


@dataclass(frozen=True)
class Energy:
    """Turns amplitudes, as (station, term), into MJ/m³."""

    wedge: Wedge
    control_radius: float
    strain: Floats  # along the toe

    def sed(self, amplitudes: Floats) -> Floats:
        return self.wedge.sed(amplitudes, self.strain, self.control_radius)

    def difference(self, first: Floats, second: Floats) -> Floats:
        """Summed over K1, K2, the other terms and mode III, so that no two changes can cancel."""
        terms = np.arange(first.shape[-1])
        kinds = np.where(terms >= self.wedge.count, 3, np.minimum(terms, 2))
        changed = np.where((kinds == np.arange(4)[:, None])[:, None], second, first)
        return np.abs(self.sed(changed) - self.sed(first)).sum(axis=0)


def sed_error(
    energy: Energy, amplitudes: Amplitudes, stations: Stations, found: Conditions, effort: Effort
) -> Floats:
    """As a fraction of the SED."""
    signs = signs_of_error(energy, amplitudes, stations, found, effort)
    factors = {
        name: np.broadcast_to(factor, 2)[stations.linear.astype(int)] for name, factor in _FACTORS.items()
    }
    return np.sum([factors[name] * sign for name, sign in signs.items()], axis=0)


def signs_of_error(
    energy: Energy, amplitudes: Amplitudes, stations: Stations, found: Conditions, effort: Effort
) -> dict[str, Floats]:
    sed = np.maximum(energy.sed(amplitudes.best), 1e-300)
    change, by_ring, by_window = (
        energy.difference(amplitudes.best, other) / sed
        for other in (amplitudes.as_solved, amplitudes.second_ring, amplitudes.second_window)
    )
    # A toe with little stress of its own takes on the errors of its surroundings.
    around = found.ring_stress**2 / (2 * energy.wedge.elastic.youngs_modulus)
    weakness = np.maximum(np.sqrt(around / sed), 1.0)
    singularity = 2 * eigenvalue(1, energy.wedge.opening)
    coarseness = _coarseness(stations, found)
    return {
        "change": change,
        # What we take for a load may be a support, which would have hindered that change.
        "other loads": change * (found.other_load > _NOTABLE_LOAD * found.stress),
        "mesh": weakness * (stations.size / found.clearance) ** 2,
        "ring": by_ring,
        "window": by_window / (1 - NARROWING**2),
        "cut edge": weakness * np.maximum(1 - stations.to_edge / stations.window, 0.0),
        "unsolved": weakness * coarseness**singularity * (effort == "as solved"),
        "linear far field": weakness * coarseness**2 * (effort == "near the toe"),
        "clearance": (energy.control_radius / found.clearance) ** 3,
        "bend": found.bend * energy.control_radius,
        "facet": found.facet,
        "twist": found.twist,
        "load": np.maximum(found.flank_load, found.imbalance) / np.maximum(found.stress, 1e-300),
        "digits": found.scatter / np.maximum(found.stress, 1e-300),
        "floor": weakness,
    }


def _coarseness(stations: Stations, found: Conditions) -> Floats:
    """The elements' size over that of the joint. Linear ones that grow away from the toe count as larger."""
    scale = np.where(found.clearance < 0.99 * stations.reach, 2 * found.clearance, np.inf)
    size = stations.size * np.where(stations.linear, found.growth**2, 1.0)
    return np.minimum(
        size / np.minimum(scale, stations.thickness), stations.size / np.minimum(scale, stations.reach)
    )
