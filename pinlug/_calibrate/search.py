"""Bounded least squares for a response that is costly, slightly rough, and kinked at a neat fit.

The method is Gauss-Newton in a trust box, with Broyden's rank-one updates between Jacobians.
It is written here because it must spend few solves: each is remembered and serves later refits,
differences are far wider than the roughness, and no difference reaches across a kink.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import lsq_linear

from fe._arrays import Bools, Floats
from fe._errors import ConvergenceError

STEP = 0.01  # of a coordinate, for differences
_STARTS = 3
_APART = 0.12  # the distance at which a point is worth a descent of its own
_SETTLED = 1e-3  # of the variance of one reading: the step left is 3 % of a standard error
_MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class Minimum:
    at: Floats
    predicted: Floats
    jacobian: Floats
    settled: bool


class LeastSquaresSearch:
    """Fits `predict` to `measured` between `low` and `high`; it returns None where it fails.

    The response has a kink where a `kinked` coordinate is zero. `tried` holds every prediction.
    """

    def __init__(
        self,
        predict: Callable[[Floats], Floats | None],
        measured: Floats,
        bounds: Floats,
        kinked: Bools,
    ) -> None:
        self._predict, self.measured, (self.low, self.high) = predict, measured, bounds.T
        self._kinked = kinked & (self.low < 0) & (self.high > 0)
        self.tried: dict[tuple[float, ...], Floats | None] = {}
        self.every = np.ones(len(measured), bool)
        # No gauge, and no model, is better than a microstrain or a thousandth of the readings.
        self.least_variance = max(1.0, 1e-6 * float(np.mean(measured**2)))

    def predict(self, at: Floats) -> Floats | None:
        key = tuple(at.tolist())
        if key not in self.tried:
            self.tried[key] = self._predict(at)
        return self.tried[key]

    def cost(self, predicted: Floats | None, used: Bools) -> float:
        return (
            np.inf if predicted is None else float(np.sum((predicted - self.measured)[used] ** 2))
        )

    def ranked(self, used: Bools) -> tuple[Floats, Floats]:
        """Return the points solved so far and their costs, the best first."""
        costs = np.array([self.cost(predicted, used) for predicted in self.tried.values()])
        order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
        return np.array(list(self.tried))[order], costs[order]

    def best(self, start: Floats, samples: int) -> Minimum:
        """Sample the whole range, then descend from the best points that lie well apart."""
        start = np.clip(start, self.low, self.high)
        for at in (start, *(self.low + (self.high - self.low) * _spread(samples, len(start)))):
            self.predict(at)
        found: list[Minimum] = []
        starts: list[Floats] = []
        for at in self.ranked(self.every)[0]:
            others = [*starts, *(minimum.at for minimum in found)]
            if len(starts) < _STARTS and all(np.abs(at - other).max() > _APART for other in others):
                starts.append(at)
                found.append(self.descend(at, self.every, known=tuple(found)))
        if not found:
            raise ConvergenceError("no trial within the bounds could be solved")
        best = min(found, key=lambda minimum: self.cost(minimum.predicted, self.every))
        # What the readings cannot see stays as the case has it.
        blind = np.linalg.norm(best.jacobian, axis=0) ** 2 < self.least_variance
        at = np.where(blind, start, best.at)
        limit = self.cost(best.predicted, self.every) + 0.01 * self.least_variance
        if (predicted := self.predict(at)) is None or self.cost(predicted, self.every) > limit:
            return best
        return Minimum(at, predicted, self.jacobian(at, self._sides(at)), best.settled)

    def refit(self, best: Minimum, used: Bools) -> Minimum:
        """Fit some of the readings, from whichever point solved so far suits them best."""
        at = self.ranked(used)[0][0]
        near = np.abs(at - best.at).max() < _APART and np.all(
            self._sides(at) == self._sides(best.at)
        )
        return self.descend(at, used, best.jacobian if near else None)

    def descend(
        self,
        at: Floats,
        used: Bools,
        jacobian: Floats | None = None,
        known: tuple[Minimum, ...] = (),
    ) -> Minimum:
        """Go downhill on one side of each kink; on stopping at a kink, try its other side."""
        sides = self._sides(at)
        best = self._descend(at, used, sides, jacobian, known)
        for i in np.flatnonzero(self._kinked):
            if best.at[i] == 0:
                other = np.where(np.arange(len(at)) == i, -sides, sides)
                beyond = self._descend(best.at, used, other, None, known)
                if self.cost(beyond.predicted, used) < self.cost(best.predicted, used):
                    best, sides = beyond, other
        return best

    def _descend(
        self,
        at: Floats,
        used: Bools,
        sides: Floats,
        jacobian: Floats | None,
        known: tuple[Minimum, ...],
    ) -> Minimum:
        low, high = self._box(sides)
        predicted, radius, fresh = self.predict(at), 0.25, False
        assert predicted is not None
        # A refit is wanted only for its prediction, for which an updated Jacobian will do.
        exact = bool(used.all())
        for _ in range(_MOST_STEPS):
            cost = self.cost(predicted, used)
            for other in known:
                if (
                    np.abs(other.at - at).max() < 2 * STEP
                    and self.cost(other.predicted, used) <= cost
                ):
                    return other
            if jacobian is None:
                jacobian, fresh = self.jacobian(at, sides), True
            floor, ceiling = np.maximum(low, at - radius), np.minimum(high, at + radius)
            target = self._target(
                jacobian[used], (self.measured - predicted)[used], at, floor, ceiling
            )
            step = target - at
            expected = predicted + jacobian @ step
            gain = cost - self.cost(expected, used)
            if not exact and np.abs(step).max() < min(STEP / 4, radius / 2):
                return Minimum(target, expected, jacobian, True)
            if gain < _SETTLED * (cost / used.sum() + self.least_variance) or radius < STEP / 100:
                if fresh or not exact:
                    return Minimum(at, predicted, jacobian, True)
                jacobian = None
                continue
            trial = self.predict(target)
            achieved = cost - self.cost(trial, used)
            if trial is not None and achieved > 0:
                if np.abs(step).max() > STEP / 4:  # a shorter secant would measure the roughness
                    jacobian = jacobian + np.outer(trial - expected, step) / (step @ step)
                    fresh = False
                at, predicted = target, trial
            if achieved > 0.25 * gain:
                radius = max(radius, min(2 * float(np.abs(step).max()), 0.5))
            elif fresh or np.abs(step).max() > _APART:
                radius = float(np.abs(step).max()) / 3
            else:
                jacobian = None
        return Minimum(at, predicted, self.jacobian(at, sides), False)

    def _target(
        self, slopes: Floats, wanted: Floats, at: Floats, low: Floats, high: Floats
    ) -> Floats:
        """Return the best point of the linear model; where that is flat, the nearest one."""
        ridge = np.sqrt(_SETTLED * self.least_variance) * np.eye(len(at))
        matrix, sides = np.vstack([slopes, ridge]), np.r_[wanted, np.zeros(len(at))]
        target = at + lsq_linear(matrix, sides, (low - at, high - at), method="bvls").x
        return np.select([target < low + 1e-12, target > high - 1e-12], [low, high], target)

    def jacobian(self, at: Floats, sides: Floats) -> Floats:
        """Return central differences, or one-sided ones at a bound, a kink or a failure."""
        (low, high), columns = self._box(sides), []
        for step in np.diag(np.minimum(STEP, (high - low) / 4)):
            points = [np.clip(at + k * step, low, high) for k in (-1, 0, 1)]
            solved = [(x, y) for x in points if (y := self.predict(x)) is not None]
            if not (span := float(np.sum(solved[-1][0] - solved[0][0]))):
                raise ConvergenceError("no trial near the best values could be solved")
            columns.append((solved[-1][1] - solved[0][1]) / span)
        return np.column_stack(columns)

    def _sides(self, at: Floats) -> Floats:
        return np.where(at < 0, -1.0, 1.0) * self._kinked

    def _box(self, sides: Floats) -> tuple[Floats, Floats]:
        return np.where(sides > 0, 0.0, self.low), np.where(sides < 0, 0.0, self.high)


def _spread(count: int, dimension: int) -> Floats:
    """Return points spread evenly over the unit cube: a Kronecker sequence, without any seed."""
    root = 2.0
    for _ in range(40):  # of x ** (dimension + 1) = x + 1, the golden ratio in one dimension
        root = (1 + root) ** (1 / (dimension + 1))
    strides: Floats = root ** -np.arange(1.0, dimension + 1)
    return (0.5 + np.arange(1.0, count + 1)[:, None] * strides) % 1.0
