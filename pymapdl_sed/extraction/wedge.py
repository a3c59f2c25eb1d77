"""What either method gives for some stations, and how a wedge's series gives it."""

from dataclasses import dataclass

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.mesh.model import Elastic
from pymapdl_sed.extraction.mesh.surface import Table
from pymapdl_sed.theory.antiplane import ShearSeries
from pymapdl_sed.theory.rounded_wedge import notch_stress
from pymapdl_sed.theory.series import williams_series


@dataclass(frozen=True)
class Numbers(Table):
    sed: Floats  # MJ/m³
    sed_error: Floats
    intensities: Floats  # (station, mode); NaN where the field is not a wedge's
    notch_stress: Floats  # MPa
    strain: Floats  # along the toe


@dataclass(frozen=True)
class Wedge:
    """Reads amplitudes, as (station, term): those of Williams's series in the plane, and then of mode III."""

    opening: float
    elastic: Elastic

    @property
    def count(self) -> int:
        """Of the terms in the plane."""
        return len(williams_series(self.opening).is_skew)

    def sed(self, amplitudes: Floats, strain: Floats, control_radius: float) -> Floats:
        elastic = self.elastic
        in_plane, sheared = np.split(amplitudes.astype(float), [self.count], axis=-1)
        series, shear = williams_series(self.opening), ShearSeries(self.opening)
        energy = series.mean_energy(in_plane, control_radius, elastic.poisson_ratio, elastic.plane)
        energy += shear.mean_energy(sheared, control_radius, elastic.poisson_ratio)
        return energy[..., 0] / elastic.youngs_modulus + elastic.youngs_modulus * strain**2 / 2

    def intensities(self, amplitudes: Floats, plate_side: Floats) -> Floats:
        in_plane, sheared = np.split(amplitudes.astype(float), [self.count], axis=-1)
        k1, k2 = williams_series(self.opening).intensities(in_plane).T
        k3 = ShearSeries(self.opening).intensity(sheared)
        return np.column_stack([k1, k2 * plate_side, k3]) + 0.0  # no negative zero

    def notch_stress(self, amplitudes: Floats, strain: Floats) -> Floats:
        elastic = self.elastic
        axial = np.asarray(elastic.youngs_modulus * strain, float)
        return notch_stress(
            self.opening,
            amplitudes.astype(float),
            elastic.poisson_ratio,
            plane=elastic.plane,
            axial_stress=axial,
        ).principal
