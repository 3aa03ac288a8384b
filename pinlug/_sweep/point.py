"""The figures of one solved point of a sweep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fe._arrays import Floats
from pinlug._case import Load
from pinlug._case.slips import case_slips
from pinlug._case.sweep import Sweep
from pinlug._report.verdict import Verdict
from pinlug._run.analysis import SolvedCase
from pinlug._run.evidence import joint_verdict
from pinlug._run.gauges import GaugeSet, rms_error
from pinlug._run.load_result import headline
from pinlug._run.validity import life_warnings, mesh_in_a_sweep, model_warnings, state_warnings
from postproc._fields import Fields
from postproc._hoop_range import curves, hoop_at, largest_range
from postproc._mesh_error import mesh_error
from postproc._resolution import depends_on_mesh, is_narrow

if TYPE_CHECKING:
    from pinlug._run.life import JointLife

Cells = dict[str, Any]
Measure = tuple[str, str]
"""What can be at its best or its worst: ("peak", a load's name), or one of those below."""

RANGE, LIFE, MARGIN = ("range", ""), ("life", ""), ("margin", "")
_LIFE_CELLS = (
    "life_",
    "retirement_",
    "unlimited_",
    "damage_per_pass",
    "static_failure",
    "critical_part",
)


def life_column(cycles: bool) -> str:
    """Return the column that holds the life, under cycles or else under a history."""
    return "life_cycles" if cycles else "life_passes"


@dataclass(frozen=True, eq=False)
class SolvedPoint:
    """A solution as a sweep reads it. Each figure is worked out when it is first asked for."""

    solved: SolvedCase
    options: Sweep
    examples: Sequence[str] = ()

    def measure(self, measure: Measure) -> tuple[float, list[str]]:
        """Return a value, infinite for an unlimited life, and the warnings that bear on it.

        A margin, which is the least under all loads, has its place instead of warnings.
        """
        case = self.solved.case
        if measure == MARGIN:
            verdict = self.verdict(case.loads)
            margin = verdict.least_margin
            return math.inf if margin is None else margin, [verdict.critical or ""]
        if measure == LIFE:
            life = self._life[0][life_column(bool(case.fatigue and case.fatigue.cycles))]
            return math.inf if life is None else life, self._life[1]
        if measure == RANGE:
            warnings = [w for end in self._ends.values() for w in state_warnings(self.solved, end)]
            return self._range["stress_range"], warnings + self._reversal
        fields = self.solved.at(measure[1])
        return fields._critical_hole()[1].peak, state_warnings(self.solved, fields)

    def why_unlimited(self, measure: Measure) -> str:
        """Return why a measure is an unlimited life, or nothing if it is not."""
        return self._life[0].get("unlimited_reason", "") if measure == LIFE else ""

    def verdict(self, loads: Sequence[Load]) -> Verdict:
        """Return the verdict under some of the loads, with the fits and any life."""
        fatigue = self._life[0] if self.solved.case.fatigue else None
        return joint_verdict(self.solved, loads, fatigue, self.examples)

    def row(self, load: Load, gauges: GaugeSet | None, coarse: SolvedCase | None) -> Cells:
        """Return the cells of a load; `warnings` is a list."""
        solved, options = self.solved, self.options
        fields, dimension = solved.at(load.name), solved.joint.dimension
        part, hole = fields._critical_hole()
        cells = {"load": load.name, **headline(solved, load)}
        if cells["cheek_peak_hoop_stress"] is None:
            del cells["cheek_peak_hoop_stress"]
        warnings = [*self._slips, *model_warnings(solved), *state_warnings(solved, fields)]
        unsure = is_narrow(hole)
        if dimension == 2:
            del cells["peak_z"]
        else:
            cells["peak_part"] = part
            fits = (s for s in fields._interfaces if s._interface.kind == "fit")
            unsure |= depends_on_mesh(solved.meshes, next(s for s in fits if s.parts[0] == part))
        cells["pressure_mesh_dependent"] = unsure
        if solved.case.bushing:
            cells["assembled_clearance"] = fields.solution.assembled_clearance
        if coarse is not None:
            cells["mesh_error"] = mesh_error(hole, coarse.at(load.name)._profile(part))
        warnings += mesh_in_a_sweep(solved.case, fields, cells.get("mesh_error"))
        if options.hoop_at:
            cells |= self._at_angles("hoop_stress", hoop_at(hole, options.hoop_at))
        if options.stress_range:
            cells |= self._range
            warnings += self._reversal
        if solved.case.fatigue is not None:
            cells |= {key: x for key, x in self._life[0].items() if key.startswith(_LIFE_CELLS)}
            warnings += self._life[1]
            if coarse is not None:
                cells["life_mesh_error"] = error = self._joint_life.mesh_error(coarse)
                warnings += life_warnings(solved.case, error)
        if gauges is not None:
            strains = gauges.predicted(solved, load)
            cells["gauge_rms"] = rms_error(gauges.measured, strains)
            names = (f"gauge.{gauge.name}" for gauge in gauges.gauges)
            cells.update(zip(names, strains.tolist(), strict=True))
        verdict = self.verdict([load])
        return cells | {
            "verdict": verdict.status,
            "least_margin": verdict.least_margin,
            "critical": verdict.critical or "",
            "not_checked": " | ".join(verdict.not_checked),
            "warnings": warnings,
        }

    def profile(self, load: str) -> list[list[float]]:
        """Return degrees, hoop stress and pressure round the hole, at the height of the peak."""
        hole = self.solved.at(load)._critical_hole()[1]
        row = hole.bore.row_at(hole.peak_z)
        return [values.tolist() for values in curves(hole, row)]

    def _at_angles(self, name: str, values: Floats) -> Cells:
        pairs = zip(self.options.hoop_at, values.tolist(), strict=True)
        return {f"{name}_at_{angle:.10g}": value for angle, value in pairs}

    @cached_property
    def _slips(self) -> list[str]:
        return case_slips(self.solved.case, light_loads=False)

    @property
    def _ends(self) -> Mapping[str, Fields]:
        states, names = self.solved.loaded, self.options.stress_range or ()
        return {name: states.get(name, self.solved.assembled) for name in names}

    @property
    def _reversal(self) -> list[str]:
        one, other = (end.solution._wrench[:2] for end in self._ends.values())
        if one @ other >= 0:
            return []
        return [
            "the load reverses within stress_range: only its two ends are compared, and the range "
            "through the states between them can be far larger"
        ]

    @cached_property
    def _range(self) -> Cells:
        joint = self.solved.joint
        one, other = self._ends.values()
        ranges = {lug: largest_range(one._profile(lug), other._profile(lug)) for lug in joint.lugs}
        top = max(found[0] for found in ranges.values())
        lug = next(lug for lug, found in ranges.items() if found[0] >= top * (1 - 1e-6))
        names = ("stress_range", "range_angle", "range_z")[: joint.dimension]
        cells = dict(zip(names, ranges[lug], strict=False))
        if angles := self.options.hoop_at:
            change = np.abs(
                hoop_at(other._profile(lug), angles) - hoop_at(one._profile(lug), angles)
            )
            cells |= self._at_angles("stress_range", change)
        return cells

    @cached_property
    def _life(self) -> tuple[Cells, list[str]]:
        return self._joint_life.life.to_dict(), self._joint_life.life.warnings

    @cached_property
    def _joint_life(self) -> "JointLife":
        from pinlug._run.life import prepare_life

        return prepare_life(self.solved.case, self.solved.parts)(self.solved)
