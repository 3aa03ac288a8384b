"""A straight beam: its sections, supports, masses and loads.

x runs from the left end. Forces are positive downward, and moments anticlockwise.
"""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe._tables import Count, NonNegative, Number, Table
from postproc.hand._lengths import Place, Size

SupportKind = Literal["free", "pinned", "guided", "fixed"]
Whirl = Literal["none", "forward", "backward"]
Stiffness = Annotated[Number, Field(ge=1e-20, le=1e20)]


class BeamSegment(Table):
    """A massless length of one section: round, by its diameter, or any other, by its `I`."""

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

    @property
    def bending_stiffness(self) -> float:
        """E I."""
        outer, inner = self.diameter or 0.0, self.inner_diameter
        return self.E * (self.I or math.pi * (outer**4 - inner**4) / 64)

    @property
    def shear_stiffness(self) -> float:
        """k G A, which is infinite if the segment does not deform in shear."""
        if self.G is None:
            return math.inf
        outer, nu = self.diameter or 0.0, self.E / (2 * self.G) - 1
        return self.G * (self.shear_area or _round_shear_area(outer, self.inner_diameter, nu))


class BeamPoint(Table):
    """All that acts at one place. `inertia` is that of a thin disc about a diameter."""

    x: Place
    support: SupportKind = "free"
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


class DistributedLoad(Table):
    """A load per length, over the whole beam unless limited; two values make it linear."""

    start: Annotated[Place, Field(alias="from")] = 0.0
    end: Annotated[Place | None, Field(alias="to")] = None
    load: Number
    load_at_end: Number | None = None

    @property
    def intensities(self) -> tuple[float, float]:
        """The load per length at its start and at its end."""
        return self.load, self.load if self.load_at_end is None else self.load_at_end

    def extent(self, length: float) -> tuple[float, float]:
        """Return where it starts and ends on a beam of a length."""
        return self.start, length if self.end is None else self.end


class Beam(Table):
    """Segments from left to right, and what acts on them.

    angular_frequency : of all the loads, in rad/s; zero for a static beam.
    steps : the intervals between two stations in the table of results.
    """

    left_end: SupportKind
    right_end: SupportKind
    angular_frequency: Annotated[NonNegative, Field(le=1e9)] = 0.0
    steps: Annotated[Count, Field(le=200)] = 10
    segments: Annotated[tuple[BeamSegment, ...], Field(min_length=1, max_length=100)]
    points: Annotated[tuple[BeamPoint, ...], Field(max_length=200)] = ()
    distributed: Annotated[tuple[DistributedLoad, ...], Field(max_length=100)] = ()

    @property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)

    @property
    def ends_and_points(self) -> tuple[BeamPoint, ...]:
        """The `points`, after one for each end's support."""
        ends = (0.0, self.left_end), (self.length, self.right_end)
        return (*(BeamPoint.model_construct(x=x, support=kind) for x, kind in ends), *self.points)

    @model_validator(mode="after")
    def _loads_run_rightwards(self) -> Self:
        for number, load in enumerate(self.distributed, 1):
            start, end = load.extent(self.length)
            if end - start < 1e-8 * self.length:
                raise ValueError(f"distributed[{number}]: 'to' must be greater than 'from'")
        return self


def _round_shear_area(diameter: float, bore: float, nu: float) -> float:
    """Return k A of a round bar or tube (Cowper, 1966)."""
    m = (bore / diameter) ** 2
    k = 6 * (1 + nu) * (1 + m) ** 2 / ((7 + 6 * nu) * (1 + m) ** 2 + (20 + 12 * nu) * m)
    return k * math.pi * (diameter**2 - bore**2) / 4
