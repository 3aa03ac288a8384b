"""The life beyond which each method reports an unlimited one, and the account of why it does.

A life is infinite in arrays, and null in results.json, once it reaches its method's limit here.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fe._arrays import Floats

LOG_UNLIMITED = 20.0
"""Log10 of an unlimited life in Carrier's ENDUR: the end of the S-N curve, and of every map."""

UNLIMITED_FROM = {"safe-life": 10**LOG_UNLIMITED, "low-cycle": 1e25, "strain-life": 1e200}
"""For safe-life this limits each cycle's life, and for the others the life in all."""


def or_unlimited(life: Floats | float, method: str) -> Floats:
    """Return lives, with infinity for each that a method counts as unlimited."""
    return np.where(life < UNLIMITED_FROM[method], life, np.inf)


def life_of(damage: Floats) -> Floats:
    """Return the repeats that do a damage of 1, given the damage of one."""
    least = 1 / max(UNLIMITED_FROM.values())
    return np.divide(1.0, damage, out=np.full(damage.shape, np.inf), where=damage > least)


@dataclass(frozen=True, slots=True)
class Unlimited:
    """Why a life is unlimited: a sentence, with the largest stress and the limit that it is under.

    `limit` is None where the reason is another, as when the stress never changes.
    """

    reason: str
    stress: float
    limit: float | None = None

    @classmethod
    def under(cls, what: str, stress: float, limit: float, meaning: str, unit: str) -> Self:
        """The largest of some kind of stress stays under a limit, which has a `meaning`."""
        amounts = _amount(stress, unit), _amount(limit, unit)
        return cls(
            f"the largest {what}, {amounts[0]}, stays under {amounts[1]}, {meaning}", stress, limit
        )

    @classmethod
    def steady(cls, stress: float, unit: str) -> Self:
        """There is no cycle."""
        return cls(f"there is no cycle: the stress stays at {_amount(stress, unit)}", stress)

    @classmethod
    def despite(cls, amplitude: float, cause: str, unit: str) -> Self:
        """Cycles of some amplitude do no damage, for a cause other than a limit on it."""
        return cls(
            f"the largest stress amplitude is {_amount(amplitude, unit)}, but {cause}", amplitude
        )

    @property
    def closeness(self) -> tuple[float, float]:
        """What is greatest for the one, of several, that comes nearest to doing damage."""
        return self.stress / self.limit if self.limit else 0.0, abs(self.stress)

    def to_dict(self) -> dict[str, Any]:
        """Return the keys that stand beside a life of null in results.json."""
        return {
            "unlimited_reason": self.reason,
            "unlimited_stress": self.stress,
            "unlimited_limit": self.limit,
        }


def _amount(stress: float, unit: str) -> str:
    return f"{float(f'{stress:.4g}') + 0.0:g} {unit}".rstrip()
