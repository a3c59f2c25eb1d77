"""Element matrices and load vectors, vectorised over elements."""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np

from fallback_solver.arrays import Floats, Points
from fallback_solver.elements import Triangle, gauss
from fallback_solver.errors import MeshError
from fallback_solver.material import Elastic
from fallback_solver.mesh import Mesh
from fallback_solver.model import LoadCase, PlaneModel


def shape_gradients(places: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """Gradients (element, point, xy, node) and Jacobians (element, point) of any isoparametric element.

    `places` (element, node, xy) are its nodes and `slopes` (point, direction, node) its reference slopes.
    """
    relative = places - places[:, :1]  # keeps the digits of a tiny element far from the origin
    jacobian = (slopes.reshape(-1, slopes.shape[-1]) @ relative).reshape(len(places), -1, 4)
    determinant = jacobian[..., 0] * jacobian[..., 3] - jacobian[..., 1] * jacobian[..., 2]
    if not (determinant > 0).all():
        raise MeshError("an element is turned inside out")
    inverse = jacobian[..., [3, 1, 2, 0]] * [1, -1, -1, 1] / determinant[..., None]
    return inverse.reshape(len(places), -1, 2, 2) @ slopes, determinant


def stiffness(mesh: Mesh, material: Elastic) -> Floats:
    """Element matrices (element, dof, dof) for unit thickness; a node's x and y are neighbours."""
    element = mesh.element
    matrices = straight_stiffness(mesh.nodes.view(complex)[mesh.elements[:, :3], 0], element, material)
    if mesh.curved.any():
        gradients, jacobians = shape_gradients(
            mesh.nodes[mesh.elements[mesh.curved]], element.quadrature_slopes
        )
        matrices[mesh.curved] = _integrated(gradients, jacobians * element.quadrature[1], material)
    return matrices


def straight_stiffness(corners: Points, element: Triangle, material: Elastic) -> Floats:
    """Of triangles by their corners (element, 3)."""
    size = 2 * len(element.nodes)
    return (reference_weights(corners, material) @ reference_matrices(element)).reshape(-1, size, size)


def reference_weights(corners: Points, material: Elastic) -> Floats:
    """(element, 16): a straight triangle's matrix is this combination of the `reference_matrices`."""
    inverse = _reference_gradients(corners).view(float)  # (element, reference direction and xy)
    pairs = (inverse[:, :, None] * inverse[:, None]).reshape(-1, 16)
    return pairs @ _factors(material)


def _reference_gradients(corners: Points) -> Points:
    """Of the two reference coordinates in each straight triangle, times the root of its Jacobian."""
    sides = corners[:, 1:] - corners[:, :1]
    determinants = (sides[:, 0].conjugate() * sides[:, 1]).imag
    if not determinants.min() > 0:
        raise MeshError("an element is turned inside out")
    return np.ascontiguousarray(sides[:, ::-1] * (-1j, 1j) / np.sqrt(determinants)[:, None])


@lru_cache(maxsize=16)
def _factors(material: Elastic) -> Floats:
    """From the products of two gradients' components to the factors on the reference matrices."""
    pairs = np.eye(16).reshape(16, 2, 2, 2, 2).transpose(0, 2, 4, 1, 3)
    factors = material.lame * pairs + material.shear_modulus * pairs.swapaxes(1, 2)
    factors[:, [0, 1], [0, 1]] += material.shear_modulus * (pairs[:, :1, 0] + pairs[:, 1:, 1])
    return factors.reshape(16, 16)


@cache
def reference_matrices(element: Triangle) -> Floats:
    """For each pair of displacement components and of reference directions: ∫ slope · slope."""
    integrals = _slope_integrals(element)
    return np.einsum("ak,bl,cdij->abcdikjl", np.eye(2), np.eye(2), integrals).reshape(16, -1)


@cache
def _slope_integrals(element: Triangle) -> Floats:
    slopes = element.quadrature_slopes
    return np.asarray(np.einsum("q,qci,qdj->cdij", element.quadrature[1], slopes, slopes))


def shear_stiffness(mesh: Mesh) -> Floats:
    """Element matrices (element, node, node) of the antiplane problem, for a shear modulus of 1 MPa."""
    element = mesh.element
    matrices = straight_shear_stiffness(mesh.nodes.view(complex)[mesh.elements[:, :3], 0], element)
    if mesh.curved.any():
        gradients, jacobians = shape_gradients(
            mesh.nodes[mesh.elements[mesh.curved]], element.quadrature_slopes
        )
        weighted = gradients * np.sqrt(jacobians * element.quadrature[1])[..., None, None]
        flat = weighted.reshape(len(weighted), -1, len(element.nodes))
        matrices[mesh.curved] = flat.transpose(0, 2, 1) @ flat
    return matrices


def straight_shear_stiffness(corners: Points, element: Triangle) -> Floats:
    """The same of triangles by their corners (element, 3)."""
    gradients, size = _reference_gradients(corners), len(element.nodes)
    products = (gradients[:, :, None] * gradients[:, None].conjugate()).real
    return (products.reshape(-1, 4) @ _slope_integrals(element).reshape(4, -1)).reshape(-1, size, size)


def _integrated(gradients: Floats, weights: Floats, material: Elastic) -> Floats:
    count, points, _, nodes = gradients.shape
    flat = gradients.reshape(count, points, 2 * nodes)
    products = (flat * weights[..., None]).transpose(0, 2, 1) @ flat
    xx, xy, yy = products[:, :nodes, :nodes], products[:, :nodes, nodes:], products[:, nodes:, nodes:]
    lame, shear = material.lame, material.shear_modulus
    matrices = np.empty_like(products)
    matrices[:, ::2, ::2] = (lame + 2 * shear) * xx + shear * yy
    matrices[:, 1::2, 1::2] = (lame + 2 * shear) * yy + shear * xx
    matrices[:, ::2, 1::2] = lame * xy + shear * xy.transpose(0, 2, 1)
    matrices[:, 1::2, ::2] = matrices[:, ::2, 1::2].transpose(0, 2, 1)
    return matrices


def traction_forces(model: PlaneModel, mesh: Mesh, load_cases: Sequence[LoadCase]) -> Floats:
    """Nodal forces (node, xy, load case) in N per mm of thickness."""
    forces = np.zeros((len(mesh.nodes), 2, len(load_cases)))
    values, slopes = mesh.element.side_shape
    weights = gauss(mesh.element.order)[1]
    for traction in model.tractions:
        factors = [case.get(traction.pattern, 0.0) for case in load_cases]
        if any(factors):
            sides = mesh.sides_on(model.lines_named(traction.line))
            places = mesh.nodes[sides]
            stress = traction.at_origin + values @ places @ [traction.gradient.real, traction.gradient.imag]
            outward = (slopes @ places)[..., ::-1] * [1, -1]
            nodal = values.T @ (outward * (stress * weights)[..., None])
            np.add.at(forces, sides, nodal[..., None] * factors)
    return forces
