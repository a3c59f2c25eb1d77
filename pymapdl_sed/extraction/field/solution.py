"""A solved piece of mesh, whose stresses can be read at any point."""

from dataclasses import dataclass

import numpy as np

from fallback_solver.arrays import Floats
from pymapdl_sed.extraction.field.cutout import Cutout
from pymapdl_sed.extraction.field.enrichment import PLAIN
from pymapdl_sed.extraction.field.resolve import Correction
from pymapdl_sed.extraction.mesh.locating import Spots, locate, meet
from pymapdl_sed.extraction.mesh.mapping import PointMapping
from pymapdl_sed.extraction.mesh.model import Block, Elastic
from pymapdl_sed.extraction.mesh.rules import rule_at
from pymapdl_sed.extraction.mesh.surface import Sides


@dataclass(frozen=True)
class Solution:
    blocks: list[Block]  # with every midside node
    points: Floats
    displacements: Floats  # (node, load, 3)
    surface: Sides  # the faces that are the model's, and not the cut's
    elastic: Elastic
    correction: Correction | None = None  # for its singular fields; `displacements` has the rest of it

    @classmethod
    def of(cls, cutout: Cutout, correction: Correction | None = None) -> "Solution":
        moved = cutout.displacements + (correction.nodal if correction else 0.0)
        return cls(cutout.blocks, cutout.points, moved, cutout.faces, cutout.elastic, correction)

    def inside(self, places: Floats) -> Spots:
        return locate(self.blocks, self.points, places)

    def on_surface(self, places: Floats, normals: Floats, within: Floats) -> Spots:
        return meet(self.blocks, self.points, self.surface, places, -normals, within)

    def stress(self, spots: Spots) -> Floats:
        """As (spot, load, 3, 3)."""
        gradients = np.zeros((len(spots), *self.displacements.shape[1:], 3))
        for number, block in enumerate(self.blocks):
            ours = np.flatnonzero(spots.block == number)
            gradients[ours] = self._gradients(block, spots[ours])
        return self.elastic.stress(gradients)

    def _gradients(self, block: Block, spots: Spots) -> Floats:
        nodes, rule = block.nodes[spots.element], rule_at(block.shape, spots.local, np.ones(1))
        mapping = PointMapping(rule, self.points[nodes], axisymmetric=self.elastic.state == "axisymmetric")
        gradients = mapping.displacement_gradient(self.displacements[nodes])
        if self.correction:
            enriched = np.flatnonzero((self.correction.enrichment.owner[nodes] != PLAIN).any(axis=1))
            if len(enriched):
                _, singular = self.correction.between_nodes(mapping.part(enriched), nodes[enriched])
                gradients[enriched] += singular
        return gradients[:, 0]
