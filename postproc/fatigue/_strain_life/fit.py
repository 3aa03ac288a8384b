"""Fitting the three-region strain-life curve to points (Wallbrink and Hu, 2010, Appendix B)."""

import numpy as np
from scipy.optimize import least_squares

from fe._arrays import Floats
from fe._errors import InputError
from postproc.fatigue._strain_life.curves import LifeEquation, Term
from postproc.fatigue._stress_strain import Rows


def fit_life_curve(rows: Rows, plastic_threshold: float, elastic_threshold: float) -> LifeEquation:
    """Fit rows of (strain amplitude, cycles) by unweighted least squares on strain.

    The middle region is fitted first, then each outer one with the term they share held fixed.
    A threshold of 0 leaves its outer region out.
    """
    if 0 < plastic_threshold <= elastic_threshold:
        raise InputError("fit: PLET must be larger than ELET")
    points = np.array(rows, dtype=float)
    upper = points[:, 0] >= (plastic_threshold or np.inf)
    lower = points[:, 0] < elastic_threshold
    elastic, plastic = _fit(points[~upper & ~lower], None, "middle")
    top = _fit(points[upper], elastic, "upper")[0] if plastic_threshold else None
    return LifeEquation(
        elastic=elastic,
        plastic=top or plastic,
        low_elastic=_fit(points[lower], plastic, "lower")[0] if elastic_threshold else None,
        low_plastic=plastic if top else None,
        elastic_threshold=elastic_threshold,
        plastic_threshold=plastic_threshold,
    )


def _fit(points: Floats, held: Term | None, region: str) -> list[Term]:
    """Return the one term that completes `held`, or else two terms, the flatter first."""
    strain, cycles = points.T
    slopes = np.array([0.3] if held else [0.1, 0.7])
    if np.unique(cycles).size < 2 * slopes.size:
        raise InputError(
            f"fit: the {region} region needs points at {2 * slopes.size} different lives, and has "
            f"{np.unique(cycles).size}; add points to life_curve, or move PLET or ELET"
        )
    rest = strain - held.at(cycles) if held else strain
    middle = np.exp(np.log(cycles).mean())  # about this life the unknowns are nearly independent

    def misfit(unknowns: Floats) -> Floats:
        sizes, exponents = unknowns.reshape(2, -1)
        return (cycles[:, None] / middle) ** -exponents @ sizes - rest / strain.mean()

    guess = np.r_[np.full(slopes.size, 0.5), slopes]
    bounds = np.repeat([[1e-9, 0.005], [np.inf, 5.0]], slopes.size, axis=1)
    found = least_squares(misfit, guess, bounds=bounds, xtol=1e-13, ftol=1e-13, gtol=1e-13)
    sizes, exponents = found.x.reshape(2, -1)
    if not found.success or found.active_mask.any() or sizes.min() < 1e-6:
        raise InputError(
            f"fit: the points of the {region} region do not determine falling elastic and plastic "
            "lines; add points over a wider range of lives, move PLET or ELET, or remove `fit`"
        )
    coefficients = sizes * strain.mean() * middle**exponents
    return [Term(float(coefficients[i]), float(exponents[i])) for i in np.argsort(exponents)]
