"""The notch stress from a sharp joint's series, against `assess`, which meshes the rounded joint.

Run it with: python -m benchmarks.notch_stress
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import pymapdl_sed
from pymapdl_sed.backends.base import Job
from pymapdl_sed.backends.fallback import FallbackBackend
from pymapdl_sed.modelling.problem import Problem
from pymapdl_sed.modelling.section import Notch
from pymapdl_sed.study.schema import parse_study
from pymapdl_sed.theory.antiplane import ShearSeries
from pymapdl_sed.theory.fields import Reals, gauss, kolosov
from pymapdl_sed.theory.reciprocal_work import gauge
from pymapdl_sed.theory.rounded_wedge import leading_amplitudes, notch_stress, safe_notch_stress
from pymapdl_sed.theory.series import Field, williams_series

THICKNESSES = (6, 10, 20, 40)
ANGLES = (120, 135, 150, 160)
LOADS = ("membrane", "bending")
_CIRCLE_POINTS = 48
_NOTCH_STRESS = {"methods": ["notch_stress"], "bounds": False}


def joints() -> Iterator[tuple[str, dict[str, Any]]]:
    for t in THICKNESSES:
        plates = {"thickness": t, "attachment_thickness": t}
        for angle in ANGLES:
            for kind in ("tee", "cruciform"):
                yield kind, plates | {"type": kind, "leg": 0.8 * t, "opening_angle": angle}
            bead = {"opening_angle": angle, "height": 1 + 0.05 * t, "toe_distance": 3 + 0.5 * t}
            yield "butt", {"type": "butt", "thickness": t, "top": bead}
        for leg, unfused in ((0.7, 1.0), (1.0, 1.0), (0.7, 0.7)):
            weld = {"leg": leg * t, "unfused_length": unfused * t, "load_carrying": True}
            yield "load-carrying", plates | weld | {"type": "cruciform"}
        yield "unfused stiffener", plates | {"type": "cruciform", "leg": 0.7 * t, "unfused_length": t}


def whole_series(problem: Problem, notch: Notch) -> Reals:
    """Every amplitude that `extract` reads, here from a circle around the sharp notch."""
    series = williams_series(round(notch.opening_angle, 12))
    radius = 0.6 * problem.section.surroundings(notch.tip)[1]
    places, weights = gauss(_CIRCLE_POINTS)
    points = radius * np.exp(1j * series.half_angle * (2 * places - 1))
    probes = {"circle": (notch.tip + notch.bisector * points).tolist()}
    fine = problem.analysis.model_copy(update={"element_order": 6, "mesh_refinement": 2.0})
    response = FallbackBackend().solve(replace(problem, probes=probes, analysis=fine), Job())[0]
    ux, uy, sxx, syy, sxy = np.array([(v.ux, v.uy, v.sxx, v.syy, v.sxy) for v in response.probes["circle"]]).T
    moved = 2 * problem.elastic.shear_modulus * (ux + 1j * uy) / notch.bisector
    field = Field((sxx + syy) / 2, ((sxx - syy) / 2 + 1j * sxy) / notch.bisector**2, moved)
    kappa = kolosov(problem.material.poisson_ratio, "strain")
    in_plane = gauge(series, kappa, points, 2 * series.half_angle * weights * points).read(field)
    return np.r_[in_plane, np.zeros(ShearSeries(series.opening_angle).count)]


def errors(joint: dict[str, Any], load: str) -> Iterator[dict[str, Any]]:
    """For each notch on top: each route's notch stress over the rounded joint's, less 1."""
    study = {"joint": joint, "load": dict.fromkeys(LOADS, 0) | {load: 100}}
    sharp = pymapdl_sed.run(study).set_index("notch")
    rounded = pymapdl_sed.assess(study | {"fatigue": _NOTCH_STRESS}).set_index("notch")["value"]
    problem = parse_study(study).problem()
    material = problem.material
    for notch in problem.section.notches:
        if not notch.name.startswith("top"):
            continue
        angle, row = round(notch.opening_angle, 12), sharp.loc[notch.name]
        from_k = leading_amplitudes(angle, row["k1"], row["k2"])
        constants = material.control_radius, material.youngs_modulus, material.poisson_ratio
        found = {
            "K1 and K2": notch_stress(angle, from_k, material.poisson_ratio).principal,
            "series": notch_stress(angle, whole_series(problem, notch), material.poisson_ratio).principal,
            "SED": safe_notch_stress(angle, row["sed"], *constants),
        }
        place = {"place": notch.kind, "angle": round(math.degrees(angle)), "thickness": joint["thickness"]}
        yield place | {route: float(value / rounded[notch.name] - 1) for route, value in found.items()}


def main() -> None:
    rows = [
        {"joint": kind, "load": load} | row
        for (kind, joint), load in product(joints(), LOADS)
        for row in errors(joint, load)
    ]
    table = pd.DataFrame(rows)
    routes = ["K1 and K2", "series", "SED"]
    print(f"Notch stress over that of the rounded joint, less 1, at {len(table)} notches")
    for keys in (["place", "joint", "angle"], ["place", "load", "thickness"]):
        spans = table.groupby(keys)[routes].agg(["min", "max"])
        print(spans.to_string(float_format="{:+.1%}".format), end="\n\n")
    print("Beyond 4 % with the whole series")
    print(table[~(table["series"].abs() <= 0.04)].to_string(float_format="{:+.1%}".format, index=False))


if __name__ == "__main__":
    main()
