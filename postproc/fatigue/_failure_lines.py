"""The failure lines of a mean-stress diagram (Luk, 1978, Eq. 1 and Table A-1).

    (Sa / (R2 Se))^p + (R1 Sm / Su)^q = 1

with Sa the alternating and Sm the mean stress, Se the fatigue strength and Su the ultimate.
The lines were drawn for tensile means. A compressive mean is given no credit here, and on the
yield line it counts by its size.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError
from fe._tables import suggest
from postproc.fatigue._safe_life.material import StressLife

LineName = Literal[
    "goodman", "goodman-fracture", "goodman-yield", "soderberg", "gerber", "quadratic", "kececioglu"
]
LINES: tuple[LineName, ...] = get_args(LineName)
NEED_YIELD = ("goodman", "goodman-yield", "soderberg")

# The lines on which a peak past the yield strength fails at once. "goodman" is the modified
# Goodman diagram: the worse of the fracture line and the yield line.
_YIELD_FAILS = ("goodman", "goodman-yield")

_NEAR_YIELD = 0.8


def mean_near_yield(mean: float, yield_strength: float, unit: str) -> list[str]:
    """Return a warning if a mean stress leaves little room below yield, whatever the rule."""
    if mean < _NEAR_YIELD * yield_strength:
        return []
    stress = f"{mean:.4g} {unit}".rstrip()
    return [
        f"a mean stress of {stress} is {mean / yield_strength:.0%} of the yield strength, where "
        "the rules for mean stress are least certain; lower it, or confirm the life by tests"
    ]


@dataclass(frozen=True, slots=True)
class FailureLine:
    """A line for a check by hand, and the strengths that anchor it; `exponent` is Kececioglu's b.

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

    @property
    def mean_strength(self) -> float:
        """The mean stress at which the line allows no amplitude."""
        return self._yield if self.name == "soderberg" else self.ultimate_strength

    def _mean_term(self, mean: ArrayLike) -> Floats:
        return (np.maximum(mean, 0.0) / self.mean_strength) ** self.powers[1]

    def _yield_term(self, amplitude: ArrayLike, mean: ArrayLike) -> Floats:
        return (np.abs(amplitude) + np.abs(mean)) / self._yield

    def usage(self, amplitude: ArrayLike, mean: ArrayLike, fatigue_strength: ArrayLike) -> Floats:
        """Return the equation's left side: 1 on the line, and less on its safe side."""
        if self.name == "goodman-yield":
            return self._yield_term(amplitude, mean)
        with np.errstate(over="ignore"):
            usage = (np.abs(amplitude) / fatigue_strength) ** self.powers[0] + self._mean_term(mean)
        if self.name in _YIELD_FAILS:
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
        if self.name in _YIELD_FAILS:
            fails = fails | (self._yield_term(amplitude, mean) > 1.0)
        with np.errstate(divide="ignore", over="ignore"):
            equivalent = np.abs(amplitude) / np.where(fails, 1.0, room) ** (1.0 / self.powers[0])
        return np.where(fails, np.inf, equivalent)


class MeanStressLaw(NamedTuple):
    """How mean stress scales the allowed amplitude in safe-life; see `CurveConstants`."""

    mean_strength: float
    a1: float
    a2: float
    p: float = 0.0
    q: float = 0.0
    ceiling: float = np.inf


def safe_life_law(rule: str, curve: StressLife) -> MeanStressLaw:
    """Return the curve's own "parabola", "none", or a failure line in the parabola's place."""
    rules = ("parabola", "none", *LINES)
    if rule not in rules:
        raise InputError(f"`mean_stress`: safe-life has no '{rule}'. {suggest(rule, rules)}")
    if rule == "parabola":
        return MeanStressLaw(
            curve.ultimate_strength, curve.a1, curve.a2, ceiling=curve.ultimate_strength
        )
    if rule == "none":
        return MeanStressLaw(np.inf, 0.0, 0.0)
    if rule == "kececioglu" and curve.kececioglu_exponent is None:
        raise InputError("`mean_stress`: add kececioglu_exponent to the material's S-N data.")
    strengths = curve.ultimate_strength, curve.yield_strength
    line = FailureLine(cast(LineName, rule), *strengths, curve.kececioglu_exponent)
    # With a peak past the line's end, a deeper valley would lower the mean and lengthen the life.
    ceiling = curve.yield_strength if rule in _YIELD_FAILS else line.mean_strength
    return MeanStressLaw(line.mean_strength, curve.a1, curve.a2, *line.powers, ceiling)
