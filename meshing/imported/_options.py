"""What the user says about a mesh file.

Reading a case imports this module, so it must import nothing that is slow to load.
"""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from fe._tables import Name, Number, Table

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}


def _as_range(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


Range = Annotated[tuple[Number, Number], BeforeValidator(_as_range)]
Vector = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)]


class Window(Table):
    """A place in the file's axes and unit; `radius` is the distance from the hole's axis."""

    x: Range | None = None
    y: Range | None = None
    z: Range | None = None
    radius: Range | None = None

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        return {name: (min(ends), max(ends)) for name, ends in self if ends}

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.ranges:
            raise ValueError("give at least one of x, y, z and radius")
        return self


Selection = Annotated[
    Annotated[Name, Tag("set")] | Annotated[Window, Tag("place")],
    Discriminator(lambda value: "place" if isinstance(value, dict | Window) else "set"),
]


class GapSurfaces(Table):
    """Two surfaces with coincident nodes, which bear on each other."""

    between: tuple[Selection, Selection]

    @property
    def _has_fit(self) -> bool:
        """Whether the gap has a fit of its own; a table that can hold one overrides this."""
        return False

    @property
    def _has_friction(self) -> bool:
        """Whether the gap has a friction of its own; likewise."""
        return False


def gap_role(number: int) -> str:
    """Return the role of the interfaces of a gap, which are counted from 1."""
    return f"gap {number}"


class MeshOptions(Table):
    """Where the hole, the supports and the parts are in a mesh file, in its own axes and unit.

    `parts` gives the cell set of each part; without one, the lug is every other cell.
    """

    length_unit: Literal["mm", "cm", "m", "in"] | None = None
    hole: Name | None = None
    hole_centre: Vector | None = None
    hole_axis: Vector | None = None
    tip_direction: Vector | None = None
    support: Annotated[tuple[Selection, ...], Field(max_length=100)] = ()
    load: Selection | None = None
    parts: Annotated[dict[Name, Name], Field(max_length=20)] = Field(default_factory=dict)
    gaps: Annotated[tuple[GapSurfaces, ...], Field(max_length=50)] = ()

    @field_validator("support", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) else (value,)

    @field_validator("hole_axis", "tip_direction")
    @classmethod
    def _has_a_direction(cls, vector: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if vector and not any(vector):
            raise ValueError("a direction cannot be all zeros")
        return vector

    def _scale(self, millimetres: float) -> float:
        """Return the factor from the file's lengths to a unit of so many `millimetres`."""
        return _MILLIMETRES[self.length_unit] / millimetres if self.length_unit else 1.0


@dataclass(frozen=True, kw_only=True)
class NominalJoint:
    """The joint that a mesh file should hold. Its lengths are in a unit of so many `millimetres`.

    `thickness` is the lug's in a solid mesh, and None for a plane one, which has any thickness.
    """

    millimetres: float
    hole_diameter: float
    pin_diameter: float
    thickness: float | None
    support_kind: Literal["clamped", "roller"]

    @property
    def dimension(self) -> int:
        return 2 if self.thickness is None else 3

    @property
    def hole_radius(self) -> float:
        return self.hole_diameter / 2

    @property
    def pin_radius(self) -> float:
        return self.pin_diameter / 2
