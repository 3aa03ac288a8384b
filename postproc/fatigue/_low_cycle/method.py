"""The low-cycle method at many nodes: missions become cycles, and cycles a life."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fe._arrays import Bools, Floats
from fe._errors import InputError
from postproc._output import finite
from postproc.fatigue._charts import Chart, Charts, RainflowChart
from postproc.fatigue._history import NodeCycles, count_at_nodes
from postproc.fatigue._low_cycle.material import LowCycle
from postproc.fatigue._low_cycle.missions import (
    Dwell,
    MissionLife,
    MissionStresses,
    assess_missions,
    missions_to_crack,
)
from postproc.fatigue._low_cycle.model import (
    FEWEST_FOR_SCATTER,
    LONGEST_TESTED,
    CrackGrowth,
    LifeLaw,
    LowCycleModel,
    Regression,
    fit_life_law,
)
from postproc.fatigue._material import FatigueMaterial
from postproc.fatigue._method import (
    LISTED_CYCLES,
    Damage,
    Explanation,
    Nodes,
    like_cycles,
    with_unit,
)
from postproc.fatigue._options import Fatigue, Mission
from postproc.fatigue._rainflow import LoadPath
from postproc.fatigue._scatter import Weibull
from postproc.fatigue._stress_strain import StressStrainCurve
from postproc.fatigue._unlimited import UNLIMITED_FROM, Unlimited, life_of, or_unlimited


def regression_of(data: LowCycle) -> Regression:
    """Return the life law, machining stress and Weibull slope, as given or else as fitted."""
    if data.smooth_tests:
        fit = fit_life_law(data.smooth_tests, data.hole_tests)
        fit = fit._replace(weibull_slope=data.weibull_slope or fit.weibull_slope)
        return fit if data.hole_tests else fit._replace(machining_stress=data.machining_stress)
    law = LifeLaw(data.log10_A or 0.0, data.B or 0.0, data.C or 0.0)
    return Regression(law, data.machining_stress, data.weibull_slope)


def low_cycle_of(data: LowCycle, modulus: float, *, machined: bool) -> LowCycleModel:
    """Return the model of a material, with or without its machined surface layer."""
    law, machining_stress, _ = regression_of(data)
    if abs(law.C) * modulus > 5000:
        raise InputError(
            f"the curve's C = {law.C:g} does not suit E = {modulus:g}; check its unit."
        )
    if machined and machining_stress is None:
        raise InputError("`machined_layer` needs the material's machining_stress.")
    growth = None
    if data.crack_exponent and data.crack_ratio_constant:
        growth = CrackGrowth(data.crack_exponent, data.crack_ratio_constant)
    return LowCycleModel(
        law=law,
        monotonic=StressStrainCurve.through(modulus, data.monotonic_curve, "monotonic_curve"),
        hysteresis=StressStrainCurve.through(modulus, data.hysteresis_curve, "hysteresis_curve"),
        correction=data.neuber_correction,
        machining_stress=machining_stress if machined and machining_stress else 0.0,
        relaxation=data.relaxation_per_hour,
        lower_limit=data.lower_stress_limit or -np.inf,
        growth=growth,
    )


class Activity(NamedTuple):
    """Cycles between two loads, and the hours that they spend at each in one mission."""

    peak: float
    valley: float
    cycles: int
    hours: tuple[float, float]


def activities(mission: Mission) -> list[Activity]:
    """Return a mission's cycles by the rules of Cruse and Meyer (1978, Appendix E).

    A hold between two higher events is one cycle. The major cycle is added unless an event spans
    the mission's extremes already.
    """
    found, events = [], mission.events
    for k, event in enumerate(events):
        if event.other_end is not None:
            times = event.seconds_at_peak, event.seconds_at_valley
            count = event.count or max(1, round(event.seconds / sum(times)) if event.seconds else 1)
            hours = count * times[0] / 3600, count * times[1] / 3600
            found.append(Activity(event.peak, event.other_end, count, hours))
            continue
        inner = 0 < k < len(events) - 1
        top = max(event.peak, min(events[k - 1].peak, events[k + 1].peak)) if inner else event.peak
        held = (event.seconds or 0.0) / 3600
        found.append(Activity(top, event.peak, int(top > event.peak), (0.0, held)))
    loads = [load for a in found for load in a[:2]] + [0.0] * mission.landing
    if not any({a.peak, a.valley} == {max(loads), min(loads)} and a.cycles for a in found):
        found.append(Activity(max(loads), min(loads), 1, (0.0, 0.0)))
    return found


def _from_cycles(
    counted: Sequence[NodeCycles], ends: Floats, dwells: Sequence[Dwell] = ()
) -> MissionStresses:
    """Gather counted cycles; `ends` is any stress that each node meets."""
    node, low, high, count = (
        np.concatenate([getattr(cycles, key) for cycles in counted])
        for key in ("node", "low", "high", "count")
    )
    top, bottom = ends.copy(), ends.copy()
    np.maximum.at(top, node, high)
    np.minimum.at(bottom, node, low)
    return MissionStresses(
        top=top, bottom=bottom, node=node, low=low, high=high, count=count, dwells=dwells
    )


def _mission_stresses(mission: Mission, table: Floats, levels: Floats) -> MissionStresses:
    """Return a mission's cycles and dwells, given (nodes, levels) stresses at rising loads."""

    def at(load: float) -> Floats:
        path = LoadPath.through(levels, [load], repeat=False)
        k, share = path.cell[0], path.fraction[0]
        return (1 - share) * table[:, k] + share * table[:, k + 1]

    counted, dwells = [], []
    for a in activities(mission):
        loop = count_at_nodes(table, LoadPath.through(levels, [a.peak, a.valley], repeat=True))
        counted.append(replace(loop, count=a.cycles * loop.count))
        dwells.append(Dwell(first=at(a.peak), second=at(a.valley), hours=a.hours))
    stresses = _from_cycles(counted, dwells[0].first, dwells)
    return replace(stresses, flown=float(mission.count or np.inf))


