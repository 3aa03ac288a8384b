"""What a fatigue method needs to know of a material."""

from dataclasses import dataclass

from postproc.fatigue._low_cycle.material import LowCycle
from postproc.fatigue._safe_life.material import StressLife
from postproc.fatigue._strain_life.material import StrainLife

FatigueCurve = StressLife | StrainLife | LowCycle


@dataclass(frozen=True, slots=True)
class FatigueMaterial:
    """A curve, whose type picks the method, and the static properties that go with it.

    modulus : Young's modulus; None only with a `StressLife`, whose method does not use it.
    ultimate_strength : the curve's own if it has one, and otherwise the material's.
    section_strength : a further limit on a nominal stress in strain-life.
    """

    curve: FatigueCurve
    modulus: float | None
    ultimate_strength: float | None = None
    section_strength: float | None = None
