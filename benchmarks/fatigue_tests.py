"""The share of real fatigue tests that failed before each method's design life, which should be 2.3 %.

    python benchmarks/fatigue_tests.py FOLDER

FOLDER holds `tests.csv`, with the columns series, material, joint, load, thickness, stress_range and cycles.
docs/validation.md gives the data's origin and limits. Nothing is fitted to them.
"""

import sys
from pathlib import Path

import pandas as pd

import pymapdl_sed

METHODS = ["sed", "notch_stress", "hot_spot", "nominal"]
THIN = 6.0  # mm


def cases_of(tests: pd.DataFrame) -> pd.DataFrame:
    """The data give no weld shapes, so each is a usual one for its thickness."""
    thickness, is_butt, is_axial = tests["thickness"], tests["joint"] == "butt", tests["load"] == "axial"
    return pd.DataFrame(
        {
            "joint.type": tests["joint"],
            "joint.thickness": thickness,
            "joint.attachment_thickness": thickness.mask(is_butt),
            "joint.leg": 0.8 * thickness.mask(is_butt),
            "joint.top.opening_angle": pd.Series(150.0, tests.index).where(is_butt),
            "joint.top.toe_distance": 4 + 0.45 * thickness.where(is_butt),
            "joint.top.height": 1 + 0.06 * thickness.where(is_butt),
            "material.name": tests["material"],
            "load.membrane": tests["stress_range"].where(is_axial, 0.0),
            "load.bending": tests["stress_range"].mask(is_axial, 0.0),
        }
    )


def failed_early(tests: pd.DataFrame, keys: dict[str, object]) -> pd.DataFrame:
    """For each test and method, whether it broke before the shortest design life of its notches."""
    rows = pymapdl_sed.assess({"fatigue.code": "iiw", "fatigue.design_cycles": 2e6} | keys, cases_of(tests))
    if (rows["status"] != "ok").any():
        raise SystemExit(rows.loc[rows["status"] != "ok", "message"].iloc[0])
    lives = rows.groupby([rows["case"].astype(int) - 1, "method"])["cycles"].min().unstack()
    return lives[METHODS].gt(tests["cycles"], axis=0)


def shares(tests: pd.DataFrame) -> pd.DataFrame:
    """In percent, with the defaults and for joints that are taken as perfectly aligned."""
    is_steel, is_axial = tests["material"] == "steel", tests["load"] == "axial"
    is_thin_fillet = (tests["joint"] != "butt") & (tests["thickness"] <= THIN)
    groups = {
        "steel, axial": is_steel & is_axial,
        "steel, bending": is_steel & ~is_axial,
        "aluminium, axial": ~is_steel & is_axial,
        f"aluminium fillets up to {THIN:g} mm": ~is_steel & is_thin_fillet,
        "other aluminium": ~is_steel & ~is_thin_fillet,
    }
    table = {}
    for setting, keys in (("default", {}), ("k_m = 1", {"fatigue.misalignment.magnification": 1})):
        early = failed_early(tests, keys)
        for name, chosen in groups.items():
            table[name, setting] = {"tests": chosen.sum(), **100 * early[chosen].mean()}
    return pd.DataFrame(table).T


if __name__ == "__main__":
    print(shares(pd.read_csv(Path(sys.argv[1]) / "tests.csv")).round(1).to_string())
