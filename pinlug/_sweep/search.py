"""The worst case within a tolerance band, and the best fit.

Neither is a smooth function of the fit: the peak jumps from a cusp to a crest, and the range stops
falling once the fit no longer opens. So each search scans first, and then refines what it found by
Brent's (1973) bounded method, which needs no slope.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fe._arrays import Floats
from fe._errors import ConvergenceError, InputError
from pinlug._case import Case
from pinlug._case.sweep import Objective, Tolerances
from pinlug._sweep.plan import is_fit
from pinlug._sweep.point import LIFE, MARGIN, Measure, SolvedPoint

Changes = Mapping[str, float]

_BAND_STEPS = 8
_PRECISION = 2e-3  # of the interval that is refined
_LEVEL = 1e-6  # costs that differ by less are the same
_TIE = 1e-4  # the weight of the peak stress, which settles a tie in range or life
_IMPOSSIBLE = 1e3  # more than any cost


@dataclass(frozen=True)
class Found:
    """A measure's value, the radial clearance of the toleranced fit there, and any warnings."""

    value: float
    clearance: float
    warnings: Sequence[str]
    unlimited_reason: str = ""


def _cost(measure: Measure, value: float) -> float:
    """Return what is least where a measure is best, on a scale of relative change."""
    return math.asinh(min(value, 1e30)) * (-1 if measure in (LIFE, MARGIN) else 1)


def _refine(
    cost: Callable[[float], float], places: Floats, index: int
) -> list[tuple[float, float]]:
    """Return each (cost, place) tried in seeking a minimum between a place's neighbours."""
    from scipy.optimize import minimize_scalar

    low, high = places[max(index - 1, 0)], places[min(index + 1, len(places) - 1)]
    here, precision = float(places[index]), _PRECISION * (high - low)
    tried = [(cost(here), here)]

    def recorded(place: float) -> float:
        tried.append((cost(float(place)), float(place)))
        return tried[-1][0]

    if here in (low, high):
        inward = here + 10 * precision * (1 if here == low else -1)
        if recorded(inward) >= tried[0][0]:
            return tried
    minimize_scalar(recorded, bounds=(low, high), method="bounded", options={"xatol": precision})
    return tried


def _least(cost: Callable[[float], float], places: Floats) -> float:
    """Return the place of least cost, at or between sorted places."""
    costs = np.array([cost(place) for place in places.tolist()])
    before, after = np.r_[costs[0], costs[:-1]], np.r_[costs[1:], costs[-1]]
    dips = (costs <= np.minimum(before, after)) & (costs < np.maximum(before, after) - _LEVEL)
    tried = list(zip(costs.tolist(), places.tolist(), strict=True))
    for index in sorted(np.flatnonzero(dips).tolist(), key=lambda index: costs[index])[:3]:
        tried += _refine(cost, places, index)
    return min(tried)[1]


def _band_places(nominal: float, least: float, most: float) -> Floats:
    """Return the clearances at which a band is scanned.

    Those inside it are multiples of one step, so bands that overlap share their solutions, and the
    neat fit, where the slope breaks, is among them.
    """
    low, high, step = nominal + least, nominal + most, (most - least) / _BAND_STEPS
    inside = step * np.arange(math.ceil(low / step), high / step)
    apart = np.minimum(inside - low, high - inside) > step / 4
    return np.unique(np.r_[low, inside[apart | (inside == 0)], high].round(12) + 0.0)


class FitSearch:
    """Searches among the solutions of one model. It remembers values until it is told to forget."""

    def __init__(
        self, case: Case, solve: Callable[[Case], SolvedPoint], tolerances: Tolerances | None
    ) -> None:
        self._case, self._solve, self._tolerances = case, solve, tolerances
        self._known: dict[tuple[tuple[str, float], ...], dict[Measure, Found]] = {}

    def forget(self) -> None:
        self._known.clear()

    def note(self, changes: Changes, point: SolvedPoint, measures: Iterable[Measure]) -> None:
        """Take the values of a point that has been solved already."""
        part = self._tolerances.part if self._tolerances else "pin"
        known = self._known.setdefault(tuple(changes.items()), {})
        for measure in measures:
            value, warnings = point.measure(measure)
            clearance = point.solved.case._clearance(part)
            known[measure] = Found(value, clearance, warnings, point.why_unlimited(measure))

    def _at(self, changes: Changes, measures: Sequence[Measure]) -> dict[Measure, Found]:
        known = self._known.get(tuple(changes.items()), {})
        if missing := [measure for measure in measures if measure not in known]:
            self.note(changes, self._solve(self._case.replace(changes)), missing)
        return self._known[tuple(changes.items())]

    def worst(self, changes: Changes, measures: Sequence[Measure]) -> dict[Measure, Found]:
        """Return each measure where it is worst in the band about a point, if there is a band."""
        if self._tolerances is None:
            return self._at(changes, measures)
        part = self._tolerances.part
        key, nominal = f"{part}.radial_clearance", self._case.replace(changes)._clearance(part)
        others = {k: v for k, v in changes.items() if not (is_fit(k) and k.startswith(f"{part}."))}
        places = _band_places(nominal, *self._tolerances.band)

        def at(clearance: float, wanted: Sequence[Measure]) -> dict[Measure, Found]:
            try:
                return self._at({**others, key: clearance}, wanted)
            except (InputError, ConvergenceError) as error:
                raise type(error)(
                    f"in the tolerance band, at {key} = {clearance:g}: {error}"
                ) from None

        def worst_of(measure: Measure) -> Found:
            place = _least(lambda x: -_cost(measure, at(x, [measure])[measure].value), places)
            return at(place, [measure])[measure]

        for clearance in places.tolist():  # one solution serves all the measures
            at(clearance, measures)
        return {measure: worst_of(measure) for measure in measures}

    def best(
        self, changes: Changes, key: str, fits: Floats, objective: Objective, loads: Sequence[str]
    ) -> tuple[float, Found, Found]:
        """Return the best value of the key of a fit, with the objective and the peak stress there.

        With tolerances, these are the worst in the band, and it is those that are made best.
        """
        peaks = [("peak", load) for load in loads]
        own = peaks if objective == "peak" else [(objective, "")]
        measures = list(dict.fromkeys(own + peaks))

        def at(fit: float) -> tuple[Found, Found]:
            found = self.worst({**changes, key: fit}, measures)
            goal, peak = (
                max((found[m] for m in some), key=lambda f: f.value) for some in (own, peaks)
            )
            return goal, peak

        def cost(fit: float) -> float:
            try:
                goal, peak = at(fit)
            except (InputError, ConvergenceError):
                return _IMPOSSIBLE  # if every fit is, the last call below gives the reason
            return _cost(own[0], goal.value) + _TIE * math.asinh(peak.value)

        fit = _least(cost, np.unique(fits))
        return fit, *at(fit)
