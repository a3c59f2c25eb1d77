"""What `extract` makes of a study's `[fatigue]` table."""

from pymapdl_sed.errors import InputError
from pymapdl_sed.fatigue.load_files import Records, read_records
from pymapdl_sed.remarks import announce, caveat, veto
from pymapdl_sed.study.fatigue import DESIGN_LIVES
from pymapdl_sed.study.plan import Plan

_OF_THE_CURVE = ("code", "environment", "sed", "stress_relieved", "load_ratio")
_OF_THE_CHECK = (
    *DESIGN_LIVES,
    "design_factor",
    "repeats_per_year",
    "load_factor",
    "scf",
    "partial_factor",
    "bounds",
)
_OF_A_FILE = ("spectrum", "history", "weibull", "events", "membrane_column", "residue", "miner_limit")


def factor_records(plan: Plan) -> Records:
    """The study's spectrum or history, if it has one. Its cycles must be factors on the result."""
    records, fatigue = read_records(plan), plan.cases[0].study().fatigue
    for source, is_relative in zip(fatigue.sources, records.scale_the_load(fatigue), strict=True):
        if not is_relative:
            raise InputError(
                f"{plan.folder / (source.file or 'fatigue.weibull')}: holds stresses, but a solved "
                "model has no "
                "nominal stress to scale; give a column named factor, with multiples of the model's load"
            )
    return records


def is_read(key: str, *, has_file: bool) -> bool:
    """Whether the rows depend on a study's dotted key."""
    table, name, *_ = key.split(".")
    if table != "fatigue":
        return table == "material"
    return name in _OF_THE_CURVE + _OF_THE_CHECK or (has_file and name in _OF_A_FILE)


def warn_of_unread_keys(plan: Plan) -> None:
    case = plan.cases[0]
    fatigue = case.study().fatigue
    given = [key for key in case.base if key.startswith("fatigue.")]
    unread = [key for key in given if not is_read(key, has_file=fatigue.variable_amplitude)]
    if fatigue.methods == ("sed",):
        unread.remove("fatigue.methods")
    misalignment = fatigue.misalignment
    if (misalignment.magnification or 1) == 1 and not (misalignment.eccentricity or misalignment.kink_angle):
        unread = [key for key in unread if not key.startswith("fatigue.misalignment.")]
    if unread:
        is_load = any(key.startswith("fatigue.misalignment.") for key in unread)
        words = f"{', '.join(unread)} {'is' if len(unread) == 1 else 'are'} not applied"
        text = f"{words}; only the SED of the model as it was solved is judged"
        announce((veto if is_load else caveat)("unread_keys", text), plan.source)
