"""The result of a calibration, and the files that it is written to."""

from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pinlug._calibrate.data import CalibrationData
from pinlug._calibrate.report import calibration_report
from pinlug._report.document import Plots, Report
from pinlug._report.result import Result
from pinlug._report.text import aligned, figure
from postproc._output import Drawings, as_plain, write_json


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Calibration(CalibrationData, Result):
    r"""What `calibrate` returns. docs/calibration.md explains each name.

    `results` is a whole run of `case`, which has the fitted values in it. `write` gives the files
    of that run, with the calibration added to them.

    At 20 kN the shank would read P / (E w t) = 704 microstrain, about 300 less than its gauge:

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
    >>> round(found.gauge_rms_before, -1), round(found.gauge_rms)
    (300.0, 0)
    >>> folder.cleanup()
    """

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

    def _highlights(self) -> list[str]:
        fitted = [
            f"  {key} = {figure(value)} {self._units[key]}".rstrip()
            + f" (95 % interval {' to '.join(map(figure, self.intervals[key]))})"
            for key, value in self.parameters.items()
        ]
        return [
            f"{self.case.title or self.case.source}: calibration to {len(self.readings)} readings",
            f"  RMS error {self.gauge_rms:.0f} microstrain; {self.gauge_rms_before:.0f} before",
            *fitted,
        ]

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

    @property
    def _command(self) -> str:
        return "calibrate"

    def _write_numbers(self, folder: Path) -> None:
        write_json(folder / "results.json", self.to_dict())
        self.results._write_fields(folder)

    def _report(self, plots: Plots) -> Report:
        return calibration_report(self, plots)

    def _publish(self, folder: Path, drawings: Drawings) -> list[str]:
        drawings = self.results._drawings() | drawings if drawings else {}
        return super()._publish(folder, drawings) + self.results._left_over(folder, drawings)
