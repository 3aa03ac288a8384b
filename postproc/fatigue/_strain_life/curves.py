"""Strain-life curves. Equation numbers are those of Wallbrink and Hu (2010), DSTO-TR-2392."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError
from postproc.fatigue._log_axes import SAMPLES, read_log_log


class Term(NamedTuple):
    """One part of a strain amplitude: coefficient / N^exponent, with N in cycles."""

    coefficient: float
    exponent: float

    def at(self, cycles: ArrayLike) -> Floats:
        return self.coefficient * np.asarray(cycles, dtype=float) ** -self.exponent


def cycles_at(total: ArrayLike, first: Term, second: Term) -> Floats:
    """Return the N at which two terms add up to `total`."""
    log_cycles = np.linspace(100.0, -20.0, 2 * SAMPLES)
    logs = (np.log(term.coefficient) - term.exponent * log_cycles for term in (first, second))
    return read_log_log(total, np.logaddexp(*logs), log_cycles)


@dataclass(frozen=True, slots=True, kw_only=True)
class LifeEquation:
    """Fully reversed strain amplitude as an elastic plus a plastic term (eq. 12 and Table 1).

    Below its threshold strain, each term gives way to its `low_` form. A strain on a threshold
    takes the upper region. Regions need not join, but life never rises with strain: it is level
    until the upper region falls below the end of the lower. There is no endurance limit.
    """

    elastic: Term
    plastic: Term
    low_elastic: Term | None = None
    low_plastic: Term | None = None
    elastic_threshold: float = 0.0
    plastic_threshold: float = 0.0

    @classmethod
    def from_reversals(
        cls, elastic_strain: float, b: float, ductility: float, c: float
    ) -> "LifeEquation":
        """e_a = (sf'/E)(2N)^b + ef'(2N)^c (eqs. 11 and 13), given sf'/E, b, ef' and c."""
        if not 1e-5 < elastic_strain < 1:
            raise InputError(f"sigma_f_prime is {elastic_strain:g} times E; give both in one unit")
        return cls(elastic=Term(2**b * elastic_strain, -b), plastic=Term(2**c * ductility, -c))

    @property
    def thresholds(self) -> list[float]:
        """The strains at which the region changes, rising."""
        return sorted({self.elastic_threshold, self.plastic_threshold} - {0.0})

    def terms(self, strain: float) -> tuple[Term, Term]:
        """Return the elastic and plastic terms of the region that holds a strain amplitude."""
        elastic = self.low_elastic if strain < self.elastic_threshold else None
        plastic = self.low_plastic if strain < self.plastic_threshold else None
        return elastic or self.elastic, plastic or self.plastic

    def ends(self, threshold: float) -> tuple[float, float]:
        """Return the lives that the regions below and above a threshold give on it."""
        below, above = (self.terms(strain) for strain in (threshold * (1 - 1e-9), threshold))
        return float(cycles_at(threshold, *below)), float(cycles_at(threshold, *above))

    def cycles(self, strain: ArrayLike) -> Floats:
        """Return the life in cycles at each fully reversed strain amplitude."""
        strain = np.asarray(strain, dtype=float)
        life = np.empty(strain.shape)
        edges = [0.0, *self.thresholds]
        region = np.searchsorted(edges, strain, side="right") - 1
        for number, edge in enumerate(edges):
            life[region == number] = cycles_at(strain[region == number], *self.terms(edge))
        for threshold in self.thresholds:
            np.minimum(life, self.ends(threshold)[0], out=life, where=strain >= threshold)
        return life


@dataclass(frozen=True, slots=True)
class LifeTable:
    """Rows of (strain amplitude, cycles) by rising strain, joined and extended on log-log axes."""

    rows: tuple[tuple[float, float], ...]

    def cycles(self, strain: ArrayLike) -> Floats:
        """Return the life in cycles at each fully reversed strain amplitude."""
        return read_log_log(strain, *np.log(self.rows).T)


LifeCurve = LifeEquation | LifeTable


class KnownLives(NamedTuple):
    """The lives, in cycles, between which a curve rests on tests; `assumed` if it does not say."""

    shortest: float
    longest: float
    assumed: bool = False

    def cautions(self, lives: Floats, damage: Floats) -> list[str]:
        """Return a warning if cycles of these lives and damages take the curve beyond its range."""
        outside = (lives < 0.999 * self.shortest) | (lives > 1.001 * self.longest)
        share = 100 * damage[outside].sum() / (damage.sum() or 1.0)
        if share < (50 if self.assumed else 1):
            return []
        if self.assumed:
            return [
                f"{share:.0f} % of the damage comes from lives past {self.longest:g} cycles, and "
                "the life curve's regions do not say how far they hold. Check that none is "
                "missing, since an upper one overstates long lives; a material table can give "
                "tested_cycles"
            ]
        return [
            f"{share:.0f} % of the damage comes from beyond the life curve's table or tests "
            f"({self.shortest:g} to {self.longest:g} cycles), so it is extrapolated"
        ]
