"""The S-N curve, and the life at which it allows a given amplitude (Carrier 1988, chapter 4).

L is log10 of the life in cycles. It is kept within 0 and LOG_UNLIMITED, as in Carrier's ENDUR.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from fe._kernels import kernel
from postproc.fatigue._unlimited import LOG_UNLIMITED


class CurveConstants(NamedTuple):
    """A material's fatigue strength, in a form that kernels can take.

    The fully reversed amplitude is Sf + (Su - Sf) exp(-alpha L^beta) (eq. 4.2), unless a table is
    passed beside it. With u = mean stress / (k `mean_strength`), k being the size and finish
    factor, the mean stress scales that amplitude by 1 + a1 u + a2 u^2 if `p` is 0, and otherwise
    by the failure line (1 - u^q)^(1/p), which gives compression no credit. No life is allowed
    where amplitude plus mean exceeds `ceiling`.
    """

    ultimate: float
    yield_strength: float
    fatigue_limit: float
    alpha: float
    beta: float
    mean_strength: float
    a1: float = -1.0
    a2: float = 0.0
    p: float = 0.0
    q: float = 0.0
    ceiling: float = math.inf


def fit_curve(
    points: Sequence[tuple[float, float]], ultimate: float, fatigue_limit: float
) -> tuple[float, float]:
    """Return alpha and beta for (cycles, amplitude) points, by the straight line of Appendix K."""
    cycles, amplitude = np.array(points, dtype=float).T
    x = np.log(np.log10(cycles))
    y = np.log(np.log((ultimate - fatigue_limit) / (amplitude - fatigue_limit)))
    beta, intercept = np.polyfit(x, y, 1) if np.ptp(x) > 1e-6 else (0.0, 0.0)
    if not (0.05 <= beta <= 30 and np.isfinite(intercept)):
        raise InputError(
            "test_points do not give a falling S-N curve; add tests over a wider range of lives"
        )
    return math.exp(intercept), float(beta)


def curve_table(points: Sequence[tuple[float, float]], ultimate: float) -> Floats:
    """Return rows of L and ln(amplitude) for a tabulated curve; no points give an empty table.

    The points are joined on log-log axes, led in from the ultimate strength at one cycle, and
    carried on at the last slope.
    """
    if not points:
        return np.empty((2, 0))
    cycles, amplitude = np.array([(1.0, ultimate), *points]).T
    life, stress = np.log10(cycles), np.log(amplitude)
    slope = (stress[-1] - stress[-2]) / (life[-1] - life[-2])
    end = LOG_UNLIMITED + 1
    return np.array([np.r_[life, end], np.r_[stress, stress[-1] + slope * (end - life[-1])]])


@kernel
def reversed_amplitude(life: float, strength: CurveConstants, table: Floats) -> float:
    """Return the fully reversed amplitude of a smooth specimen at L."""
    limit = strength.fatigue_limit
    if table.shape[1] == 0:
        return limit + (strength.ultimate - limit) * math.exp(-strength.alpha * life**strength.beta)
    k = 1
    while k < table.shape[1] - 1 and table[0, k] < life:
        k += 1
    share = (life - table[0, k - 1]) / (table[0, k] - table[0, k - 1])
    return max(limit, math.exp(table[1, k - 1] + share * (table[1, k] - table[1, k - 1])))


@kernel
def _reversed_life(amplitude: float, strength: CurveConstants, table: Floats) -> float:
    limit = strength.fatigue_limit
    if amplitude >= strength.ultimate:
        return 0.0
    if amplitude <= limit:
        return LOG_UNLIMITED
    if table.shape[1] == 0:
        decay = math.log((strength.ultimate - limit) / (amplitude - limit))
        return min((decay / strength.alpha) ** (1 / strength.beta), LOG_UNLIMITED)
    k, stress = 1, math.log(amplitude)
    while k < table.shape[1] - 1 and table[1, k] > stress:
        k += 1
    share = (stress - table[1, k - 1]) / (table[1, k] - table[1, k - 1])
    return min(table[0, k - 1] + share * (table[0, k] - table[0, k - 1]), LOG_UNLIMITED)


@kernel
def knock_down(
    phase: float, mean: float, factors: tuple[float, float, float], strength: CurveConstants
) -> float:
    """Return allowed over fully reversed amplitude; `phase` runs from 0 at L = 3 to 1 at L = 7."""
    fretting, finish, size = factors
    k = (1 + (finish - 1) * phase) * (1 + (size - 1) * phase)
    u = mean / (k * strength.mean_strength)
    if u >= 1:
        return 0.0
    if strength.p == 0:
        # A parabola that bends upwards is level past its least value, and straight in compression.
        bends_up = strength.a2 > 0
        u = min(u, -strength.a1 / (2 * strength.a2)) if bends_up else u
        g = max(0.0, 1 + strength.a1 * u + (0.0 if bends_up and u < 0 else strength.a2 * u * u))
    else:
        g = (1 - max(u, 0.0) ** strength.q) ** (1 / strength.p)
    return (1 + (fretting - 1) * phase) * k * g


@kernel
def solve_life(
    amplitude: float,
    mean: float,
    factors: tuple[float, float, float],
    strength: CurveConstants,
    table: Floats,
    knees: tuple[float, float],
) -> tuple[float, float]:
    """Return L, and the amplitude allowed at 1e7 cycles.

    `factors` are fretting, finish and size at 1e7 cycles, and `knees` the fully reversed amplitudes
    at L = 3 and 7. The factors are constant outside those lives, where the curve is inverted
    directly. Between them the root stays bracketed (Illinois rule): ENDUR's own secant search can
    run away and report a short life as unlimited.
    """
    early, late = knock_down(0.0, mean, factors, strength), knock_down(1.0, mean, factors, strength)
    allowed = max(0.0, min(late * knees[1], strength.ceiling - mean))
    if amplitude <= 0:
        return LOG_UNLIMITED, allowed
    if early == 0 or amplitude + mean > strength.ceiling:
        return 0.0, allowed
    low, high = 3.0, 7.0
    above, below = early * knees[0] - amplitude, late * knees[1] - amplitude
    if above <= 0 or early == late:
        return _reversed_life(amplitude / early, strength, table), allowed
    if below >= 0:
        return _reversed_life(amplitude / late, strength, table), allowed
    side, life = 0, low
    for _ in range(200):
        life = (low * below - high * above) / (below - above)
        factor = knock_down((life - 3) / 4, mean, factors, strength)
        excess = factor * reversed_amplitude(life, strength, table) - amplitude
        if abs(excess) < 1e-11 * amplitude or high - low < 1e-10:
            break
        if excess > 0:
            low, above, below, side = life, excess, below / 2 if side > 0 else below, 1
        else:
            high, below, above, side = life, excess, above / 2 if side < 0 else above, -1
    return life, allowed
