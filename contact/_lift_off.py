"""The load at which an interference fit first opens."""

from dataclasses import replace

import numpy as np

from contact._newton import settle
from contact._path import GIVE_UP, walk
from contact._problem import Action, ContactProblem, State
from fe._arrays import Floats, Ints
from fe._errors import ConvergenceError

_LAST_STEP = 5e-3  # a secant step this small leaves an error that is far smaller
_NEAR_SLIDING = 5e-3  # of a trial; to creep nearer takes long, and is of no use
_NEVER = 1e6  # times the first trial
_TRIALS = 60
_NOT_FOUND = "the load at which the fit first opens was not found"


def lift_off(
    problem: ContactProblem, assembled: State, loaded: Action, rows: Ints, near: State | None = None
) -> float | None:
    """Return the multiple of a load, applied from assembly, at which one of `rows` first opens.

    Rows that the assembly leaves open do not count. None means that no row is closed at first, or
    that none opens before a part spins or slides out. Without friction, a state `near`, under some
    multiple of the load, is the first guess.
    """
    pressed = assembled.forces[rows]
    rows = rows[pressed > 1e-6 * pressed.max(initial=0.0)]
    size = np.linalg.norm(loaded.forces)
    if not rows.size or not size:
        return None
    trial = 0.25 * float(assembled.forces[rows].sum() / size)
    if problem.path_matters:
        return _from_below(problem, assembled, loaded, rows, trial)
    return _by_secants(problem, assembled, loaded, rows, trial, near or assembled)


def _first_zero(one: float, forces: Floats, other: float, others: Floats) -> float:
    """Return the least multiple at which a force vanishes, on straight lines through two states."""
    falls = (forces - others) / (other - one)
    return other + float(np.min(others[falls > 0] / falls[falls > 0], initial=np.inf))


def _by_secants(
    problem: ContactProblem,
    assembled: State,
    loaded: Action,
    rows: Ints,
    trial: float,
    state: State,
) -> float | None:
    """Search with the rows tied, which lets the force of the first to open pass through zero."""
    tied = problem.tied.copy()
    tied[rows] = True
    problem, never = replace(problem, tied=tied), _NEVER * trial
    state = replace(state, status=replace(state.status, closed=state.status.closed | tied))
    low, high, last, before = 0.0, np.inf, 0.0, assembled.forces[rows]
    for _ in range(_TRIALS):
        state = settle(problem, assembled.action.towards(loaded, trial), state)
        forces = state.forces[rows]
        low, high = (trial, high) if forces.min() > 0 else (low, trial)
        guess = _first_zero(last, before, trial, forces)
        if abs(guess - trial) <= _LAST_STEP * trial and low <= guess <= high:
            return guess
        if not low < guess < min(high, 8 * trial):
            guess = min((low + high) / 2, 8 * trial)
        if high - low <= 1e-4 * low:
            return guess
        if guess > never:
            return None
        last, before, trial = trial, forces, guess
    raise ConvergenceError(_NOT_FOUND)


def _from_below(
    problem: ContactProblem, assembled: State, loaded: Action, rows: Ints, trial: float
) -> float | None:
    """Step up until a row opens, then go on in shorter steps from the last state before that.

    Friction remembers an overshoot, and bends the forces there, so only closed states are used.
    """
    size, never = float(np.linalg.norm(loaded.forces)), _NEVER * trial
    held_by_friction = problem.without_friction().unresisted_modes.T @ loaded.forces
    gripped = np.linalg.norm(held_by_friction) > 1e-7 * size
    give_up = _NEAR_SLIDING if gripped else GIVE_UP
    low, high, guess, below = 0.0, np.inf, np.inf, assembled
    for _ in range(_TRIALS):
        action = assembled.action.towards(loaded, trial)
        try:
            for state in walk(problem, below, action, give_up=give_up):
                reached = float(np.linalg.norm(state.action.forces)) / size
                if not state.status.closed[rows].all():
                    high = reached
                    break
                if reached > low:
                    guess = _first_zero(low, below.forces[rows], reached, state.forces[rows])
                low, below = reached, state
        except ConvergenceError:
            if gripped and _friction_is_spent(problem, below):
                return None
            if not gripped or trial - low <= _LAST_STEP * low:
                raise
            trial = low + (trial - low) / 16  # the steps were too long to come near to sliding
            continue
        if min(guess, high) - low <= _LAST_STEP * low:
            return guess if guess < high else (low + high) / 2
        if low > never:
            return None
        short_of_it = guess * (1 - _LAST_STEP / 2)
        trial = min(short_of_it if guess < high else (low + high) / 2, 8 * trial)
    raise ConvergenceError(_NOT_FOUND)


def _friction_is_spent(problem: ContactProblem, state: State) -> bool:
    """Say whether a fifth of the pairs that bear are within a tenth of sliding."""
    limits = problem.friction * state.forces[problem.normals]
    used = np.hypot(*problem.on_tangents(state.forces).T)
    return bool(np.sum((used > 0.9 * limits) & (limits > 0)) > 0.2 * np.sum(limits > 0))
