"""Where shear along the weld enters a section, and where it leaves: as the membrane load does."""

import math

from fallback_solver.antiplane import ShearLoad
from fallback_solver.geometry import dot
from pymapdl_sed.errors import InputError
from pymapdl_sed.modelling.section import Section

_ALIGNED = 0.5  # the least cosine between the normals of two loaded edges
_BALANCED = 1e-3  # of the whole load


def shear_load(section: Section) -> ShearLoad:
    """A nominal shear stress of 1 MPa: τxz in a plate that is loaded along x, and τyz along y."""
    factors = {t.line: t.at_origin for t in section.tractions if t.pattern == "membrane" and t.at_origin}
    if not factors:
        raise InputError("load.shear acts on the edges that have a `load`, and joint.points has none but 0")
    curves = {edge.name: edge.curve for edge in section.outline}
    normals = {name: -1j * curves[name].tangent(0.5) for name in factors}
    first = next(iter(normals.values()))
    if any(abs(dot(normal, first)) < _ALIGNED for normal in normals.values()):
        raise InputError(
            "load.shear needs one direction of load, but joint.points loads edges across each other"
        )
    axis, along = ("x", 1 + 0j) if abs(first.real) >= abs(first.imag) else ("y", 1j)
    forward = first * math.copysign(1, dot(first, along))
    tractions = {name: factors[name] * math.copysign(1, dot(normals[name], forward)) for name in factors}

    # A symmetry line along the load carries no shear, so it is free.
    held = [s.where for s in section.supports if isinstance(s.where, str) and axis in s.axes]
    forces = [traction * curves[name].length for name, traction in tractions.items()]
    if not held and abs(sum(forces)) > _BALANCED * sum(map(abs, forces)):
        raise InputError(
            f'load.shear needs an edge of joint.points with fix = "{axis}" or "xy", or loaded edges that '
            "balance; a pin cannot carry it"
        )
    return ShearLoad(tractions, held)
