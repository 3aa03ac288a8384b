"""Cyclic stress-strain curves with their notch rules, and strain-life curves.

Every curve here is explicit in one direction and needed in the other. Each is therefore sampled
densely and read backwards on logarithmic axes, which is good to about 1e-6 and cannot fail to
converge. Equation numbers are those of Wallbrink and Hu (2010), DSTO-TR-2392.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError

NotchRule = Literal["neuber", "glinka"]
Rows = Sequence[tuple[float, float]]

_SAMPLES = 30_000
_ELASTIC_TOLERANCE = 0.01  # a tabulated point this close to the elastic line lies on it
_LOG_LIMIT = 300.0  # keeps a life and its inverse finite


def _read(x: ArrayLike, log_xs: Floats, log_ys: Floats) -> Floats:
    """Interpolate on logarithmic axes, extending the end segments. `log_xs` rises; x >= 0."""
    at = np.log(np.maximum(x, 1e-300))
    found = np.interp(at, log_xs, log_ys)
    for end, inner, beyond in ((0, 1, np.minimum), (-1, -2, np.maximum)):
        slope = (log_ys[inner] - log_ys[end]) / (log_xs[inner] - log_xs[end])
        found = found + slope * beyond(at - log_xs[end], 0.0)
    return np.exp(np.clip(found, -_LOG_LIMIT, _LOG_LIMIT))


@dataclass(frozen=True, slots=True, eq=False)
class CyclicCurve:
    """Stabilised stress amplitude against strain amplitude, equal in tension and compression.

    stresses, strains : dense samples, of which the first two are elastic.
    last_strain : where the data end; beyond it a table is extrapolated.
    """

    modulus: float
    stresses: Floats
    strains: Floats
    last_strain: float = np.inf

    @classmethod
    def from_equation(
        cls, modulus: float, strength: float, exponent: float, proportional_limit: float = 0.0
    ) -> "CyclicCurve":
        """e = s/E + ((s - s_pl)/K')^(1/n') above s_pl (eq. 8); Ramberg-Osgood if s_pl = 0."""
        if not 1e-5 < (strength + proportional_limit) / modulus < 1:
            raise InputError(
                f"K_prime = {strength:g} does not suit E = {modulus:g}; give both in one unit"
            )
        plastic = np.geomspace(1e-15, 1e3, _SAMPLES)
        stress = proportional_limit + strength * plastic**exponent
        stress, plastic = np.r_[stress[0] / 4, stress[0] / 2, stress], np.r_[0.0, 0.0, plastic]
        return cls(modulus, stress, stress / modulus + plastic)

    @classmethod
    def from_table(
        cls, modulus: float, rows: Rows, proportional_limit: float = 0.0
    ) -> "CyclicCurve":
        """Join rows of (strain, stress), with stress linear in stress times strain as in FAMSH.

        The curve is straight up to the last row on the elastic line, or else to the proportional
        limit. Past the last row the last segment is extended as a power law.
        """
        strain, stress = np.array([row for row in rows if row != (0, 0)], dtype=float).T
        if min(strain[0], stress[0]) <= 0 or np.any(stress > 1.05 * modulus * strain):
            raise InputError(
                f"cyclic_curve has a row stiffer than E = {modulus:g}, or on an axis; write rows "
                "as [strain, stress], with stress in the unit of E"
            )
        elastic = stress >= (1 - _ELASTIC_TOLERANCE) * modulus * strain
        if elastic[-1]:
            raise InputError("cyclic_curve never leaves the elastic line; add rows beyond yield")
        if not elastic[0] and 0 < proportional_limit <= stress[0]:
            strain = np.r_[proportional_limit / modulus, strain]
            stress, elastic = np.r_[proportional_limit, stress], np.r_[True, elastic]
        if not elastic[0]:
            raise InputError(
                f"cyclic_curve starts at strain {strain[0]:g}, off the elastic line of E = "
                f"{modulus:g}. Add a row on that line or a proportional_limit below "
                f"{stress[0]:g}, and check that strains are not per cent"
            )
        known = stress * strain
        product = np.union1d(known, np.geomspace(known[0], 1e4 * known[-1], _SAMPLES)[1:])
        dense = np.interp(product, known, stress)
        # FAMSH's rule would bend the elastic line, and past the table would level off in strain.
        power = (product < known[elastic.argmin() - 1]) | (product > known[-1])
        dense[power] = _read(product[power], np.log(known), np.log(stress))
        line = np.array([0.25, 0.5])
        return cls(
            modulus,
            np.r_[line * stress[0], dense],
            np.r_[line * strain[0], product / dense],
            float(strain[-1]),
        )

    def stress(self, strain: ArrayLike) -> Floats:
        """Return the stress on the curve at a strain of either sign."""
        return np.sign(strain) * _read(np.abs(strain), np.log(self.strains), np.log(self.stresses))

    def notch(self, elastic_stress: ArrayLike, rule: NotchRule) -> tuple[Floats, Floats]:
        """Return the local stress and strain on first loading to an elastic notch stress L.

        Neuber (eqs. 1-5): s e = L^2/E. Glinka (Molski and Glinka, 1981): the area under the curve
        is L^2/2E. Both hold for uniaxial stress while yielding stays local to the notch.
        """
        s, e = self.stresses, self.strains
        if rule == "neuber":
            work = s * e
        else:
            work = np.cumsum(np.r_[s[0] * e[0], (s[1:] + s[:-1]) * np.diff(e)])
        known = np.log(work * self.modulus) / 2
        size, sign = np.abs(elastic_stress), np.sign(elastic_stress)
        return sign * _read(size, known, np.log(s)), sign * _read(size, known, np.log(e))


class Term(NamedTuple):
    """One part of a strain amplitude: coefficient / N^exponent, with N in cycles."""

    coefficient: float
    exponent: float

    def at(self, cycles: ArrayLike) -> Floats:
        return self.coefficient * np.asarray(cycles, dtype=float) ** -self.exponent


def cycles_at(total: ArrayLike, first: Term, second: Term) -> Floats:
    """Return the N at which two terms add up to `total`."""
    log_cycles = np.linspace(100.0, -20.0, 2 * _SAMPLES)
    logs = (np.log(term.coefficient) - term.exponent * log_cycles for term in (first, second))
    return _read(total, np.logaddexp(*logs), log_cycles)


@dataclass(frozen=True, slots=True, kw_only=True)
class LifeEquation:
    """Fully reversed strain amplitude as an elastic plus a plastic term (eq. 12 and Table 1).

    Below its threshold strain, each term gives way to its `low_` form. A strain on a threshold
    takes the upper region, and regions need not join. There is no endurance limit.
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

    def cycles(self, strain: ArrayLike) -> Floats:
        """Return the life in cycles at each fully reversed strain amplitude."""
        strain = np.asarray(strain, dtype=float)
        life = np.empty(strain.shape)
        edges = [0.0, *self.thresholds]
        region = np.searchsorted(edges, strain, side="right") - 1
        for number, edge in enumerate(edges):
            life[region == number] = cycles_at(strain[region == number], *self.terms(edge))
        return life


@dataclass(frozen=True, slots=True)
class LifeTable:
    """Rows of (strain amplitude, cycles) by rising strain, joined and extended on log-log axes."""

    rows: tuple[tuple[float, float], ...]

    def cycles(self, strain: ArrayLike) -> Floats:
        """Return the life in cycles at each fully reversed strain amplitude."""
        return _read(strain, *np.log(self.rows).T)


LifeCurve = LifeEquation | LifeTable
