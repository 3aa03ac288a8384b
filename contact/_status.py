"""The law of contact and of friction: how a guess at each pair's status is revised."""

from dataclasses import replace

import numpy as np

from contact._problem import ContactProblem, Status
from fe._arrays import Floats

_PATIENCE = 25  # iterations, after which fewer changes are accepted even if no guess has recurred


def revise(
    problem: ContactProblem, status: Status, forces: Floats, gaps: Floats, slack: Floats
) -> tuple[Status, Floats]:
    """Return the next guess, and by what force, (pairs,), each pair now breaks the law.

    `forces` and `gaps` are by row, and on tangent rows `gaps` is the slip in this step.
    A pair changes its status only if it is out by more than its `slack`, a force.
    """
    compliance = problem.node_compliance[problem.normals]
    normal = forces[problem.normals]
    pressing = normal - gaps[problem.normals] / compliance  # were its gap closed by itself
    errors = np.abs(normal - np.where(problem.tied, pressing, np.maximum(pressing, 0.0)))
    closed = problem.tied | np.where(status.closed, normal > -slack, pressing > slack)
    if not problem.has_friction:
        return replace(status, closed=closed), errors

    shear = problem.on_tangents(forces)
    to_stick = shear - problem.on_tangents(gaps) / compliance[:, None]  # the shear that it takes
    needed = np.maximum(np.hypot(*to_stick.T), 1e-300)
    limit = problem.friction * np.maximum(pressing, 0.0)
    lawful = to_stick * np.minimum(limit / needed, 1)[:, None]
    errors = np.maximum(errors, np.hypot(*(shear - lawful).T))
    # A pair whose slip turns back must stick before it may slide the other way.
    onward = np.einsum("pt,pt->p", to_stick, status.direction) > 0
    slides = np.where(status.sliding, onward & (needed > limit - slack), needed > limit + slack)
    sliding = closed & (problem.friction > 0) & slides
    carried = np.maximum(limit, 1e-9 * needed)
    cross_compliance = compliance * np.maximum(needed - carried, 0.0) / carried
    return Status(closed, sliding, to_stick * (1 / needed)[:, None], cross_compliance), errors


class CycleBreaker:
    """Changing every pair at once can go round in a circle; changing only some breaks it."""

    def __init__(self) -> None:
        self._seen: set[int] = set()
        self._share = 1.0

    def next_guess(self, old: Status, new: Status, errors: Floats, iteration: int) -> Status:
        """Return `new`, with fewer of its changes each time that a guess has recurred."""
        if new.key in self._seen or iteration % _PATIENCE == 0:
            self._share = max(self._share / 2, 0.1)
        self._seen.add(new.key)
        if self._share == 1:
            return new
        return _accept_some_changes(old, new, errors, self._share, seed=iteration)


def _accept_some_changes(
    old: Status, new: Status, errors: Floats, share: float, seed: int
) -> Status:
    """Return `new` with a share of its changes, and at least one, picked by a repeatable lot."""
    changed = old.differs_from(new)
    lots = np.random.default_rng(seed).random(len(changed))
    undone = changed & (lots > share)
    if np.array_equal(undone, changed):
        undone[np.argmax(changed * lots * np.sqrt(errors))] = False
    return Status(
        np.where(undone, old.closed, new.closed),
        np.where(undone, old.sliding, new.sliding),
        np.where(undone[:, None], old.direction, new.direction),
        np.where(undone, old.cross_compliance, new.cross_compliance),
    )
