"""The low-cycle method at many nodes: missions become cycles, and cycles a life."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fe._arrays import Bools, Floats
from fe._errors import InputError
from postproc._output import finite
from postproc.fatigue._charts import Chart, Charts, RainflowChart
from postproc.fatigue._history import count_at_nodes
from postproc.fatigue._low_cycle.events import from_cycles, mission_stresses
from postproc.fatigue._low_cycle.material import LowCycle
from postproc.fatigue._low_cycle.missions import (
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
from postproc.fatigue._options import Fatigue
from postproc.fatigue._overload import LEAST_GAIN, overload_account
from postproc.fatigue._safe_life.cycles import Condition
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
        self._allowed: float | None = None
        self.warnings: list[str] = []
        self._weibull_slope = regression_of(data).weibull_slope
        if fatigue.reliability:
            if self._weibull_slope is None:
                raise InputError(
                    "`reliability` needs the material's weibull_slope, or at "
                    f"least {FEWEST_FOR_SCATTER} tests to fit it to."
                )
            law = Weibull.about_median(self._weibull_slope)
            self._allowed = law.weakest(fatigue.reliability, fatigue.holes)

    def _missions(self, nodes: Nodes) -> list[MissionStresses]:
        table, block = nodes.counted, nodes.block
        missions = [mission_stresses(m, table, block.levels) for m in self._fatigue.missions]
        return missions or [from_cycles([count_at_nodes(table, nodes.path)], table[:, 0])]

    def _life(
        self, missions: Sequence[MissionStresses], *, allowed: float = 1.0, relax: bool = True
    ) -> Floats:
        model = replace(self._model, tension_relaxes=relax)
        lives = assess_missions(model, missions, double_damage=self._double_damage, allowed=allowed)
        return or_unlimited(missions_to_crack(lives), "low-cycle")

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
        missions = self._missions(nodes)
        life, retirement = self._life(missions), None
        if self._allowed and self._fatigue.missions:
            retirement = self._life(missions, allowed=self._allowed)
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
        law = self._model.law
        lives = assess_missions(self._model, self._missions(node), double_damage=False)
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

    def allowed_damage(self, condition: Condition) -> Floats | float | None:
        return self._allowed

    def probabilities(self, total: Damage, condition: Condition) -> dict[str, Floats]:
        return {}

    def explain(self, node: Nodes, title: str) -> Explanation:
        missions = self._missions(node)
        lives = assess_missions(self._model, missions, double_damage=self._double_damage)
        total = missions_to_crack(lives)
        miner = missions_to_crack([replace(kind, life=kind.miner_life) for kind in lives])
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
        for account in () if self._fails(node)[0] else self._reliefs(missions):
            details |= account.details
            warnings += account.warnings
        return Explanation(details=details, warnings=warnings, charts=charts)

    def _reliefs(self, missions: list[MissionStresses]) -> Iterator[Explanation]:
        """Yield what the life owes to the residual stress of an overload, and to that of dwell."""
        life = float(self._life(missions)[0])

        def life_clipped_at(level: float) -> float:
            return float(self._life([mission.clipped(level) for mission in missions])[0])

        peaks = np.concatenate([mission.high for mission in missions])
        if peaks.max(initial=0.0) > self._model.monotonic.stresses[1]:
            yield overload_account(peaks, life, life_clipped_at, self._unit)
        if not (self._model.relaxation and self._fatigue.missions):
            return
        unrelaxed = float(self._life(missions, relax=False)[0])
        if unrelaxed * (1 + LEAST_GAIN) < life:
            warning = (
                "the life relies on the residual stress that relaxation leaves: with no dwell in "
                f"tension it is {unrelaxed:.4g} passes. Give only dwell that every mission has"
            )
            yield Explanation(details={"life_without_dwell": unrelaxed}, warnings=[warning])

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
        if (rows := model.correction) and strain[0] > 1.02 * rows[-1][0] * rows[-1][1]:
            found.append(
                f"a strain of {strain[0]:.3g} is past the rows of neuber_correction, whose last "
                "factor was used"
            )
        if tests := (*(self._data.smooth_tests or ()), *self._data.hole_tests):
            low, high = min(tests)[0], max(tests)[0]
            ranges, damage = lives[-1].strain_range, lives[-1].damage
            outside = damage[(ranges < 0.98 * low) | (ranges > 1.02 * high)].sum()
            if outside > 0.1 * damage.sum():
                found.append(
                    f"{outside / damage.sum():.0%} of the damage comes from strain ranges outside "
                    f"the tests ({low:g} to {high:g}), so it is extrapolated"
                )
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
