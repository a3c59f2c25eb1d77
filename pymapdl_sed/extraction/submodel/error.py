"""An estimate of the relative error in a submodel's SED.

The factors were set on seeded joints and on benchmarks/brick_joint.py; docs/validation.md says which.
"""

import math

import numpy as np
from scipy.spatial.distance import cdist

from fallback_solver.arrays import Bools, Floats
from pymapdl_sed.extraction.site import Site
from pymapdl_sed.extraction.submodel.submodel import Surroundings
from pymapdl_sed.extraction.toes.stations import Stations

_OWN_MESH = {2: (0.01, 0.015), 3: (0.02, 0.04)}  # of the refined mesh, at a toe and at a root
_USERS_MESH = (0.08, 0.8)  # for quadratic and for linear elements, whose forces act on the cut
_OWN_ENERGY = {2: 0.0, 3: 0.01}  # of the refined mesh's error, over that of the surroundings
_AT_VERTEX = 0.04
_AT_BOND = 0.02
_FACET = 0.6
_FACETS = math.radians(1.5), math.radians(36)


def sed_error(
    site: Site, around: Surroundings, stations: Stations, reaches: Floats, seds: Floats, is_vertex: Bools
) -> Floats:
    cutout, balance = around.cutout, around.balance
    is_within = cdist(stations.position, cutout.points) < np.maximum(reaches, stations.size)[:, None]
    stress = np.sqrt(is_within @ balance.stress**2 / is_within.sum(axis=1))
    own_stress = np.sqrt(2 * cutout.elastic.youngs_modulus * np.maximum(seds, 1e-300))
    return (
        expected_error(site, stations, reaches, stress / own_stress, is_vertex) + balance.scatter / own_stress
    )


def expected_error(
    site: Site, stations: Stations, reaches: Floats, weakness: Floats, is_vertex: Bools | bool = False
) -> Floats:
    """`weakness` is the surroundings' stress over the toe's own: a weak toe takes on their errors."""
    error = np.take(_OWN_MESH[site.model.dimension], stations.is_root) + _AT_VERTEX * is_vertex
    error += np.take(_USERS_MESH, stations.linear) * (stations.size / reaches) ** 2
    error += _AT_BOND * stations.near_bond + _FACET * _facets(site, stations) * stations.linear
    weakness = np.maximum(weakness, 1.0)
    return weakness * error + _OWN_ENERGY[site.model.dimension] * (weakness**2 - 1)


def _facets(site: Site, stations: Stations) -> Floats:
    """The largest angle at which the surface bends beside each station, as a faceted curve would."""
    creases = site.surface.creases
    if not stations.linear.any():
        return np.zeros(len(stations))
    creases = creases[(np.abs(creases.kink) > _FACETS[0]) & (np.abs(creases.kink) < _FACETS[1])]
    is_on_line = (site.line_at[creases.nodes[:, ::2]] >= 0).all(axis=1)
    creases = creases[~is_on_line]
    gaps = cdist(stations.position, site.model.points[creases.nodes[:, ::2]].mean(axis=1))
    return (np.abs(creases.kink) * (gaps < 1.713 * stations.size[:, None])).max(axis=1, initial=0.0)
