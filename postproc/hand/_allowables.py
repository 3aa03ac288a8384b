"""The [checks] table: the user's allowables and factors for the hand checks."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fe._tables import Name, NonNegative, Number, Table
from postproc.fatigue._failure_lines import FailureLine, LineName

Stress = Annotated[Number, Field(ge=1e-6)]
Factor = Annotated[Number, Field(ge=1, le=100)]
Fraction = Annotated[Number, Field(ge=1e-3, le=1)]
Efficiency = Annotated[Number, Field(ge=1e-3, le=10)]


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

    net_section: Efficiency | None = None
    shear_bearing: Efficiency | None = None
    transverse: Efficiency | None = None
    pin_peaking: Fraction = 1.0


class Strength(Table):
    """A part's strengths, its failure line and what modifies its endurance limit (Luk, 1978)."""

    ultimate_strength: Stress
    yield_strength: Stress | None = None
    line: LineName = "goodman"
    exponent: Annotated[Number, Field(ge=0.1, le=10)] | None = None
    fatigue_strength: Stress | None = None
    alloy: Literal["steel", "light-alloy"] | None = None
    specimen_limit: Stress | None = None
    finish: Literal["polished", "ground", "machined", "hot-rolled", "forged"] | None = None
    surface_factor: Fraction | None = None
    size_factor: Fraction | None = None
    reliability: Annotated[Number, Field(gt=0)] = 0.5
    temperature: Annotated[Number, Field(ge=-460, le=3000)] | None = None
    stress_concentration: Factor = 1.0
    notch_radius: NonNegative | None = None
    notch_sensitivity: Annotated[NonNegative, Field(le=1)] | None = None
    other_factor: Efficiency = 1.0
    curve: Literal["log-log", "semi-log"] = "log-log"

    @property
    def failure_line(self) -> FailureLine:
        return FailureLine(self.line, self.ultimate_strength, self.yield_strength, self.exponent)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.failure_line.name != "kececioglu" and self.exponent:
            raise ValueError('exponent is used only with line = "kececioglu"; remove it')
        for key in ("fatigue_strength", "specimen_limit"):
            if (getattr(self, key) or 0) > self.ultimate_strength:
                raise ValueError(f"{key} must not exceed ultimate_strength")
        fields = type(self).model_fields
        modifiers = list(fields)[list(fields).index("alloy") :]
        if self.fatigue_strength:
            if given := [key for key in modifiers if getattr(self, key) != fields[key].default]:
                raise ValueError(
                    f"fatigue_strength is the final value, so {given[0]} is not used; remove one"
                )
            return self
        if not self.alloy:
            raise ValueError('give alloy ("steel" or "light-alloy"), or the final fatigue_strength')
        if (self.finish is None) == (self.surface_factor is None):
            raise ValueError("give exactly one of finish and surface_factor")
        if self.notch_radius is not None and self.notch_sensitivity is not None:
            raise ValueError("give notch_radius or notch_sensitivity, not both")
        if not 0.5 <= self.reliability <= 0.9999999:
            raise ValueError("reliability is a fraction from 0.5 to 0.9999999; write 99 % as 0.99")
        return self


class HandFatigue(Table):
    """A cycle between two of the case's loads, and the parts to be checked under it."""

    between: tuple[Name, Name]
    safety_factor: Factor = 1.0
    lug: Strength | None = None
    pin: Strength | None = None

    @model_validator(mode="after")
    def _has_a_part(self) -> Self:
        if not (self.lug or self.pin):
            raise ValueError("add [checks.fatigue.lug], [checks.fatigue.pin] or both")
        if self.lug and not self.lug.fatigue_strength and self.lug.stress_concentration == 1:
            raise ValueError(
                "lug.stress_concentration is needed, on the net section; `pinlug run` gives it "
                "as kt_net"
            )
        return self


class Checks(Table):
    """Margins are allowable / (factors x stress) - 1."""

    safety_factor: Factor = 1.0
    fitting_factor: Factor = 1.0
    bearing_factor: Factor = 1.0
    allowables: Allowables = Allowables()
    efficiency: Efficiencies = Efficiencies()
    fatigue: HandFatigue | None = None

    @model_validator(mode="after")
    def _efficiencies_have_a_strength(self) -> Self:
        for key in ("net_section", "shear_bearing", "transverse"):
            if getattr(self.efficiency, key) and not self.allowables.lug_tension:
                raise ValueError(f"efficiency.{key} multiplies allowables.lug_tension; add that")
        return self
