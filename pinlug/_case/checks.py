"""The [checks] table: the static checks, and a cycle between two of the case's loads."""

from typing import Self

from pydantic import model_validator

from fe._tables import Name, Table
from postproc.hand._allowables import Factor, StaticChecks
from postproc.hand._fatigue_part import PartStrength


class HandFatigue(Table):
    """A cycle between two of the case's loads, and the parts to be checked under it."""

    between: tuple[Name, Name]
    safety_factor: Factor = 1.0
    lug: PartStrength | None = None
    pin: PartStrength | None = None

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


class Checks(StaticChecks):
    """The [checks] table: your allowable stresses and factors; see docs/hand-checks.md.

    A margin is allowable / (factors x stress) - 1.

    >>> import pinlug
    >>> pinlug.Checks(safety_factor=1.5, allowables={"lug_bearing": 650})
    Checks(safety_factor=1.5, allowables=Allowables(lug_bearing=650.0))
    """

    fatigue: HandFatigue | None = None
