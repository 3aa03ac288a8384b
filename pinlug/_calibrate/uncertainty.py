"""How well the readings fix the parameters, and how well the fit predicts an unseen gauge."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from fe._arrays import Bools, Floats, Ints
from pinlug._calibrate.parameters import Parameter
from pinlug._calibrate.search import STEP, LeastSquaresSearch, Minimum

_ALIKE, _IDENTICAL = 0.95, 0.999  # multiple correlations


@dataclass(frozen=True, eq=False)
class Doubt:
    """By parameter, in the search's coordinates: standard `errors` and 95 % `intervals`.

    An error is infinite if it is unknown, wider than the bounds, or if its interval is open at one
    end. An interval is `widened` if the trials show it to be far wider than its error says.
    `left_out` is by reading.
    """

    errors: Floats
    intervals: Floats
    widened: Bools
    correlation: Floats
    left_out: Floats | None


def assess(
    parameters: Sequence[Parameter],
    search: LeastSquaresSearch,
    best: Minimum,
    gauge: Ints,
    stage: Callable[[str], None],
) -> Doubt:
    """Assess a fit; `gauge` numbers the gauge of each reading, from 0.

    The standard error is the larger of two. The linearised one, s^2 (J'J)^-1, takes the readings'
    errors as independent. The jackknife over whole gauges does not, which matters where one
    misplaced gauge is read at many loads. The interval is Student's, widened to every point solved
    that fits about as well: the response has plateaus and a kink.
    """
    count, gauges, spans = len(best.at), int(gauge.max()) + 1, search.high - search.low
    cost, spare = search.cost(best.predicted, search.every), len(gauge) - count
    variance = max(cost / spare if spare else 0.0, search.least_variance)
    # The small prior keeps the inverse finite; what rests on it comes out wider than the bounds.
    prior = np.diag(1e-4 / np.maximum(spans, 1.0) ** 2)
    covariance = np.linalg.inv(best.jacobian.T @ best.jacobian / variance + prior)
    linear = np.sqrt(np.diag(covariance))
    correlation = np.clip(covariance / np.outer(linear, linear), -1.0, 1.0)
    if not spare:
        whole = np.column_stack([search.low, search.high])
        return Doubt(np.full(count, np.inf), whole, np.zeros(count, bool), correlation, None)

    errors, left_out, freedom = linear, None, spare
    if len(gauge) - np.bincount(gauge).max() >= count:
        left_out, refits = np.empty(len(gauge)), []
        for number in range(gauges):
            stage(f"leaving out gauge {number + 1} of {gauges}")
            refit = search.refit(best, gauge != number)
            left_out[gauge == number] = refit.predicted[gauge == number]
            refits.append(refit.at)
        errors = np.maximum(linear, np.sqrt((gauges - 1) * np.var(refits, axis=0)))
        freedom = min(spare, gauges - 1)
    student = float(stdtrit(freedom, 0.975))

    stage("probing the intervals")
    limit, reaches = cost + student**2 * variance, student * errors
    for i in range(count):
        for sign in (-1, 1):
            _probe(search, best.at, sign * student * covariance[i] / linear[i], limit)
    points, costs = search.ranked(search.every)
    usual = np.array([p.around(x, r) for p, x, r in zip(parameters, best.at, reaches, strict=True)])
    # On a plateau the slope says nothing, and the trials alone show where it ends.
    flat = np.linalg.norm(best.jacobian, axis=0) * spans < np.sqrt(variance)
    usual[flat] = best.at[flat, None]
    ends = np.vstack([points[costs <= limit], usual.T])
    intervals = np.column_stack([ends.min(axis=0), ends.max(axis=0)])
    widened = np.ptp(intervals, axis=1) > 1.5 * np.ptp(usual, axis=1) + STEP
    # On the plateau beyond a one-sided bound the slope is round-off, and so would the error be.
    is_open = np.array([_is_open(p, ends) for p, ends in zip(parameters, intervals, strict=True)])
    errors = np.where((errors < spans) & ~is_open, errors, np.inf)
    return Doubt(errors, intervals, widened, correlation, left_out)


def _search_ends(parameter: Parameter) -> list[float]:
    """Return the bounds that only end the search. No friction is a value like any other."""
    return [end for end in parameter.bounds if end or parameter.kind != "friction"]


def _is_open(parameter: Parameter, interval: Floats) -> bool:
    """Return whether an interval ends where the search does, and not where the readings say."""
    return any(parameter.value(end) in _search_ends(parameter) for end in interval)


def _probe(search: LeastSquaresSearch, at: Floats, step: Floats, limit: float) -> None:
    """Solve ever further along a line until the fit is worse; if that is late, find where."""
    size = float(np.abs(step).max())

    def fits(distance: float) -> bool:
        point = np.clip(at + distance / size * step, search.low, search.high)
        return search.cost(search.predict(point), search.every) <= limit

    good, bad = 0.0, min(1.3 * size, 0.25)
    while fits(bad):
        if bad > np.max(search.high - search.low):
            return
        good, bad = bad, 2 * bad
    for _ in range(4 if good or bad < size else 0):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if fits(middle) else (good, middle)


def confused(doubt: Doubt) -> list[list[int]]:
    """Return the groups of parameters that stand in for each other, and are vague for it."""
    precision = np.linalg.pinv(doubt.correlation, rcond=1e-15, hermitian=True)
    multiple = np.sqrt(np.clip(1 - 1 / np.maximum(np.diag(precision), 1.0), 0.0, 1.0))
    multiple = np.maximum(multiple, np.abs(doubt.correlation - np.eye(len(multiple))).max(axis=1))
    vague = doubt.errors > STEP
    groups: list[set[int]] = []
    for i in np.flatnonzero((multiple > _IDENTICAL) | ((multiple > _ALIKE) & vague)):
        ties = np.abs(doubt.correlation[i]) * (np.arange(len(multiple)) != i)
        group = {int(i), *np.flatnonzero(ties >= 0.8 * ties.max()).tolist()}
        group = group.union(*(other for other in groups if other & group))
        groups = [other for other in groups if not other & group] + [group]
    return [sorted(group) for group in groups]


def statements(parameters: Sequence[Parameter], best: Minimum, doubt: Doubt) -> Iterator[str]:
    """Yield what an analyst must know before using the values."""
    groups, spare = confused(doubt), len(best.predicted) - len(best.at)
    for group in groups:
        *others, last = (parameters[i].key for i in group)
        ties = np.abs(doubt.correlation[np.ix_(group, group)] - np.eye(len(group))).max()
        yield (
            f"the readings cannot tell {', '.join(others)} and {last} apart (correlation "
            f"{ties:.3f}): a change of one is made up by another. Fix one of them, or add gauges "
            "or load levels."
        )
    for i, parameter in enumerate(parameters):
        key, value = parameter.key, parameter.value(best.at[i])
        low, high = (parameter.value(end) for end in doubt.intervals[i])
        between = f"from {low:.4g} to {high:.4g} {parameter.unit}".rstrip()
        ends, whole = _search_ends(parameter), (low, high) == parameter.bounds
        if value in parameter.bounds and not (whole and value == parameter.start):
            remedy = f"Widen it, as in --fit {key}=LOW:HIGH, or look" if value in ends else "Look"
            yield (
                f"{key} sits on its bound, {value:.4g}, so its uncertainty is one-sided; its "
                f"interval is {between}. {remedy} for another cause of the error."
            )
        elif whole:
            if spare and not any(i in group for group in groups):
                yield f"the readings do not determine {key}: it may be anything {between}."
        elif _is_open(parameter, doubt.intervals[i]):
            yield (
                f"the readings bound {key} on one side only: its interval, {between}, reaches "
                "the end of the search."
            )
        elif doubt.widened[i]:
            yield (
                f"quite other values of {key} fit the readings about as well. Go by its interval, "
                f"{between}, and not by its uncertainty."
            )
    if not best.settled:
        yield "the search had not settled when it ran out of steps; better values may exist."
