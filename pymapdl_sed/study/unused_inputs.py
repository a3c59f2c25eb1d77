"""What a command says of inputs that it does not read, and of a load that nobody gave."""

from dataclasses import dataclass

from pymapdl_sed.choices import respelt
from pymapdl_sed.files.unused import listed
from pymapdl_sed.modelling.settings import Load
from pymapdl_sed.remarks import announce, caveat, note
from pymapdl_sed.study.fatigue import METHODS, Fatigue
from pymapdl_sed.study.given import (
    case_flag,
    case_value,
    gives_membrane,
    has_cycles_file,
    lacks_unfused_length,
)
from pymapdl_sed.study.plan import Case, Plan

_EVERYWHERE = ("joint.", "material.", "analysis.")
_OTHER_LOADS = {"load.bending": "bending", "load.shear": "shear", "load.longitudinal": "longitudinal stress"}


@dataclass(frozen=True)
class Reads:
    """The keys on which a command's `result` depends, by how they start."""

    result: str
    also: tuple[str, ...]  # besides the joint, material and analysis
    but: tuple[str, ...] = ("material.yield_strength",)
    default_load: bool = True  # a case without a load of its own gets the default

    def __contains__(self, key: str) -> bool:
        return key.startswith(_EVERYWHERE + self.also) and not key.startswith(self.but)


SED = Reads("the SED", ("load.",))
FATIGUE = Reads("the fatigue assessment", ("load.", "fatigue."), but=())
CALIBRATION = Reads("ξ", (), default_load=False)
TESTS = Reads("the tests' local values", ("load.", "fatigue."), default_load=False)
_WITHOUT_R0 = ("material.yield_strength", "material.control_radius")
STATIC = Reads("the static strength", ("load.", "static."), _WITHOUT_R0)
CRACK = Reads("the crack", ("load.", "crack.", "fatigue.load_ratio", "fatigue.stress_relieved"), _WITHOUT_R0)


NOT_FOR_THE_SED = (
    *(f"fatigue.{key}" for key in Fatigue.model_fields if key != "sed"),
    "material.yield_strength",
)


def warn_of_idle_inputs(plan: Plan, reads: Reads) -> None:
    """Name the keys that the cases table or sweep gives in vain, and say where the default load is used."""
    idle = [key for key in plan.cases[0].varied if key not in reads or _of_another_method(key, plan)]
    if idle:
        announce(
            note("idle_inputs", f"{plan.source}: varying {listed(idle)} has no effect on {reads.result}")
        )
    if reads is FATIGUE:
        _warn_of_idle_checks(plan)
    else:
        _warn_of_fused_fillets(plan)
    if reads.default_load:
        _warn_of_default_load(plan, from_files="fatigue.spectrum" in reads)


def _of_another_method(key: str, plan: Plan) -> bool:
    """Whether this is a key of a curve that the study's `methods` leave out."""
    table, _, name = key.removeprefix("fatigue.").partition(".")
    # The nominal stress's keys also serve the checks that go with every method.
    if not name or table not in METHODS or table == "nominal" or "fatigue.methods" in plan.cases[0].varied:
        return False
    given = plan.cases[0].base.get("fatigue.methods")
    return isinstance(given, list | tuple) and table not in [respelt(method, METHODS) for method in given]


def _has_nominal_method(case: Case) -> bool:
    return "nominal" in str(case_value(case, "fatigue.methods") or METHODS).lower()


def _has_loaded_root(case: Case) -> bool:
    return bool(case_flag(case, "joint.load_carrying") and case_value(case, "joint.unfused_length"))


# Each key with what a case needs for it to be read, and the words for its lack.
_CONDITIONAL = {
    "fatigue.miner_limit": (has_cycles_file, "there is no spectrum or history"),
    "fatigue.nominal.fat": (_has_nominal_method, "fatigue.methods leaves out nominal"),
    "fatigue.nominal.detail": (_has_nominal_method, "fatigue.methods leaves out nominal"),
    "fatigue.nominal.root_detail": (_has_loaded_root, "the joint has no load-carrying unfused_length"),
}


def _warn_of_idle_checks(plan: Plan) -> None:
    """Keys that ask for a check which no case gets, because of what other keys say."""
    for key, (is_read, lack) in _CONDITIONAL.items():
        giving = [case for case in plan.cases if _gives(case, key)]
        if giving and not any(map(is_read, giving)):
            announce(caveat("idle_key", f"{plan.source}: {key} has no effect, since {lack}", key))


def _warn_of_fused_fillets(plan: Plan) -> None:
    if any(map(lacks_unfused_length, plan.cases)):
        announce(
            note(
                "fused_fillets",
                f"{plan.source}: the load-carrying welds are solved as fully fused; for fillets, set "
                "joint.unfused_length",
            )
        )


def _warn_of_default_load(plan: Plan, from_files: bool) -> None:
    unloaded = [c for c in plan.cases if not (gives_membrane(c) or (from_files and has_cycles_file(c)))]
    if not unloaded:
        return
    which = "" if len(unloaded) == len(plan.cases) else f" for the cases {listed([c.name for c in unloaded])}"
    others = [name for key, name in _OTHER_LOADS.items() if any(_gives(case, key) for case in unloaded)]
    advice = f"; for pure {' or '.join(others)}, set it to 0" if others else ""
    text = f"load.membrane is not set{which}, so the default of {Load().membrane:g} MPa is used{advice}"
    announce(caveat("default_load", text, "load.membrane"), plan.source)


def _gives(case: Case, key: str) -> bool:
    return case_value(case, key) is not None
