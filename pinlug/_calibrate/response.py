"""What the gauges would read for any values of the parameters, from one factorisation."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from fe._arrays import Bools, Floats
from fe._errors import InputError
from fe._progress import Progress
from pinlug._calibrate.parameters import Parameter, changes
from pinlug._case import Case, Load
from pinlug._case.to_joint import cheek_angle
from pinlug._run.analysis import Analysis, SolvedCase
from pinlug._run.gauges import GaugeSet


@dataclass(frozen=True)
class Reading:
    """One measured strain; `force` is as the case or the file of readings gives it."""

    load: str
    force: float
    name: str
    measured: float


class GaugeResponse:
    """The measured `readings` of a case, and their predictions."""

    def __init__(self, case: Case, parameters: Sequence[Parameter], progress: Progress) -> None:
        if case.clevis and any(p.kind == "angle" for p in parameters):
            case = case.replace({"clevis.angle": cheek_angle(case)})  # the rig does not turn
        self.case, self._keys = case, [parameter.key for parameter in parameters]
        # One case with all that any trial may need: friction, and loads off the line of symmetry.
        widest = {p.key: p.start + 1.234 for p in parameters if p.kind == "angle"}
        widest |= {p.key: p.bounds[1] for p in parameters if p.kind == "friction"}
        self._solver = Analysis(
            [case.replace(widest), case], progress=progress, precompute_response=True
        )
        self._last: SolvedCase | None = None
        self._used: dict[str, tuple[GaugeSet, Bools, Bools]] = {}
        self.readings: list[Reading] = []
        for load in case.loads:
            if load.gauges:
                self._add(load, GaugeSet(case, load, self._solver.parts))
        if not self.readings:
            raise InputError(
                f"{case.source}: no gauge has a reading under load. Fill the column 'microstrain' "
                "of the gauge file, or name a file of gauge_readings."
            )

    def _add(self, load: Load, gauges: GaugeSet) -> None:
        own, levels = ~np.isnan(gauges.measured), ~np.isnan(gauges.level_readings)
        # A reading that stands in both files counts once.
        at_load = np.isclose(load.load_cell_factor * gauges.forces, load.force, rtol=1e-3, atol=0)
        own &= ~np.any(gauges.level_readings[at_load] == gauges.measured, axis=0)
        # A zeroed gauge reads nothing until the first load, whatever the parameters are.
        earlier = takewhile(lambda other: other.name != load.name, self.case.loads)
        if load.gauge_zero == "assembled" and not any(any(other.wrench) for other in earlier):
            levels[np.cumsum(gauges.forces != 0) == 0] = False
            own &= any(load.wrench)
        if own.any() or levels.any():
            self._used[load.name] = gauges, own, levels
        table = np.vstack([gauges.measured, gauges.level_readings])
        forces = np.r_[load.force, load.load_cell_factor * gauges.forces]
        self.readings += [
            Reading(load.name, float(forces[row]), gauges.gauges[i].name, float(table[row, i]))
            for row, i in np.argwhere(np.vstack([own, levels]))
        ]

    def case_at(self, values: Sequence[float]) -> Case:
        return self.case.replace(changes(self.case, dict(zip(self._keys, values, strict=True))))

    def predict(self, values: Sequence[float]) -> Floats:
        """Return a prediction for each of the `readings`. Friction starts afresh from assembly."""
        case, final = self.case_at(values), list(self._used)[-1]
        needed = [load.name for load in case.loads].index(final) + bool(self._used[final][1].any())
        short = case.model_copy(update={"loads": case.loads[:needed]})
        self._last = solved = self._solver.solve(short, self._last)
        strains = []
        for load in (load for load in case.loads if load.name in self._used):
            gauges, own, levels = self._used[load.name]
            if own.any():
                strains.append(gauges.predicted(solved, load)[own])
            if levels.any():
                strains.append(gauges.predicted_levels(solved, load)[levels])
        return np.concatenate(strains)
