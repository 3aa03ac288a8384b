"""The [materials.NAME] table."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field

from fe._errors import InputError
from fe._material import PoissonRatio
from fe._tables import Name, Positive, Table
from postproc.fatigue._low_cycle.material import LowCycle
from postproc.fatigue._material import FatigueMaterial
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
    E: Positive
    nu: PoissonRatio | None = None
    yield_strength: Positive | None = None
    stress_life: StressLife | None = None
    strain_life: StrainLife | None = None
    low_cycle: LowCycle | None = None
    sources: dict[Name, _Text] | None = None

    @property
    def yield_limit(self) -> float | None:
        """The yield strength, wherever in the material it is given."""
        if self.yield_strength is None and self.stress_life is not None:
            return self.stress_life.yield_strength
        return self.yield_strength

    def scaled(self, stress_factor: float) -> Self:
        """Return the same material with every stress multiplied by `stress_factor`."""
        update: dict[str, object] = {"E": self.E * stress_factor}
        if self.yield_strength is not None:
            update["yield_strength"] = self.yield_strength * stress_factor
        for key in FATIGUE_TABLES.values():
            if (table := getattr(self, key)) is not None:
                update[key] = table.scaled(stress_factor)
        return self.model_copy(update=update)


class Material(MaterialData):
    """An isotropic material that a part can be made of; stresses are in the case's unit.

    E, nu : Young's modulus, and Poisson's ratio below 0.5.
    yield_strength : a run warns where von Mises stress passes it.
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
            ultimate = material.stress_life.ultimate_strength if material.stress_life else None
            found[part] = FatigueMaterial(curve, material.E, ultimate)
    if not found:
        raise InputError(
            f"fatigue.method: {method} needs a material with a [materials.NAME.{table}] table. "
            "Add one, or see `pinlug materials`."
        )
    return found
