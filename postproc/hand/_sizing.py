"""The size, safety factor or life at which a part in fatigue meets its failure line (Luk, 1978)."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe._errors import InputError
from fe._tables import NonNegative, Number, Table
from fe._units import UNITS, UnitSystem
from postproc.hand._endurance import SHORTEST_LIFE, SIZE_STEPS, SectionForm
from postproc.hand._fatigue_part import LoadedPart, PartStrength
from postproc.hand._lengths import Size
from postproc.hand._load_line import LoadCycle, LoadLine, Moduli, last_boundary

_KINDS = ("axial", "bending", "torsion")
_SEARCHED = (1e-3, 1e5)  # mm


class ModulusLaw(Table):
    """coefficient x size^power, for a section or a stress formula of the user's own."""

    coefficient: Annotated[Number, Field(ge=1e-12, le=1e12)]
    power: Annotated[Number, Field(gt=0, le=6)]


class SectionLoad(Table):
    """`alternating` about `mean`, on top of `preload`; or else from `preload` up to `peak`."""

    alternating: NonNegative = 0.0
    mean: Number = 0.0
    preload: Number = 0.0
    peak: Number | None = None
    modulus: ModulusLaw | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.peak is not None and (self.alternating or self.mean):
            raise ValueError("give peak, or alternating and mean, not both")
        return self

    def cycle(self) -> LoadCycle:
        if self.peak is None:
            return LoadCycle(self.alternating, self.mean, fixed_mean=self.preload)
        return LoadCycle.from_preload(self.preload, self.peak)


class SectionToSize(Table):
    """`size` is the diameter, or the height across which a rectangle bends."""

    shape: SectionForm
    size: Size | None = None
    bore_ratio: Annotated[NonNegative, Field(le=0.999)] = 0.0
    width: Size | None = None
    width_ratio: Size | None = None

    @model_validator(mode="after")
    def _fits_the_shape(self) -> Self:
        if self.shape == "round" and (self.width or self.width_ratio):
            raise ValueError("a round section has no width; remove it")
        if self.shape == "rectangle" and (
            self.bore_ratio or bool(self.width) == bool(self.width_ratio)
        ):
            raise ValueError("a rectangle takes one of width and width_ratio, and no bore_ratio")
        return self


class SizingProblem(Table):
    """A section, its strength and its loads. Of size, safety factor and life, `find` is unknown."""

    find: Literal["size", "safety_factor", "life_cycles"] = "size"
    safety_factor: Annotated[Number, Field(ge=1e-3, le=1e3)] | None = None
    life_cycles: Annotated[Number, Field(ge=SHORTEST_LIFE)] | None = None
    section: SectionToSize
    strength: PartStrength
    axial: SectionLoad = SectionLoad()
    bending: SectionLoad = SectionLoad()
    torsion: SectionLoad = SectionLoad()

    @model_validator(mode="after")
    def _one_unknown(self) -> Self:
        if getattr(self.section if self.find == "size" else self, self.find) is not None:
            raise ValueError(f'{self.find} is given, yet find = "{self.find}"; change one of them')
        if self.find != "size" and self.section.size is None:
            raise ValueError(f"section.size is needed to find the {self.find}; add it")
        if self.life_cycles and self.strength.fatigue_strength:
            raise ValueError("strength.fatigue_strength already holds the life; remove life_cycles")
        return self

    @property
    def loads(self) -> LoadLine:
        return LoadLine(self.axial.cycle(), self.bending.cycle(), self.torsion.cycle())

    def part(self, size: float, units: UnitSystem) -> LoadedPart:
        """Return the part at one diameter or height."""
        section = self.section
        if section.shape == "round":
            moduli = Moduli.round(size, size * section.bore_ratio)
        else:
            moduli = Moduli.rectangle(size, section.width or size * (section.width_ratio or 1))
        for kind in _KINDS:
            if own := getattr(self, kind).modulus:
                moduli = replace(moduli, **{kind: own.coefficient * size**own.power})
        return LoadedPart(self.strength, units, section.shape, size, moduli, self.loads)


@dataclass(frozen=True, slots=True)
class SizedPart:
    """A part on its failure line. Its `life_cycles` are None if unlimited, and 0 if under 1000."""

    part: LoadedPart
    safety_factor: float
    life_cycles: float | None
    warnings: list[str]


def solve_sizing(problem: SizingProblem, units: UnitSystem) -> SizedPart:
    """Return the part with its one unknown found."""
    factor, cycles = problem.safety_factor or 1.0, problem.life_cycles
    part = problem.part(problem.section.size or _required_size(problem, factor, units), units)
    if problem.find == "safety_factor":
        factor = part.safety_factor(cycles)
    elif problem.find == "life_cycles":
        cycles = part.life(factor)
    warnings = part.warnings(factor)
    if cycles == 0:
        warnings.append("the part fails in under 1000 cycles, where this method ends")
    if problem.find == "safety_factor" and factor < 1:
        warnings.append("the safety factor is below 1: the part fails under the loads as given")
    return SizedPart(part, factor, cycles, warnings)


def _required_size(problem: SizingProblem, safety_factor: float, units: UnitSystem) -> float:
    """Return the size beyond which every part is safe."""
    millimetres = UNITS[units].millimetres
    low, high = (limit / millimetres for limit in _SEARCHED)

    def is_safe(size: float) -> bool:
        return problem.part(size, units).usage(safety_factor, problem.life_cycles) <= 1

    found = last_boundary(is_safe, low, high, (step / millimetres for step in SIZE_STEPS))
    if found is None:
        raise InputError(
            f"{'every' if is_safe(high) else 'no'} size from {low:.2g} to {high:.2g} "
            f"{UNITS[units].length} is safe on this line. Check the loads and the units."
        )
    return found
