"""The [mesh] table: a mesh from another program, in place of pinlug's own."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from contact._fits import Fit
from fe._tables import Name, Table
from meshing._part_shapes import FileName
from meshing.imported._options import GapSurfaces, MeshOptions

OWN_TABLES = ("lug", "pin", "bushing")
"""The parts whose material is in a table of their own."""


class Gap(Fit, GapSurfaces):
    """Two surfaces with coincident nodes. A fit or a friction left out is taken from the pin."""

    @property
    def _has_fit(self) -> bool:
        return self.fit_key is not None

    @property
    def _has_friction(self) -> bool:
        return self.friction is not None


class _OfFile(Table):
    """A base of its own, so that the file is listed before the options."""

    file: FileName


class OwnMesh(MeshOptions, _OfFile):
    """The [mesh] table: another program's mesh `file`. docs/own-meshes.md has each key.

    >>> import pinlug
    >>> pinlug.OwnMesh(file="lug.inp", length_unit="m", support="HELD")
    OwnMesh(file='lug.inp', length_unit='m', support=['HELD'])
    """

    materials: dict[Name, Name] = Field(default_factory=dict)
    gaps: Annotated[tuple[Gap, ...], Field(max_length=50)] = ()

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
