"""Following a joint from its assembly through its loads."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from contact._newton import TOLERANCE, settle
from contact._problem import Action, ContactProblem, State, Status
from fe._arrays import Floats
from fe._errors import ConvergenceError

_STEP_ERROR = 0.01  # of the contact force
_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 1 / 16, 1 / 4, 1 / 512  # of the load
_TOLERANCE_ON_THE_WAY = 1e-4  # Newton's, before the last step
_LONG_STEP_ITERATIONS = 24  # a long step that is slower to settle is cut, not forced
_SEATING_LOAD = 1e-4  # of the load
GIVE_UP = 1e-6
"""A step that fails is cut until it is this share of the way."""

Advanced = Callable[[float], None]
"""Is told what share of the way to a load is done."""


def assemble_fit(problem: ContactProblem, action: Action, guess: State | None = None) -> State:
    """Return the state after the parts are put together, which is done without friction."""
    return settle(problem.without_friction(), action, guess)


def advance(
    problem: ContactProblem, state: State, action: Action, advanced: Advanced = lambda done: None
) -> State:
    """Return the state after the action changes, along a straight path, to a new one."""
    if not problem.path_matters:
        return settle(problem, action, state)
    iterations = steps = 0
    for last in walk(problem, state, action, advanced):
        iterations, steps = iterations + last.iterations, steps + 1
    return replace(last, iterations=iterations, steps=steps)


def walk(
    problem: ContactProblem,
    state: State,
    action: Action,
    advanced: Advanced = lambda done: None,
    give_up: float = GIVE_UP,
) -> Iterator[State]:
    """Yield the state after each step on the way to an action, where the path matters.

    If a loose part has a clearance to cross as the load leaves zero, that is a step of its own.
    """
    unloaded = _at_no_load(state.action, action)
    rough = problem.normals[problem.friction > 0]
    if unloaded is not None and np.any(unloaded.gaps[rough] > _touching_gap(state)):
        if state.action.forces.any():
            state = yield from _steps(problem, state, unloaded, advanced, give_up)
        yield (state := _seat(problem, state, unloaded.towards(action, _SEATING_LOAD)))
    yield from _steps(problem, state, action, advanced, give_up)


def _at_no_load(origin: Action, action: Action) -> Action | None:
    """Return the action at which the load is zero on the way to another, if there is one."""
    first, last = np.linalg.norm(origin.forces), np.linalg.norm(action.forces)
    if not last:
        return None
    unloaded = origin.towards(action, float(first / (first + last)))
    if np.linalg.norm(unloaded.forces) > 1e-9 * last:
        return None
    return replace(unloaded, forces=np.zeros(len(unloaded.forces)))


def _seat(problem: ContactProblem, state: State, trace: Action) -> State:
    """Bring loose parts to bear under the first trace of a load, without friction on them."""
    loose = replace(problem, friction=problem.friction * (state.forces[problem.normals] > 0))
    # A torque on a loose pin must wait until the pin bears, and friction can hold it.
    free = loose.unresisted_modes
    trace = replace(trace, forces=trace.forces - free @ (free.T @ trace.forces))
    return _settle_somehow(loose, trace, state)


class _StepLength:
    """Where the next step ends. `done`, `length` and `end` are shares of the way."""

    def __init__(self, change: float) -> None:
        """`change` is the size of the whole way, as a share of the larger load at its ends."""
        self._per_load = 1 / max(change, 1e-9)
        self.done = 0.0
        self._plan(_FIRST_STEP * self._per_load)

    def _plan(self, length: float) -> None:
        self.end = 1.0 if self.done + 1.2 * length >= 1 else self.done + length
        self.length = self.end - self.done

    @property
    def is_shortest(self) -> bool:
        return self.length <= 1.3 * _SHORTEST_STEP * self._per_load

    def cut(self) -> None:
        """Try again after a step that did not converge."""
        self._plan(self.length / 4)

    def adapt(self, excess: float) -> None:
        """Size the next step from the last one's error over that allowed."""
        length = self.length * np.clip(0.9 / np.sqrt(max(excess, 1e-9)), 0.25, 2.0)
        shortest = min(_SHORTEST_STEP * self._per_load, 4 * length)
        self._plan(float(np.clip(length, shortest, _LONGEST_STEP * self._per_load)))


def _steps(
    problem: ContactProblem, state: State, action: Action, advanced: Advanced, give_up: float
) -> Generator[State, None, State]:
    """Yield the state after each accepted step to an action, and return the last."""
    origin = state.action
    load = float(max(np.linalg.norm(origin.forces), np.linalg.norm(action.forces)))
    step = _StepLength(float(np.linalg.norm(action.forces - origin.forces)) / load if load else 1.0)
    trend, iterations = None, 0
    while step.done < 1:
        try:
            trial = _try_step(problem, state, origin.towards(action, step.end), step)
        except ConvergenceError as error:
            if step.length < give_up:
                where = f"{step.done:.1%} of the way to this load"
                raise ConvergenceError(f"{error}, {where}") from None
            step.cut()
            continue
        iterations += trial.iterations
        rate = problem.on_tangents(trial.forces - state.forces) / step.length
        departure = 0.0 if trend is None else np.hypot(*(rate - trend).T).sum() * step.length / 2
        excess = _step_error(problem, state, trial, departure, load)
        if excess <= 2 or step.is_shortest:
            state = replace(trial, iterations=iterations)
            step.done, trend, iterations = step.end, rate, 0
            advanced(step.done)
            yield state
        step.adapt(excess)
    return state


def _try_step(problem: ContactProblem, state: State, target: Action, step: _StepLength) -> State:
    tolerance = TOLERANCE if step.end == 1 else _TOLERANCE_ON_THE_WAY
    if step.is_shortest or not target.forces.any():
        return _settle_somehow(problem, target, state, tolerance)
    return settle(problem, target, state, tolerance, limit=_LONG_STEP_ITERATIONS)


def _step_error(
    problem: ContactProblem, before: State, after: State, departure: float, load: float
) -> float:
    """Return a step's error over that allowed.

    Two kinds of friction force are in doubt: their `departure` from the last step's trend, and
    those on pairs that closed at some unknown point of the step.
    """
    pressing = np.maximum(after.forces[problem.normals], 0.0)
    were_apart = ~before.status.closed & (before.gaps[problem.normals] > _touching_gap(after))
    doubtful: Floats = (problem.friction * pressing) @ were_apart + departure
    return float(doubtful / (_STEP_ERROR * max(pressing.sum(), load, 1e-300)))


def _touching_gap(state: State) -> float:
    """Return the gap below which a pair counts as touching."""
    return 1e-6 * float(np.abs(state.gaps).max())


def _settle_somehow(
    problem: ContactProblem, action: Action, state: State, tolerance: float = TOLERANCE
) -> State:
    """Solve one step from the last status or, failing that, from all stuck or all open."""
    with suppress(ConvergenceError):
        return settle(problem, action, state, tolerance, limit=80)
    # An unloaded neat fit touches everywhere without force, which Newton's method cannot resolve.
    if not action.forces.any() and not (rest := assemble_fit(problem, action)).forces.any():
        return rest
    with suppress(ConvergenceError):
        return settle(problem, action, state, tolerance, Status.sticking(state.status.closed), 80)
    return settle(problem, action, state, tolerance, Status.sticking(problem.tied), limit=200)
