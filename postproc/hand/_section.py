"""Area, centroid and second moments of an outline with holes (Luk, 1978, section 3.2)."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from fe._errors import InputError, naming
from fe._tables import Number, Table
from postproc.hand._lengths import Place, Size
from postproc.hand._shapes import Circle, Polygon, Shape, leaves, overlap

MOST_POINTS = 2000


class Contour(Table):
    """A polygon by its `points`, or a circle by its `diameter` and `centre`."""

    points: Annotated[tuple[tuple[Place, Place], ...], Field(min_length=3)] | None = None
    diameter: Size | None = None
    centre: tuple[Place, Place] | None = None

    @classmethod
    def _remedy(cls, key: str, known: list[str]) -> str:
        return "Give the diameter." if key.lower() == "radius" else super()._remedy(key, known)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.points is None) == (self.diameter is None) or (self.points and self.centre):
            raise ValueError("give points for a polygon, or diameter and centre for a circle")
        return self

    def shape(self) -> Shape:
        if self.diameter is None:
            return Polygon.through(self.points or ())
        x, y = self.centre or (0.0, 0.0)
        return Circle(x, y, self.diameter / 2)


class SectionAxes(Table):
    """Axes through `origin`, turned anticlockwise by `angle` degrees."""

    origin: tuple[Place, Place] = (0.0, 0.0)
    angle: Annotated[Number, Field(ge=-360, le=360)] = 0.0


class CrossSection(Table):
    """An outline with holes, and any further axes about which its moments are wanted."""

    outline: Contour
    holes: Annotated[tuple[Contour, ...], Field(max_length=100)] = ()
    axes: Annotated[tuple[SectionAxes, ...], Field(max_length=20)] = ()

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        if sum(len(table.points or ()) for table in (self.outline, *self.holes)) > MOST_POINTS:
            raise ValueError(f"the outline and the holes may have {MOST_POINTS} points in all")
        return self


@dataclass(frozen=True, slots=True)
class Moments:
    """Second moments about axes through (x, y), turned anticlockwise by `angle` degrees.

    In those axes ix is the integral of y^2, iy of x^2 and ixy of xy; rx and ry are the radii of
    gyration (Eq. 63-64).
    """

    x: float
    y: float
    angle: float
    ix: float
    iy: float
    ixy: float
    polar: float
    rx: float
    ry: float


@dataclass(frozen=True, slots=True)
class SectionProperties:
    """A section's shapes, its area and centroid, and its second moments about the centroid."""

    outline: Shape
    holes: tuple[Shape, ...]
    area: float
    centroid: tuple[float, float]
    ix: float
    iy: float
    ixy: float
    warnings: tuple[str, ...]

    def about(self, x: float, y: float, angle: float = 0.0) -> Moments:
        """Return the moments about any axes (Eq. 49-55)."""
        dx, dy = self.centroid[0] - x, self.centroid[1] - y
        c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        u, v = c * dx + s * dy, c * dy - s * dx
        ix = self.ix * c * c + self.iy * s * s - 2 * self.ixy * s * c + self.area * v * v
        iy = self.iy * c * c + self.ix * s * s + 2 * self.ixy * s * c + self.area * u * u
        ixy = (self.ix - self.iy) * s * c + self.ixy * (c * c - s * s) + self.area * u * v
        rx, ry = math.sqrt(ix / self.area), math.sqrt(iy / self.area)
        return Moments(x, y, angle, ix, iy, ixy, ix + iy, rx, ry)

    @property
    def principal(self) -> Moments:
        """The principal axes (Eq. 46-48), with ix the larger moment, at an angle in (-90, 90]."""
        noise = 1e-12 * (self.ix + self.iy)
        rise, run = (0.0 if abs(v) <= noise else v for v in (-2 * self.ixy, self.ix - self.iy))
        return self.about(*self.centroid, math.degrees(math.atan2(rise, run)) / 2)

    @property
    def moduli(self) -> tuple[float, float]:
        """The elastic section moduli about the two principal axes, to the farthest fibre."""
        axes, centre = self.principal, np.array(self.centroid)
        c, s = math.cos(math.radians(axes.angle)), math.sin(math.radians(axes.angle))
        return (
            axes.ix / self.outline.reach(centre, np.array([-s, c])),
            axes.iy / self.outline.reach(centre, np.array([c, s])),
        )


def section_properties(section: CrossSection) -> SectionProperties:
    """Return the properties of what is left when every hole is subtracted whole."""
    with naming("outline"):
        outline = section.outline.shape()
    holes = []
    for number, contour in enumerate(section.holes, 1):
        with naming(f"holes[{number}]"):
            holes.append(contour.shape())
    warnings = [
        f"hole {number} leaves the outline, yet all of it is subtracted: the area is too small "
        "and the moments are wrong. Draw a notch as part of the outline"
        for number, hole in enumerate(holes, 1)
        if leaves(hole, outline)
    ]
    warnings += [
        f"holes {i} and {j} overlap, and what they share is subtracted twice. Draw them as one"
        for (i, a), (j, b) in combinations(enumerate(holes, 1), 2)
        if overlap(a, b)
    ]
    origin = outline.middle  # sums about a distant origin would lose the digits that matter
    whole = outline.integrals(origin)
    area, sx, sy, ix, iy, ixy = (whole - sum(hole.integrals(origin) for hole in holes)).tolist()
    if area > 1e-9 * whole[0]:
        x, y = sx / area, sy / area
        ix, iy, ixy = ix - area * y * y, iy - area * x * x, ixy - area * x * y
        if ix > 0 and ix * iy - ixy * ixy > 1e-14 * (ix + iy) ** 2:
            centroid = (float(origin[0] + x), float(origin[1] + y))
            return SectionProperties(
                outline, tuple(holes), area, centroid, ix, iy, ixy, tuple(warnings)
            )
    cause = f" ({warnings[0].partition(',')[0]})" if warnings else ""
    raise InputError(f"no real section is left{cause}. Check the sizes of the outline and holes.")
