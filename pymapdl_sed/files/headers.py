"""Column headers: the name and the unit in each."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection

from pymapdl_sed.files.units import is_mechanical, parse_unit

KNOWN = 3  # the weight of a name that the caller knows; a unit weighs 1

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)")
_INDEX = re.compile(r"\((\d{1,3}(?:,\d+)*)\)$")
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_NO_UNIT = ("", "-", "–", "—", "−")
# Units that we do not convert. Behind a known name they are refused, and do not make a label.
_FOREIGN = re.compile(
    r"(furlong|yard|yd|mile|km|zoll|gon|grad|gradian|atm|torr|psf|ksf|tsi|tonne|kg)s?", re.IGNORECASE
)
# What a bracket may say of a load besides its unit, as in "Stress (amplitude, MPa)".
_LOAD = re.compile(
    r"stress|sigma|σ|membrane|bending|shear|tau|τ|longitudinal|strain|force|moment|load|factor|^[δ∆d]?[sfm]$"
)
_MEASURES = {
    "amplitude": "amplitudes?|ampl?\\.?|half[ -]range",
    "range": "ranges?|peak[ -]to[ -]peak",
    "max": "max(imum|\\.)?",
    "min": "min(imum|\\.)?",
}
_LONGEST = 200  # characters; more is no header
# Columns that many tables have. They help to tell a header from a title where the caller names none.
_COMMON = ("case", "cycles", "depth", "force", "load", "moment", "series", "stress", "thickness", "time")


class Names:
    """The column names that a caller knows, found however they are spaced or capitalised."""

    def __init__(self, names: Collection[str], indexed: bool = False) -> None:
        """With `indexed`, as in a logger's file, the bracket of "Strain(2)" is a number and not a unit."""
        self._indexed = indexed
        self._exact = {*names, *(name.rpartition(".")[2] for name in names)}
        meanings = defaultdict(set)
        for name in names:
            steps = name.split(".")
            meanings[_squashed(steps[-1])].add(steps[-1])
            for start in range(len(steps) - 1):
                meanings[_squashed("".join(steps[start:]))].add(name)
        self._loose = {spelling: min(found) for spelling, found in meanings.items() if len(found) == 1}

    def split(self, header: str) -> tuple[str, str | None]:
        """The name, and the unit as written."""
        header = header.removeprefix("# ")[:_LONGEST].translate(_WIDE_BRACKETS)
        if self._indexed:
            header = _INDEX.sub(r"_\1", header)
        if brackets := ["".join(groups).strip() for groups in _BRACKETS.findall(header)]:
            name, behind = self._split_bare(_BRACKETS.sub(" ", header).strip())
            name, brackets = self._with_measure(name, brackets)
            units = [unit for text in [*brackets, behind or ""] if (unit := stated_unit(text))]
            # In "Stress (S) [MPa]" the first is a symbol. Two real units contradict, and so are refused.
            real = [unit for unit in units if parse_unit(unit) and (len(unit) > 1 or unit in "m°%")]
            unit = " | ".join(dict.fromkeys(real or units)) or None
            if unit and re.fullmatch(r"N_?f?", unit, re.IGNORECASE) and re.search("cycle|life", name):
                unit = None
            return name or _plain(header), unit
        return self._split_bare(header)

    def weight(self, cell: str) -> float:
        """How strongly a cell speaks for its row being the header."""
        name, unit = self.split(cell)
        if name in self._exact or name in _COMMON:
            return KNOWN
        if unit and parse_unit(unit) and not parse_unit(cell.strip("[]()")):
            return 1
        return 0.5 if len(words := re.split("[_.]", name)) <= 3 and set(words) & set(_COMMON) else 0

    def _with_measure(self, name: str, brackets: list[str]) -> tuple[str, list[str]]:
        """The name stress_amplitude for "Stress (amplitude)", and what is left of the brackets."""
        for measure, words in _MEASURES.items() if _LOAD.search(name) else ():
            word = re.compile(rf"[,;\s]*(?<!\w)({words})(?!\w)[,;\s]*", re.IGNORECASE)
            if not any(map(word.search, brackets)):
                continue
            rest = [word.sub(" ", text).strip() for text in brackets]
            longer = name if name.endswith(measure) else f"{name}_{measure}"
            if measure == "amplitude" or longer in self._exact:
                return longer, rest
            if measure == "range":  # as every load is, unless it says otherwise
                return name, rest
        return name, brackets

    def _split_bare(self, header: str) -> tuple[str, str | None]:
        """Without brackets, only what is surely a unit is one: "t/mm" and "t_mm", but not "paris_m"."""
        if known := self._known(header):
            return known, None
        for gap in re.finditer(r"\s*[/,:<\[(]\s*|[\s_]in[\s_]|[\s_-]+|(?=°)", header, re.IGNORECASE):
            stem, written = header[: gap.start()], header[gap.end() :].strip(" >")
            unit = re.sub(r"_(per_)?", "/", written)
            known, set_off = self._known(stem), bool(gap[0].strip(" _-"))
            sure = len(unit) > 1 or unit == "°" or ((known or set_off) and unit == "m")
            # Behind a known name, a unit that we do not know must be refused, and not make a label.
            meant = set_off and (unit in ("s", "%", "N", "ms") or (known and unit.isalpha()))
            meant = meant or bool(known and _FOREIGN.fullmatch(unit))
            if stem and (meant or (sure and is_mechanical(unit))):
                return known or _plain(stem), unit
        return _plain(header), None

    def _known(self, text: str) -> str | None:
        name = _plain(text)
        if name in self._exact:
            return name
        if "." in name:
            found = self._loose.get(_squashed(name), "")
            return found if _squashed(found) == _squashed(name) else None
        return self._loose.get(_squashed(name)) or self._loose.get(_squashed(re.sub(r"['’]s\b", "", text)))


def stated_unit(text: str) -> str | None:
    """A unit without its brackets; a dash states none."""
    text = re.sub(r"^(in\s+(?=\w)|\[(?=.*\]$)|\((?=[^()]*\)$))", "", text.strip(), flags=re.IGNORECASE)
    text = (text if "(" in text else text.removesuffix(")")).removesuffix("]").strip()
    return None if text in _NO_UNIT else text


def _plain(text: str) -> str:
    text = re.sub(r"['’]", "", unicodedata.normalize("NFKC", text).lower().strip(" :*"))
    return re.sub(r"[\s_-]+", "_", re.sub(r"\s*\.\s*", ".", text)).strip("_")


def _squashed(text: str) -> str:
    return re.sub(r"[_.]", "", _plain(text))
