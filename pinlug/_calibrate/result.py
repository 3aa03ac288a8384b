"""The result of a calibration, and the files that it is written to."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fe._arrays import Floats
from pinlug._calibrate.report import calibration_report
from pinlug._case import Case
from pinlug._report.publish import notebook, publish
from pinlug._report.text import aligned, figure, with_warnings
from pinlug._run.result import Results
from postproc._output import Drawings, as_plain, write_json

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
class Calibration:
    """What `calibrate` returns. docs/calibration.md explains each name.

    `results` is a whole run of `case`, which has the fitted values in it.
    """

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
        return self.results.case

    def to_dict(self) -> dict[str, Any]:
        """Return the contents of results.json: those of a run, and `calibration`."""
        own = {
            name: value
            for name, value in vars(self).items()
            if not name.startswith("_") and name not in ("warnings", "results")
        }
        own["readings"] = [asdict(reading) for reading in self.readings]
        added = as_plain({"warnings": self.warnings, "calibration": own})
        return self.results.to_dict() | added

    def summary(self) -> str:
        """Return the text that `pinlug calibrate` prints."""
        rows = [["", "start", "fitted", "uncertainty", "95 % interval", ""]]
        for key, value in self.parameters.items():
            error, (low, high) = self.uncertainties[key], self.intervals[key]
            doubt = "unknown" if error is None else f"+-{figure(float(f'{error:.2g}'))}"
            span = f"{figure(low)} to {figure(high)}"
            rows.append(
                [key, figure(self.start[key]), figure(value), doubt, span, self._units[key]]
            )
        errors = [
            ["before", f"{self.gauge_rms_before:.0f}", "microstrain"],
            ["fitted", f"{self.gauge_rms:.0f}", "on the readings that it was fitted to"],
        ]
        if self.leave_one_out_rms is not None:
            errors.append(
                ["leave-one-out", f"{self.leave_one_out_rms:.0f}", "each gauge from the others"]
            )
        gauges = len({reading.name for reading in self.readings})
        return "\n".join([
            self.results.summary(),
            f"Calibration (readings {len(self.readings)}, gauges {gauges}, solves {self.solves}); "
            "the results above use the fitted values",
            *aligned(rows),
            *aligned([[f"RMS error, {row[0]}", *row[1:]] for row in errors]),
        ])  # fmt: skip

    def __repr__(self) -> str:
        return with_warnings(self.summary(), self.warnings)

    def _drawings(self) -> Drawings:
        """Return the file name of each of the calibration's own pictures, and what draws it."""
        from postproc.pictures._calibration import misfit_figure, residual_figure

        stages = {"before": "before", "fitted": "predicted"}
        if self.leave_one_out_rms is not None:
            stages["left out"] = "left_out"
        predictions = {
            label: np.array([getattr(reading, name) for reading in self.readings])
            for label, name in stages.items()
        }
        names = [reading.name for reading in self.readings]
        measured = np.array([reading.measured for reading in self.readings])
        panels = {
            f"{key} ({self._units[key]})".removesuffix(" ()"): (value, *self.intervals[key])
            for key, value in self.parameters.items()
        }
        title = self.case.title or "Calibration"
        return {
            "calibration-errors.png": partial(residual_figure, names, measured, predictions, title),
            "calibration-misfit.png": partial(misfit_figure, panels, self._trials, title),
        }

    def write(self, folder: str | os.PathLike[str], pictures: bool = True) -> list[str]:
        """Write the files of the run, with the calibration; return a warning per failed picture."""
        write_json(Path(folder) / "results.json", self.to_dict())
        self.results._write_fields(Path(folder))
        drawings = self.results._drawings() | self._drawings() if pictures else {}
        failed = publish(Path(folder), calibration_report, self, drawings)
        return failed + self.results._left_over(Path(folder), drawings)

    def _repr_html_(self) -> str:
        return notebook(calibration_report, self, self._drawings())
