"""`pinlug section`: the job file and the result of section properties."""

from dataclasses import asdict
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fe._errors import naming
from fe._tables import Number, Table, validate
from fe._units import UNITS
from pinlug._files.schema import InputFile
from pinlug._hand.result import HandResult, Place, Size, Source, hand_data, read_job
from pinlug._report.text import aligned
from postproc.hand._section import section_of
from postproc.hand._shapes import Circle, Polygon, Shape

MOST_POINTS = 2000


class ShapeTable(Table):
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


class Axes(Table):
    origin: tuple[Place, Place] = (0.0, 0.0)
    angle: Annotated[Number, Field(ge=-360, le=360)] = 0.0


class SectionJob(InputFile):
    outline: ShapeTable
    holes: Annotated[tuple[ShapeTable, ...], Field(max_length=100)] = ()
    axes: Annotated[tuple[Axes, ...], Field(max_length=20)] = ()

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        if sum(len(table.points or ()) for table in (self.outline, *self.holes)) > MOST_POINTS:
            raise ValueError(f"the outline and the holes may have {MOST_POINTS} points in all")
        return self


def section(job: Source) -> HandResult:
    """Return the area, centroid and second moments of a section, from a job file or its tables."""
    tables, source = read_job(job)
    given = validate(SectionJob, tables, source)
    shapes = []
    for number, table in enumerate((given.outline, *given.holes)):
        with naming(f"{source}: {f'holes[{number}]' if number else 'outline'}"):
            shapes.append(table.shape())
    with naming(source):
        found = section_of(shapes[0], shapes[1:])
    named = {
        "centroidal": found.about(*found.centroid),
        "principal": found.principal,
        "origin": found.about(0.0, 0.0),
    }
    chosen = [found.about(*axes.origin, axes.angle) for axes in given.axes]
    results = {
        "area": found.area,
        "centroid": list(found.centroid),
        **{name: asdict(moments) for name, moments in named.items()},
        "section_moduli": list(found.moduli),
        "axes": [asdict(moments) for moments in chosen],
    }

    unit, size = UNITS[given.units].length, found.outline.size
    rows: list[list[Any]] = [["axes", "x", "y", "angle", "Ix", "Iy", "Ixy", "polar", "rx", "ry"]]
    for name, m in (named | {f"axes[{i}]": m for i, m in enumerate(chosen, 1)}).items():
        x, y = (0.0 if abs(v) < 1e-12 * size else v for v in (m.x, m.y))
        product = 0.0 if abs(m.ixy) < 1e-12 * m.polar else m.ixy
        rows.append([name, x, y, m.angle, m.ix, m.iy, product, m.polar, m.rx, m.ry])
    lines = [
        given.title or "Section",
        f"Area {found.area:.5g} {unit}^2. Section moduli about the principal axes "
        f"{found.moduli[0]:.5g} and {found.moduli[1]:.5g} {unit}^3.",
        f"Second moments in {unit}^4, radii of gyration in {unit}, angles in degrees:",
        *aligned(rows),
    ]

    def draw() -> Any:
        from postproc.pictures._section import section_drawing

        return section_drawing(found, chosen, given.title, unit)

    data = hand_data(given, found.warnings, section=results)
    return HandResult(data, lines, _pictures={"section.png": draw})
