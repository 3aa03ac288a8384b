"""`pinlug size`: the job file and the result of fatigue sizing."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from fe._errors import InputError, naming
from fe._tables import NonNegative, Number, Table, validate
from fe._units import UNITS
from pinlug._case import Case, load_case
from pinlug._files.schema import InputFile
from pinlug._hand.result import HandResult, Size, Source, hand_data, read_job
from pinlug._report.text import aligned
from pinlug._size.joint import size_case
from postproc.hand._endurance import SHORTEST_LIFE, SIZE_STEPS, Shape
from postproc.hand._fatigue_part import FatiguePart, PartStrength
from postproc.hand._load_line import LoadCycle, LoadLine, Moduli, last_boundary

_KINDS = ("axial", "bending", "torsion")
_SEARCHED = (1e-3, 1e5)  # mm


class Modulus(Table):
    """coefficient x size^power, for a section or a stress formula of the user's own."""

    coefficient: Annotated[Number, Field(ge=1e-12, le=1e12)]
    power: Annotated[Number, Field(gt=0, le=6)]


class LoadTable(Table):
    """`alternating` about `mean`, on top of `preload`; or else from `preload` up to `peak`."""

    alternating: NonNegative = 0.0
    mean: Number = 0.0
    preload: Number = 0.0
    peak: Number | None = None
    modulus: Modulus | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.peak is not None and (self.alternating or self.mean):
            raise ValueError("give peak, or alternating and mean, not both")
        return self

    def cycle(self) -> LoadCycle:
        if self.peak is None:
            return LoadCycle(self.alternating, self.mean, fixed_mean=self.preload)
        return LoadCycle.from_preload(self.preload, self.peak)


class SectionTable(Table):
    """`size` is the diameter, or the height across which a rectangle bends."""

    shape: Shape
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


class SizeJob(InputFile):
    find: Literal["size", "safety_factor", "life_cycles"] = "size"
    safety_factor: Annotated[Number, Field(ge=1e-3, le=1e3)] | None = None
    life_cycles: Annotated[Number, Field(ge=SHORTEST_LIFE)] | None = None
    section: SectionTable
    strength: PartStrength
    axial: LoadTable = LoadTable()
    bending: LoadTable = LoadTable()
    torsion: LoadTable = LoadTable()

    @model_validator(mode="after")
    def _one_unknown(self) -> Self:
        if getattr(self.section if self.find == "size" else self, self.find) is not None:
            raise ValueError(f'{self.find} is given, yet find = "{self.find}"; change one of them')
        if self.find != "size" and self.section.size is None:
            raise ValueError(f"section.size is needed to find the {self.find}; add it")
        if self.life_cycles and self.strength.fatigue_strength:
            raise ValueError("strength.fatigue_strength already holds the life; remove life_cycles")
        if all(getattr(self, kind).cycle() == LoadCycle() for kind in _KINDS):
            raise ValueError("there is no load; add [axial], [bending] or [torsion]")
        return self

    def part(self, size: float) -> FatiguePart:
        section = self.section
        if section.shape == "round":
            moduli = Moduli.round(size, size * section.bore_ratio)
        else:
            moduli = Moduli.rectangle(size, section.width or size * (section.width_ratio or 1))
        for kind in _KINDS:
            if own := getattr(self, kind).modulus:
                moduli = replace(moduli, **{kind: own.coefficient * size**own.power})
        loads = LoadLine(self.axial.cycle(), self.bending.cycle(), self.torsion.cycle())
        return FatiguePart(self.strength, self.units, section.shape, size, moduli, loads)


def size(
    job: Source | Case,
    find: str | None = None,
    *,
    margin: float | None = None,
    life: float | None = None,
) -> HandResult:
    """Size a part in fatigue from a job, or the pin or the lug of a case.

    A job says itself what is to be found. For a case, `find` is "pin-diameter" or "lug-thickness",
    and the smallest one is returned that has the static `margin`, the `life`, or both.
    """
    if isinstance(job, Case):
        return size_case(job, find, margin, life)
    tables, source = read_job(job)
    if "lug" in tables:
        return size_case(load_case(job), find, margin, life)
    if (find, margin, life) != (None, None, None):
        raise InputError(
            f"{source}: --find, --margin and --life are for a case, and this has no [lug]. "
            "In a sizing job, set find, safety_factor and life_cycles in the file."
        )
    given = validate(SizeJob, tables, source)
    with naming(source):
        return _solved(given)


def _solved(job: SizeJob) -> HandResult:
    factor, cycles = job.safety_factor or 1.0, job.life_cycles
    part = job.part(job.section.size or _required_size(job, factor))
    if job.find == "safety_factor":
        factor = part.safety_factor(cycles)
    elif job.find == "life_cycles":
        cycles = part.life(factor)
    warnings = part.warnings(factor)
    if cycles == 0:
        warnings.append("the part fails in under 1000 cycles, where this method ends")
    if job.find == "safety_factor" and factor < 1:
        warnings.append("the safety factor is below 1: the part fails under the loads as given")
    found = {"size": part.size, "safety_factor": factor, "life_cycles": cycles}
    working = part.working(factor, cycles)

    def draw() -> Any:
        from postproc.pictures._failure_line import failure_diagram

        point = (working["mean_stress"], working["alternating_stress"])
        line, unit = job.strength.failure_line, UNITS[job.units].stress
        return failure_diagram(line, working["fatigue_strength"], point, job.title, unit)

    data = hand_data(job, warnings, sizing={"find": job.find, **found, **working})
    return HandResult(data, _summary(job, found, working), _pictures={"failure-line.png": draw})


def _required_size(job: SizeJob, factor: float) -> float:
    millimetres = UNITS[job.units].millimetres
    low, high = (limit / millimetres for limit in _SEARCHED)

    def is_safe(size: float) -> bool:
        return job.part(size).usage(factor, job.life_cycles) <= 1

    found = last_boundary(is_safe, low, high, (step / millimetres for step in SIZE_STEPS))
    if found is None:
        raise InputError(
            f"{'every' if is_safe(high) else 'no'} size from {low:.2g} to {high:.2g} "
            f"{UNITS[job.units].length} is safe on this line. Check the loads and the units."
        )
    return found


def _summary(job: SizeJob, found: dict[str, Any], working: dict[str, Any]) -> list[str]:
    units = UNITS[job.units]
    life = {None: "unlimited", 0.0: "under 1000"}.get(found["life_cycles"], found["life_cycles"])
    if job.strength.fatigue_strength:
        life = "as of the given strength"
    rows: list[list[Any]] = [
        ["diameter" if job.section.shape == "round" else "height", found["size"], units.length],
        ["safety factor", found["safety_factor"], ""],
        ["life", life, "cycles" if job.strength.alloy else ""],
    ]
    rows[list(found).index(job.find)].append("<- found")
    rows.append(["alternating stress", working["alternating_stress"], units.stress])
    rows.append(["mean stress", working["mean_stress"], units.stress])
    if "factors" in working:
        rows.append(["specimen limit", working["specimen_limit"], units.stress])
        rows += [[f"  x {name} factor", value] for name, value in working["factors"].items()]
        rows.append(["endurance limit", working["endurance_limit"], units.stress])
    rows.append(["fatigue strength", working["fatigue_strength"], units.stress])
    heading = f"On the {working['line']} line; the stresses include the safety factor:"
    return [job.title or "Fatigue sizing", heading, *aligned(rows)]
