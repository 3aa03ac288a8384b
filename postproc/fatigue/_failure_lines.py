"""The failure lines of a mean-stress diagram (Luk, 1978, Eq. 1 and Table A-1).

    (Sa / (R2 Se))^p + (R1 Sm / Su)^q = 1

with Sa the alternating and Sm the mean stress, Se the fatigue strength and Su the ultimate.
The lines were drawn for tensile means. A compressive mean is given no credit here, and on the
yield line it counts by its size.
"""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError

# "goodman" is the modified Goodman diagram: the worse of its fracture and yield lines.
LineName = Literal[
    "goodman", "goodman-fracture", "goodman-yield", "soderberg", "gerber", "quadratic", "kececioglu"
]
LINES: tuple[LineName, ...] = get_args(LineName)
NEED_YIELD = ("goodman", "goodman-yield", "soderberg")


@dataclass(frozen=True, slots=True)
class FailureLine:
    """A line and the strengths that anchor it; `exponent` is Kececioglu's b.

    Stresses are numbers or arrays that broadcast together, all in one unit.
    """

    name: LineName
    ultimate_strength: float
    yield_strength: float | None = None
    exponent: float | None = None

    def __post_init__(self) -> None:
        if self.name not in LINES:
            raise InputError(
                f"unknown failure line '{self.name}'. Choose from: {', '.join(LINES)}."
            )
        if self.name in NEED_YIELD and self.yield_strength is None:
            raise InputError(f"the {self.name} line needs yield_strength; add it.")
        if not 0 < (self.yield_strength or self.ultimate_strength) <= self.ultimate_strength:
            raise InputError("yield_strength must be positive and at most ultimate_strength.")
        if self.name == "kececioglu" and not (self.exponent and self.exponent > 0):
            raise InputError(
                "the kececioglu line needs its exponent. Luk (1978, Table A-2) gives, by AISI "
                "steel: 1018 0.8914, 1038 0.9266, 4130 1.0176, 4340 0.9685."
            )

    @property
    def powers(self) -> tuple[float, float]:
        """The exponents p and q."""
        curved = {"gerber": 1.0, "quadratic": 2.0, "kececioglu": self.exponent or 1.0}
        return (curved[self.name], 2.0) if self.name in curved else (1.0, 1.0)

    @property
    def _yield(self) -> float:
        return self.yield_strength or self.ultimate_strength

    def _mean_term(self, mean: ArrayLike) -> Floats:
        limit = self._yield if self.name == "soderberg" else self.ultimate_strength
        return (np.maximum(mean, 0.0) / limit) ** self.powers[1]

    def _yield_term(self, amplitude: ArrayLike, mean: ArrayLike) -> Floats:
        return (np.abs(amplitude) + np.abs(mean)) / self._yield

    def usage(self, amplitude: ArrayLike, mean: ArrayLike, fatigue_strength: ArrayLike) -> Floats:
        """Return the equation's left side: 1 on the line, and less on its safe side."""
        if self.name == "goodman-yield":
            return self._yield_term(amplitude, mean)
        with np.errstate(over="ignore"):
            usage = (np.abs(amplitude) / fatigue_strength) ** self.powers[0] + self._mean_term(mean)
        if self.name == "goodman":
            return np.maximum(usage, self._yield_term(amplitude, mean))
        return np.asarray(usage, dtype=np.float64)

    def equivalent_amplitude(self, amplitude: ArrayLike, mean: ArrayLike) -> Floats:
        """Return the fully reversed amplitude of the same life: the Se that puts it on the line.

        It is infinite where the part fails at once: the mean alone is beyond the line, or the
        peak is beyond a Goodman yield line. That line says nothing of life, so inside it the
        fracture line is used.
        """
        room = 1.0 - self._mean_term(mean)
        fails = room <= 0.0
        if self.name in ("goodman", "goodman-yield"):
            fails = fails | (self._yield_term(amplitude, mean) > 1.0)
        with np.errstate(divide="ignore", over="ignore"):
            equivalent = np.abs(amplitude) / np.where(fails, 1.0, room) ** (1.0 / self.powers[0])
        return np.where(fails, np.inf, equivalent)
