"""What the row of a measured toe holds beside its result."""

from collections.abc import Sequence

from pymapdl_sed.batch.runner import Row
from pymapdl_sed.modelling.problem import NotchResult, Problem
from pymapdl_sed.modelling.section import Notch
from pymapdl_sed.remarks import caveat
from pymapdl_sed.scans.profiles import COLUMNS

_MOST_SMOOTHING = 0.5  # control radii


def measured_columns(problem: Problem, notch: Notch, result: NotchResult) -> Row:
    """Where its crescent lies, its fitted dimensions and its warnings; nothing for an ideal notch."""
    if not notch.trace:
        return {}
    station = problem.crescents[notch.name].station if result.station is None else result.station
    row, most = notch.trace.describe(round(station)), _MOST_SMOOTHING * problem.material.control_radius
    if notch.trace.smoothing > most:
        advice = (
            f"smoothing over {notch.trace.smoothing:g} mm lowers a sharp toe's SED in so small a control "
            f"radius; if the noise allows, give joint.smoothing = {most:.2g} or less"
        )
        row["remarks"].append(caveat("scan_smoothing", advice, "joint.smoothing"))
    return row


def at_toe(notch: Notch) -> Row:
    """The same for a method that has no crescent."""
    assert notch.trace
    return notch.trace.describe(int(abs(notch.trace.points - notch.tip).argmin()))


def with_measures(columns: Sequence[str], rows: list[Row]) -> list[str]:
    """Those columns, and a scan's own if any row has them."""
    measured = any("flank_angle" in row for row in rows)
    return [*columns, *(name for name in COLUMNS if measured and name not in columns)]
