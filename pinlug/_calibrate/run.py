"""From a case and the keys to fit, to a calibration."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from fe._arrays import Floats
from fe._errors import ConvergenceError, InputError
from fe._progress import Progress
from pinlug._calibrate.data import FittedReading
from pinlug._calibrate.parameters import Parameter, Wanted, choose
from pinlug._calibrate.response import GaugeResponse
from pinlug._calibrate.result import Calibration
from pinlug._calibrate.search import LeastSquaresSearch
from pinlug._calibrate.uncertainty import assess, confused, statements
from pinlug._case import Case
from pinlug._case.case import CaseLike, as_case
from pinlug._report.progress import progress_line
from pinlug._run.run import run

_SAMPLES = {False: 8, True: 3}  # for each parameter, in the plane and in 3D
_POOR_FIT = 0.25  # RMS error over RMS reading


def calibrate(case: CaseLike, fit: Wanted, *, progress: bool = False) -> Calibration:
    r"""Fit some keys of a case to its gauge readings by least squares.

    case : a `Case`, a file name or a dictionary of its tables. At least one load must have
        `gauges` with readings, in microstrain; see docs/gauges.md.
    fit : a key, such as "pin.friction", several keys, or a dictionary from keys to their
        (low, high) bounds or None. Friction, fits, and a load's force and angle can be fitted.
    progress : whether a long search reports on standard error.

    The search does not prove that no better values exist; docs/calibration.md says how to judge
    the `Calibration`. Raises InputError and ConvergenceError as `run` does, and InputError for a
    key that cannot be fitted.

    A shank that reads 1000 microstrain carries E w t x 0.001 = 28.4 kN:

    >>> import pathlib, tempfile, pinlug
    >>> folder = tempfile.TemporaryDirectory()
    >>> gauges = pathlib.Path(folder.name, "gauges.csv")
    >>> _ = gauges.write_text("name,x,y,direction,microstrain\nshank,-100,0,0,1000")
    >>> case = dict(
    ...     units="mm-N-MPa",
    ...     materials={"alloy": {"E": 71_000, "nu": 0.33}},
    ...     lug=dict(material="alloy", hole_diameter=20, width=40, thickness=10, length=160),
    ...     loads=[{"name": "pull", "force": 20_000, "gauges": str(gauges)}],
    ...     model={"cells_around": 16},
    ... )
    >>> found = pinlug.calibrate(case, "loads.pull.force")
    >>> round(found.parameters["loads.pull.force"], -2)
    28400.0
    >>> folder.cleanup()
    """
    checked = as_case(case)
    reach = max((i for i, load in enumerate(checked.loads, 1) if load.gauges), default=0)
    if not reach:
        raise InputError(
            f'{checked.source}: no load has gauges to fit to; add gauges = "FILE" to a load.'
        )
    parameters = choose(checked, fit, reach)
    with progress_line(progress) as report:
        fitted, figures = _fit(checked, parameters, report)
    results = run(fitted, progress=progress)
    figures["warnings"] = (*figures["warnings"], *results.warnings)
    return Calibration(results=results, _given=checked, **figures)


class _Trials:
    """Solves in the search's coordinates, reports progress, and notes the trials that fail."""

    def __init__(
        self, response: GaugeResponse, parameters: Sequence[Parameter], report: Progress
    ) -> None:
        self._response, self._parameters, self._report = response, parameters, report
        self.stage, self.count = "fitting", 0
        self.failures: list[str] = []

    def begin(self, stage: str) -> None:
        self.stage = stage

    def values(self, at: Floats) -> list[float]:
        return [p.value(x) for p, x in zip(self._parameters, at.tolist(), strict=True)]

    def predict(self, at: Floats) -> Floats | None:
        self.count += 1
        self._report(f"{self.stage}, solve {self.count}", 0.0)
        try:
            return self._response.predict(self.values(at))
        except (ConvergenceError, InputError) as error:  # such as a moment with no friction
            pairs = zip(self._parameters, self.values(at), strict=True)
            self.failures.append(f"{', '.join(f'{p.key} = {x:.6g}' for p, x in pairs)}: {error}")
            return None


