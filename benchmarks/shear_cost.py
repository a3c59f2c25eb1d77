"""CPU milliseconds for a new shape on one core, without and with shear along the weld."""

import logging
import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pymapdl_sed as sed

SCAN = Path(sed.__file__).parent / "data" / "macro_kinds_scan.csv"
ROOT = {"joint.type": "cruciform", "joint.load_carrying": True, "joint.unfused_length": 8}
KINDS = {
    "sharp toes, full sector": {},
    "sharp toes, 15 degree segments": {"analysis.control_volume": "subdivided"},
    "sharp toes, meshed sector": {"analysis.meshed_volume": True},
    "rounded toes, at the peak": {"joint.top.toe_radius": 1},
    "rounded toes, meshed at the peak": {"joint.top.toe_radius": 1, "analysis.meshed_volume": True},
    "cruciform joint with roots": ROOT,
    "scan": {
        "joint.type": "scan",
        "joint.file": str(SCAN),
        "joint.unit": "mm",
        "joint.thickness": 10,
        "joint.other_side": "flat",
    },
}
SHAPES, REPEATS = 30, 5


def milliseconds(command: Callable[..., Any], values: dict[str, object], shear: float) -> float:
    # Equal shapes would be solved only once, and equal angles would share their series.
    key, least, most = "joint.top.opening_angle", 90.0, 165.0
    if values.get("joint.type") == "cruciform":
        key, least, most = "joint.opening_angle", 125.0, 145.0
    elif values.get("joint.type") == "scan":
        key, least, most = "material.control_radius", 0.27, 0.29
    sweep = {key: [random.uniform(least, most) for _ in range(SHAPES)]}
    start = time.process_time()
    rows = command(values | {"load.membrane": 100, "load.shear": shear, "sweep": sweep}, jobs=1)
    assert (rows["status"] == "ok").all()
    return (time.process_time() - start) / SHAPES * 1e3


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    runs = [(name, sed.run, values) for name, values in KINDS.items()]
    for name, command, values in [*runs, ("assess, four methods", sed.assess, {"fatigue.code": "eurocode3"})]:
        pairs = [[milliseconds(command, values, shear) for shear in (0, 50)] for _ in range(REPEATS)]
        without, sheared = map(statistics.median, zip(*pairs, strict=True))
        print(f"{name:34} {without:6.1f} ms {sheared:6.1f} ms with shear {sheared / without:5.2f}")
