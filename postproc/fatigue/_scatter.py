"""Scatter in strength and in life: Carrier (1988, section 4.5), Cruse and Meyer (1978, App. D)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fe._arrays import Floats


def allowed_reliability_factor(reliability: float, strength_cov: float) -> float:
    """Return the largest Kc that gives a reliability at 1e7 cycles, for normal strength."""
    return 1 - strength_cov * NormalDist().inv_cdf(reliability)


def strength_failure_probability(reliability_factor: ArrayLike, strength_cov: float) -> Floats:
    """Return the probability of failure within 1e7 cycles at a given Kc."""
    return ndtr((np.asarray(reliability_factor) - 1) / strength_cov)


@dataclass(frozen=True, slots=True)
class DamageScatter:
    """Miner's sum at failure as a log-normal variable (Carrier, eqs. 4.42 and 4.43)."""

    mean: float
    cov: float

    @property
    def deviation(self) -> float:
        return math.sqrt(math.log1p(self.cov**2))

    @property
    def location(self) -> float:
        return math.log(self.mean) - self.deviation**2 / 2

    def allowed_damage(self, reliability: float) -> float:
        """Return the damage that is survived with this probability."""
        return math.exp(self.location - self.deviation * NormalDist().inv_cdf(reliability))

    def failure_probability(self, damage: ArrayLike) -> Floats:
        """Return the probability of failure by the time this damage is done."""
        return ndtr((np.log(np.maximum(damage, 1e-300)) - self.location) / self.deviation)


UNKNOWN_SCATTER = DamageScatter(1.0, 0.65)
"""Carrier's Table 4.11. He takes it for fretted metal, whose scatter is not the plain metal's."""


@dataclass(frozen=True, slots=True)
class Weibull:
    """F = 1 - exp(-(x / scale)^slope), for x a life or a ratio of actual to predicted life."""

    slope: float
    scale: float

    @classmethod
    def about_median(cls, slope: float) -> "Weibull":
        """Return the law of actual over predicted life, if the prediction is the median."""
        return cls(slope, math.log(2) ** (-1 / slope))

    @classmethod
    def fit(cls, values: Sequence[float] | Floats) -> "Weibull":
        """Fit the straight line of a Weibull plot through the median ranks."""
        x = np.log(np.sort(values))
        slope, intercept = np.polyfit(x, np.log(-np.log1p(-median_ranks(x.size))), 1)
        return cls(float(slope), math.exp(-intercept / slope))

    def weakest(self, reliability: float, holes: int = 1) -> float:
        """Return the x that all of `holes` like holes reach with this probability (eq. D-9)."""
        return float(self.scale * (-math.log(reliability) / holes) ** (1 / self.slope))


def median_ranks(count: int) -> Floats:
    """Return the failed fraction at each of `count` ordered failures (Benard's approximation)."""
    return (np.arange(1, count + 1) - 0.3) / (count + 0.4)