def _fit(
    case: Case, parameters: Sequence[Parameter], report: Progress
) -> tuple[Case, dict[str, Any]]:
    """Return the fitted case and the figures; the factorisation is freed on return."""
    response = GaugeResponse(case, parameters, report)
    keys, measured = [p.key for p in parameters], np.array([r.measured for r in response.readings])
    if len(measured) < len(keys):
        raise InputError(
            f"{case.source}: the readings cannot tell {', '.join(keys)} apart: there are "
            f"{len(measured)} for {len(keys)} parameters. Fit fewer, or add gauges or load levels."
        )
    before = response.predict([p.start for p in parameters])
    start = np.array([p.coordinate(p.start) for p in parameters])
    trials = _Trials(response, parameters, report)
    bounds = np.array([[p.coordinate(end) for end in p.bounds] for p in parameters])
    search = LeastSquaresSearch(
        trials.predict, measured, bounds, np.array([p.kind == "fit" for p in parameters])
    )
    if np.all((search.low <= start) & (start <= search.high)):
        search.tried[tuple(start.tolist())] = before
    try:
        best = search.best(start, _SAMPLES[case._kind == "3d"] * len(keys))
        gauge = np.unique([reading.name for reading in response.readings], return_inverse=True)[1]
        doubt = assess(parameters, search, best, gauge, trials.begin)
        # The refits and the probes may have come upon a deeper valley.
        points, costs = search.ranked(search.every)
        if costs[0] < (1 - 0.1 / len(measured)) * search.cost(best.predicted, search.every) - 1:
            best = search.descend(points[0], search.every)
            doubt = assess(parameters, search, best, gauge, trials.begin)
    except ConvergenceError as error:
        raise ConvergenceError(f"{case.source}: {error}; one was {trials.failures[-1]}") from None

    def rms(predicted: Floats) -> float:
        return float(np.sqrt(np.mean((predicted - measured) ** 2)))

    def by_key(values: Any) -> dict[str, Any]:
        return dict(zip(keys, values, strict=True))

    values, (points, costs) = trials.values(best.at), search.ranked(search.every)
    left_out = [None] * len(measured) if doubt.left_out is None else doubt.left_out.tolist()
    columns = response.readings, before.tolist(), best.predicted.tolist(), left_out
    figures: dict[str, Any] = {
        "parameters": by_key(values),
        "uncertainties": by_key(
            error * p.slope(x) if np.isfinite(error) else None
            for p, x, error in zip(parameters, best.at.tolist(), doubt.errors.tolist(), strict=True)
        ),
        "intervals": by_key(zip(*map(trials.values, doubt.intervals.T), strict=True)),
        "start": by_key(p.start for p in parameters),
        "bounds": by_key(p.bounds for p in parameters),
        "correlation": by_key(map(by_key, doubt.correlation.tolist())),
        "indistinguishable": [[keys[i] for i in group] for group in confused(doubt)],
        "at_bound": [p.key for p, x in zip(parameters, values, strict=True) if x in p.bounds],
        "gauge_rms": rms(best.predicted),
        "gauge_rms_before": rms(before),
        "leave_one_out_rms": None if doubt.left_out is None else rms(doubt.left_out),
        "readings": tuple(
            FittedReading(**asdict(reading), before=first, predicted=last, left_out=unseen)
            for reading, first, last, unseen in zip(*columns, strict=True)
        ),
        "solves": trials.count + 1,
        "_units": by_key(p.unit for p in parameters),
        "_trials": np.column_stack([[*map(trials.values, points)], np.sqrt(costs / len(measured))]),
    }
    figures["warnings"] = (
        *statements(parameters, best, doubt),
        *_fit_warnings(figures, rms(np.zeros(len(measured))), trials.failures),
    )
    return response.case_at(values), figures


def _fit_warnings(figures: dict[str, Any], size: float, failures: list[str]) -> Iterator[str]:
    fitted, before = figures["gauge_rms"], figures["gauge_rms_before"]
    unseen = figures["leave_one_out_rms"]
    if len(figures["readings"]) == len(figures["parameters"]):
        yield (
            "there are only as many readings as parameters, so nothing checks the fit: it has no "
            "uncertainty and no leave-one-out error."
        )
    elif unseen is None:
        yield "there are too few gauges to leave one out, so the uncertainties may be too small."
    elif unseen > before + 0.5:
        yield (
            f"the fit predicts a gauge that it has not seen worse ({unseen:.0f} microstrain RMS) "
            f"than the case as given does ({before:.0f}); the readings do not support it."
        )
    if fitted > _POOR_FIT * size + 1:
        yield (
            f"the error left ({fitted:.0f} microstrain RMS) is large beside the readings "
            f"({size:.0f}). Check the gauges' positions, directions, signs and zero."
        )
    if failures:
        yield (
            f"{len(failures)} of {figures['solves']} trials could not be solved and were passed "
            f"over. The first was {failures[0]}"
        )