@dataclass(frozen=True, kw_only=True, eq=False)
class MissionLoopsChart(Chart):
    """A site's most damaging loops in its last kind of mission."""

    model: LowCycleModel
    mission: MissionStresses
    life: MissionLife


class LowCycleMethod:
    """Cruse and Meyer's method, with each node's counted stress in the place of Kt S."""

    def __init__(
        self,
        data: LowCycle,
        material: FatigueMaterial,
        fatigue: Fatigue,
        unit: str,
        notch_factor: float | None,
    ) -> None:
        self._notch_factor = notch_factor
        self._data, self._fatigue, self._unit = data, fatigue, unit
        assert material.modulus is not None
        self._model = low_cycle_of(data, material.modulus, machined=fatigue.machined_layer)
        self._ultimate = material.ultimate_strength
        can_grow_crack = self._model.growth is not None and not fatigue.cycles
        if fatigue.summation == "double-damage" and not can_grow_crack:
            raise InputError(
                "`summation`: double damage needs missions or a history, and the material's "
                "crack_exponent and crack_ratio_constant."
            )
        self._double_damage = can_grow_crack and fatigue.summation != "miner"
        self.allowed_damage: float | None = None
        self.warnings: list[str] = []
        self._weibull_slope = regression_of(data).weibull_slope
        if fatigue.reliability:
            if self._weibull_slope is None:
                raise InputError(
                    "`reliability` needs the material's weibull_slope, or at "
                    f"least {FEWEST_FOR_SCATTER} tests to fit it to."
                )
            law = Weibull.about_median(self._weibull_slope)
            self.allowed_damage = law.weakest(fatigue.reliability, fatigue.holes)

    def _lives(self, nodes: Nodes) -> tuple[list[MissionStresses], list[MissionLife]]:
        table, block = nodes.counted, nodes.block
        missions = [_mission_stresses(m, table, block.levels) for m in self._fatigue.missions]
        missions = missions or [_from_cycles([count_at_nodes(table, nodes.path)], table[:, 0])]
        return missions, assess_missions(self._model, missions, double_damage=self._double_damage)

    def _peaks(self, nodes: Nodes) -> tuple[Floats, Floats]:
        """Return each node's local strain and stress at its first peak."""
        strain = self._model.first_strain(np.abs(nodes.counted).max(axis=1))
        return strain, self._model.monotonic.stress(strain)

    def _nominal(self, nodes: Nodes) -> Floats:
        """Return the greatest nominal stress, which is 0 unless a notch factor gave the stress."""
        return np.abs(nodes.counted).max(axis=1) / (self._notch_factor or np.inf)

    def _fails(self, nodes: Nodes) -> Bools:
        """Past the ultimate strength, or past the strain of which one cycle is the whole life.

        With no ultimate strength, a nominal stress is held to the top of the monotonic curve.
        """
        strain, stress = self._peaks(nodes)
        section = self._nominal(nodes) > (self._ultimate or self._model.monotonic.stresses[-1])
        local = stress >= (self._ultimate or np.inf)
        return section | local | (self._model.law.cycles(strain, 0.0) < 1)

    def damage(self, nodes: Nodes) -> Damage:
        _, lives = self._lives(nodes)
        life = missions_to_crack(lives)[0]
        life = or_unlimited(life, "low-cycle")
        retirement = None
        if self.allowed_damage and len(lives) > 1:
            retirement = missions_to_crack(lives, self.allowed_damage)[0]
            retirement[np.isinf(life)] = np.inf
        strain, stress = self._peaks(nodes)
        return Damage(
            damage=life_of(life),
            life=life,
            static=self._fails(nodes),
            peaks={"local_stress": stress, "local_strain": strain},
            retirement=retirement,
        )

    def why_unlimited(self, node: Nodes) -> Unlimited:
        law, lives = self._model.law, self._lives(node)[1]
        strains, stresses, means = (
            np.concatenate([getattr(kind, key) for kind in lives])
            for key in ("strain_range", "stress_range", "mean_stress")
        )
        if not strains.any():
            return Unlimited.steady(float(node.counted[0, 0]), self._unit)
        limits = 10 ** (
            (np.log10(UNLIMITED_FROM["low-cycle"]) - law.log10_A - law.C * means) / law.B
        )
        k = np.argmax(strains / limits)
        limit, mean = (
            float(self._model.hysteresis.stress(limits[k])),
            with_unit(means[k], self._unit),
        )
        meaning = f"which lasts 1e25 cycles at a mean stress of {mean}"
        return Unlimited.under("stress range", float(stresses[k]), limit, meaning, self._unit)

    def probabilities(self, total: Damage) -> dict[str, Floats]:
        return {}

    def explain(self, node: Nodes, title: str) -> Explanation:
        missions, lives = self._lives(node)
        total, capped = missions_to_crack(lives)
        miner = missions_to_crack([replace(kind, life=kind.miner_life) for kind in lives])[0]
        details: dict[str, Any] = {
            "summation": "double-damage" if self._double_damage else "miner",
            "life_by_miner": finite(or_unlimited(miner, "low-cycle")[0]),
            "peak_elastic_stress": float(np.abs(node.counted).max()),
            "machining_stress": self._model.machining_stress,
            "weibull_slope": self._weibull_slope,
            **self._model.law._asdict(),
        }
        rows, left = [], float(total[0])
        for k, (mission, kind) in enumerate(zip(missions, lives, strict=True)):
            flown = min(left, kind.flown)
            left -= flown
            rows.append(
                {
                    "name": self._fatigue.missions[k].name if self._fatigue.missions else None,
                    "flown": finite(float(or_unlimited(flown, "low-cycle"))),
                    "damaging_cycles": _worst_cycles(mission, kind),
                }
            )
        if self._fatigue.missions:
            details["missions"] = rows
        else:
            details["damaging_cycles"] = rows[0]["damaging_cycles"]
        charts: Charts = {}
        if (last := missions[-1]).count.size:
            charts["hysteresis.png"] = MissionLoopsChart(
                title=title, unit=self._unit, model=self._model, mission=last, life=lives[-1]
            )
            if not (self._fatigue.missions or node.block.between):
                charts["rainflow.png"] = RainflowChart(
                    title=title,
                    unit=self._unit,
                    low=last.low,
                    high=last.high,
                    count=last.count,
                    damage=lives[-1].damage,
                )
        warnings = self._warnings(node, missions, lives)
        if capped[0] and len(lives) > 1:
            warnings.append(
                "double damage would let a mission outlast its own life from new, as it can after "
                "a milder one; that life is reported instead"
            )
        return Explanation(details=details, warnings=warnings, charts=charts)

    def _warnings(
        self, node: Nodes, missions: list[MissionStresses], lives: list[MissionLife]
    ) -> list[str]:
        model, found = self._model, []
        (strain, stress), nominal = self._peaks(node), self._nominal(node)[0]
        if self._fails(node)[0]:
            section = f", under a nominal stress of {nominal:.5g}" if nominal else ""
            return [
                "static failure: the first peak has a local stress of "
                f"{with_unit(stress[0], self._unit)} and a strain of {strain[0]:.3g}{section}, so "
                "the life is 0. Check the loads"
            ]
        if nominal > model.monotonic.stresses[1]:
            found.append(
                f"the nominal stress {with_unit(nominal, self._unit)} is past the elastic limit; "
                "Neuber's rule needs an elastic net section, and underestimates the strain"
            )
        widest = max(kind.strain_range.max(initial=0.0) for kind in lives)
        for name, curve, value in (
            ("monotonic_curve", model.monotonic, strain[0]),
            ("hysteresis_curve", model.hysteresis, widest),
        ):
            if (
                value > 1.02 * curve.last_strain
                or curve.inferred[0] < value < 0.98 * curve.inferred[1]
            ):
                found.append(f"a strain of {value:.3g} is outside the rows of {name}: extrapolated")
        if max(m.top[0] for m in missions) < -min(m.bottom[0] for m in missions):
            found.append("the stress is mainly compressive, which the method was not fitted to")
        shortest = min(
            model.law.cycles(kind.strain_range, kind.mean_stress).min(initial=np.inf)
            for kind in lives
        )
        if LONGEST_TESTED < shortest < np.inf:
            found.append("every cycle has a life past 1e6, far beyond the method's tests")
        if model.relaxation and not self._fatigue.missions:
            found.append("only missions have dwell times, so no stress relaxes here")
        return found


def _worst_cycles(mission: MissionStresses, life: MissionLife) -> list[dict[str, float]]:
    kinds = mission.high + 1j * mission.low
    member, counts, shares = like_cycles(kinds, mission.count, life.damage)
    return [
        {
            "count": float(counts[k]),
            "elastic_min": float(mission.low[member[k]]),
            "elastic_max": float(mission.high[member[k]]),
            "strain_range": float(life.strain_range[member[k]]),
            "stress_range": float(life.stress_range[member[k]]),
            "mean_stress": float(life.mean_stress[member[k]]),
            "share": float(shares[k]),
        }
        for k in np.argsort(-shares, kind="stable")[:LISTED_CYCLES]
    ]
