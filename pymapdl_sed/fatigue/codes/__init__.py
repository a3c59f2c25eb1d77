"""The design codes. docs/reference/design-codes.md lists their figures, and where each was checked."""

from pymapdl_sed.fatigue.codes.base import Code
from pymapdl_sed.fatigue.codes.dnv import Dnv
from pymapdl_sed.fatigue.codes.eurocode3 import Eurocode3
from pymapdl_sed.fatigue.codes.iiw import Iiw

__all__ = ["CODES", "Code"]

CODES: dict[str, type[Code]] = {"iiw": Iiw, "eurocode3": Eurocode3, "dnv": Dnv}
