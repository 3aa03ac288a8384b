"""The two systems of units. A job is solved in its own units; only imported data is converted."""

from dataclasses import dataclass
from typing import Literal

UnitSystem = Literal["mm-N-MPa", "in-lbf-psi"]


@dataclass(frozen=True, slots=True)
class Units:
    """The names of a system's units, and their sizes in mm and N (exact, NIST SP 811)."""

    length: str
    force: str
    stress: str
    millimetres: float
    newtons: float

    @property
    def megapascals(self) -> float:
        return self.newtons / self.millimetres**2


UNITS: dict[UnitSystem, Units] = {
    "mm-N-MPa": Units("mm", "N", "MPa", 1.0, 1.0),
    "in-lbf-psi": Units("in", "lbf", "psi", 25.4, 4.4482216152605),
}
