"""What every design code offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from pymapdl_sed.fatigue.curves import FatigueCurve
from pymapdl_sed.fatigue.place import PlaceKind
from pymapdl_sed.fatigue.welds import Kind, Weld
from pymapdl_sed.study.fatigue import Criterion, Method
from pymapdl_sed.study.schema import Study


@dataclass(frozen=True)
class Code(ABC):
    """A code's rules for one study and weld. A detail is the name of a class, such as "80" or "D"."""

    name: ClassVar[str]
    edition: ClassVar[str]
    methods: ClassVar[tuple[Method, ...]]  # those that it covers
    class_word: ClassVar[str]  # what stands before a detail's name
    confirmed: ClassVar[tuple[str, ...]] = ()  # the kinds of weld, or "root", whose proposed class has no †
    interaction: ClassVar[str]  # its rule for normal stress and shear, in words
    adds_damages: ClassVar[bool] = False  # of normal stress and shear; otherwise the IIW's ellipse holds

    study: Study
    weld: Weld | None

    @abstractmethod
    def class_curve(self, detail: str) -> FatigueCurve:
        """In air, and before `shaped`."""

    @abstractmethod
    def hot_spot_curve(self) -> FatigueCurve:
        """In air, and before `shaped`."""

    @abstractmethod
    def shaped(self, curve: FatigueCurve) -> FatigueCurve:
        """With this code's knee and cut-off, for the study's loading and environment."""

    @abstractmethod
    def toe_class(self, weld: Weld) -> tuple[str, str]:
        """The detail, and what decides it besides the kind of weld, or "". Not for a weld from one side."""

    @abstractmethod
    def best_butt_class(self, kind: Kind) -> str:
        """The most that inspection and workmanship can give such a weld, without treating its toes."""

    @abstractmethod
    def root_class(self) -> str:
        """The detail of a root that nobody has seen: in a load-carrying fillet, or a one-sided butt weld."""

    @abstractmethod
    def thickness_exponent(self, method: Criterion, kind: PlaceKind, detail: str | None) -> float:
        """n in (25/t)ⁿ. `detail` is that of the toes, or None if the study has a `fat` of its own."""

    @abstractmethod
    def longitudinal_class(self) -> str:
        """† For stress along a continuous manual fillet weld."""

    def shear_weight(self, kind: PlaceKind) -> float | None:
        """† The factor on shear in an effective stress, for a code that has no class for shear."""
        return None

    def shear_class(self, kind: PlaceKind) -> str:
        """† Unless the code has a `shear_weight`."""
        raise NotImplementedError

    def shear_curve(self, fat: float) -> FatigueCurve:
        """† Shaped, for a strength in MPa. Unless the code has a `shear_weight`."""
        raise NotImplementedError

    def shaped_plate(self, curve: FatigueCurve) -> FatigueCurve:
        """The curve of the unwelded plate, which bounds every life."""
        return curve

    def cautions(self, detail: str) -> list[str]:
        return []

    @property
    def title(self) -> str:
        return f"{self.name}, {self.edition}"
