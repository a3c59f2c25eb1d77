"""The stress along a free surface, and its peak under any mix of several load cases."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from fallback_solver.arrays import Floats, Ints
from fallback_solver.geometry import Curve
from fallback_solver.mesh import Mesh
from fallback_solver.model import PlaneModel

_TRIALS = 41  # places between the two neighbours of the largest sample


@dataclass(frozen=True)
class SurfaceStress:
    fractions: Floats  # of the surface's length, ascending
    stresses: Floats  # (load case, fraction), in MPa
    window: int  # the number of samples through which a polynomial is laid
    _smoothed: dict[int, tuple[Floats, Floats]] = field(default_factory=dict)

    @classmethod
    def along(cls, model: PlaneModel, mesh: Mesh, fields: Floats, name: str, curve: Curve) -> Self:
        """On the free lines `name`, which make up `curve`, from displacements (load case, node, xy)."""
        sides = mesh.sides_on(model.lines_named(name))
        slopes = mesh.element.side_shape[1]
        along, stretch = slopes @ mesh.nodes[sides], slopes @ fields[:, sides]
        # On a free surface the strain along it gives the only stress, and is better than the full gradient.
        strains = (along * stretch).sum(axis=-1) / (along**2).sum(axis=-1)
        return cls.on_sides(mesh, sides, strains * model.material.plane_modulus, curve)

    @classmethod
    def on_sides(cls, mesh: Mesh, sides: Ints, stresses: Floats, curve: Curve) -> Self:
        """From the stresses (load case, side, Gauss point) on the element sides that make up `curve`."""
        points = (mesh.element.side_shape[0] @ mesh.nodes[sides] @ [1, 1j]).ravel().tolist()
        fractions = np.array([curve.fraction(point) for point in points])
        order = np.argsort(fractions)
        return cls(
            fractions[order], stresses.reshape(len(stresses), -1)[:, order], 2 * mesh.element.order + 1
        )

    def peak(self, factors: Sequence[float]) -> tuple[float, float]:
        """The signed extreme in MPa with those factors on the load cases, and the fraction where it lies."""
        top = int(np.abs(np.dot(factors, self.stresses)).argmax())
        if top not in self._smoothed:
            self._smoothed[top] = self._smooth(top)
        places, smoothed = self._smoothed[top]
        values = np.dot(factors, smoothed)
        best = int(np.abs(values).argmax())
        if best in (0, _TRIALS - 1):
            return float(values[best]), float(places[best])
        before, middle, after = values[best - 1 : best + 2].tolist()
        shift = (before - after) / (2 * (before - 2 * middle + after) or 1.0)
        place = places[best] + shift * (places[1] - places[0])
        return middle + shift * (after - before) / 4, float(place)

    def _smooth(self, top: int) -> tuple[Floats, Floats]:
        """Places around a sample, and there the polynomial through its neighbours in each load case."""
        count = len(self.fractions)
        first = max(0, min(top - self.window // 2, count - self.window))
        near = self.fractions[first : first + self.window]
        bounds = np.concatenate([[0.0], self.fractions, [1.0]])
        places = np.linspace(bounds[top], bounds[top + 2], _TRIALS)

        def powers(fractions: Floats) -> Floats:
            scaled = (2 * fractions - near[0] - near[-1]) / (near[-1] - near[0])
            return np.vander(scaled, min(self.window // 2 + 2, count))

        fit = np.linalg.lstsq(powers(near), self.stresses[:, first : first + self.window].T)[0]
        return places, (powers(places) @ fit).T
