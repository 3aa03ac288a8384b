"""A solved joint as a source of stresses: its named loads, and load histories through contact."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from fe._arrays import Floats
from fe._errors import InputError
from postproc._fields import Fields
from postproc._fretting import Rubbing, rubbing_of
from postproc.fatigue._levels import TOLERANCE, Stepper, allowed_errors
from postproc.fatigue._method import StressBlock
from postproc.fatigue._options import Fatigue
from postproc.fatigue._rainflow import turning_points

MOST_TURNING_POINTS = 1000  # with friction's memory
MOST_BYTES = 1.5e9  # of stored stresses
_REMEDY = "Shorten the history, or set `friction_memory` = false."


@dataclass
class _Record:
    """Solved states, reduced to what fatigue needs."""

    loads: list[float] = field(default_factory=list)
    stresses: list[dict[str, np.ndarray]] = field(default_factory=list)
    rubbing: list[dict[str, Rubbing]] = field(default_factory=list)


class JointResponse:
    """Follows load histories through a joint's contact, for `fatigue` to assess.

    assembled, loaded : the joint before any load, and under each named one.
    solve : gives the joint once the force, along the history's line, has changed to another.
    parts : those whose stress is kept.
    rubbing : is filled in with that of the first history that is followed.
    """

    def __init__(
        self,
        assembled: Fields,
        loaded: Callable[[str], Fields],
        solve: Callable[[Fields, float], Fields],
        parts: Collection[str],
        fatigue: Fatigue,
    ) -> None:
        self._assembled, self._loaded, self._solve, self._parts = assembled, loaded, solve, parts
        self.rough = assembled.solution._path_matters
        self.remembers = self.rough and fatigue.friction_memory and not fatigue.missions
        self.rubbing: list[dict[str, Rubbing]] = []
        self.warnings: list[str] = []
        self._state_bytes = sum(24 * len(assembled._meshes[name].points) for name in parts)

    def state(self, name: str) -> Mapping[str, Floats]:
        fields = self._loaded(name)
        return {part: fields._stress(part) for part in fields.parts}

    def _stresses(self, fields: Fields) -> dict[str, Floats]:
        return {part: fields._stress(part) for part in self._parts}

    def _check_size(self, states: int, margin: float = 1.0) -> None:
        if states * self._state_bytes > margin * MOST_BYTES:
            raise InputError(
                f"the fatigue history needs {states:,} solved states or more, past the limit of "
                f"{MOST_BYTES / 1e9:g} GB for their stresses. "
                + (_REMEDY if self.remembers else "Lower `cells_around`, or use cycles.")
            )

    def _keep(self, record: _Record, states: Iterable[tuple[float, Fields]]) -> Fields:
        for load, fields in states:
            self._check_size(len(record.loads))
            record.loads.append(load)
            stresses = self._stresses(fields)
            record.stresses.append({k: v.astype(np.float32) for k, v in stresses.items()})
            record.rubbing.append(rubbing_of(fields._interfaces))
        return fields

    def respond(self, history: Floats, *, repeat: bool) -> StressBlock:
        low, high = float(history.min()), float(history.max())
        if self.remembers and history.size > MOST_TURNING_POINTS:
            raise InputError(
                f"with friction every load ramp is solved, for at most {MOST_TURNING_POINTS:,} "
                f"turning points; this history has {history.size:,}. {_REMEDY}"
            )
        origin = min(max(0.0, low), high)  # the load of the history that is nearest to none
        start = self._solve(self._assembled, origin)
        record = _Record()
        if low == high:
            self._keep(record, [(low, start), (low + max(abs(low), 1.0), start)])
            return self._block(record, history, repeat)
        samples = [self._stresses(start)]
        for end in {low, high} - {origin}:
            state = start
            for load in np.linspace(origin, end, 4)[1:].tolist():
                samples.append(self._stresses(state := self._solve(state, load)))
        stepper = Stepper(self._solve, self._stresses, allowed_errors(samples), high - low)
        if self.remembers:
            self._follow(record, stepper, history, repeat)
        else:
            self._keep(record, [(origin, start)])
            for end in sorted({low, high} - {origin}):
                self._keep(record, stepper.ramp(start, origin, end))
        if stepper.excess > 1:
            self.warnings.append(
                "the stress jumps at some load, so a node's history may be out by "
                f"{stepper.excess * TOLERANCE:.1%} of its range there"
            )
        return self._block(record, None if self.remembers else history, repeat)

    def _follow(
        self, record: _Record, stepper: Stepper[Fields], history: Floats, repeat: bool
    ) -> None:
        """Solve every ramp in order. A block that repeats is first run in on its largest loop."""
        loads = history[turning_points(history, repeat=repeat)].tolist()
        state = self._solve(self._assembled, loads[0])
        for _ in range(3 if repeat else 0):
            opposite = min(loads) if loads[0] == max(loads) else max(loads)
            state = self._solve(self._solve(state, opposite), loads[0])
        self._keep(record, [(loads[0], state)])
        travel = np.cumsum(np.abs(np.diff(loads)))
        for done, (start, end) in zip(travel, pairwise(loads), strict=True):
            state = self._keep(record, stepper.ramp(state, start, end))
            if done >= stepper.span:  # refuse now what is plainly going to be too much
                self._check_size(int(len(record.loads) * travel[-1] / done), margin=1.5)
        first, last = record.stresses[0], record.stresses[-1]
        drift = max(
            (np.abs(last[k] - first[k]).max(axis=1) / allowed).max()
            for k, allowed in stepper.allowed.items()
        )
        if repeat and drift * TOLERANCE > 0.05:
            self.warnings.append(
                f"friction has not settled: over one pass a node's stress drifts by "
                f"{drift * TOLERANCE:.0%} of its range, and later passes may differ"
            )

    def _block(self, record: _Record, history: Floats | None, repeat: bool) -> StressBlock:
        loads = np.array(record.loads)
        order = np.arange(loads.size) if history is None else np.argsort(loads)
        states = {}
        for name, first in list(record.stresses[0].items()):
            states[name] = np.empty((loads.size, *first.shape), dtype=first.dtype)
            for row, solved in enumerate(order):  # freed as they are copied
                states[name][row] = record.stresses[solved].pop(name)
        self.rubbing = self.rubbing or [record.rubbing[i] for i in order]
        levels = order.astype(float) if history is None else loads[order]
        return StressBlock(states=states, levels=levels, history=history, repeat=repeat)
