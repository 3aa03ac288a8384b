"""A stress-strain curve, and the local stress and strain that it gives at a notch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from fe._arrays import Floats
from fe._errors import InputError
from postproc.fatigue._log_axes import SAMPLES, read_log_log

NotchRule = Literal["neuber", "glinka"]
Rows = Sequence[tuple[float, float]]

# A tabulated point within this share of the elastic line lies on it.
_FAMSH_TOLERANCE, _STRAIGHT_TOLERANCE = 0.01, 0.02


@dataclass(frozen=True, slots=True, eq=False)
class StressStrainCurve:
    """Stress against strain, equal in tension and compression. The last piece is extended.

    strains, stresses : (points,), rising. The first piece is elastic.
    interpolation : "straight" joins a few points from the origin on, as the low-cycle method does.
        "log-log" joins the dense samples of a smooth curve, as the strain-life method does.
    last_strain : where the data end.
    inferred : the range of strain between the elastic line and a first row that lies off it.
    """

    modulus: float
    strains: Floats
    stresses: Floats
    interpolation: Literal["straight", "log-log"]
    last_strain: float = np.inf
    inferred: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def from_equation(
        cls, modulus: float, strength: float, exponent: float, proportional_limit: float = 0.0
    ) -> Self:
        """e = s/E + ((s - s_pl)/K')^(1/n') above s_pl (Wallbrink and Hu, 2010, eq. 8).

        With no proportional limit s_pl this is the curve of Ramberg and Osgood.
        """
        if not 1e-5 < (strength + proportional_limit) / modulus < 1:
            raise InputError(
                f"K_prime = {strength:g} does not suit E = {modulus:g}; give both in one unit"
            )
        plastic = np.geomspace(1e-15, 1e3, SAMPLES)
        stress = proportional_limit + strength * plastic**exponent
        stress, plastic = np.r_[stress[0] / 4, stress[0] / 2, stress], np.r_[0.0, 0.0, plastic]
        return cls(modulus, stress / modulus + plastic, stress, "log-log")

    @classmethod
    def from_table(cls, modulus: float, rows: Rows, proportional_limit: float = 0.0) -> Self:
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
        elastic = stress >= (1 - _FAMSH_TOLERANCE) * modulus * strain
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
        product = np.union1d(known, np.geomspace(known[0], 1e4 * known[-1], SAMPLES)[1:])
        dense = np.interp(product, known, stress)
        # FAMSH's rule would bend the elastic line, and past the table would level off in strain.
        power = (product < known[elastic.argmin() - 1]) | (product > known[-1])
        dense[power] = read_log_log(product[power], np.log(known), np.log(stress))
        line = np.array([0.25, 0.5])
        return cls(
            modulus,
            np.r_[line * strain[0], product / dense],
            np.r_[line * stress[0], dense],
            "log-log",
            last_strain=float(strain[-1]),
        )

    @classmethod
    def through(cls, modulus: float, rows: Rows, name: str) -> Self:
        """Join rows of (strain, stress) by straight lines, as Cruse and Meyer (1978) do.

        If the first row lies below the elastic line, the first piece is carried back to meet it.
        """
        strain, stress = np.array(rows, dtype=float).T
        if np.any(stress > 1.05 * modulus * strain) or stress[0] < 0.05 * modulus * strain[0]:
            raise InputError(
                f"{name} does not suit E = {modulus:g}. Write rows as [strain, stress], with "
                "stress in the unit of E and strain not in per cent."
            )
        knee = first = float(strain[0])
        if stress[0] < (1 - _STRAIGHT_TOLERANCE) * modulus * first:
            slope = (stress[1] - stress[0]) / (strain[1] - first) if len(rows) > 1 else 0.0
            if slope * first >= stress[0]:
                raise InputError(f"{name} must start with a row on the elastic line; add one.")
            knee = (stress[0] - slope * first) / (modulus - slope)
            strain, stress = np.r_[knee, strain], np.r_[modulus * knee, stress]
        return cls(
            modulus,
            np.r_[0.0, strain],
            np.r_[0.0, stress],
            "straight",
            last_strain=float(strain[-1]),
            inferred=(knee, first),
        )

    def stress(self, strain: ArrayLike) -> Floats:
        """Return the stress on the curve at a strain of either sign."""
        size, sign = np.abs(strain), np.sign(strain)
        if self.interpolation == "straight":
            intercept, slope = self._piece(self.strains, size)
            return sign * intercept + slope * np.asarray(strain, dtype=np.float64)
        return sign * read_log_log(size, np.log(self.strains), np.log(self.stresses))

    def notch(self, elastic_stress: ArrayLike, rule: NotchRule = "neuber") -> tuple[Floats, Floats]:
        """Return the local stress and strain on first loading to an elastic notch stress L.

        Neuber (Wallbrink and Hu, 2010, eqs. 1-5): s e = L^2/E. Glinka (Molski and Glinka, 1981):
        the area under the curve is L^2/2E. Both hold for uniaxial stress while yielding stays
        local to the notch.
        """
        size, sign = np.abs(elastic_stress), np.sign(elastic_stress)
        s, e = self.stresses, self.strains
        if self.interpolation == "straight":
            if rule != "neuber":
                raise ValueError("Glinka's rule needs a densely sampled curve")
            work = size**2 / self.modulus
            intercept, slope = self._piece(s * e, work)  # on one piece the rule is a quadratic
            root = np.maximum(intercept + np.sqrt(intercept**2 + 4 * slope * work), 1e-300)
            strain = sign * 2 * work / root
            return sign * intercept + slope * strain, strain
        if rule == "neuber":
            work = s * e
        else:
            work = np.cumsum(np.r_[s[0] * e[0], (s[1:] + s[:-1]) * np.diff(e)])
        known = np.log(work * self.modulus) / 2
        return sign * read_log_log(size, known, np.log(s)), sign * read_log_log(
            size, known, np.log(e)
        )

    def _piece(self, knots: Floats, at: Floats) -> tuple[Floats, Floats]:
        """Return the intercept and slope of the straight piece on which each value lies."""
        piece = np.searchsorted(knots[1:-1], at)
        slopes = np.diff(self.stresses) / np.diff(self.strains)
        return (self.stresses[:-1] - slopes * self.strains[:-1])[piece], slopes[piece]
