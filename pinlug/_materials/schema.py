"""The [materials.NAME] table."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from fe._errors import InputError
from fe._material import PoissonRatio
from fe._quantities import Strength
from fe._tables import Name, Table
from postproc.fatigue._impossible import check_strengths, check_yield
from postproc.fatigue._low_cycle.material import LowCycle
from postproc.fatigue._material import FatigueMaterial, strengths_of
from postproc.fatigue._safe_life.material import StressLife
from postproc.fatigue._strain_life.material import StrainLife

FATIGUE_TABLES = {
    "safe-life": "stress_life",
    "strain-life": "strain_life",
    "low-cycle": "low_cycle",
}
"""The table of a material that each fatigue method reads."""


_Text = Annotated[str, Field(max_length=2000)]


class MaterialData(Table):
    """A material as a library or a `life` job holds it, where Poisson's ratio may be unknown.

    `sources` says where values come from, by key: "E", "stress_life", "stress_life.a1", ...
    """

    description: _Text | None = None
    E: Strength
    nu: PoissonRatio | None = None
    yield_strength: Strength | None = None
    stress_life: StressLife | None = None
    strain_life: StrainLife | None = None
    low_cycle: LowCycle | None = None
    sources: dict[Name, _Text] | None = None

    @property
    def yield_limit(self) -> float | None:
        """The yield strength, wherever in the material it is given."""
        return self._strength("yield_strength")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        check_strengths(self._strengths(), self.E)
        check_yield(self._strengths("yield_strength"), self._strengths("ultimate_strength"))
        return self

    def _strengths(self, ending: str = "") -> dict[str, float]:
        """Return each static strength whose key has an ending, by that key within the material."""
        found = {"yield_strength": self.yield_strength} if self.yield_strength else {}
        for table in FATIGUE_TABLES.values():
            if curve := getattr(self, table):
                found |= {f"{table}.{key}": value for key, value in strengths_of(curve).items()}
        return {key: value for key, value in found.items() if key.endswith(ending)}

    def _strength(self, key: str, table: str | None = None) -> float | None:
        """Look a strength up: in a method's own table, at the top, and last in `stress_life`."""
        places = (getattr(self, table) if table else None, self, self.stress_life)
        return next(filter(None, (getattr(place, key, None) for place in places)), None)


class Material(MaterialData):
    """An isotropic material that a part can be made of; stresses are in the case's unit.

    E, nu : Young's modulus, and Poisson's ratio below 0.5.
    yield_strength : the verdict is not met if a part's von Mises stress passes it.
    stress_life, strain_life, low_cycle : the data of each fatigue method; see docs/materials.md.

    >>> import pinlug
    >>> pinlug.Material(E=71_000, nu=0.33, yield_strength=407)
    Material(E=71000.0, nu=0.33, yield_strength=407.0)
    """

    nu: PoissonRatio


def fatigue_materials(
    method: str, materials: Mapping[str, MaterialData]
) -> dict[str, FatigueMaterial]:
    """Return the data for a fatigue method of each part whose material has them."""
    table, found = FATIGUE_TABLES[method], {}
    for part, material in materials.items():
        if curve := getattr(material, table):
            found[part] = FatigueMaterial(
                curve,
                material.E,
                ultimate_strength=material._strength("ultimate_strength", table),
                section_strength=material._strength("ultimate_strength"),
            )
    if not found:
        raise InputError(
            f"fatigue.method: {method} needs a material with a [materials.NAME.{table}] table. "
            "Add one, or see `pinlug materials`."
        )
    return found
