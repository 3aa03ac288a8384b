"""What a calibration found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fe._arrays import Floats
from pinlug._case import Case
from pinlug._run.result import Results

_Range = tuple[float, float]


@dataclass(frozen=True)
class FittedReading:
    """A reading, and its prediction `before` the fit, after it, and with its gauge `left_out`."""

    load: str
    force: float
    name: str
    measured: float
    before: float
    predicted: float
    left_out: float | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CalibrationData:
    """The fitted values and their evidence, by key of the case. Errors are in microstrain."""

    parameters: Mapping[str, float]
    uncertainties: Mapping[str, float | None]
    intervals: Mapping[str, _Range]
    start: Mapping[str, float]
    bounds: Mapping[str, _Range]
    correlation: Mapping[str, Mapping[str, float]]
    indistinguishable: Sequence[Sequence[str]]
    at_bound: Sequence[str]
    gauge_rms: float
    gauge_rms_before: float
    leave_one_out_rms: float | None
    readings: Sequence[FittedReading]
    solves: int
    warnings: Sequence[str]
    results: Results
    _given: Case
    _units: Mapping[str, str]
    _trials: Floats  # a row for each solve: the values, then the RMS error

    @property
    def case(self) -> Case:
        """The case with the fitted values in it."""
        return self.results.case
