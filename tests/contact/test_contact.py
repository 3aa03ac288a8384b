"""The contact iteration on small matrices, against least squares and a block on a plane."""

import numpy as np
import pytest
from scipy.optimize import nnls

from contact._lift_off import lift_off
from contact._newton import settle
from contact._path import advance, assemble_fit
from contact._problem import Action, ContactProblem
from fe._errors import ConvergenceError

NOTHING = np.zeros(0)


def smooth(flexibility, modes=None, springs=False):
    count = len(flexibility)
    return ContactProblem(
        flexibility=flexibility,
        rigid_modes=np.zeros((count, 0)) if modes is None else modes,
        node_compliance=1 / np.diag(np.linalg.inv(flexibility)),
        normals=np.arange(count),
        tied=np.zeros(count, bool),
        tangents=np.full((count, 2), -1),
        friction=np.zeros(count),
        gap_elements=springs,
    )


def block(springs):
    """One pair on unit springs, with friction 0.5."""
    return ContactProblem(
        flexibility=np.eye(3),
        rigid_modes=np.zeros((3, 0)),
        node_compliance=np.ones(3),
        normals=np.array([0]),
        tied=np.array([False]),
        tangents=np.array([[1, 2]]),
        friction=np.array([0.5]),
        gap_elements=springs,
    )


@pytest.mark.parametrize("springs", [False, True])
def test_frictionless_contact_is_non_negative_least_squares(springs):
    for seed in range(40):
        random = np.random.default_rng(seed)
        root, target = random.normal(size=(45, 30)), random.normal(size=45)
        state = settle(smooth(root.T @ root, springs=springs), Action(-root.T @ target, NOTHING))
        assert state.forces == pytest.approx(nnls(root, target)[0], abs=1e-7)


@pytest.mark.parametrize("springs", [False, True])
def test_a_loose_body_crosses_its_clearance_and_balances(springs):
    problem = smooth(np.eye(2) / 100, np.array([[-1.0], [1.0]]), springs)
    state = settle(problem, Action(np.array([0.3, 0.3]), np.array([5.0])))
    assert state.forces == pytest.approx([5, 0])
    assert state.motions == pytest.approx([0.3 + 5 / 100])


def test_a_load_that_nothing_stops_is_an_error():
    problem = smooth(np.eye(1), np.array([[1.0]]))
    with pytest.raises(ConvergenceError):
        settle(problem, Action(np.array([0.3]), np.array([5.0])))


def test_a_preloaded_pair_of_springs_lifts_off_at_twice_the_preload():
    problem = smooth(np.eye(2), np.array([[-1.0], [1.0]]))
    fit = np.array([-3.0, -3.0])
    assembled = assemble_fit(problem, Action(fit, np.zeros(1)))
    assert lift_off(problem, assembled, Action(fit, np.ones(1)), np.arange(2)) == pytest.approx(6)


@pytest.mark.parametrize("springs", [False, True])
def test_a_block_sticks_slides_and_remembers(springs):
    problem, way = block(springs), np.array([0.6, 0.8])
    state = assemble_fit(problem, Action(np.array([-2.0, 0, 0]), NOTHING))
    # It slides at a force of 1: at 3 it has slid by 2, and sticks on the way back down to 1.
    for pulled, force in ((0.5, -0.5), (3.0, -1.0), (2.0, 0.0), (0.0, 1.0)):
        state = advance(problem, state, Action(np.r_[-2.0, pulled * way], NOTHING))
        # Steps on the way leave up to 1e-4 of their force in a stuck gap element's spring.
        allowed = 1e-9 + springs * 2e-4 * state.steps
        assert state.forces == pytest.approx(np.r_[2.0, force * way], abs=allowed)
