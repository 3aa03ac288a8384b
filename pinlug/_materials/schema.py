"""The [materials.NAME] table."""

from typing import Annotated, Self

from pydantic import Field

from fe._material import PoissonRatio
from fe._tables import Name, Positive, Table
from pinlug._materials.low_cycle import LowCycle
from pinlug._materials.strain_life import StrainLife
from pinlug._materials.stress_life import StressLife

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
    """An isotropic material that a part can be made of."""

    nu: PoissonRatio
