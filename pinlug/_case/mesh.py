"""The [mesh] table: a mesh from another program, in place of pinlug's own."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from contact._fits import Fit
from fe._tables import Name, Number, Table
from meshing._part_shapes import DRAWING_KEYS

if TYPE_CHECKING:
    from pinlug._case.case import Case

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
OWN_TABLES = ("lug", "pin", "bushing")
"""The parts whose material is in a table of their own."""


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


class Gap(Fit):
    """Two surfaces with coincident nodes. A fit or a friction left out is taken from the pin."""

    between: tuple[Selection, Selection]


class OwnMesh(Table):
    """The [mesh] table: another program's mesh `file`. docs/own-meshes.md has each key.

    >>> import pinlug
    >>> pinlug.OwnMesh(file="lug.inp", length_unit="m", support="HELD")
    OwnMesh(file='lug.inp', length_unit='m', support=['HELD'])
    """

    file: Annotated[str, Field(min_length=1, max_length=1000)]
    length_unit: Literal["mm", "cm", "m", "in"] | None = None
    hole: Name | None = None
    hole_centre: Vector | None = None
    hole_axis: Vector | None = None
    tip_direction: Vector | None = None
    support: Annotated[tuple[Selection, ...], Field(max_length=100)] = ()
    load: Selection | None = None
    parts: Annotated[dict[Name, Name], Field(max_length=20)] = Field(default_factory=dict)
    materials: dict[Name, Name] = Field(default_factory=dict)
    gaps: Annotated[tuple[Gap, ...], Field(max_length=50)] = ()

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

    @model_validator(mode="after")
    def _parts_have_materials(self) -> Self:
        others = [name for name in self.parts if name not in OWN_TABLES]
        for name in others:
            if not (name.isidentifier() and name.isascii() and name.islower()):
                raise ValueError(f"parts.{name}: name a part with a-z, digits and underscores")
            if name not in self.materials:
                raise ValueError(f"materials.{name} is required, because that part is in parts")
        for name in self.materials.keys() - others:
            remedy = f"give it as {name}.material" if name in OWN_TABLES else "add it to parts"
            raise ValueError(f"materials.{name} is not used; {remedy}")
        return self

    @property
    def contacts(self) -> dict[str, Gap]:
        """The gaps, by the role that their interfaces have."""
        return {f"mesh.gaps.{number}": gap for number, gap in enumerate(self.gaps, 1)}


def check_own_mesh(case: "Case") -> None:
    """Refuse what would shape or size a mesh, since this one is given."""
    assert case.mesh is not None
    shaping = {
        "lug": (*DRAWING_KEYS, "chamfer"),
        "pin": ("head_diameter",),
        "bushing": ("flange_diameter",),
        "model": ("cells_around", "cells_through", "submodel_cells_around"),
    }
    for name, keys in shaping.items():
        for key in keys:
            if getattr(getattr(case, name), key, None) not in (None, 0, "lug"):
                raise ValueError(f"{name}.{key} does not apply with a [mesh]; leave it out")
    for name in ("clevis", "washers", "rotor"):
        if getattr(case, name):
            raise ValueError(
                f"[{name}] does not apply with a [mesh]; mesh those parts too, and list them "
                "under mesh.parts"
            )
    if case.pin.rigid and "pin" in case.mesh.parts:
        raise ValueError("mesh.parts has a pin, so pin.material must name its material")
    if not case.bushing and "bushing" in case.mesh.parts:
        raise ValueError("mesh.parts has a bushing; add a [bushing] with its material and fit")
    if case.model.contact == "cosine" and (case.mesh.load or case.mesh.gaps):
        raise ValueError('model.contact = "cosine" takes no mesh.load and no mesh.gaps')
