"""The allowables and factors of the static hand checks. All are the user's own."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from fe._quantities import STRESS
from fe._tables import Number, Table

Stress = Annotated[Number, Field(ge=1e-6), STRESS]
Factor = Annotated[Number, Field(ge=1, le=100)]
Fraction = Annotated[Number, Field(ge=1e-3, le=1)]
Multiplier = Annotated[Number, Field(ge=1e-3)]


def at_most(most: float) -> AfterValidator:
    """Return a check of a factor on a strength, which names the likely slip."""

    def check(value: float) -> float:
        if value > most:
            raise ValueError(
                f"a factor of {value:g} on the strength is impossible, and it must be at most "
                f"{most:g}. Is its decimal point misplaced, or is it in per cent?"
            )
        return value

    return AfterValidator(check)


class Allowables(Table):
    """Allowable stresses. Cheeks of the lug's material take the lug's unless given their own."""

    lug_tension: Stress | None = None
    lug_bearing: Stress | None = None
    lug_shear: Stress | None = None
    clevis_tension: Stress | None = None
    clevis_bearing: Stress | None = None
    clevis_shear: Stress | None = None
    bushing_bearing: Stress | None = None
    pin_shear: Stress | None = None
    pin_bending: Stress | None = None
    fit_hoop: Stress | None = None


class Efficiencies(Table):
    """Factors that the user reads from a handbook's charts for this lug; none is built in."""

    net_section: Annotated[Multiplier, at_most(1.25)] | None = None
    shear_bearing: Annotated[Multiplier, at_most(4)] | None = None
    transverse: Annotated[Multiplier, at_most(2.5)] | None = None
    pin_peaking: Fraction = 1.0


class StaticChecks(Table):
    """What turns a stress into a margin: allowable / (factors x stress) - 1.

    effective_length_factor : K of a shank as a column, if its ends are not as pinlug takes them.
    """

    safety_factor: Factor = 1.0
    fitting_factor: Factor = 1.0
    bearing_factor: Factor = 1.0
    effective_length_factor: Annotated[Number, Field(ge=0.5, le=10)] | None = None
    allowables: Allowables = Allowables()
    efficiency: Efficiencies = Efficiencies()

    @property
    def factor(self) -> float:
        """The factor on the stresses that a load causes. Those of a fit take none."""
        return self.safety_factor * self.fitting_factor

    @property
    def factor_in_bearing(self) -> float:
        """The factor on bearing stresses."""
        return self.factor * self.bearing_factor

    @model_validator(mode="after")
    def _efficiencies_have_a_strength(self) -> Self:
        for key in ("net_section", "shear_bearing", "transverse"):
            if getattr(self.efficiency, key) and not self.allowables.lug_tension:
                raise ValueError(f"efficiency.{key} multiplies allowables.lug_tension; add that")
        return self
