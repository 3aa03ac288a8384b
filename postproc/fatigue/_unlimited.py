"""The life beyond which each method reports an unlimited one.

A life is infinite in arrays, and null in results.json, once it reaches its method's limit here.
"""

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
