"""Low-cycle damage of missions at many points (Cruse and Meyer 1978, section 6.1, App. C and E).

A mission's major cycle spans its extremes. Each smaller cycle hangs from the rising branch of the
major loop, which is the highest mean stress it can have whatever the order of the events.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fe._arrays import Bools, Floats, Ints
from postproc.fatigue._low_cycle.model import LowCycleModel

_NEVER = 1e30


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


@dataclass(frozen=True, slots=True, kw_only=True)
class MissionLife:
    """What one kind of mission does, from the state that those before it left.

    life, miner_life : missions of this kind that would do a damage of 1, by the chosen sum and by
        Miner's.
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
    decay: float  # what is left to relax after one mission, 1 + Q of eq. C-17
    lower_limit: float

    def shift(self, missions: Floats | float) -> Floats:
        free = self.target * (1 - self.decay**missions)
        return np.maximum(free, self.lower_limit - self.floor)


def _layer(model: LowCycleModel, mission: MissionStresses, floor: Floats) -> _Layer:
    floor = np.maximum(floor, model.lower_limit)
    p, q = np.zeros_like(floor), 0.0
    for dwell in mission.dwells:
        if decay := np.expm1(-model.relaxation * sum(dwell.hours)):
            high, low = np.maximum(dwell.first, dwell.second), np.minimum(dwell.first, dwell.second)
            hours_low = np.where(dwell.first < dwell.second, *dwell.hours)
            upper = floor + model.reversal(high - mission.bottom)[1]
            p += decay * (upper - model.reversal(high - low)[1] * hours_low / sum(dwell.hours))
            q += decay
    return _Layer(floor, -p / q if q else p, max(1 + q, 0.0), model.lower_limit)


def _end_of_life(rate: Callable[[Floats | float], Floats], relaxes: bool) -> Floats:
    """Return the first J at which J missions, each doing the damage of the last, sum to 1."""
    life = 1 / np.maximum(rate(0.0), 1 / _NEVER)
    for _ in range(1000 if relaxes else 0):
        before, life = life, np.sqrt(life / np.maximum(rate(life), 1 / _NEVER))
        if np.allclose(life, before, rtol=1e-8, atol=0):
            break
    return life


@dataclass(frozen=True, slots=True)
class _Starter:
    """The first mission's major cycle, which starts the crack that later cycles grow."""

    lowest: Floats
    highest: Floats
    life: Callable[[Floats | float], Floats]


def _assess(
    model: LowCycleModel,
    mission: MissionStresses,
    layers: tuple[_Layer, _Layer],
    starter: _Starter | None,
) -> MissionLife:
    (below, skin), node = layers, mission.node
    strain_range, stress_range = model.reversal(mission.high - mission.low)
    rise = model.reversal(mission.high - mission.bottom[node])[1]
    mean = skin.floor[node] + rise - stress_range / 2
    unrelaxed = mission.count / model.law.cycles(strain_range, mean)

    def per_point(damage: Floats) -> Floats:
        return np.bincount(node, damage, len(mission.top)).astype(float)

    def relief(missions: Floats | float) -> Floats:
        return 10.0 ** np.clip(-model.law.C * skin.shift(missions), -30, 30)

    def damage(missions: Floats | float) -> Floats:
        miner = unrelaxed * relief(missions)[node]
        if starter is None or model.growth is None:
            return miner
        shift = below.shift(missions)
        highest = (below.floor + shift)[node] + rise
        growth = mission.count * model.growth.rate(highest - stress_range, highest)
        started = model.growth.rate(starter.lowest + shift, starter.highest + shift)
        started = (started * starter.life(missions))[node]
        return np.divide(growth, started, out=miner, where=started > 0)  # eq. 22

    total, relaxes = per_point(unrelaxed), skin.decay < 1
    miner_life = _end_of_life(lambda j: total * relief(j), relaxes)
    life = _end_of_life(lambda j: per_point(damage(j)), relaxes) if starter else miner_life
    return MissionLife(
        life=life,
        miner_life=miner_life,
        flown=mission.flown,
        strain_range=strain_range,
        stress_range=stress_range,
        mean_stress=mean + skin.shift(life)[node],
        damage=damage(life),
    )


def _tops(
    model: LowCycleModel,
    mission: MissionStresses,
    highest_yet: Floats,
    arrival: tuple[Floats, Floats] | None,
) -> tuple[Floats, Floats]:
    """Return the peak stress below the surface layer and in it; `arrival` is before any yield."""
    below, skin = model.first_peak(highest_yet)
    if arrival is not None:
        yielded = np.maximum(arrival[0] - below, 0.0)
        intact = skin < below
        below = np.minimum(arrival[0], below)
        skin = np.where(intact, np.minimum(arrival[1] + yielded, skin), below)
    # The report has no loops ruled by compression. They start from the compressive peak here, and
    # the surface layer is given no credit.
    compressive = -mission.bottom > highest_yet
    rebound = model.first_peak(mission.bottom)[0] + model.reversal(mission.top - mission.bottom)[1]
    below = np.where(compressive, np.maximum(below, rebound), below)
    return below, np.where(compressive, below, skin)


def _first_starter(
    model: LowCycleModel, mission: MissionStresses, below: _Layer, skin: _Layer
) -> _Starter:
    strain, span = model.reversal(mission.top - mission.bottom)
    mean = skin.floor + span / 2
    return _Starter(
        below.floor, below.floor + span, lambda j: model.law.cycles(strain, mean + skin.shift(j))
    )


def _carried(starter: _Starter, shift: Floats, life: Floats) -> _Starter:
    cycles = starter.life(life)
    return _Starter(starter.lowest + shift, starter.highest + shift, lambda _: cycles)


def assess_missions(
    model: LowCycleModel, missions: Sequence[MissionStresses], *, double_damage: bool
) -> list[MissionLife]:
    """Return the effect of each kind of mission, flown in the order given.

    With `double_damage` every cycle grows the crack that the first major cycle starts (eq. 23);
    otherwise the sum is Miner's (eq. 17).
    """
    lives, starter = [], None
    highest_yet, left = missions[0].top, None
    for mission in missions:
        highest_yet, arrival = np.maximum(highest_yet, mission.top), None
        if left is not None:
            step = model.reversal(mission.top - left[0])[1]
            arrival = left[1] + step, left[2] + step
        span = model.reversal(mission.top - mission.bottom)[1]
        tops = _tops(model, mission, highest_yet, arrival)
        below, skin = (_layer(model, mission, top - span) for top in tops)
        if double_damage and starter is None:
            starter = _first_starter(model, mission, below, skin)
        lives.append(_assess(model, mission, (below, skin), starter))
        shift = below.shift(mission.flown)
        left = mission.bottom, below.floor + shift, skin.floor + skin.shift(mission.flown)
        starter = starter and _carried(starter, shift, lives[-1].life)
    return lives


def missions_to_crack(lives: Sequence[MissionLife], allowed: float = 1.0) -> tuple[Floats, Bools]:
    """Return the missions of all kinds flown until the damage reaches `allowed`.

    No kind of mission may last longer than it would alone by Miner's sum, as double damage can
    have it; the second result marks the points at which that limit decided.
    """
    total, left = np.zeros_like(lives[0].life), np.full_like(lives[0].life, allowed)
    capped = np.zeros(total.shape, dtype=bool)
    for kind in lives:
        available = np.minimum(left * kind.life, allowed * kind.miner_life)
        ends = available <= kind.flown
        capped |= ends & (available < 0.999 * left * kind.life)
        total += np.minimum(available, kind.flown)
        left = np.where(ends, 0.0, left - kind.flown / kind.life)
    return total, capped
