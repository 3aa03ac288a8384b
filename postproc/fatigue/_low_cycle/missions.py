"""Low-cycle damage of missions at many points (Cruse and Meyer 1978, section 6.1, App. C and E).

A mission's major cycle spans its extremes. Each smaller cycle hangs from the rising branch of the
major loop, which is the highest mean stress it can have whatever the order of the events.

The report decides test by test which cycle starts the crack, and lets relaxation in one kind of
mission help the next. Either can make a harmless mission lengthen a life. Here the worst cycle
flown so far starts the crack, and only relaxation that raises the mean stress is carried over.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fe._arrays import Floats, Ints
from postproc.fatigue._low_cycle.model import LowCycleModel

_NEVER = 1e30
_Record = TypeVar("_Record", "Dwell", "MissionStresses")


@dataclass(frozen=True, slots=True, kw_only=True)
class Dwell:
    """Hours per mission at the two ends of a cycle, whose elastic stresses are per point."""

    first: Floats
    second: Floats
    hours: tuple[float, float]


@dataclass(frozen=True, slots=True, kw_only=True)
class MissionStresses:
    """One kind of mission as elastic notch stresses.

    top, bottom : each point's extremes.
    node, low, high, count : every cycle of every point, the major ones included.
    flown : how many such missions are flown; infinite for the last kind.
    """

    top: Floats
    bottom: Floats
    node: Ints
    low: Floats
    high: Floats
    count: Floats
    dwells: Sequence[Dwell] = ()
    flown: float = np.inf

    def clipped(self, level: float) -> "MissionStresses":
        """Return the mission with no stress above `level`."""

        def clip(record: _Record, *keys: str) -> _Record:
            changes: dict[str, Any] = {key: np.minimum(getattr(record, key), level) for key in keys}
            return replace(record, **changes)

        dwells = [clip(dwell, "first", "second") for dwell in self.dwells]
        return replace(clip(self, "top", "bottom", "low", "high"), dwells=dwells)


@dataclass(frozen=True, slots=True, kw_only=True)
class MissionLife:
    """What one kind of mission does, from the state that those before it left.

    life, miner_life : missions of this kind that would do the allowed damage, by the chosen sum
        and by Miner's.
    strain_range, stress_range, mean_stress, damage : of each cycle, at the end of that life; the
        mean is that of the surface layer.
    """

    life: Floats
    miner_life: Floats
    flown: float
    strain_range: Floats
    stress_range: Floats
    mean_stress: Floats
    damage: Floats


@dataclass(frozen=True, slots=True)
class _Layer:
    """The stresses of the surface layer, or of the metal below it, in one kind of mission."""

    floor: Floats  # the major cycle's least stress, before relaxation
    target: Floats  # the shift that endless relaxation tends to
    decay: Floats  # what is left to relax after one mission, 1 + Q of eq. C-17
    lower_limit: float

    def shift(self, missions: Floats | float) -> Floats:
        free = self.target * (1 - self.decay**missions)
        return np.maximum(free, self.lower_limit - self.floor)


def _layer(model: LowCycleModel, mission: MissionStresses, floor: Floats) -> _Layer:
    p, q = np.zeros((2, floor.size))
    for dwell in mission.dwells:
        if decay := np.expm1(-model.relaxation * sum(dwell.hours)):
            high, low = np.maximum(dwell.first, dwell.second), np.minimum(dwell.first, dwell.second)
            hours_low = np.where(dwell.first < dwell.second, *dwell.hours)
            upper = floor + model.reversal(high - mission.bottom)[1]
            held = upper - model.reversal(high - low)[1] * hours_low / sum(dwell.hours)
            counts = (held < 0) | model.tension_relaxes
            p += counts * decay * held
            q += counts * decay
    return _Layer(floor, -p / np.where(q, q, 1.0), np.maximum(1 + q, 0.0), model.lower_limit)


def _end_of_life(rate: Callable[[Floats | float], Floats], relaxes: bool) -> Floats:
    """Return the first J at which J missions, each doing the damage of the last, sum to 1."""
    life = 1 / np.maximum(rate(0.0), 1 / _NEVER)
    for _ in range(1000 if relaxes else 0):
        before, life = life, np.sqrt(life / np.maximum(rate(life), 1 / _NEVER))
        if np.allclose(life, before, rtol=1e-8, atol=0):
            break
    return life


class _Starters(NamedTuple):
    """Cycles that could start a crack: their point, unrelaxed subsurface stresses, and 1/N."""

    node: Ints
    lowest: Floats
    highest: Floats
    damage: Floats

    def then(self, later: "_Starters") -> "_Starters":
        return _Starters(*(np.concatenate(pair) for pair in zip(self, later, strict=True)))


def _double_damage(node: Ints, growth: Floats, damage: Floats, points: int) -> Floats:
    """Return each cycle's damage if it grows the crack of its point's worst starter (eq. 22).

    `growth` is each cycle's rate of crack growth g, and `damage` its 1/N. Under a starter a, cycle
    b does min(1, g_b / g_a) / N_a. The worst a is taken, and b itself is among them, so that no
    cycle does less than Miner's damage.
    """
    growth = np.maximum(growth, 1e-200)
    per_growth, fastest, of_fastest = damage / growth, np.zeros(points), np.zeros(points)
    np.maximum.at(fastest, node, growth)
    leads = growth == fastest[node]
    np.maximum.at(of_fastest, node[leads], per_growth[leads])
    rivals = np.flatnonzero(per_growth >= of_fastest[node])  # no other can be the worst
    # Complex numbers are ordered by their real part first, which keeps the points apart.
    rivals = rivals[np.argsort(node[rivals] + 1j * growth[rivals])]
    at = node[rivals]
    slower = np.maximum.accumulate(at + 1j * damage[rivals]).imag
    faster = np.maximum.accumulate((1j * per_growth[rivals] - at)[::-1]).imag[::-1]
    k = np.searchsorted(at + 1j * growth[rivals], node + 1j * growth)
    return np.maximum(growth * faster[k], np.where((k > 0) & (at[k - 1] == node), slower[k - 1], 0))


def _assess(
    model: LowCycleModel,
    mission: MissionStresses,
    layers: tuple[_Layer, _Layer],
    earlier: _Starters | None,
    allowed: float,
) -> tuple[MissionLife, _Starters | None]:
    """Return a mission's effect, and the starters so far. With none the sum is Miner's."""
    (below, skin), node, points = layers, mission.node, len(mission.top)
    strain_range, stress_range = model.reversal(mission.high - mission.low)
    rise = model.reversal(mission.high - mission.bottom[node])[1]
    mean, highest = skin.floor[node] + rise - stress_range / 2, below.floor[node] + rise
    unrelaxed = 1 / model.law.cycles(strain_range, mean)

    def per_mission(each: Floats) -> Floats:
        return np.bincount(node, mission.count * each, points).astype(float) / allowed

    def relief(missions: Floats | float) -> Floats:
        return 10.0 ** np.clip(-model.law.C * skin.shift(missions), -30, 30)

    def starters(missions: Floats | float) -> _Starters | None:
        own = _Starters(node, highest - stress_range, highest, unrelaxed * relief(missions)[node])
        return None if earlier is None else earlier.then(own)

    def damage(missions: Floats | float) -> Floats:
        if model.growth is None or (cycles := starters(missions)) is None:
            return unrelaxed * relief(missions)[node]
        shift = below.shift(missions)[cycles.node]
        growth = model.growth.rate(cycles.lowest + shift, cycles.highest + shift)
        return _double_damage(cycles.node, growth, cycles.damage, points)[growth.size - node.size :]

    total, relaxes = per_mission(unrelaxed), bool(np.any(skin.decay < 1))
    life = miner_life = _end_of_life(lambda j: total * relief(j), relaxes)
    if earlier is not None:
        life = _end_of_life(lambda j: per_mission(damage(j)), relaxes)
    found = MissionLife(
        life=life,
        miner_life=miner_life,
        flown=mission.flown,
        strain_range=strain_range,
        stress_range=stress_range,
        mean_stress=mean + skin.shift(life)[node],
        damage=mission.count * damage(life),
    )
    return found, starters(life)


def _floors(
    model: LowCycleModel,
    mission: MissionStresses,
    extremes: tuple[Floats, Floats],
    raised: Sequence[Floats],
) -> tuple[Floats, Floats]:
    """Return the major cycle's least stress below the surface layer, and in it.

    The cycle hangs from the rising branch of the loop between the `extremes` of all missions so
    far. `raised` is what their relaxation has added to each of the two stresses.
    """
    lowest, highest = extremes
    highest = np.where(highest > model.monotonic.stresses[1], highest, mission.top)  # if it yielded
    span = model.reversal(highest - lowest)[1]
    below, skin = model.first_peak(highest)
    # The report has no loops ruled by compression. They start from the compressive peak here.
    rebound = model.first_peak(lowest)[0] + span
    below = np.where(-lowest > highest, np.maximum(below, rebound), below)
    below = np.maximum(below - span, model.lower_limit)
    # Compression yields the surface layer, which can hold no more of it than machining left.
    least = max(model.machining_stress, model.lower_limit)
    skin = (
        np.minimum(np.maximum(skin - span, least), below) if model.machining_stress < 0 else below
    )
    rise = model.reversal(mission.top - lowest)[1]
    offset = rise - model.reversal(mission.top - mission.bottom)[1]
    below = below + offset + np.minimum(raised[0], np.maximum(span - rise, 0.0))
    return below, np.minimum(skin + offset + raised[1], below)


def assess_missions(
    model: LowCycleModel,
    missions: Sequence[MissionStresses],
    *,
    double_damage: bool,
    allowed: float = 1.0,
) -> list[MissionLife]:
    """Return the effect of each kind of mission, flown in the order given.

    With `double_damage` every cycle grows the crack of the worst starter in its own mission or an
    earlier one (eq. 23); otherwise the sum is Miner's (eq. 17). A hole cracks at the damage
    `allowed`, so a weak one has had less time to relax (Appendix E).
    """
    lives, lowest, highest = [], missions[0].bottom, missions[0].top
    starters = _Starters(np.empty(0, dtype=np.int64), *np.empty((3, 0))) if double_damage else None
    raised = [np.zeros_like(lowest)] * 2
    for mission in missions:
        lowest, highest = np.minimum(lowest, mission.bottom), np.maximum(highest, mission.top)
        floors = _floors(model, mission, (lowest, highest), raised)
        below, skin = (_layer(model, mission, floor) for floor in floors)
        life, starters = _assess(model, mission, (below, skin), starters, allowed)
        lives.append(life)
        raised = [
            before + np.maximum(layer.shift(mission.flown), 0.0)
            for before, layer in zip(raised, (below, skin), strict=True)
        ]
    return lives


def missions_to_crack(lives: Sequence[MissionLife]) -> Floats:
    """Return the missions of all kinds that are flown until a crack starts."""
    total, left = np.zeros_like(lives[0].life), np.ones_like(lives[0].life)
    for kind in lives:
        total += np.minimum(left * kind.life, kind.flown)
        left = np.maximum(left - kind.flown / kind.life, 0.0)
    return total
