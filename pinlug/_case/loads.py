"""The tables of a case that describe the loads and how the joint is modelled."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from contact._fits import Routine
from contact._loads import AppliedLoad
from fe._quantities import Degrees, Length
from fe._tables import Count, Name, Positive, Table
from meshing._part_shapes import CellsAround, CellsThrough


class _Named(Table):
    name: Name


class Load(AppliedLoad, _Named):
    """One of the [[loads]]: a force and a moment about the hole's centre, passed to the lug.

    force : in the plane of the lug, in the case's unit; it may be zero or negative.
    angle : its direction, in degrees anticlockwise from +x, which points to the lug's tip.
    axial_force : along the pin (3D).
    moment : (3,), about x, y (both 3D) and z, in force times length.
    gauges : a file of strain gauges; docs/gauges.md has the keys that go with it.

    >>> import pinlug
    >>> pinlug.Load("side", force=12_000, angle=90)
    Load(name='side', force=12000.0, angle=90.0)
    """

    _unnamed: ClassVar[tuple[str, ...]] = ("name", "force", "angle")

    gauges: Name | None = None
    gauge_zero: Literal["assembled", "absolute"] = "assembled"
    gauge_position_error: Length | None = None
    gauge_readings: Name | None = None
    load_cell_factor: Positive = 1.0

    @model_validator(mode="after")
    def _readings_have_gauges(self) -> Self:
        if self.gauge_readings and not self.gauges:
            raise ValueError("gauge_readings needs gauges, the file that says where each one is")
        if self.load_cell_factor != 1 and not self.gauge_readings:
            raise ValueError("load_cell_factor scales the forces in gauge_readings; name that file")
        return self


class Settings(Table):
    """The [model] table: how the joint is idealised and how finely it is meshed.

    kind : by default "plane-stress", or "3d" with a clevis or a rotor.
    contact : "gap" gives the same answer by gap elements; "cosine" is the textbook's pressure.
    cells_around, cells_through : cells round the hole and through the lug; chosen if left out.
    symmetry : whether to solve only a half or a quarter in 3D, where the loads allow it.
    submodel_cells_around : solve each lug again with this many cells round its hole (3D).

    >>> import pinlug
    >>> pinlug.Settings(kind="3d", cells_around=32)
    Settings(kind='3d', cells_around=32)
    """

    kind: Literal["plane-stress", "plane-strain", "3d"] | None = None
    contact: Routine = "influence"
    cells_around: CellsAround | None = None
    cells_through: CellsThrough | None = None
    symmetry: bool = True
    submodel_cells_around: Annotated[Count, Field(ge=8, le=512)] | None = None


class Output(Table):
    """The [output] table: what to report beyond the usual.

    radial_lines : their angles in degrees; by default 0, 45 and 90 degrees from each load.

    >>> import pinlug
    >>> pinlug.Output(radial_lines=[90, 270])
    Output(radial_lines=[90.0, 270.0])
    """

    radial_lines: Annotated[tuple[Degrees, ...], Field(max_length=72)] | None = None


def direction_of(load: Load) -> float:
    """Return the angle towards which a load pulls, which a negative force turns round."""
    return load.angle + 180 * (load.force < 0)
