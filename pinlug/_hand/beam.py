"""`pinlug beam`: the job file and the result of a beam."""

import math
from dataclasses import asdict
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fe._errors import naming
from fe._tables import Count, NonNegative, Number, Table, validate
from fe._units import UNITS, UnitSystem
from pinlug._files.schema import InputFile
from pinlug._hand.result import HandResult, Place, Size, Source, hand_data, read_job
from pinlug._report.text import aligned
from postproc._output import as_csv
from postproc.hand._beam import (
    Beam,
    Point,
    Response,
    Segment,
    Spread,
    Support,
    Whirl,
    round_shear_area,
    solve_beam,
)

QUANTITIES = ("deflection", "slope", "moment", "shear")
# A kilogram in N s^2/mm, and a pound in lbf s^2/in.
_MASS: dict[UnitSystem, float] = {"mm-N-MPa": 1e-3, "in-lbf-psi": 25.4 / 9806.65}

Stiffness = Annotated[Number, Field(ge=1e-20, le=1e20)]


class SegmentTable(Table):
    """A length of one section: round, by its diameter, or any other by its second moment."""

    length: Size
    E: Stiffness
    I: Stiffness | None = None  # noqa: E741
    diameter: Size | None = None
    inner_diameter: NonNegative = 0.0
    G: Stiffness | None = None
    shear_area: Stiffness | None = None

    @model_validator(mode="after")
    def _one_section(self) -> Self:
        if (self.I is None) == (self.diameter is None):
            raise ValueError("give exactly one of I and diameter")
        if self.inner_diameter and self.inner_diameter >= (self.diameter or 0):
            raise ValueError("inner_diameter needs a larger diameter")
        if (self.shear_area and not self.G) or (self.G and not (self.shear_area or self.diameter)):
            raise ValueError("shear deformation needs G, and shear_area unless the bar is round")
        if self.G and not self.shear_area and not 1 < self.E / self.G <= 3:
            raise ValueError("E / G must lie above 1 and at most 3; check G, or give shear_area")
        return self

    def segment(self) -> Segment:
        outer, inner = self.diameter or 0.0, self.inner_diameter
        bending = self.E * (self.I or math.pi * (outer**4 - inner**4) / 64)
        if self.G is None:
            return Segment(self.length, bending)
        area = self.shear_area or round_shear_area(outer, inner, self.E / (2 * self.G) - 1)
        return Segment(self.length, bending, self.G * area)


class PointTable(Table):
    x: Place
    support: Support = "free"
    force: Number = 0.0
    moment: Number = 0.0
    spring: NonNegative = 0.0
    rotational_spring: NonNegative = 0.0
    mass: NonNegative = 0.0
    inertia: NonNegative = 0.0
    whirl: Whirl = "none"

    @model_validator(mode="after")
    def _whirls_a_disc(self) -> Self:
        if self.whirl != "none" and not self.inertia:
            raise ValueError("whirl acts through the disc's inertia about a diameter; give that")
        return self


class DistributedTable(Table):
    """A load per length, over the whole beam unless limited; two values make it linear."""

    start: Annotated[Place, Field(alias="from")] = 0.0
    end: Annotated[Place | None, Field(alias="to")] = None
    load: Number
    load_at_end: Number | None = None


class BeamJob(InputFile):
    left_end: Support
    right_end: Support
    angular_frequency: Annotated[NonNegative, Field(le=1e9)] = 0.0
    steps: Annotated[Count, Field(le=200)] = 10
    segments: Annotated[tuple[SegmentTable, ...], Field(min_length=1, max_length=100)]
    points: Annotated[tuple[PointTable, ...], Field(max_length=200)] = ()
    distributed: Annotated[tuple[DistributedTable, ...], Field(max_length=100)] = ()

    @property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)

    @model_validator(mode="after")
    def _loads_run_rightwards(self) -> Self:
        for number, table in enumerate(self.distributed, 1):
            if (self.length if table.end is None else table.end) - table.start < 1e-8 * self.length:
                raise ValueError(f"distributed[{number}]: 'to' must be greater than 'from'")
        return self

    def beam(self) -> Beam:
        mass = _MASS[self.units]
        points = [Point(0.0, self.left_end), Point(self.length, self.right_end)]
        for p in self.points:
            points.append(Point(**{**dict(p), "mass": p.mass * mass, "inertia": p.inertia * mass}))
        spreads = (
            Spread(
                d.start,
                self.length if d.end is None else d.end,
                d.load,
                d.load if d.load_at_end is None else d.load_at_end,
            )
            for d in self.distributed
        )
        segments = tuple(table.segment() for table in self.segments)
        return Beam(segments, tuple(points), tuple(spreads), self.angular_frequency)


def beam(job: Source) -> HandResult:
    """Return a beam's deflection, slope, moment and shear, from a job file or its tables."""
    tables, source = read_job(job)
    given = validate(BeamJob, tables, source)
    model = given.beam()
    with naming(source):
        response = solve_beam(model)
    warnings = list(response.warnings)
    if not given.angular_frequency and any(point.mass for point in given.points):
        warnings.append("a mass has no weight here: if it should load the beam, add a force")

    table = response.table(given.steps)
    peaks = {name: response.extreme(i) for i, name in enumerate(QUANTITIES)}
    results = {
        **dict(zip(("x", *QUANTITIES), table.T.tolist(), strict=True)),
        "peaks": {name: {"value": value, "x": x} for name, (x, value) in peaks.items()},
        "reactions": [asdict(reaction) for reaction in response.reactions],
        "natural_frequencies": list(response.natural_frequencies),
    }
    system = UNITS[given.units]
    units = (system.length, "rad", f"{system.force} {system.length}", system.force)
    labels = [f"{name} ({unit})" for name, unit in zip(QUANTITIES, units, strict=True)]
    header = [f"x ({system.length})", *labels]

    def draw() -> Any:
        from postproc.pictures._beam import beam_diagrams

        return beam_diagrams(model, response, given.title, header)

    return HandResult(
        hand_data(given, warnings, beam=results),
        _summary(given, response, header),
        {"beam.csv": as_csv(header, table)},
        {"beam.png": draw},
    )


def _summary(job: BeamJob, response: Response, header: list[str]) -> list[str]:
    lines = [job.title or "Beam"]
    if job.angular_frequency:
        lines.append(f"Amplitudes of the steady response at {job.angular_frequency:g} rad/s.")
    peaks: list[list[Any]] = [["", "value", header[0]]]
    peaks += [[label, *response.extreme(i)[::-1]] for i, label in enumerate(header[1:])]
    lines += ["Largest values (deflection is downward, and a sagging moment is positive):"]
    lines += aligned(peaks)
    if response.reactions:
        rows: list[list[Any]] = [[header[0], header[4].replace("shear", "force"), header[3]]]
        rows += [[r.x, r.force, r.moment] for r in response.reactions]
        lines += ["Reactions (upward, anticlockwise):", *aligned(rows)]
    if natural := response.natural_frequencies:
        lines.append(f"Natural frequencies (rad/s): {', '.join(f'{w:.5g}' for w in natural[:6])}")
    return lines
